package reformulate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

// The shares of the root's gap that a new relaxation must close to be worth a restart.
// Bringing the gates into the QP makes every node dearer, so it must close more.
const (
	worthReshaping = 0.05
	worthGates     = 0.4
)

// TighteningEffort estimates what Tighten spends.
func (f *Formulation) TighteningEffort() int64 {
	variables, constraints := f.Problem.Plan().Variables, f.Problem.Plan().Constraints
	return reshape.Effort(variables+len(f.Problem.Gates), constraints+len(f.Problem.Reduction.Links))
}

// Convexified reports whether the relaxation has the crude curvature that made it convex.
func (f *Formulation) Convexified() bool { return len(f.shape.Addend) > 0 }

// HasOnOffPairs reports whether some binary turns a curved variable off. Tighten then nearly always pays.
func (f *Formulation) HasOnOffPairs() bool {
	return reshape.HasOnOffPairs(f.Problem.Reduction, &f.reduction)
}

// Tighten looks for a relaxation with a better root bound, and reports whether the formulation now has one.
// It is given the best objective so far and the least bound of the open nodes.
func (f *Formulation) Tighten(best, least float64) (changed bool) {
	root := f.rootBound(f.Problem)
	gap := best - root
	if math.IsInf(gap, 1) {
		gap = max(2*(least-root), math.Abs(root)/10)
	}
	if !(gap > 0) || math.IsInf(gap, 1) {
		return false
	}
	trial := f.reduction
	if f.options.Lasting {
		// The root's bounds hold for this solve only.
		trial.Lower, trial.Upper = slices.Clone(trial.Lower), slices.Clone(trial.Upper)
		propagate.Declared(f.model, trial.Lower, trial.Upper)
	}
	root, changed = f.try(f.model, trial, root, gap, worthReshaping)
	if trial.KeepGates || len(f.Problem.Gates) == 0 {
		return changed
	}
	trial.KeepGates, trial.Addend = true, f.reduction.Addend
	_, withGates := f.try(f.withSmallBigMs(), trial, root, gap, worthGates)
	return changed || withGates
}

// try reshapes a reduction, and adopts it if its root closes the given share of the gap. It returns the root's bound now.
func (f *Formulation) try(m *model.Model, trial presolve.Options, root, gap, share float64) (bound float64, adopted bool) {
	shape, reshaped := reshape.Tighten(m, &trial, gap, worthReshaping)
	if reshaped {
		trial.Addend = shape.Addend
	} else if trial.KeepGates == f.reduction.KeepGates {
		return root, false
	} else {
		shape = f.shape
	}
	p, err := f.compileProblem(presolve.Reduce(m, &trial), &trial, ladder.Dense)
	if err != nil {
		return root, false
	}
	trial.Lower, trial.Upper = f.reduction.Lower, f.reduction.Upper
	p.Reload(trial.Lower, trial.Upper)
	p.PrepareSearch(f.options.Propagation)
	bound = f.rootBound(p)
	if !(bound > root+share*gap) {
		return root, false
	}
	f.Problem, f.model, f.reduction, f.shape = p, m, trial, shape
	return bound, true
}

// rootBound returns the bound of a problem's root, or -Inf if it has no optimum.
func (f *Formulation) rootBound(p *relaxation.Problem) float64 {
	var state relaxation.State
	state.QP.Settings = relaxation.Settings{Stop: f.options.Stop, Audit: f.options.Audit}
	open := state.Start(p)
	if !open {
		return math.Inf(-1)
	}
	state.QP.Restore(&engine.Start{})
	status := state.QP.Solve(relaxation.Rough)
	if status != engine.Optimal {
		return math.Inf(-1)
	}
	return state.QP.Bound()
}
