package bnb

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/search/direct"
	"github.com/miqp/miqp/model"
)

// solveDirectly tries the short way through a small QP, before m has been validated.
// It leaves result alone unless it has proved a point optimal.
func (s *Solver) solveDirectly(m *model.Model, options *Options, result *Result) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = internalError(cause)
		}
	}()
	if m == nil || options.Start != nil || options.Engine == Sparse {
		return nil
	}
	qp := direct.New(m, &s.watch, s.arena)
	if qp == nil {
		return nil
	}
	s.options = *options
	err = s.options.resolve()
	if err != nil {
		return err
	}
	s.best.reset(m, &s.options)
	accuracy := s.best.accuracy()
	x := qp.Solve(accuracy.Absolute, accuracy.Relative, worthRefining)
	if x == nil || m.Check(x, model.Tolerance) != nil {
		return nil
	}
	floats := make([]float64, 2*len(x)+len(m.Rows))
	s.best.x = arena.Cut(&floats, len(x))
	s.best.take(x, qp.Objective())
	bound := qp.Bound(s.best.cutoff.Get())
	s.options.audit.Bound("the check of a direct solve", bound)
	v := s.best.conclude(bound, NumericalError)
	if v.status != Optimal {
		return nil
	}
	v.stats.Nodes, v.stats.Iterations, v.stats.Engine = 1, qp.Iterations(), Dense
	*result = s.result(&v)
	result.RowDuals, result.ReducedCosts = arena.Cut(&floats, len(m.Rows)), floats
	qp.Duals(result.RowDuals, result.ReducedCosts)
	return nil
}
