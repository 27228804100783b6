package reformulate

import (
	"errors"
	"fmt"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/internal/reformulate/restate"
)

// Each remedy is given the refusal so far, and returns the one that remains.

// repair is for a semidefinite H that was stored with too few digits.
func (f *Formulation) repair(refusal error) error {
	share := f.restated.Repair(f.Settings.Stop)
	if share == 0 {
		return refusal
	}
	f.Warnings = append(f.Warnings, fmt.Sprintf("the objective is convex only to within the rounding of its coefficients "+
		"(H has an eigenvalue of about %.2g), so the diagonal of H was raised by %.2g of its size; the bound is for that objective",
		f.wrongEigenvalue(), share))
	f.Settings.Audit = nil // It is another objective now.
	return f.compile()
}

// convexify is for a model that is convex once curvature is added to its binaries.
func (f *Formulation) convexify(error) (err error) {
	f.Shape, err = reshape.Convexify(f.Model, &f.Options)
	if err != nil {
		return err
	}
	f.Options.Addend = f.Shape.Addend
	return f.chooseAndCompile()
}

// linearise is for a product of a binary with a variable that has no curvature.
func (f *Formulation) linearise(refusal error) error {
	changed := f.restated.Linearise()
	if !changed {
		return refusal
	}
	f.Shape = reshape.Shape{}
	err := f.compile()
	if _, nonconvex := errors.AsType[*engine.NonconvexError](err); nonconvex {
		return f.convexify(err)
	}
	return err
}

// wrongEigenvalue returns the eigenvalue of the user's H that is furthest on the wrong side of zero.
func (f *Formulation) wrongEigenvalue() float64 {
	size := restate.WrongCurvature(f.stated, f.Settings.Stop)
	if f.stated.Maximize {
		return size
	}
	return -size
}
