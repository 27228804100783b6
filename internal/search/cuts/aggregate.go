package cuts

import (
	"cmp"
	"math"
	"slices"
)

const (
	// longestPath limits the rows that are added up along a path.
	longestPath = 3
	// longestEquation limits the terms of an equation that is rounded.
	longestEquation = 200
	// mostTableauRows limits the integers whose rows of the tableau are rounded in one round.
	mostTableauRows = 100
	// slackestStart limits the slack, as a share of its scale, of the row from which a path starts.
	slackestStart = 0.3
	// largestWeight limits the ratio between the weights of rows that are added up.
	largestWeight = 1e6
)

// addToEquation adds weight (row i - its activity) = 0.
func (s *Separator) addToEquation(i int32, weight float64) {
	index, value := s.current.A.Row(int(i))
	s.equation.addRow(index, value, weight)
	s.equation.at(s.n+i).add(-weight, 1)
	s.work += len(index)
}

// distance returns how far constraint c is from its nearest bound.
func (s *Separator) distance(c int32) float64 {
	if s.below[c].distance < s.above[c].distance {
		return s.below[c].distance
	}
	return s.above[c].distance
}

// separatePaths starts from each row that a fractional integer has a part in. It rounds the row, cancels the
// continuous variable that is furthest from its bounds with another row, and so on along a balance or the dynamics.
func (s *Separator) separatePaths() {
	rows := int32(s.current.A.Rows())
	s.findLinks()
	for k := range rows {
		// Each round begins where the last ran out of budget.
		i := (s.nextPath + k) % rows
		if s.exhausted() {
			s.nextPath = i
			return
		}
		if !s.promising(i) {
			continue
		}
		s.equation.reset(len(s.values))
		s.addToEquation(i, 1)
		for length := 1; ; length++ {
			if s.roundEquation() || length >= longestPath || !s.extendPath() {
				break
			}
		}
	}
}

// findLinks lists the active rows of each continuous variable that is between its bounds, and marks the variables
// that are fractional or rest on a bound implied by one that is.
func (s *Separator) findLinks() {
	s.unsettled = zeros(s.unsettled, int(s.n))
	for j := range s.n {
		if s.integer[j] {
			s.unsettled[j] = s.fractional(j)
			continue
		}
		side := s.below[j]
		if s.above[j].distance < side.distance {
			side = s.above[j]
		}
		if side.implied != plain {
			binaries, _ := s.bounds.rows.Row(int(side.implied))
			s.unsettled[j] = slices.ContainsFunc(binaries, s.fractional)
		}
	}
	s.links.fill(int(s.n), func(visit func(key, item int32)) {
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
func (s *Separator) promising(i int32) bool {
	index, _ := s.current.A.Row(int(i))
	if s.distance(s.n+i) > slackestStart*s.scale[s.n+i] || len(index) > longestEquation {
		return false
	}
	return slices.ContainsFunc(index, func(j int32) bool { return s.unsettled[j] })
}

// extendPath cancels one continuous variable of the equation, and reports whether it could.
func (s *Separator) extendPath() bool {
	var cancel term
	row, furthest := int32(-1), 0.0
	for _, t := range s.equation.terms {
		if t.index >= s.n || s.integer[t.index] || math.Abs(t.value) <= 4*t.doubt {
			continue
		}
		loss := math.Abs(t.value) * min(s.distance(t.index), far)
		if loss <= furthest {
			continue
		}
		if link := s.bestLink(t.index); link >= 0 {
			cancel, row, furthest = t, link, loss
		}
	}
	if row < 0 {
		return false
	}
	index, value := s.current.A.Row(int(row))
	k, _ := slices.BinarySearch(index, cancel.index)
	weight := -cancel.value / value[k]
	if size := math.Abs(weight); size > largestWeight || size < 1/largestWeight || len(index)+len(s.equation.terms) > longestEquation {
		return false
	}
	s.addToEquation(row, weight)
	return true
}

// bestLink returns an active row of variable j that is not yet in the equation, or -1.
func (s *Separator) bestLink(j int32) int32 {
	best, least := int32(-1), math.Inf(1)
	links := s.links.of(j)
	s.work += len(links)
	for _, i := range links {
		if s.equation.place[s.n+i] != 0 {
			continue
		}
		index, _ := s.current.A.Row(int(i))
		cost := float64(len(index))
		if s.fixed(s.n + i) {
			cost -= longestEquation
		}
		if cost < least {
			best, least = i, cost
		}
	}
	return best
}

// separateTableau rounds the equations that give the most fractional integers in terms of the active constraints,
// which yields Gomory's mixed-integer cuts or deeper ones.
func (s *Separator) separateTableau(tableau Tableau) {
	s.order = s.order[:0]
	for j := range s.n {
		if s.integer[j] && s.fractionality(j) > leastFraction {
			s.order = append(s.order, j)
		}
	}
	slices.SortStableFunc(s.order, func(a, b int32) int { return cmp.Compare(s.fractionality(b), s.fractionality(a)) })
	for _, j := range s.order[:min(len(s.order), mostTableauRows)] {
		if s.exhausted() {
			return
		}
		combination := tableau(int(j))
		s.work += len(combination)
		if len(combination) > longestEquation {
			continue
		}
		s.equation.reset(len(s.values))
		for _, m := range combination {
			if m.Index >= int(s.n) && math.Abs(m.Value)*s.scale[m.Index] > tight*tight {
				s.addToEquation(int32(m.Index)-s.n, m.Value)
			}
		}
		s.roundEquation()
	}
}
