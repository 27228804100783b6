package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/conflict"
	"github.com/miqp/miqp/internal/search/pool"
	"github.com/miqp/miqp/internal/tolerance"
)

// State is one worker's place in the tree: a domain, and a QP whose bounds and constant follow it.
type State struct {
	Arena *arena.Arena // may be nil
	// Owner says that this is the one state which works on the problem's own engines.
	Owner     bool
	Problem   *Problem
	Domain    propagate.Domain
	QP        QP
	Conflicts conflict.Pool
	Rows      pool.Pool

	// constant is the objective's, plus the least that the gates can cost within the domain.
	constant wide.Number
	literals []presolve.Literal // scratch
	reasons  []propagate.Change // scratch
	marks    []mark             // for each change of the domain that the QP has followed, the state before it
	undo     []oldBounds
	root     root
}

// root is the state before any decision.
type root struct {
	length       int // of the trail
	constant     wide.Number
	lower, upper []float64 // of the QP's stated constraints
}

type mark struct {
	undo     int
	constant wide.Number
}

type oldBounds struct {
	index        int
	lower, upper float64
}

// Load gives the QP a problem's data. That is all that a model without integers needs.
func (s *State) Load(p *Problem) {
	if s.Problem != p || s.QP.problem != s.QP.engines.Problem() {
		s.Problem = p
		s.QP.init(p, s.Owner, s.Arena)
	}
	if s.QP.Settings.Audit != nil {
		s.QP.audited = s.holdsAuditPoint
	}
	s.Rows.CopyFrom(&p.rows)
	s.QP.load(&p.data, &s.Rows, s.Arena)
	s.FollowRows()
	s.QP.constant = p.Reduction.Objective.Constant
}

// Start moves the state to the root of a problem that is ready for the search, and reports whether any point may remain.
func (s *State) Start(p *Problem) bool {
	s.Load(p)
	r, unfixed := p.Reduction, len(p.Integers)+len(p.Gates)
	s.Domain.Start(s.Arena, &p.Logic, p.RootLower, p.RootUpper, unfixed)
	s.Conflicts.Reset(s.Arena, len(r.Roles))
	s.marks, s.undo = arena.Room(s.Arena, s.marks, unfixed), arena.Room(s.Arena, s.undo, unfixed+len(r.Links))
	s.literals, s.reasons = arena.Room(s.Arena, s.literals, 2*len(p.Gates)), arena.Room(s.Arena, s.reasons, unfixed)
	s.constant = wide.Of(r.Objective.Constant)
	for j, cost := range r.Objective.GateCost {
		if cost != 0 {
			s.constant = s.constant.Plus(wide.Of(min(cost*p.RootLower[j], cost*p.RootUpper[j])))
		}
	}
	held := s.QP.Settings.Audit.Within(p.RootLower, p.RootUpper)
	ok := r.Feasible && s.Domain.PropagateAll()
	for _, literal := range r.Impossible {
		ok = ok && s.Domain.Apply(Fixing(literal.Opposite()))
	}
	for _, link := range r.Links {
		if j := link.Literal.Variable(); p.RootLower[j] == p.RootUpper[j] && s.Domain.Holds(Fixing(link.Literal)) {
			ok = ok && s.tighten(int(link.Index), link.Lower, link.Upper)
		}
	}
	ok = ok && s.propagate()
	s.audit("the reduction or its propagation at the root", held, ok)
	s.root.length, s.root.constant = len(s.Domain.Trail), s.constant
	stated := p.Stated()
	s.root.lower, s.root.upper = arena.Copy(s.Arena, s.root.lower, s.QP.data.Lower[:stated]), arena.Copy(s.Arena, s.root.upper, s.QP.data.Upper[:stated])
	return ok
}

// Path returns the changes that lead from the root to the present node.
func (s *State) Path() []propagate.Change { return s.Domain.Trail[s.root.length:] }

// Retreat shortens the path to a length at which it was fully propagated.
func (s *State) Retreat(length int) {
	length += s.root.length
	s.Domain.Undo(length)
	if length >= len(s.marks) {
		return
	}
	back := s.marks[length]
	for k := len(s.undo) - 1; k >= back.undo; k-- {
		s.QP.setBounds(s.undo[k].index, s.undo[k].lower, s.undo[k].upper)
	}
	s.marks, s.undo, s.constant = s.marks[:length], s.undo[:back.undo], back.constant
	s.QP.constant = s.constant.Down(0)
}

// Replay moves to the end of a path, keeping what it shares with the present one. The rows among integers
// are taken to have been propagated along it. Call Propagate next.
func (s *State) Replay(path []propagate.Change) {
	present, shared := s.Path(), 0
	// The last change that the QP followed may have failed half-way.
	for limit := min(len(path), len(s.marks)-s.root.length-1); shared < limit && present[shared] == path[shared]; {
		shared++
	}
	s.Retreat(shared)
	for _, change := range path[shared:] {
		s.Domain.Apply(change)
	}
	s.Domain.Settle()
}

// Decide makes a change and draws its consequences. It reports whether any point worth finding may remain.
func (s *State) Decide(change propagate.Change) bool { return s.Domain.Apply(change) && s.Propagate() }

