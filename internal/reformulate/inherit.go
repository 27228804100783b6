package reformulate

import (
	"github.com/miqp/miqp/internal/engine/ladder"
)

// Inherit takes over the reshaping of the formulation that an edit has outdated, weakened as far as convexity now needs.
// Finding it again would cost as much as a tree, at every solve whose matrices have changed.
func (f *Formulation) Inherit(old *Formulation) {
	if !f.Discrete || f.Reduction == nil || len(f.Shape.Addend) > 0 || f.Engines.Plan.Family != ladder.Dense {
		return
	}
	f.ancestor = old.Shape
	if old.Inherited {
		f.ancestor = old.ancestor // or the weakening would compound
	}
	for _, factor := range [...]float64{0.98, 0.85, 0.6} {
		shape, holds := f.ancestor.Scaled(f.Reduction, factor)
		if !holds {
			return
		}
		variant := f.Variant(false)
		variant.Shape = shape
		if compiled, err := f.Compile(variant, ladder.Dense); err == nil {
			f.Form, f.Inherited = compiled, true
			return
		}
	}
}
