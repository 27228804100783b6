package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/arena"
)

// Engine is the method behind the search's contract.
type Engine struct {
	solver  *Solver
	options Options
}

// Options says what is known of an engine's problem.
type Options struct {
	// Convex vouches that H is positive semidefinite, whatever rounding has made of it.
	Convex bool
	// Lasting says that the engine will solve many problems, so it allocates and computes ahead what it can.
	Lasting bool
}

// NewEngine factorises p. It fails with an [*engine.NonconvexError] or [engine.ErrStopped].
func NewEngine(p *engine.Problem, setup *engine.Setup, options Options) (*Engine, error) {
	m := qp.Matrices{N: p.N, H: p.DenseHessian(setup.Arena), A: p.A}
	prepared, err := Prepare(m, Setup{
		F: setup.Data.F, Lower: setup.Data.Lower, Upper: setup.Data.Upper, Convex: options.Convex,
		Reshaped: setup.Reshaped, Stop: setup.Stop, Arena: setup.Arena,
	})
	if err != nil {
		return nil, err
	}
	return newEngine(prepared, options, setup.Arena), nil
}

func newEngine(prepared *Prepared, options Options, memory *arena.Arena) *Engine {
	e := arena.New[Engine](memory)
	e.solver, e.options = prepared.NewSolver(memory), options
	if options.Lasting {
		e.solver.ReserveIfSmall()
	}
	return e
}

// Curvature is that of [Prepared].
func (e *Engine) Curvature() []float64 { return e.solver.prepared.Curvature(e.solver.gram.memory) }

// Flat reports whether the engine takes proximal steps.
func (e *Engine) Flat() bool { return e.solver.prepared.Flat() }

// Fork implements [engine.Engine].
func (e *Engine) Fork() engine.Engine {
	e.solver.prepared.shared.Store(true)
	return newEngine(e.solver.prepared, e.options, nil)
}

// Load implements [engine.Engine].
func (e *Engine) Load(data *engine.Data) { e.solver.Load(data) }

// SetBounds implements [engine.Engine].
func (e *Engine) SetBounds(index int, lower, upper float64) { e.solver.SetBounds(index, lower, upper) }

// ReplaceRows implements [engine.Engine]. It factorises nothing, and keeps the columns of G that it can.
func (e *Engine) ReplaceRows(next *engine.Problem, origin []int32) error {
	if next.A.Rows() > qp.MaxRows {
		return engine.ErrTooLarge
	}
	e.solver.replaceRows(next.A, origin)
	return nil
}

// Solve implements [engine.Engine].
func (e *Engine) Solve(request *engine.Request) engine.Result {
	s := e.solver
	s.Constant, s.Settings = request.Constant, Settings{
		AbsoluteAccuracy: request.AbsoluteAccuracy, RelativeAccuracy: request.RelativeAccuracy,
		MaxIterations: request.Iterations, Cutoff: request.Cutoff, Stop: request.Stop,
	}
	var status engine.Status
	if request.Care == engine.Quick {
		status = s.SolveQuickly()
	} else {
		s.Settings.Cutoff = nil // Care is asked for when the proof did not agree, and an early cut would only be repeated.
		status = s.SolveCarefully()
	}
	// It has no ray to show for a suspicion of unboundedness.
	if status == engine.NumericalError || status == engine.Unbounded {
		return engine.Result{Status: engine.NumericalError, Values: s.Values[:s.Constraints()], Estimate: math.Inf(-1)}
	}
	return engine.Result{
		Status: status, Values: s.Values[:s.Constraints()], Multipliers: s.Outcome.Multipliers, Objective: s.Outcome.Objective,
		Estimate: s.Outcome.Bound, Norms: s.prepared.norm,
	}
}

// Look implements [engine.Engine], for two triangular solves.
func (e *Engine) Look(index int) engine.Lookahead { return e.solver.look(index) }

// Step implements [engine.Engine].
func (e *Engine) Step(index int, _, multiplier float64) engine.Result {
	x, multipliers := e.solver.step(index, multiplier)
	return engine.Result{Values: x, Multipliers: multipliers}
}

// Evaluate implements [engine.Engine].
func (e *Engine) Evaluate(given []engine.Multiplier) engine.Result {
	return engine.Result{Values: e.solver.evaluate(given), Multipliers: given}
}

// Save implements [engine.Engine].
func (e *Engine) Save(start *engine.Start, withFactor bool) { e.solver.Save(start, withFactor) }

// Restore implements [engine.Engine].
func (e *Engine) Restore(start *engine.Start) (hadFactor bool) {
	if len(start.Members) == 0 {
		e.solver.Reset()
		return true
	}
	return e.solver.Restore(start)
}

// Counts implements [engine.Engine].
func (e *Engine) Counts() engine.Counts { return e.solver.Counts() }
