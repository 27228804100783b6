package reformulate

import (
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/reformulate/presolve"
)

// Inherit takes over the reshaping of the formulation that an edit has outdated, weakened as far as convexity now needs.
// Finding it again would cost as much as a tree, at every solve whose matrices have changed.
func (f *Formulation) Inherit(old *Formulation) {
	if !f.Discrete || f.Problem == nil || len(f.shape.Addend) > 0 || f.Problem.Plan().Family != ladder.Dense {
		return
	}
	f.ancestor = old.shape
	if old.Inherited {
		f.ancestor = old.ancestor // or the weakening would compound
	}
	for _, factor := range [...]float64{0.98, 0.85, 0.6} {
		t := f.newTrial()
		shape, holds := f.ancestor.Scaled(f.Problem.Reduction, factor)
		if !holds {
			return
		}
		t.reduction.Addend = shape.Addend
		p, err := f.compileProblem(presolve.Reduce(t.model, &t.reduction), &t.reduction, ladder.Dense)
		if err == nil {
			f.Problem, f.reduction, f.shape, f.Inherited = p, t.reduction, shape, true
			f.Reload(f.options.Audit)
			return
		}
	}
}
