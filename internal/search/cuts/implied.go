package cuts

import (
	"slices"

	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/tolerance"
)

// impliedBounds lists bounds that depend on the binaries of one choice: sign z[index] + row·x <= limit.
type impliedBounds struct {
	heads []impliedBound
	rows  sparse.Matrix
}

type impliedBound struct {
	index       int32
	sign, limit float64
	least       float64 // the tightest of the modes' limits
}

// plain stands for a constraint's own bound, in place of the number of an implied one.
const plain = -1

// nearest is the bound of a constraint, on one side, that is closest to the point.
type nearest struct {
	distance float64
	implied  int32
}

// collectImpliedBounds states, for each choice and each constraint that it narrows, the bound of the mode that holds.
func (p *prober) collectImpliedBounds(s *separation) {
	for i := range s.choices {
		if i%1024 == 1023 && s.stopped() {
			return
		}
		c := &s.choices[i]
		if len(c.modes) < 2 {
			continue
		}
		p.table.fill(c, &s.domain)
		for k, index := range p.table.constraints {
			// A binary's bound by other binaries slows the nodes by more than it adds to their propagation.
			if s.equality(index) || index < s.n && s.binary(index) {
				continue
			}
			lower, upper := p.table.row(k)
			for m := range lower {
				lower[m] = -lower[m]
			}
			s.addImpliedBound(c, index, -1, lower)
			s.addImpliedBound(c, index, 1, upper)
		}
	}
}

// addImpliedBound records that sign z[index] is at most limits[m] in mode m.
func (s *separation) addImpliedBound(c *choice, index int32, sign float64, limits []float64) {
	least, most := slices.Min(limits), slices.Max(limits)
	if !(max(-least, most) < far) || most-least < tolerance.Feasibility {
		return
	}
	base := c.base(limits)
	for m, limit := range limits {
		if limit != base && s.upper[c.modes[m].binary] > 0 {
			rise := estimate{value: limit}
			rise.add(-1, base)
			s.bounds.rows.Add(int(c.modes[m].binary), -rise.above())
		}
	}
	s.bounds.rows.EndRow()
	s.bounds.heads = append(s.bounds.heads, impliedBound{index, sign, base, least})
}

// measureBounds finds each constraint's nearest bounds.
func (s *separation) measureBounds() {
	s.below, s.above = zeros(s.below, len(s.values)), zeros(s.above, len(s.values))
	for c, value := range s.values {
		s.below[c], s.above[c] = nearest{value - s.lower[c], plain}, nearest{s.upper[c] - value, plain}
	}
	for k, b := range s.bounds.heads {
		distance := b.limit - b.sign*s.values[b.index] - s.bounds.rows.Dot(k, s.values)
		side := s.side(b.index, b.sign)
		// At equal distances the bound that can close in the most makes the strongest cut.
		if distance < side.distance-tight || distance < side.distance+tight && (side.implied == plain || b.least < s.bounds.heads[side.implied].least) {
			*side = nearest{distance, int32(k)}
		}
	}
}

// violatedBounds is the class of cuts that are the nearest bounds themselves.
type violatedBounds struct{}

func (violatedBounds) separate(s *separation) {
	for c := range int32(len(s.values)) {
		for _, sign := range signs {
			if s.side(c, sign).distance < -leastViolation {
				s.cut.reset(int(s.n))
				s.addConstraint(&s.cut, c, sign)
				s.addBound(&s.cut, c, sign, 1)
				s.offer()
			}
		}
	}
}

// distance returns how far constraint c is from its nearest bound.
func (s *separation) distance(c int32) float64 {
	return max(min(s.below[c].distance, s.above[c].distance), 0)
}

var signs = [2]float64{1, -1}

// side returns the nearest upper bound of sign z[c].
func (s *separation) side(c int32, sign float64) *nearest {
	if sign > 0 {
		return &s.above[c]
	}
	return &s.below[c]
}

// addBound adds to q, times weight, all of the nearest upper bound of sign z[c] but the term in z[c] itself.
func (s *separation) addBound(q *inequality, c int32, sign, weight float64) {
	switch k := s.side(c, sign).implied; {
	case k != plain:
		index, value := s.bounds.rows.Row(int(k))
		q.addRow(index, value, weight)
		q.limit.add(weight, s.bounds.heads[k].limit)
	case sign > 0:
		q.limit.add(weight, s.upper[c])
	default:
		q.limit.add(-weight, s.lower[c])
	}
}
