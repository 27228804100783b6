package reformulate

import (
	"math"

	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/reformulate/reshape"
)

const (
	// mostCentrings limits the relaxations that are solved to place the perspective's centres.
	mostCentrings = 12
	// tailingOff is the share of the gain so far below which a centring is the last.
	tailingOff = 0.01
)

// reshape solves the semidefinite program for the relaxation as it is, and for one with the gates in it.
func (f *Formulation) reshape(state *tightening) (changed bool) {
	t := f.newTrial()
	shape, reshaped := reshape.Tighten(t.model, &t.reduction, state.gap, worthReshaping)
	if reshaped {
		t.shape = shape
		f.evaluate(&t, ladder.Dense, false)
		share := worthReshaping
		if f.Problem.Plan().Family == ladder.Sparse {
			share = worthCuts // which the dense engine would have to do without
		}
		changed = f.adopt(&t, state, share)
	}
	if f.reduction.KeepGates || len(f.Problem.Gates) == 0 {
		return changed
	}
	t = f.withGates()
	shape, reshaped = reshape.Tighten(t.model, &t.reduction, state.gap, worthReshaping)
	if reshaped {
		t.shape = shape
	}
	f.evaluate(&t, ladder.Dense, false)
	return f.adopt(&t, state, worthGates) || changed
}

// cut moves to the sparse engine if its root alone is well ahead of what the dense one's whole tree has proved.
func (f *Formulation) cut(state *tightening) bool {
	t := f.withGates()
	f.evaluate(&t, ladder.Sparse, true)
	// A poor best point makes the gap look wide, so the progress of the tree is a second yardstick.
	const wellAhead = 3
	return t.bound > state.least && f.adopt(&t, state, min(worthCuts, wellAhead*(state.least-state.root)/state.gap))
}

// centre moves the perspective's centres uphill from the root's solution x, and halves the step when it overshoots.
func (f *Formulation) centre(state *tightening, x []float64) bool {
	best := f.newTrial()
	perspective := reshape.NewPerspective(f.Problem.Reduction, &best.reduction)
	if perspective == nil || perspective.Promise(x) < worthGates*state.gap {
		return false
	}
	// The cuts of the present root are not in the trials, so these are measured from a root without them.
	best.x, best.bound = x, math.Inf(-1)
	var centres []float64
	step, first := 1.0, state.root
	for range mostCentrings {
		next, moved := best, perspective.Centres(centres, best.x, step)
		next.shape = perspective.Shape(moved)
		f.evaluate(&next, ladder.Sparse, false)
		gain := next.bound - best.bound
		if !(gain > 0) {
			step /= 2
			continue
		}
		best, centres, first = next, moved, min(first, next.bound)
		if gain < tailingOff*(best.bound-first) {
			break
		}
	}
	if best.problem != nil && f.options.Cuts {
		best.bound, _ = f.solveRoot(best.problem, true)
	}
	return f.adopt(&best, state, worthReshaping)
}
