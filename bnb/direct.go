package bnb

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/search/direct"
	"github.com/miqp/miqp/model"
)

// solveDirectly tries the short way through a small QP.
// It leaves result alone unless it has proved a point optimal.
func (s *Solver) solveDirectly(result *Result) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = internalError(cause)
		}
	}()
	m := s.model
	if s.start != nil || s.options.Engine == Sparse {
		return nil
	}
	qp := direct.New(m, s.watch, s.arena)
	if qp == nil {
		return nil
	}
	n := len(m.Variables)
	floats := make([]float64, 2*n+len(m.Rows))
	s.best.x = arena.Cut(&floats, n)
	v := s.attemptDirectly(qp, false)
	if v.status != Optimal && qp.Refinable() {
		v = s.attemptDirectly(qp, true)
	}
	if v.status != Optimal {
		return nil
	}
	v.stats.Nodes, v.stats.Iterations, v.stats.Engine = 1, qp.Iterations(), Dense
	*result = s.result(&v)
	if !s.options.NoDuals {
		result.RowDuals, result.ReducedCosts = arena.Cut(&floats, len(m.Rows)), floats
		qp.Duals(result.RowDuals, result.ReducedCosts)
	}
	return nil
}

func (s *Solver) attemptDirectly(qp *direct.QP, careful bool) verdict {
	s.best.reset(s.model, &s.options)
	accuracy := s.best.accuracy()
	x := qp.Solve(careful, accuracy.Absolute, accuracy.Relative)
	if x == nil || qp.Imbalance() > worthRefining || s.model.Check(x, model.Tolerance) != nil {
		return verdict{}
	}
	s.best.take(x, qp.Objective())
	bound := qp.Bound(s.best.cutoff.Get())
	s.options.audit.Bound("the check of a direct solve", bound)
	return s.best.conclude(bound, NumericalError)
}
