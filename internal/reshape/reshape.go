package reshape

import (
	"errors"

	"github.com/miqp/miqp/internal/activeset"
	"github.com/miqp/miqp/internal/presolve"
	"github.com/miqp/miqp/model"
)

// Convexify returns a shape that makes m convex by curvature on its binaries.
// It fails with activeset.ErrStopped, or an [*activeset.NonconvexError] that names a variable of m.
func Convexify(m *model.Model, options *presolve.Options) (Shape, error) {
	f := newFamily(m, *options, false)
	if f == nil {
		return Shape{}, activeset.ErrStopped
	}
	if activeset.CheckConvex(f.H, f.N, f.stop) == nil {
		return Shape{}, nil
	}
	curvature, err := f.leastConvex()
	if nonconvex := (*activeset.NonconvexError)(nil); errors.As(err, &nonconvex) {
		nonconvex.Variable = int(f.culprit(nonconvex.Variable))
	}
	if err != nil {
		return Shape{}, err
	}
	// The margin keeps the result clear of the tolerance with which convexity was checked.
	const margin = 1.05
	f.setAddend(f.terms, f.uniform(margin*curvature))
	return f.Shape, nil
}

// culprit returns a variable of the objective that has a part in the negative curvature found
// at variable j of the QP: that one if it can be, else one that is not binary.
func (f *family) culprit(j int) model.Var {
	choice, score := f.Variable(j), 0
	for _, p := range f.Model.Quadratic {
		for _, v := range [...]model.Var{p.I, p.J} {
			if _, binary := f.variables[v]; binary || f.Roles[v] == presolve.Fixed {
				continue
			}
			rank := 1
			switch {
			case v == f.Variable(j):
				rank = 4
			case p.I == f.Variable(j) || p.J == f.Variable(j):
				rank = 3
			case p.I == p.J && f.Sense*p.Coef < 0:
				rank = 2
			}
			if rank > score {
				choice, score = v, rank
			}
		}
	}
	return choice
}

// Effort estimates the multiply-adds that Tighten spends on a QP of this size.
func Effort(variables, constraints int) int64 {
	const steps, overhead = 40, 1e5
	n := int64(variables)
	return steps * (overhead + n*n*(4*n+int64(constraints)))
}

// Tighten returns a shape that raises the root's bound about as far as possible, or false if it has nothing to work with.
// Gap is the size of the gap that is to be narrowed.
func Tighten(m *model.Model, options *presolve.Options, gap float64) (Shape, bool) {
	f := newFamily(m, *options, true)
	if f == nil || len(f.terms) == 0 || len(m.Quadratic) == 0 {
		return Shape{}, false
	}
	curvature, err := f.leastConvex()
	if err != nil {
		return Shape{}, false
	}
	weights := f.maximiseBound(f.uniform(2*curvature), gap)
	if weights == nil {
		return Shape{}, false
	}
	f.setAddend(f.terms, weights)
	return f.Shape, true
}
