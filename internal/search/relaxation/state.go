package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/conflict"
	"github.com/miqp/miqp/internal/search/propagate"
)

// State is one worker's place in the tree: a domain, and a QP whose bounds and constant follow it.
type State struct {
	Memory    *arena.Arena // may be nil
	Problem   *Problem
	Domain    propagate.Domain
	QP        *activeset.Solver
	Conflicts conflict.Pool
	// Cost is the least that the switches can cost within the domain.
	Cost float64

	literals []presolve.Literal // scratch
	reasons  []propagate.Change // scratch
	marks    []mark             // for each change of the domain that the QP has followed, the state before it
	undo     []oldBounds
	// The root's trail length, switch cost and QP bounds.
	rootLength           int
	rootCost             float64
	rootLower, rootUpper []float64
}

type mark struct {
	undo int
	cost float64
}

type oldBounds struct {
	index        int
	lower, upper float64
}

// NewQP returns a solver for the problem's QP.
func (p *Problem) NewQP(memory *arena.Arena) *activeset.Solver {
	solver := p.Prepared.NewSolver(memory)
	copy(solver.Tolerance, p.Tolerance)
	copy(solver.Slack, p.Slack)
	return solver
}

// LoadQP gives a solver the loaded data.
func (p *Problem) LoadQP(solver *activeset.Solver) {
	copy(solver.Lower, p.Lower)
	copy(solver.Upper, p.Upper)
	solver.Invalidate()
	solver.SetLinear(p.F)
	solver.SetConstant(p.Constant)
}

// Start moves the state to the root of a loaded problem, and reports whether any point may remain.
func (s *State) Start(p *Problem) bool {
	if s.Problem != p {
		s.Problem, s.QP = p, p.NewQP(s.Memory)
	}
	p.LoadQP(s.QP)
	for j := range p.N {
		s.QP.BoxLower[j], s.QP.BoxUpper[j] = p.RootLower[p.Variable(j)], p.RootUpper[p.Variable(j)]
	}
	unfixed := len(p.Integers) + len(p.Switches)
	s.Domain.Start(s.Memory, &p.Logic, p.RootLower, p.RootUpper, unfixed)
	s.Conflicts.Reset(s.Memory, len(p.Roles))
	s.marks, s.undo, s.Cost = arena.Room(s.Memory, s.marks, unfixed), arena.Room(s.Memory, s.undo, unfixed+len(p.Links)), 0
	s.literals, s.reasons = arena.Room(s.Memory, s.literals, 2*len(p.Switches)), arena.Room(s.Memory, s.reasons, unfixed)
	for j, cost := range p.SwitchCost {
		if cost != 0 {
			s.Cost += min(cost*p.RootLower[j], cost*p.RootUpper[j])
		}
	}
	ok := p.feasible && s.Domain.PropagateAll()
	for _, literal := range p.Impossible {
		ok = ok && s.Domain.Apply(Fixing(literal.Opposite()))
	}
	for _, link := range p.Links {
		if j := link.Literal.Variable(); p.RootLower[j] == p.RootUpper[j] && s.Domain.Holds(Fixing(link.Literal)) {
			ok = ok && s.tighten(int(link.Index), link.Lower, link.Upper)
		}
	}
	ok = ok && s.Propagate()
	s.rootLength, s.rootCost = len(s.Domain.Trail), s.Cost
	s.rootLower, s.rootUpper = arena.Copy(s.Memory, s.rootLower, s.QP.Lower), arena.Copy(s.Memory, s.rootUpper, s.QP.Upper)
	return ok
}

// Path returns the changes that lead from the root to the present node.
func (s *State) Path() []propagate.Change { return s.Domain.Trail[s.rootLength:] }

// Retreat shortens the path to a length at which it was fully propagated.
func (s *State) Retreat(length int) {
	length += s.rootLength
	s.Domain.Undo(length)
	if length >= len(s.marks) {
		return
	}
	back := s.marks[length]
	for k := len(s.undo) - 1; k >= back.undo; k-- {
		s.QP.SetBounds(s.undo[k].index, s.undo[k].lower, s.undo[k].upper)
	}
	s.marks, s.undo, s.Cost = s.marks[:length], s.undo[:back.undo], back.cost
	s.QP.SetConstant(s.Problem.Constant + s.Cost)
}

