package relaxation

import (
	"slices"

	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/propagate"
)

// Decisions returns how many changes of the path were made by branching.
func (s *State) Decisions() (count int) {
	for _, change := range s.Path() {
		if change.Decision {
			count++
		}
	}
	return count
}

// Learn records a conflict from the multipliers that closed the present node: the integers' bounds behind
// the sides that they act on. Spare is how far the node's bound could fall and still close it; for a ray it is infinite.
// It reports whether there was such a conflict, of at most the given length.
func (s *State) Learn(proof []qp.Multiplier, spare float64, longest int) bool {
	ray := spare > maxSpare
	s.reasons = s.reasons[:0]
	for _, m := range proof {
		side, root := m.Side(s.QP.Lower, s.QP.Upper), m.Side(s.rootLower, s.rootUpper)
		if side == root {
			continue
		}
		// Moving a side back to the root's lowers the dual function by exactly this much.
		if loss := m.Value * (root - side); loss < spare && !ray {
			spare -= loss
		} else if reason, ok := s.reason(m, side); !ok || !s.note(reason, longest) {
			return false
		}
	}
	path, watched := s.Path(), 0
	for k := len(path) - 1; k >= 0 && (watched < 2 || s.Cost > s.rootCost); k-- {
		change := path[k]
		if change.Decision = false; s.Problem.Roles[change.Variable] == presolve.Switch {
			if cost := s.Problem.ExtraCost(LiteralOf(change)); cost <= spare {
				spare -= cost
			} else if !s.note(change, longest) {
				return false
			}
		}
		if at := slices.Index(s.reasons, change); at >= watched && watched < 2 {
			s.reasons[watched], s.reasons[at] = change, s.reasons[watched]
			watched++
		}
	}
	if len(s.reasons) == 0 {
		return false
	}
	s.Conflicts.Add(s.reasons)
	return true
}

const maxSpare = 1e300

func (s *State) note(reason propagate.Change, longest int) bool {
	if !slices.Contains(s.reasons, reason) {
		s.reasons = append(s.reasons, reason)
	}
	return len(s.reasons) <= longest
}

// reason returns a bound of the domain that alone puts a constraint's side where it is.
func (s *State) reason(m qp.Multiplier, side float64) (propagate.Change, bool) {
	implies := func(lower, upper float64) bool {
		return (m.Value > 0 && upper <= side) || (m.Value < 0 && lower >= side)
	}
	p := s.Problem
	for _, link := range p.byConstraint.group(m.Index) {
		if fixing := Fixing(link.Literal); implies(link.Lower, link.Upper) && s.Domain.Holds(fixing) {
			return fixing, true
		}
	}
	j := p.IntegerAt(m.Index)
	if j < 0 {
		return propagate.Change{}, false
	}
	image := &p.Variables[j]
	reason := propagate.Change{Variable: int32(j), Value: s.Domain.Lower[j]}
	if m.Value*image.Scale > 0 {
		reason.Upper, reason.Value = true, s.Domain.Upper[j]
	}
	return reason, implies(image.Interval(s.Domain.Lower[j], s.Domain.Upper[j]))
}

// ApplyConflicts moves to the root and draws what follows there from the conflicts alone.
// It reports whether any point worth finding may remain.
func (s *State) ApplyConflicts() bool {
	s.Retreat(0)
	s.Conflicts.ClearUse()
	return s.Conflicts.ApplyUnits(&s.Domain) && s.Propagate()
}
