package bnb

import (
	"errors"
	"fmt"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

// formulation is the user's model as the search sees it.
type formulation struct {
	// model is the user's, or a copy with more variables and rows that stand for its special features.
	// It is nil when the formulation must be made afresh.
	model        *model.Model
	discrete     bool
	lower, upper []float64 // at the root
	root         propagate.Root
	reduction    presolve.Options
	shape        reshape.Shape
	problem      *relaxation.Problem
	qp           *activeset.Solver // for a model with nothing discrete
	tightened    bool              // a stronger relaxation has been looked for
	pairless     bool              // no binary is known to switch a curved variable off
	plain        bool              // equalities stay in the QP, because eliminating them has failed
}

func (f *formulation) keepIf(valid bool) {
	if !valid {
		f.model = nil
	}
}

func (f *formulation) allowsBounds(j model.Var) bool {
	lower, upper := propagate.Rounded(&f.model.Variables[j])
	return f.problem.AllowsBounds(j, lower, upper) && f.shape.AllowsBounds(j, lower, upper)
}

func (f *formulation) allowsRowBounds(row int) bool {
	r := &f.model.Rows[row]
	return f.problem.AllowsRowBounds(row, r.Lower, r.Upper) && f.shape.AllowsRowBounds(row, r.Lower, r.Upper)
}

// formulate makes the formulation if there is none, and loads it with the model's present data.
// It reports whether any point may remain.
func (s *Solver) formulate() (feasible bool, err error) {
	f := &s.form
	if f.model != nil {
		feasible = f.boundRoot(s, true)
		f.problem.Reload(f.lower, f.upper)
		return feasible && f.problem.Feasible(), nil
	}
	s.memory.valid = false
	feasible, err = f.build(s, presolve.Expand(s.model))
	if err == nil {
		return feasible, nil
	}
	nonconvex := (*activeset.NonconvexError)(nil)
	if errors.As(err, &nonconvex) {
		if linear := presolve.Linearise(f.model); linear != nil {
			feasible, err = f.build(s, linear)
		}
	}
	f.keepIf(err == nil)
	if errors.As(err, &nonconvex) {
		err = fmt.Errorf("%w: the objective curves the wrong way along %q, which is not binary",
			ErrNonconvex, s.model.VarName(model.Var(nonconvex.Variable)))
	}
	return feasible, err
}

func (f *formulation) build(s *Solver, m *model.Model) (feasible bool, err error) {
	n := len(m.Variables)
	bounds := arena.Make[float64](s.arena, 2*n)
	*f = formulation{model: m, lower: bounds[:n:n], upper: bounds[n:], plain: f.plain}
	f.root.Memory = s.arena
	for j := range m.Variables {
		f.discrete = f.discrete || m.Variables[j].Kind == model.Integer
	}
	reduce := s.options.uses(Presolve)
	f.reduction = presolve.Options{
		Lower: f.lower, Upper: f.upper, KeepEqualities: !reduce || f.plain, KeepSwitches: !reduce, Stop: &s.watch, Arena: s.arena,
	}
	// Only a model that will not change may be reduced by what its data imply.
	if feasible = f.boundRoot(s, s.once); s.once && f.discrete && reduce {
		if !feasible {
			return false, nil
		}
		if len(m.Rows) > 0 {
			m = propagate.TightenBigMs(m, f.lower, f.upper, true)
			f.model, f.reduction.Redundant = m, propagate.Simplify(s.arena, m, f.lower, f.upper)
		}
	}
	f.problem, err = relaxation.Compile(m, &f.reduction)
	if err != nil && !errors.Is(err, activeset.ErrStopped) {
		err = f.convexify()
	}
	if err != nil {
		return false, err
	}
	if !s.once && feasible && f.discrete {
		return s.formulate()
	}
	return feasible && f.problem.Feasible(), nil
}

// convexify is for a model that is convex only on its equalities, or only after curvature is added to its binaries.
func (f *formulation) convexify() (err error) {
	f.reduction.KeepEqualities = false
	if f.shape, err = reshape.Convexify(f.model, &f.reduction); err != nil {
		return err
	}
	f.reduction.Addend = f.shape.Addend
	f.problem, err = relaxation.Compile(f.model, &f.reduction)
	return err
}

// boundRoot sets the root's bounds, and reports whether any point may remain.
func (f *formulation) boundRoot(s *Solver, deduce bool) bool {
	if !propagate.Declared(f.model, f.lower, f.upper) {
		return false
	}
	if !deduce || !f.discrete {
		return true
	}
	// Only propagation enforces a row in which all switches but one are fixed.
	wanted := s.options.uses(Presolve) || (f.problem != nil && f.problem.HasSwitches())
	return (!wanted || f.root.Tighten(f.model, f.lower, f.upper, &s.watch)) &&
		propagate.Divisible(f.model, f.lower, f.upper)
}
