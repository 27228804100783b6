package cuts

import (
	"math"
	"slices"
)

const (
	// slackestStart limits the slack, as a share of its scale, of the row from which a path starts.
	slackestStart = 0.3
	// largestWeight limits the ratio between the weights of rows that are added up.
	largestWeight = 1e6
)

// paths is the class of cuts that rounds rows added up along paths.
type paths struct {
	rounder   rounder
	next      int32 // the row at which the last round ran out of budget
	unsettled []bool
	links     lists
}

// separate starts from each row that a fractional integer has a part in. It rounds the row, cancels the
// continuous variable that is furthest from its bounds with another row, and so on along a balance or the dynamics.
func (p *paths) separate(s *separation) {
	rows := int32(s.current.A.Rows())
	p.findLinks(s)
	for k := range rows {
		// Each round begins where the last ran out of budget.
		i := (p.next + k) % rows
		if s.exhausted() {
			p.next = i
			return
		}
		if !p.promising(s, i) {
			continue
		}
		p.rounder.equation.reset(len(s.values))
		p.rounder.add(s, i, 1)
		for length := 1; ; length++ {
			if p.rounder.roundEquation(s) || length >= s.extent.longestPath || !p.extendPath(s) {
				break
			}
		}
	}
}

// findLinks lists the active rows of each continuous variable that is between its bounds, and marks the variables
// that are fractional or rest on a bound implied by one that is.
func (p *paths) findLinks(s *separation) {
	p.unsettled = zeros(p.unsettled, int(s.n))
	for j := range s.n {
		if s.integer[j] {
			p.unsettled[j] = s.fractional(j)
			continue
		}
		side := s.below[j]
		if max(s.above[j].distance, 0) < max(side.distance, 0) {
			side = s.above[j]
		}
		if side.implied != plain {
			binaries, _ := s.bounds.rows.Row(int(side.implied))
			p.unsettled[j] = slices.ContainsFunc(binaries, s.fractional)
		}
	}
	p.links.fill(int(s.n), func(visit func(key, item int32)) {
		for i := range int32(s.current.A.Rows()) {
			if s.distance(s.n+i) > tight*s.scale[s.n+i] {
				continue
			}
			index, _ := s.current.A.Row(int(i))
			for _, j := range index {
				if !s.integer[j] && s.distance(j) > tight {
					visit(j, i)
				}
			}
		}
	})
}

// promising reports whether a path should start from row i.
func (p *paths) promising(s *separation, i int32) bool {
	index, _ := s.current.A.Row(int(i))
	if s.distance(s.n+i) > slackestStart*s.scale[s.n+i] || len(index) > s.extent.longestEquation {
		return false
	}
	return slices.ContainsFunc(index, func(j int32) bool { return p.unsettled[j] })
}

// extendPath cancels one continuous variable of the equation, and reports whether it could.
func (p *paths) extendPath(s *separation) bool {
	var cancel term
	row, furthest := int32(-1), 0.0
	for _, t := range p.rounder.equation.terms {
		if t.index >= s.n || s.integer[t.index] || math.Abs(t.value) <= 4*t.doubt {
			continue
		}
		loss := math.Abs(t.value) * min(s.distance(t.index), far)
		if loss <= furthest {
			continue
		}
		if link := p.bestLink(s, t.index); link >= 0 {
			cancel, row, furthest = t, link, loss
		}
	}
	if row < 0 {
		return false
	}
	index, value := s.current.A.Row(int(row))
	k, _ := slices.BinarySearch(index, cancel.index)
	weight := -cancel.value / value[k]
	if size := math.Abs(weight); size > largestWeight || size < 1/largestWeight || len(index)+len(p.rounder.equation.terms) > s.extent.longestEquation {
		return false
	}
	p.rounder.add(s, row, weight)
	return true
}

// bestLink returns an active row of variable j that is not yet in the equation, or -1.
func (p *paths) bestLink(s *separation, j int32) int32 {
	best, least := int32(-1), math.Inf(1)
	links := p.links.of(j)
	s.work += len(links)
	for _, i := range links {
		if p.rounder.equation.place[s.n+i] != 0 {
			continue
		}
		index, _ := s.current.A.Row(int(i))
		cost := float64(len(index))
		if s.equality(s.n + i) {
			cost -= float64(s.extent.longestEquation)
		}
		if cost < least {
			best, least = i, cost
		}
	}
	return best
}
