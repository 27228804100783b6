package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/reformulate/presolve"
)

// linkTolerance is how many times its constraint's tolerance a link may be violated and still count as met.
const linkTolerance = 8

// Push is a bound that the QP's iterate violates.
type Push struct {
	Index int
	Side  float64
	// Excess is the iterate's value less Side: positive above an upper bound, negative below a lower one.
	// Zero means that nothing is violated.
	Excess float64
}

// Meets reports whether the iterate meets all links of a literal.
func (s *State) Meets(literal presolve.Literal) bool {
	links := s.Problem.LinksOf(literal)
	for i := range links {
		link := &links[i]
		value, allowed := s.QP.Values[link.Index], linkTolerance*s.QP.Tolerance[link.Index]
		if link.Lower-value > allowed || value-link.Upper > allowed {
			return false
		}
	}
	return true
}

// Violation returns the link of a literal that the iterate violates most.
func (s *State) Violation(literal presolve.Literal) (worst Push) {
	solver, largest := s.QP, 0.0
	for _, link := range s.Problem.LinksOf(literal) {
		value, side := solver.Values[link.Index], link.Upper
		if value < link.Lower {
			side = link.Lower
		} else if value <= link.Upper {
			continue
		}
		size := math.Abs(value - side)
		if size > linkTolerance*solver.Tolerance[link.Index] && size > largest*solver.Norm(int(link.Index)) {
			worst, largest = Push{int(link.Index), side, value - side}, size/solver.Norm(int(link.Index))
		}
	}
	return worst
}

// Leaning returns the only value of switch j whose links the iterate meets, or else one half.
func (s *State) Leaning(j int) float64 {
	switch off, on := s.Meets(presolve.LiteralOf(j, 0)), s.Meets(presolve.LiteralOf(j, 1)); {
	case off == on:
		return 0.5
	case on:
		return 1
	default:
		return 0
	}
}

// Completion is the outcome of CompleteSwitches.
type Completion struct {
	Complete bool
	// Switch is the one that could not be set, or else the one that costs most beyond State.Cost, or else -1.
	Switch int
}

// CompleteSwitches writes into x values of the switches that suit the QP's iterate and the rows among them.
// It sets those that have no choice, and then the others one by one, cheaply, without turning back.
func (s *State) CompleteSwitches(x []float64) Completion {
	p, d := s.Problem, &s.Domain
	if !p.HasSwitches() {
		return Completion{Complete: true, Switch: -1}
	}
	start := len(d.Trail)
	defer d.Undo(start)
	set := func(literal presolve.Literal) bool {
		before := len(d.Trail)
		if d.Apply(Fixing(literal)) && d.Propagate() {
			return true
		}
		d.Undo(before)
		return false
	}
	s.literals = s.literals[:0]
	for _, j := range p.Switches {
		for value := 0; value < 2 && !d.Fixed(j); value++ {
			if literal := presolve.LiteralOf(j, value); !s.Meets(literal) {
				s.literals = append(s.literals, literal.Opposite())
			}
		}
	}
	for _, literal := range s.literals {
		if !set(literal) {
			return Completion{Switch: literal.Variable()}
		}
	}
	for _, j := range p.Switches {
		cheaper := presolve.LiteralOf(j, 0)
		if p.SwitchCost[j] < 0 {
			cheaper = cheaper.Opposite()
		}
		if !d.Fixed(j) && !set(cheaper) && !set(cheaper.Opposite()) {
			return Completion{Switch: j}
		}
	}
	for j, role := range p.Roles {
		if role == presolve.Switch {
			x[j] = d.Lower[j]
		}
	}
	return Completion{Complete: true, Switch: s.costliest(start)}
}

func (s *State) costliest(start int) int {
	choice, most := -1, 0.0
	for _, change := range s.Domain.Trail[start:] {
		if j := int(change.Variable); s.Problem.Roles[j] == presolve.Switch {
			if cost := s.Problem.ExtraCost(presolve.LiteralOf(j, int(change.Value))); cost > most {
				choice, most = j, cost
			}
		}
	}
	return choice
}
