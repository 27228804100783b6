package reshape

import (
	"errors"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/model"
)

// largestDense is the number of variables up to which elimination, which can spare some curvature, is worth its cost.
const largestDense = 1000

// Convexify returns a shape that makes m convex by curvature on its binaries. It fails with engine.ErrStopped,
// engine.ErrTooLarge if a factor is, or an [*engine.NonconvexError] that names a variable of m.
func Convexify(m *model.Model, options *presolve.Options) (Shape, error) {
	treatment := eliminateIfSound
	if len(m.Variables) > largestDense || len(m.Rows) > qp.MaxRows {
		treatment = keepSparse
	}
	f, err := newFamily(m, *options, treatment)
	if err != nil {
		return Shape{}, err
	}
	shape, err := f.convexify()
	if err == nil || f.condensed != nil || !slices.Contains(f.reduction.Kinds, engine.Equality) {
		return shape, err
	}
	f, tooLarge := newFamily(m, *options, eliminateAll)
	if tooLarge != nil {
		return Shape{}, err
	}
	return f.convexify()
}

func (f *family) convexify() (Shape, error) {
	if f.checkConvex(0) == nil {
		return Shape{}, nil
	}
	curvature, err := f.leastConvex()
	if nonconvex, ok := errors.AsType[*engine.NonconvexError](err); ok {
		nonconvex.Variable = int(f.culprit(nonconvex.Variable))
	}
	if err != nil {
		return Shape{}, err
	}
	// The margin keeps the result clear of the tolerance with which convexity was checked.
	const margin = 1.05
	f.shape.setAddend(f.terms, f.uniform(margin*curvature))
	return f.shape, nil
}

// culprit returns a variable of the objective that has a part in the negative curvature found
// at variable j of the QP: that one if it can be, else one that is not binary.
func (f *family) culprit(j int) model.Var {
	choice, score := f.variable(j), 0
	for _, p := range f.reduction.Model.Quadratic {
		for _, v := range [...]model.Var{p.I, p.J} {
			if _, binary := f.shape.variables[v]; binary || f.reduction.Roles[v] == presolve.Fixed {
				continue
			}
			rank := 1
			switch {
			case v == f.variable(j):
				rank = 4
			case p.I == f.variable(j) || p.J == f.variable(j):
				rank = 3
			case p.I == p.J && f.reduction.Objective.Sense*p.Coef < 0:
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
	const steps, overhead = 16, 3e5
	n := int64(variables)
	return steps * (overhead + n*n*(3*n+int64(constraints)))
}

// HasOnOffPairs reports whether some binary of the QP switches a curved variable off.
// Tighten then nearly always pays.
func HasOnOffPairs(r *presolve.Reduction, options *presolve.Options) bool {
	var s Shape
	short := slices.ContainsFunc(r.Model.Rows, func(row model.Row) bool { return len(row.Terms) <= 2 })
	return short && len(s.binaries(r, options)) > 0 && len(s.onOffPairs(r, options)) > 0
}

// Tighten returns a shape that raises the root's bound about as far as possible, or false if it cannot hope
// to close the given share of the gap.
func Tighten(m *model.Model, options *presolve.Options, gap, share float64) (Shape, bool) {
	if len(m.Quadratic) == 0 {
		return Shape{}, false
	}
	f, err := newFamily(m, *options, eliminateIfSound)
	if err != nil || len(f.terms) == 0 {
		return Shape{}, false
	}
	f.addTerms(f.shape.onOffPairs(f.reduction, options))
	curvature, err := f.leastConvex()
	if err != nil {
		return Shape{}, false
	}
	f.curveLinearVariables()
	f.addRidge(f.qp.H, ridge)
	if !ofBinary(&f.terms[len(f.terms)-1]) {
		f.dropFlatPairs(f.uniform(max(1.2*curvature, f.typicalCoefficient()/2)))
	}
	hasPairs := !ofBinary(&f.terms[len(f.terms)-1])
	curvature *= 1.2
	if hasPairs {
		curvature = max(curvature, f.typicalCoefficient()/2)
	}
	start := f.solveAt(f.uniform(curvature), nil)
	if start == nil {
		return Shape{}, false
	}
	if convexified := len(options.Addend) > 0; !hasPairs && !convexified {
		// The promise counts the curvature that the start added, so the start's loss comes off it.
		if f.promise(start)+f.addendAt(start) < share*gap {
			return Shape{}, false
		}
	}
	f.shape.setAddend(f.terms, f.maximiseBound(start, gap))
	return f.shape, true
}

// addendAt returns the value of the addend at the relaxation's solution.
func (f *family) addendAt(it *iterate) (sum float64) {
	for k := range f.terms {
		first, second := f.factors(&f.terms[k])
		values := it.solver.Values
		sum += it.weights[k] * (values[first.index] + first.offset) * (values[second.index] + second.offset)
	}
	return sum
}
