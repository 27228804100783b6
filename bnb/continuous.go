package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/qp"
)

func (s *Solver) continuousSolver() *activeset.Solver {
	f := &s.form
	if f.qp == nil {
		if f.qp = f.problem.NewQP(s.arena); !s.once {
			f.qp.ReserveIfSmall()
		}
	}
	return f.qp
}

// solveContinuous solves a model with nothing discrete in it, which needs no tree.
func (s *Solver) solveContinuous() verdict {
	f, solver := &s.form, s.continuousSolver()
	f.problem.LoadQP(solver)
	// After an elimination, a second try on the model as stated is quicker and surer than extended precision.
	retry := s.once && f.problem.Eliminates() && !f.plain
	solver.Settings = activeset.Settings{Stop: &s.watch, NoRecovery: retry}
	s.best.demandAccuracy(solver)
	s.memory.startContinuous(s, solver)

	// With flat directions, only the stricter solve gives x and the multipliers to full accuracy.
	var status qp.Status
	least, effort := math.Inf(-1), 0
	if solver.Flat() {
		status, effort = solver.SolveToFeasibility(), 1
	} else {
		status = solver.Solve()
	}
	for ; ; effort++ {
		least = max(least, solver.Bound)
		if status != qp.Optimal && status != qp.Unbounded {
			break
		}
		n := len(f.model.Variables)
		s.best.trial = arena.Zeros(s.arena, s.best.trial, 2*n)
		f.problem.Postsolve(s.best.trial, solver.Values)
		if _, feasible := s.best.offerSolved(s.best.trial[:n], s.best.trial[n:], solver.Recovered); feasible && (status == qp.Unbounded || least >= s.best.cutoff.Get()) {
			break
		}
		switch {
		case solver.Recovered || (retry && effort > 0):
			status = qp.NumericalError
		case effort == 0:
			status = solver.SolveToFeasibility()
		default:
			status = solver.SolvePrecisely()
		}
	}
	v := s.conclude(least, s.statusOf(status))
	v.stats.Nodes = 1
	v.stats.takeCounts(&solver.Counts)
	s.memory.valid = status == qp.Optimal
	return v
}

// statusOf translates the status of a relaxation that leaves a gap.
func (s *Solver) statusOf(status qp.Status) Status {
	switch status {
	case qp.Unbounded:
		return Unbounded
	case qp.Interrupted:
		return s.watch.status()
	case qp.IterationLimit:
		return IterationLimit
	default:
		return NumericalError
	}
}

func (s *Solver) multipliers() (rowDuals, reducedCosts []float64) {
	rows, n, p := len(s.model.Rows), len(s.model.Variables), s.form.problem
	if s.form.model != s.model {
		return nil, nil
	}
	s.duals, s.best.trial = arena.Zeros(nil, s.duals, rows+n), arena.Zeros(s.arena, s.best.trial, p.Constraints())
	rowDuals, reducedCosts = s.duals[:rows:rows], s.duals[rows:]
	p.Duals(rowDuals, reducedCosts, s.best.x, s.form.qp.Proof, s.best.trial)
	return rowDuals, reducedCosts
}
