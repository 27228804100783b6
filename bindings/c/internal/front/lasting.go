package front

import (
	"cmp"
	"context"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

// lasting is a solver that follows a problem's model from solve to solve.
//
// Costs and bounds reach it only when a solve begins. An equality whose two sides are set by two calls is
// not one between them, and the solver would drop its set-up if it saw that.
type lasting struct {
	solver  *bnb.Solver
	options bnb.Options
}

func newLasting(m *model.Model, options bnb.Options) (*lasting, error) {
	solver, err := bnb.NewSolver(m, options)
	if err != nil {
		return nil, err
	}
	return &lasting{solver, options}, nil
}

// suits reports whether the options differ in nothing but the time limit, which alone a solver can change.
func (l *lasting) suits(o *bnb.Options) bool {
	k := &l.options
	return o.NodeLimit == k.NodeLimit && o.MemoryLimit == k.MemoryLimit && o.Gap == k.Gap && o.AbsGap == k.AbsGap &&
		o.Threads == k.Threads && o.Deterministic == k.Deterministic && o.Engine == k.Engine &&
		o.FixedDuals == k.FixedDuals && (o.Progress == nil) == (k.Progress == nil)
}

// takeRows gives m and the solver the values of a, and reports whether they had a place for each.
// If not, both are left part-way.
func (l *lasting) takeRows(m *model.Model, a matrix) bool {
	var err error
	for i, wanted := range a {
		old := m.Rows[i].Terms
		placed := overlay(old, wanted, func(s, t *model.Term) bool { return s.Var == t.Var }, func(k int, t *model.Term) {
			value := 0.0
			if t != nil {
				value = t.Coef
			}
			if value != old[k].Coef {
				old[k].Coef, err = value, cmp.Or(err, l.solver.SetCoefficient(i, old[k].Var, value))
			}
		})
		if !placed || err != nil {
			return false
		}
	}
	return true
}

// takeProducts is takeRows for the objective.
func (l *lasting) takeProducts(m *model.Model, wanted []model.Product) bool {
	var err error
	old := m.Quadratic
	placed := overlay(old, wanted, func(p, q *model.Product) bool { return p.I == q.I && p.J == q.J }, func(k int, p *model.Product) {
		value := 0.0
		if p != nil {
			value = p.Coef
		}
		if value != old[k].Coef {
			old[k].Coef, err = value, cmp.Or(err, l.solver.SetProduct(k, value))
		}
	})
	return placed && err == nil
}

func (l *lasting) takeVectors(v *vectors) error {
	for j := 0; v.f.touched && j < len(v.f.values); j++ {
		if err := l.solver.SetCost(model.Var(j), v.f.values[j]); err != nil {
			return err
		}
	}
	for j := 0; (v.lower.touched || v.upper.touched) && j < len(v.lower.values); j++ {
		if err := l.solver.SetBounds(model.Var(j), v.lower.values[j], v.upper.values[j]); err != nil {
			return err
		}
	}
	for i := 0; (v.rowLower.touched || v.rowUpper.touched) && i < len(v.rowLower.values); i++ {
		if err := l.solver.SetRowBounds(i, v.rowLower.values[i], v.rowUpper.values[i]); err != nil {
			return err
		}
	}
	v.f.touched, v.lower.touched, v.upper.touched, v.rowLower.touched, v.rowUpper.touched = false, false, false, false, false
	return nil
}

func (l *lasting) solve(ctx context.Context, p *problem) (bnb.Result, error) {
	err := l.takeVectors(&p.vectors)
	if err == nil {
		err = l.solver.SetConstant(p.model.Constant)
	}
	if err == nil && len(p.start) > 0 {
		err = l.solver.SetStart(p.start)
	}
	if err != nil {
		return bnb.Result{}, err
	}
	l.solver.SetTimeLimit(p.options.TimeLimit)
	return l.solver.Solve(ctx)
}