// Replay moves to the end of a path, keeping what it shares with the present one. The rows among integers
// are taken to have been propagated along it. Call Propagate next.
func (s *State) Replay(path []propagate.Change) {
	present, shared := s.Path(), 0
	// The last change that the QP followed may have failed half-way.
	for limit := min(len(path), len(s.marks)-s.rootLength-1); shared < limit && present[shared] == path[shared]; {
		shared++
	}
	s.Retreat(shared)
	for _, change := range path[shared:] {
		s.Domain.Apply(change)
	}
	s.Domain.Settle()
}

// Propagate draws all consequences of the domain's new changes, and reports whether any point may remain.
func (s *State) Propagate() bool {
	for {
		if !s.Domain.Propagate() {
			return false
		}
		if len(s.marks) == len(s.Domain.Trail) {
			s.QP.SetConstant(s.Problem.Constant + s.Cost)
			return true
		}
		for end := len(s.Domain.Trail); len(s.marks) < end; {
			change := s.Domain.Trail[len(s.marks)]
			s.marks = append(s.marks, mark{len(s.undo), s.Cost})
			if !s.follow(change) {
				return false
			}
		}
	}
}

// follow passes one change of the domain on to the QP, the links and the conflicts.
func (s *State) follow(change propagate.Change) bool {
	p, j := s.Problem, int(change.Variable)
	if image := &p.Variables[j]; image.InQP() {
		lower, upper := change.Value, p.RootUpper[j]
		if change.Upper {
			lower, upper = p.RootLower[j], change.Value
		}
		if from, to := image.Interval(lower, upper); !s.tighten(image.Index, from, to) {
			return false
		}
	} else if p.Roles[j] == presolve.Eliminated && !image.Meets(s.Domain.Lower[j], s.Domain.Upper[j]) {
		return false // The equalities alone decide its value.
	}
	if p.RootLower[j] == 0 && p.RootUpper[j] == 1 {
		s.Cost += p.ExtraCost(LiteralOf(change))
		for _, link := range p.LinksOf(LiteralOf(change)) {
			if !s.tighten(int(link.Index), link.Lower, link.Upper) {
				return false
			}
		}
	}
	return s.Conflicts.Propagate(&s.Domain, change)
}

// Fixing returns the change that makes a literal true.
func Fixing(l presolve.Literal) propagate.Change {
	return propagate.Change{Variable: int32(l.Variable()), Upper: l.Value() == 0, Value: float64(l.Value())}
}

// LiteralOf returns the literal that a change of a binary makes true.
func LiteralOf(c propagate.Change) presolve.Literal {
	return presolve.LiteralOf(int(c.Variable), int(c.Value))
}

// ExtraCost returns how much more a switch costs at this value than at its other one, or zero.
func (p *Problem) ExtraCost(literal presolve.Literal) float64 {
	cost := p.SwitchCost[literal.Variable()]
	if (cost > 0) != (literal.Value() == 1) {
		return 0
	}
	return max(cost, -cost)
}

// tighten narrows a constraint of the QP, and rules out the literals whose links then miss it.
func (s *State) tighten(index int, lower, upper float64) bool {
	solver := s.QP
	old := oldBounds{index, solver.Lower[index], solver.Upper[index]}
	if lower <= old.lower && upper >= old.upper {
		return true
	}
	lower, upper = max(lower, old.lower), min(upper, old.upper)
	if lower > upper {
		if s.Problem.Crossed(index, lower, upper) {
			return false
		}
		// Within the slack, stay at the old side, which keeps the bounds nested.
		if lower = min(lower, old.upper); upper < old.lower {
			lower = old.lower
		}
		upper = lower
	}
	s.undo = append(s.undo, old)
	solver.SetBounds(index, lower, upper)
	for _, link := range s.Problem.byConstraint.group(index) {
		missed := s.Problem.Crossed(index, link.Lower, upper) || s.Problem.Crossed(index, lower, link.Upper)
		if missed && !s.Domain.Apply(Fixing(link.Literal.Opposite())) {
			return false
		}
	}
	return true
}

// Value returns the value that the QP's iterate gives to a variable that is no switch.
func (s *State) Value(j int) float64 {
	image := &s.Problem.Variables[j]
	if !image.InQP() {
		return image.Offset
	}
	return image.Scale*s.QP.Values[image.Index] + image.Offset
}

// RoundsInto rounds the integers of x in place, and reports whether it is then a feasible point of the present node.
func (s *State) RoundsInto(x []float64) bool {
	for _, j := range s.Problem.Integers {
		if x[j] = math.RoundToEven(x[j]); x[j] < s.Domain.Lower[j] || x[j] > s.Domain.Upper[j] {
			return false
		}
	}
	return s.Problem.Model.Check(x, model.Tolerance) == nil
}
