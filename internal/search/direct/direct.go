// Package direct solves a small, strictly convex QP with inequalities just as its user stated it.
//
// Such a solve takes microseconds, of which reformulating the model and setting up a ladder of engines would be
// half. Here one pass copies the model, the dense engine proposes an optimum and package proof confirms it.
// Any other model, and any other outcome, is left to the general path.
package direct

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/model"
)

// QP is a model with its engine and its proof.
type QP struct {
	statement statement
	constant  float64
	solver    *activeset.Solver
	checker   proof.Checker
	proposal  engine.Result
	fact      proof.Fact
}

// New reads and factorises m, which must be valid. It returns nil if m is not for this path, or if it is stopped.
func New(m *model.Model, stop engine.Stopper, memory *arena.Arena) *QP {
	entries, plain := survey(m)
	if !plain {
		return nil
	}
	q := arena.New[QP](memory)
	p := &q.statement.problem
	read := q.statement.read(m, entries, memory)
	if !read || ladder.Choose(p, ladder.Options{}) != ladder.Dense || stop.Stopped() {
		return nil
	}
	prepared, err := activeset.Prepare(qp.Matrices{N: p.N, H: p.H.Dense, A: p.A}, activeset.Setup{Strict: true, Stop: stop, Arena: memory})
	if err != nil {
		return nil
	}
	q.constant = q.statement.sense * m.Constant
	if q.adopt(prepared, &engine.Setup{Stop: stop, Arena: memory}) != nil {
		return nil
	}
	return q
}

// adopt makes the engine from its factor, and the proof from the statement. It fails if the proof finds H nonconvex, or is stopped.
func (q *QP) adopt(prepared *activeset.Prepared, setup *engine.Setup) error {
	p, data := &q.statement.problem, &q.statement.data
	curvature, err := convexity.Confirm(p, prepared.Curvature(setup.Arena), setup)
	if err != nil {
		return err
	}
	q.solver = prepared.NewSolver(setup.Arena)
	q.solver.Load(data)
	q.solver.Constant = q.constant
	q.solver.Settings.Stop = setup.Stop
	q.checker.Init(proof.Statement{Problem: p, Curvature: curvature}, setup.Arena)
	q.checker.Load(data)
	return nil
}

// Solve returns the optimum, inside the bounds of its variables, or nil unless the proof finds it within the given
// accuracy of its bound. A careful solve refines the point and the multipliers.
func (q *QP) Solve(careful bool, absolute, relative float64) []float64 {
	s, solve := q.solver, (*activeset.Solver).SolveQuickly
	if careful {
		solve = (*activeset.Solver).SolveCarefully
	}
	s.Settings.AbsoluteAccuracy, s.Settings.RelativeAccuracy = absolute, relative
	status := solve(s)
	if status != engine.Optimal {
		return nil
	}
	x := s.Values[:s.Variables()]
	for j, v := range x {
		if v < s.Data.Lower[j] {
			v = s.Data.Lower[j]
		} else if v > s.Data.Upper[j] {
			v = s.Data.Upper[j]
		}
		x[j] = v + 0 // turns a negative zero into zero
	}
	q.proposal.Values, q.proposal.Multipliers = x, s.Outcome.Multipliers
	q.fact = q.checker.Bound(&q.proposal, q.constant, math.Inf(1))
	allowed := absolute + relative*math.Abs(q.fact.Objective) + 2*q.fact.Doubt
	if !(math.Abs(q.fact.Objective-q.fact.Bound) <= allowed) {
		return nil
	}
	return x
}

// Refinable reports whether the engine has found an optimum, which a careful solve could improve.
func (q *QP) Refinable() bool { return q.proposal.Values != nil }

// Imbalance is that of the optimum's [proof.Fact].
func (q *QP) Imbalance() float64 { return q.fact.Imbalance }

// Objective returns the value of the optimum, in the minimised sense. The proof has found it already,
// but where terms cancel, it takes extended precision to keep the digits.
func (q *QP) Objective() float64 {
	const sharp = 1e-9 // as much as the model's sum can lose before it turns to compensation
	if q.fact.Doubt <= sharp*math.Abs(q.fact.Objective) {
		return q.fact.Objective
	}
	return q.checker.Objective(q.proposal.Values, q.constant)
}

// Bound returns the optimum's confirmed bound. It checks again if only rounding may keep that below wanted.
func (q *QP) Bound(wanted float64) float64 {
	if q.fact.Bound < wanted && q.fact.Bound+q.fact.Doubt >= wanted {
		q.fact = q.checker.BoundPrecisely(&q.proposal, q.constant)
	}
	return q.fact.Bound
}

// Iterations returns the changes of the working set so far.
func (q *QP) Iterations() int64 { return q.solver.Counts().Iterations }

// Duals writes the optimum's multipliers, as bnb.Result has them, into two zeroed slices.
func (q *QP) Duals(rowDuals, reducedCosts []float64) {
	q.statement.duals(rowDuals, reducedCosts, q.proposal.Multipliers)
}
