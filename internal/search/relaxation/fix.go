package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/lowerbound"
)

// FixByMultipliers removes the values that the QP's proof shows to cost more than room on top of its bound.
// It reports whether it changed the domain, and whether any point may remain.
func (s *State) FixByMultipliers(room float64) (changed, ok bool) {
	p, solver, before := s.Problem, s.QP, len(s.Domain.Trail)
	for _, m := range solver.Proof {
		j, links := p.IntegerAt(m.Index), p.byConstraint.group(m.Index)
		if (j < 0 || s.Domain.Fixed(j)) && len(links) == 0 {
			continue
		}
		side, reach := m.Side(solver.Lower, solver.Upper), lowerbound.Reach(m.Value, room)
		if m.Index < p.N && side != solver.BoxSide(m.Index, m.Value) {
			continue // The multiplier may belong to the box instead.
		}
		lower, upper := side, side+reach
		if m.Value > 0 {
			lower, upper = side-reach, side
		}
		for _, link := range links {
			if missed := (m.Value > 0 && link.Upper < lower) || (m.Value < 0 && link.Lower > upper); missed && !s.Domain.Apply(Fixing(link.Literal.Opposite())) {
				return true, false
			}
		}
		if j >= 0 && !s.limitInteger(j, lower, upper) {
			return true, false
		}
	}
	if changed = len(s.Domain.Trail) > before; changed {
		return true, s.Propagate()
	}
	return false, true
}

// limitInteger keeps the constraint behind integer j within the given bounds.
func (s *State) limitInteger(j int, lower, upper float64) bool {
	const margin, useless = 1e-6, 1e9
	image := &s.Problem.Variables[j]
	lower, upper = image.Scale*lower+image.Offset, image.Scale*upper+image.Offset
	if image.Scale < 0 {
		lower, upper = upper, lower
	}
	if !(upper-lower < useless) {
		return true
	}
	return s.Domain.Apply(propagate.Change{Variable: int32(j), Value: math.Ceil(lower - margin)}) &&
		s.Domain.Apply(propagate.Change{Variable: int32(j), Upper: true, Value: math.Floor(upper + margin)})
}
