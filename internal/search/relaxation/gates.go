package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/reformulate/presolve"
)

// linkTolerance is how many times its constraint's tolerance a link may be violated and still count as met.
const linkTolerance = 8

// Undecided is the leaning of a gate that the iterate does not force to one value.
const Undecided = 0.5

// Meets reports whether the iterate meets all links of a literal.
func (s *State) Meets(literal presolve.Literal) bool {
	links, values := s.Problem.linksOf(literal), s.QP.answer.Proposal.Values
	for i := range links {
		link := &links[i]
		value, allowed := values[link.Index], linkTolerance*s.QP.data.Tolerance[link.Index]
		if link.Lower-value > allowed || value-link.Upper > allowed {
			return false
		}
	}
	return true
}

// Violation returns the link of a literal that the iterate violates most.
func (s *State) Violation(literal presolve.Literal) (worst Push) {
	largest := 0.0
	for _, link := range s.Problem.linksOf(literal) {
		value, side := s.QP.answer.Proposal.Values[link.Index], link.Upper
		if value < link.Lower {
			side = link.Lower
		} else if value <= link.Upper {
			continue
		}
		size, norm := math.Abs(value-side), s.QP.Norm(int(link.Index))
		if size > linkTolerance*s.QP.data.Tolerance[link.Index] && size > largest*norm {
			worst, largest = Push{int(link.Index), side, value - side}, size/norm
		}
	}
	return worst
}

// Leaning returns the only value of gate j whose links the iterate meets, or else Undecided.
func (s *State) Leaning(j int) float64 {
	switch off, on := s.Meets(presolve.LiteralOf(j, 0)), s.Meets(presolve.LiteralOf(j, 1)); {
	case off == on:
		return Undecided
	case on:
		return 1
	default:
		return 0
	}
}

// Completion is the outcome of CompleteGates.
type Completion struct {
	Complete bool
	// Gate is the one that could not be set, or else the one that costs most beyond the node's bound, or else -1.
	Gate int
}

// CompleteGates writes into x values of the gates that suit the QP's iterate and the rows among them.
// It sets those that have no choice, and then the others one by one, cheaply, without turning back.
func (s *State) CompleteGates(x []float64) Completion {
	p, d := s.Problem, &s.Domain
	if !p.Reduction.HasGates() {
		return Completion{Complete: true, Gate: -1}
	}
	start := len(d.Trail)
	defer d.Undo(start)
	s.literals = s.literals[:0]
	for _, j := range p.Gates {
		for value := 0; value < 2 && !d.Fixed(j); value++ {
			if literal := presolve.LiteralOf(j, value); !s.Meets(literal) {
				s.literals = append(s.literals, literal.Opposite())
			}
		}
	}
	for _, literal := range s.literals {
		set := s.trySetting(literal)
		if !set {
			return Completion{Gate: literal.Variable()}
		}
	}
	for _, j := range p.Gates {
		cheaper := presolve.LiteralOf(j, 0)
		if p.Reduction.Objective.GateCost[j] < 0 {
			cheaper = cheaper.Opposite()
		}
		set := d.Fixed(j) || s.trySetting(cheaper) || s.trySetting(cheaper.Opposite())
		if !set {
			return Completion{Gate: j}
		}
	}
	for j, role := range p.Reduction.Roles {
		if role == presolve.Gate {
			x[j] = d.Lower[j]
		}
	}
	return Completion{Complete: true, Gate: s.costliest(start)}
}

// trySetting makes a literal true in the domain alone, unless the rows among integers forbid that.
func (s *State) trySetting(literal presolve.Literal) bool {
	before := len(s.Domain.Trail)
	ok := s.Domain.Apply(Fixing(literal)) && s.Domain.Propagate()
	if !ok {
		s.Domain.Undo(before)
	}
	return ok
}

func (s *State) costliest(start int) int {
	choice, most := -1, 0.0
	for _, change := range s.Domain.Trail[start:] {
		if j := int(change.Variable); s.Problem.Reduction.Roles[j] == presolve.Gate {
			if cost := s.Problem.ExtraCost(literalOf(change)); cost > most {
				choice, most = j, cost
			}
		}
	}
	return choice
}

// Relaxed writes the iterate into x. An unfixed gate gets its leaning.
func (s *State) Relaxed(x []float64) {
	s.Postsolve(x)
	for j, role := range s.Problem.Reduction.Roles {
		if role == presolve.Gate {
			x[j] = s.Domain.Lower[j]
			if !s.Domain.Fixed(j) {
				x[j] = s.Leaning(j)
			}
		}
	}
}
