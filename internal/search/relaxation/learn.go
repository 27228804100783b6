package relaxation

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
)

// usableSpare is the share of a fact's margin that a conflict may spend. The rest covers the rounding of that account.
const usableSpare = 0.999

// Decisions returns how many changes of the path were made by branching.
func (s *State) Decisions() (count int) {
	for _, change := range s.Path() {
		if change.Decision {
			count++
		}
	}
	return count
}

// Learn records a conflict from a fact that leaves the present node nothing below ceiling: the integers' bounds behind
// the sides that its multipliers act on. It reports whether there was such a conflict, of at most the given length.
func (s *State) Learn(fact *proof.Fact, ceiling float64, longest int) bool {
	ray, spare := math.IsInf(fact.Bound, 1), fact.Excess
	if !ray {
		spare = fact.Bound - ceiling
	}
	if !(spare >= 0) {
		return false
	}
	spare *= usableSpare
	s.reasons = s.reasons[:0]
	for _, m := range fact.Multipliers {
		if m.Index >= len(s.root.lower) {
			continue // An added row is the same in the whole tree.
		}
		side, root := s.side(m), m.Side(s.root.lower, s.root.upper)
		if side == root {
			continue
		}
		// Moving a side back to the root's lowers the dual function by this much.
		if loss := m.Value * (root - side); loss < spare {
			spare -= loss
			continue
		}
		reason, found := s.reason(m, side)
		s.note(reason)
		if !found || len(s.reasons) > longest {
			return false
		}
	}
	s.completeReasons(spare, ray)
	if len(s.reasons) == 0 || len(s.reasons) > longest {
		return false
	}
	s.AuditRegion("a conflict", math.Inf(1), s.reasons, propagate.Change{})
	s.Conflicts.Add(s.reasons)
	return true
}

// completeReasons adds the gates whose costs the bound needs, and puts first the two reasons that came last.
func (s *State) completeReasons(spare float64, ray bool) {
	path, watched, costly := s.Path(), 0, !ray && s.constant != s.root.constant
	for k := len(path) - 1; k >= 0 && (watched < 2 || costly); k-- {
		change := path[k]
		change.Decision = false
		if costly && s.Problem.Reduction.Roles[change.Variable] == presolve.Gate {
			if cost := s.Problem.ExtraCost(literalOf(change)); cost <= spare {
				spare -= cost
			} else {
				s.note(change)
			}
		}
		if at := slices.Index(s.reasons, change); at >= watched && watched < 2 {
			s.reasons[watched], s.reasons[at] = change, s.reasons[watched]
			watched++
		}
	}
}

func (s *State) note(reason propagate.Change) {
	if !slices.Contains(s.reasons, reason) {
		s.reasons = append(s.reasons, reason)
	}
}

// reason returns a bound of the domain that alone puts a constraint's side where it is.
func (s *State) reason(m engine.Multiplier, side float64) (propagate.Change, bool) {
	implies := func(lower, upper float64) bool {
		return (m.Value > 0 && upper <= side) || (m.Value < 0 && lower >= side)
	}
	for _, link := range s.Problem.byConstraint.group(m.Index) {
		if fixing := Fixing(link.Literal); implies(link.Lower, link.Upper) && s.Domain.Holds(fixing) {
			return fixing, true
		}
	}
	j := s.Problem.integerAt(m.Index)
	if j < 0 {
		return propagate.Change{}, false
	}
	reason := propagate.Change{Variable: int32(j), Value: s.Domain.Lower[j]}
	if m.Value > 0 {
		reason.Upper, reason.Value = true, s.Domain.Upper[j]
	}
	return reason, implies(s.Domain.Lower[j], s.Domain.Upper[j])
}

// ApplyConflicts moves to the root and draws what follows there from the conflicts alone.
// It reports whether any point worth finding may remain.
func (s *State) ApplyConflicts() bool {
	s.Retreat(0)
	s.Conflicts.ClearUse()
	return s.Conflicts.ApplyUnits(&s.Domain) && s.Propagate()
}
