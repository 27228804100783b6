// Package interior is the engine for large sparse QPs that are solved once or a few times.
//
// It follows the central path with Mehrotra's predictor and corrector, and Gondzio's further correctors where the
// factor is costly. Proximal terms on both the point and the multipliers keep the matrix quasi-definite, whatever the
// ranks of H and A (Friedlander and Orban, 2012; Schwan, Jiang, Kuhn and Jones, 2023). Near the end it pins the
// constraints that look active and solves for the rest, which gives a point and multipliers that are exact to rounding.
// The same pass, repeated, solves from a warm start.
//
// H must be positive semidefinite. An answer is called optimal only once package proof has confirmed its bound.
package interior

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/cholesky"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/proof/convexity"
)

// Engine implements [engine.Engine]. It cannot look ahead, and a cutoff does not shorten its solves.
type Engine struct {
	*system
	memory *arena.Arena
	// data is the engine's own copy, in the user's units. Linear, lower and upper are scaled.
	data                 engine.Data
	linear, lower, upper []float64

	factor *cholesky.Factor
	// diagonal is that of the matrix last factorised, and shift is what it adds to the system's own.
	diagonal, shift []float64
	proximal
	work [3][]float64

	path    path
	pinning pinning
	// members is the working set of the last answer, or the one restored.
	members []engine.Multiplier
	// failed says that the last solve found no optimum, and that nothing has changed since.
	failed bool
	guess  guess

	checker proof.Checker
	// answer is the best proposal of this solve, and candidate the one being judged.
	answer, candidate proposal
	counts            engine.Counts

	request engine.Request
	// wanted is the shortfall at which the solve may end, and halted the status of one that must end without it.
	wanted        float64
	halted        engine.Status
	lastIteration int64
}

var _ engine.Engine = (*Engine)(nil)

// New orders and scales a problem. It fails with [engine.ErrStopped], or with [engine.ErrTooLarge]
// if the factor would pass [cholesky.MaxEntries]. It does not test convexity.
// The curvature, with which it judges its own iterates, may be the zero value.
func New(p *engine.Problem, curvature convexity.Curvature, setup *engine.Setup) (*Engine, error) {
	s, err := newSystem(p, setup.Arena, setup.Stopped)
	if err != nil {
		return nil, err
	}
	if curvature.Known() {
		s.spare = curvature
	}
	e := newEngine(s, setup.Arena)
	if setup.Stopped() {
		return nil, engine.ErrStopped
	}
	return e, nil
}

func newEngine(s *system, memory *arena.Arena) *Engine {
	e := &Engine{system: s, memory: memory, factor: s.pattern.NewFactor(memory), linear: arena.Make[float64](memory, s.n)}
	for _, v := range []*[]float64{&e.lower, &e.upper, &e.diagonal, &e.shift, &e.work[0], &e.work[1], &e.work[2]} {
		*v = e.vector()
	}
	e.checker.Init(proof.Statement{Problem: s.problem, Curvature: s.spare}, memory)
	return e
}

// vector allocates an entry for each constraint.
func (e *Engine) vector() []float64 { return arena.Make[float64](e.memory, len(e.scale)) }

// Load implements [engine.Engine].
func (e *Engine) Load(data *engine.Data) {
	d, all := &e.data, len(e.scale)
	d.F = arena.Copy(e.memory, d.F, data.F[:e.n])
	d.Lower, d.Upper = arena.Copy(e.memory, d.Lower, data.Lower[:all]), arena.Copy(e.memory, d.Upper, data.Upper[:all])
	d.Tolerance, d.Slack, d.BoxLower, d.BoxUpper = data.Tolerance, data.Slack, data.BoxLower, data.BoxUpper
	for j, f := range d.F {
		e.linear[j] = f * e.scale[j]
	}
	e.checker.Load(d)
	e.failed = false
}

// SetBounds implements [engine.Engine].
func (e *Engine) SetBounds(index int, lower, upper float64) {
	e.data.Lower[index], e.data.Upper[index], e.failed = lower, upper, false
}

func (e *Engine) scaleBounds() {
	for k, lower := range e.data.Lower {
		unit := e.unit(k)
		e.lower[k], e.upper[k] = lower*unit, e.data.Upper[k]*unit
		if engine.RoundedEquality(&e.data, k) {
			e.upper[k] = e.lower[k]
		}
	}
}

// unit returns what one of the user's units of a constraint is to the engine.
func (s *system) unit(index int) float64 {
	if index < s.n {
		return 1 / s.scale[index]
	}
	return s.scale[index]
}

// ReplaceRows implements [engine.Engine]. It orders the new problem from scratch.
func (e *Engine) ReplaceRows(next *engine.Problem, origin []int32) error {
	s, err := newSystem(next, nil, nil)
	if err != nil {
		return err
	}
	s.spare = e.spare
	members, counts := engine.Renumber(e.members, e.n, origin), e.counts
	*e = *newEngine(s, nil)
	e.members, e.counts = members, counts
	return nil
}

// Look implements [engine.Engine]. It promises no rise.
func (e *Engine) Look(int) engine.Lookahead { return engine.Lookahead{} }

// Step implements [engine.Engine]. It proposes nothing.
func (e *Engine) Step(int, float64, float64) engine.Result { return nothing(engine.IterationLimit) }

// Evaluate implements [engine.Engine]. It proposes nothing.
func (e *Engine) Evaluate([]engine.Multiplier) engine.Result { return nothing(engine.IterationLimit) }

func nothing(status engine.Status) engine.Result {
	return engine.Result{Status: status, Objective: math.Inf(1), Estimate: math.Inf(-1)}
}

// Save implements [engine.Engine]. It gives only Members: the constraints that are active, or after a failure its best guess.
func (e *Engine) Save(start *engine.Start, _ bool) {
	start.Members, start.States, start.Factor = append(start.Members[:0], e.members...), start.States[:0], start.Factor[:0]
}

// Restore implements [engine.Engine].
func (e *Engine) Restore(start *engine.Start) (hadFactor bool) {
	e.members, e.failed = append(e.members[:0], start.Members...), false
	return false
}

// Fork implements [engine.Engine].
func (e *Engine) Fork() engine.Engine { return newEngine(e.system, nil) }

// Counts implements [engine.Engine]. An iteration is a factorisation.
func (e *Engine) Counts() engine.Counts { return e.counts }