// Propagate draws all consequences of the domain's new changes, and reports whether any point worth finding may remain.
func (s *State) Propagate() bool {
	held := s.domainHoldsAuditPoint()
	ok := s.propagate()
	s.audit("propagation", held, ok)
	return ok
}

func (s *State) propagate() bool {
	for s.Domain.Propagate() {
		if len(s.marks) == len(s.Domain.Trail) {
			s.QP.constant = s.constant.Down(0)
			return true
		}
		for end := len(s.Domain.Trail); len(s.marks) < end; {
			change := s.Domain.Trail[len(s.marks)]
			s.marks = append(s.marks, mark{len(s.undo), s.constant})
			ok := s.follow(change)
			if !ok {
				return false
			}
		}
	}
	return false
}

// follow passes one change of the domain on to the QP, the links and the conflicts.
func (s *State) follow(change propagate.Change) bool {
	p, j, ok := s.Problem, int(change.Variable), true
	if column := int(p.Reduction.Column[j]); column >= 0 && change.Upper {
		ok = s.tighten(column, math.Inf(-1), change.Value)
	} else if column >= 0 {
		ok = s.tighten(column, change.Value, math.Inf(1))
	}
	if p.RootLower[j] == 0 && p.RootUpper[j] == 1 {
		if cost := p.ExtraCost(literalOf(change)); cost > 0 {
			s.constant = s.constant.Plus(wide.Of(cost))
		}
		for _, link := range p.linksOf(literalOf(change)) {
			ok = ok && s.tighten(int(link.Index), link.Lower, link.Upper)
		}
	}
	return ok && s.Conflicts.Propagate(&s.Domain, change)
}

// Fixing returns the change that makes a literal true.
func Fixing(l presolve.Literal) propagate.Change {
	return propagate.Change{Variable: int32(l.Variable()), Upper: l.Value() == 0, Value: float64(l.Value())}
}

// literalOf returns the literal that a change of a binary makes true.
func literalOf(c propagate.Change) presolve.Literal {
	return presolve.LiteralOf(int(c.Variable), int(c.Value))
}

// tighten narrows a constraint of the QP, and rules out the literals whose links then miss it.
func (s *State) tighten(index int, lower, upper float64) bool {
	r, old := s.Problem.Reduction, oldBounds{index, s.QP.data.Lower[index], s.QP.data.Upper[index]}
	if lower <= old.lower && upper >= old.upper {
		return true
	}
	lower, upper = max(lower, old.lower), min(upper, old.upper)
	if r.Crossed(index, lower, upper) {
		return false
	}
	if lower > upper {
		// Within the slack, stay at the old side, which keeps the bounds nested.
		lower = min(lower, old.upper)
		if upper < old.lower {
			lower = old.lower
		}
		upper = lower
	}
	s.undo = append(s.undo, old)
	s.QP.setBounds(index, lower, upper)
	ok := true
	for _, link := range s.Problem.byConstraint.group(index) {
		if r.Crossed(index, link.Lower, upper) || r.Crossed(index, lower, link.Upper) {
			ok = ok && s.Domain.Apply(Fixing(link.Literal.Opposite()))
		}
	}
	return ok
}

// Value returns the value that the QP's iterate gives to a variable. It is zero outside the QP, or with no iterate.
func (s *State) Value(j int) float64 {
	if values, column := s.QP.answer.Proposal.Values, s.Problem.Reduction.Column[j]; values != nil && column >= 0 {
		return values[column]
	}
	return 0
}

// FarFromWhole reports whether the iterate leaves so many integers fractional that a plunge to a point would be long.
func (s *State) FarFromWhole() bool {
	const many = 32
	count := 0
	for _, j := range s.Problem.Integers {
		if v := s.Value(j); math.Abs(v-math.RoundToEven(v)) > tolerance.Feasibility {
			count++
		}
	}
	return count >= many
}

// Postsolve writes the iterate into x, for every variable of the model but the gates.
func (s *State) Postsolve(x []float64) {
	complete(&s.QP.answer.Proposal)
	s.Problem.Reduction.Postsolve(x, s.QP.answer.Proposal.Values)
}

// Contains reports whether the integers of x lie within the domain.
func (s *State) Contains(x []float64) bool {
	for _, j := range s.Problem.Integers {
		if x[j] < s.Domain.Lower[j] || x[j] > s.Domain.Upper[j] {
			return false
		}
	}
	return true
}

// Blocker returns an unfixed binary that has a link which would stop the answer's ray of descent, or -1.
func (s *State) Blocker() int {
	for _, link := range s.Problem.Reduction.Links {
		j := link.Literal.Variable()
		if !s.Domain.Fixed(j) && s.QP.checker.Stops(s.QP.answer.Proposal.Direction, int(link.Index), link.Lower, link.Upper) {
			return j
		}
	}
	return -1
}

// side returns the bound of the present node on which a multiplier acts.
func (s *State) side(m engine.Multiplier) float64 { return m.Side(s.QP.data.Lower, s.QP.data.Upper) }
