package root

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
func (r *Root) reshape(state *tightening) (changed bool) {
	v := variant{Form: r.Variant(false)}
	shape, reshaped := reshape.Tighten(v.Model, &v.Options, state.gap, worthReshaping)
	if reshaped {
		v.Shape = shape
		r.evaluate(&v, ladder.Dense, false)
		share := worthReshaping
		if r.Problem.Plan().Family == ladder.Sparse {
			share = worthCuts // which the dense engine would have to do without
		}
		changed = r.adopt(&v, state, share)
	}
	if r.Options.KeepGates || len(r.Problem.Gates) == 0 {
		return changed
	}
	v = variant{Form: r.Variant(true)}
	shape, reshaped = reshape.Tighten(v.Model, &v.Options, state.gap, worthReshaping)
	if reshaped {
		v.Shape = shape
	}
	r.evaluate(&v, ladder.Dense, false)
	return r.adopt(&v, state, worthGates) || changed
}

// moveToCuts moves to the sparse engine if its root alone is well ahead of what the dense one's whole tree has proved.
func (r *Root) moveToCuts(state *tightening) bool {
	v := variant{Form: r.Variant(true)}
	r.evaluate(&v, ladder.Sparse, true)
	// A poor best point makes the gap look wide, so the progress of the tree is a second yardstick.
	const wellAhead = 3
	return v.bound > state.least && r.adopt(&v, state, min(worthCuts, wellAhead*(state.least-state.root)/state.gap))
}

// centre moves the perspective's centres uphill from the root's solution x, and halves the step when it overshoots.
func (r *Root) centre(state *tightening, present variant) bool {
	best := present
	best.Form = r.Variant(false)
	perspective := reshape.NewPerspective(r.Reduction, &best.Options)
	if perspective == nil || perspective.Promise(present.x) < worthGates*state.gap {
		return false
	}
	// The cuts of the present root are not in the variants, so these are measured from a root without them.
	best.bound = math.Inf(-1)
	var centres []float64
	step, first := 1.0, state.root
	for k := 0; k < mostCentrings && r.attemptEffort < dearRoot+r.schedule.dueAt[centring]; k++ {
		next, moved := best, perspective.Centres(centres, best.x, step)
		next.Shape = perspective.Shape(moved)
		r.evaluate(&next, ladder.Sparse, false)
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
	if best.problem != r.Problem && r.Settings.Cuts {
		r.solve(&best, true)
	}
	return r.adopt(&best, state, worthReshaping)
}
