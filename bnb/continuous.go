package bnb

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/search/relaxation"
)

// The imbalance of the multipliers from which a solve is repeated for their sake alone.
const worthRefining, worthAnotherEngine = 1e-8, 1e-6

// loadContinuous gives the QP of a model with nothing discrete its data.
func (s *Solver) loadContinuous() *relaxation.QP {
	if s.continuous == nil {
		s.continuous = arena.New[relaxation.State](s.arena)
		s.continuous.Arena, s.continuous.Owner = s.arena, true
	}
	s.continuous.QP.Settings = relaxation.Settings{Cutoff: &s.best.cutoff, Stop: s.watch, FullSolves: true, Audit: s.options.audit}
	s.continuous.Load(s.form.Problem)
	return &s.continuous.QP
}

// solveContinuous solves a model with nothing discrete in it, which needs no tree.
func (s *Solver) solveContinuous() verdict {
	p, qp, accuracy := s.form.Problem, s.loadContinuous(), s.best.accuracy()
	if s.options.Log != nil {
		for _, line := range s.form.Describe() {
			s.tree().log("%s", line)
		}
	}
	before := qp.Counts()
	s.past.startContinuous(p, qp)
	// With flat directions, only a careful solve gives x and the multipliers to full accuracy.
	status, careful := engine.Optimal, p.Plan().Flat
	if !careful {
		status = qp.Solve(accuracy)
		careful = status == engine.Optimal && qp.Answer().Fact.Imbalance > worthRefining && !qp.Recovered()
	}
	if careful {
		status = qp.SolveCarefully(accuracy)
	}
	if status == engine.Optimal && qp.Answer().Fact.Imbalance > worthAnotherEngine && !qp.Recovered() && !qp.Exhausted() {
		status = qp.Escalate(accuracy)
	}
	for status == engine.Optimal || status == engine.CutOff || status == engine.Unbounded {
		feasible := s.offerContinuous()
		qp.Reconfirm()
		if (feasible && status == engine.Unbounded) || (s.best.found() && qp.Bound() >= s.best.cutoff.Get() && (feasible || qp.Exhausted())) {
			break
		}
		status = engine.NumericalError
		if !qp.Exhausted() {
			status = qp.Escalate(accuracy)
		}
	}
	v := s.best.conclude(qp.Bound(), s.watch.statusOf(status))
	v.stats.Nodes = 1
	v.stats.addWork(before, qp.Counts())
	s.past.valid = v.status == Optimal && s.lasting
	if s.past.valid {
		s.past.keepWorkingSet(qp)
	}
	return v
}

func (s *Solver) offerContinuous() (feasible bool) {
	n := s.form.Problem.Variables()
	s.scratch = arena.Zeros(s.arena, s.scratch, 2*n)
	s.continuous.Postsolve(s.scratch)
	_, feasible = s.best.offerSolved(s.scratch[:n], s.scratch[n:], s.continuous.QP.Recovered())
	return feasible
}

func (s *Solver) multipliers() (rowDuals, reducedCosts []float64) {
	rows, n, r := len(s.model.Rows), len(s.model.Variables), s.form.Problem.Reduction
	s.duals, s.scratch = arena.Zeros(nil, s.duals, rows+n), arena.Zeros(s.arena, s.scratch, r.Problem.Constraints())
	rowDuals, reducedCosts = s.duals[:rows:rows], s.duals[rows:]
	r.Duals(rowDuals, reducedCosts, s.best.x, s.continuous.QP.Answer().Proposal.Multipliers, s.scratch)
	return rowDuals, reducedCosts
}
