package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/lowerbound"
)

// FixByMultipliers removes the values that the answer's fact shows to cost ceiling or more.
// It reports whether it changed the domain, and whether any point worth finding may remain.
func (s *State) FixByMultipliers(ceiling float64) (changed, ok bool) {
	fact, before, held := &s.QP.answer.Fact, len(s.Domain.Trail), s.domainHoldsAuditPoint()
	room := (ceiling - fact.Bound) * (1 + tolerance.SumNoise)
	ok = true
	for _, m := range fact.Multipliers {
		ok = ok && s.fixByMultiplier(m, math.Abs(m.Value)-fact.Overstated, room)
	}
	changed = len(s.Domain.Trail) > before
	ok = ok && (!changed || s.propagate())
	s.audit("fixing by multipliers", held, ok)
	return changed, ok
}

// fixByMultiplier keeps a constraint within reach of the side that it leaves at the given rate of cost.
func (s *State) fixByMultiplier(m engine.Multiplier, rate, room float64) bool {
	j, links := s.Problem.integerAt(m.Index), s.Problem.byConstraint.group(m.Index)
	if rate <= 0 || ((j < 0 || s.Domain.Fixed(j)) && len(links) == 0) {
		return true
	}
	side := s.side(m)
	reach := lowerbound.Reach(rate, room) + tolerance.Epsilon*math.Abs(side)
	ok := true
	for _, link := range links {
		if (m.Value > 0 && link.Upper < side-reach) || (m.Value < 0 && link.Lower > side+reach) {
			ok = ok && s.Domain.Apply(Fixing(link.Literal.Opposite()))
		}
	}
	switch {
	case j < 0 || !(reach < tolerance.Far):
		return ok
	case m.Value > 0:
		return ok && s.Domain.Apply(propagate.Change{Variable: int32(j), Value: math.Ceil(side-reach-tolerance.Feasibility) + 0})
	default:
		return ok && s.Domain.Apply(propagate.Change{Variable: int32(j), Upper: true, Value: math.Floor(side + reach + tolerance.Feasibility)})
	}
}
