package relaxation

import (
	"slices"

	"github.com/miqp/miqp/internal/conflict"
	"github.com/miqp/miqp/internal/presolve"
	"github.com/miqp/miqp/internal/qp"
)

// longestConflict is the length past which a conflict is unlikely ever to apply again.
const longestConflict = 24

// Learn records a conflict from the multipliers that closed the present node: the literals behind the
// bounds that they act on. Spare is how far the bound could fall and still close the node, unless they are a ray.
// It reports whether the conflict was kept, which needs it to say more than the path does.
func (s *State) Learn(proof []qp.Multiplier, spare float64, ray bool) bool {
	s.literals = s.literals[:0]
	for _, m := range proof {
		side, root := m.Side(s.QP.Lower, s.QP.Upper), m.Side(s.rootLower, s.rootUpper)
		if side == root {
			continue
		}
		// Moving a side back to the root's lowers the dual function by exactly this much.
		if loss := m.Value * (root - side); loss < spare && !ray {
			spare -= loss
			continue
		}
		literal, ok := s.reason(m, side)
		if !ok || len(s.literals) == longestConflict {
			return false
		}
		s.note(literal)
	}
	path, decisions, watched := s.Path(), 0, 0
	for k := len(path) - 1; k >= 0; k-- {
		change := path[k]
		if change.Decision {
			decisions++
		}
		if !s.Problem.Binary(int(change.Variable)) {
			continue
		}
		literal := presolve.LiteralOf(int(change.Variable), int(change.Value))
		if cost := s.Problem.ExtraCost(literal); cost > 0 && cost >= spare && !ray {
			s.note(literal)
		} else {
			spare -= cost
		}
		if at := slices.Index(s.literals, literal); at >= 0 && watched < 2 {
			s.literals[watched], s.literals[at] = literal, s.literals[watched]
			watched++
		}
	}
	if len(s.literals) == 0 || len(s.literals) > min(longestConflict, decisions) {
		return false
	}
	s.conflicts.Add(s.literals)
	return true
}

func (s *State) note(literal presolve.Literal) {
	if !slices.Contains(s.literals, literal) {
		s.literals = append(s.literals, literal)
	}
}

// reason returns a true literal that alone puts a constraint's side where it is.
func (s *State) reason(m qp.Multiplier, side float64) (presolve.Literal, bool) {
	implies := func(lower, upper float64) bool {
		return (m.Value > 0 && upper <= side) || (m.Value < 0 && lower >= side)
	}
	p := s.Problem
	for _, link := range p.byConstraint.group(m.Index) {
		if implies(link.Lower, link.Upper) && conflict.Holds(&s.Domain, link.Literal) {
			return link.Literal, true
		}
	}
	if j := p.IntegerAt(m.Index); j >= 0 && p.Binary(j) && s.Domain.Fixed(j) {
		value := s.Domain.Lower[j]
		return presolve.LiteralOf(j, int(value)), implies(p.Variables[j].Interval(value, value))
	}
	return 0, false
}
