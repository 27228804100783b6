package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/reformulate/presolve"
)

// offerSolution completes the relaxation's integral solution with values for the switches, and offers it.
// It returns a switch to branch on if one stood in the way or cost more than the node's bound allows for.
func (w *worker) offerSolution() *candidate {
	w.Problem.Postsolve(w.point, w.QP.Values)
	obstacle := w.CompleteSwitches(w.point)
	if obstacle.Complete {
		improved, _ := w.incumbent.offerSolved(w.point, w.snapped, w.QP.Recovered)
		if improved && !w.once && w.active == 1 {
			w.memory.members = w.QP.AppendMembers(w.memory.members[:0])
		}
		if improved && w.incumbent == &w.best {
			w.report(true)
		}
	}
	if obstacle.Switch < 0 {
		return nil
	}
	return w.brancher.rated(w, obstacle.Switch, true)
}

// firstUnfixed returns the unfixed integer furthest from a whole number, or else any switch, or else -1.
// With bounded, integers that have an infinite bound do not count.
func (w *worker) firstUnfixed(bounded bool) int {
	choice, furthest := -1, -1.0
	for _, j := range w.Problem.Integers {
		unsplittable := w.Domain.Lower[j] >= 1<<52 || w.Domain.Upper[j] <= -1<<52
		if w.Domain.Fixed(j) || unsplittable || (bounded && math.IsInf(w.Domain.Upper[j]-w.Domain.Lower[j], 1)) {
			continue
		}
		v := w.Value(j)
		if distance := math.Abs(v - math.Round(v)); !(distance <= furthest) {
			choice, furthest = j, distance
		}
	}
	for _, j := range w.Problem.Switches {
		if choice < 0 && !w.Domain.Fixed(j) {
			return j
		}
	}
	return choice
}

// branchBlindly splits a node whose relaxation gives no guidance. One that cannot be split keeps its bound for good.
func (w *worker) branchBlindly(bound float64, failure Status) (*candidate, bool) {
	// A failure that persists would otherwise split an unbounded integer for ever.
	const deepest = 200
	if j := w.firstUnfixed(len(w.Path()) > deepest); j >= 0 {
		return w.brancher.blindly(w, j), true
	}
	if !w.probing {
		w.queue.abandon(bound)
		w.failure = failure
	}
	return nil, false
}

// resolveUnbounded handles a relaxation with a ray. The model is unbounded if the node has a feasible point
// and no unfixed binary can forbid the ray: any other integer moves along it in whole steps, suitably scaled.
func (w *worker) resolveUnbounded(bound float64) (*candidate, bool) {
	for _, link := range w.Problem.Links {
		if j := link.Literal.Variable(); !w.Domain.Fixed(j) && w.QP.Blocks(int(link.Index), link.Lower, link.Upper) {
			return w.brancher.blindly(w, j), true
		}
	}
	w.Problem.Postsolve(w.point, w.QP.Values)
	obstacle, feasible := w.CompleteSwitches(w.point), false
	// The ray is good only from a point of this node. One that merely suits the user's model is not enough.
	if obstacle.Complete && w.RoundsInto(w.point) {
		_, feasible = w.incumbent.offer(w.point)
	}
	if !feasible {
		if choice := w.brancher.fractional(w); choice != nil {
			return choice, true
		}
		if !obstacle.Complete {
			return w.brancher.blindly(w, obstacle.Switch), true
		}
		return w.branchBlindly(bound, NumericalError)
	}
	w.queue.abandon(math.Inf(-1))
	w.watch.stop(Unbounded)
	return nil, false
}

// appendRelaxed appends the relaxation's solution in the model's variables. An unfixed switch gets
// the value that its links allow, or one half.
func (w *worker) appendRelaxed(dst []float64) []float64 {
	w.Problem.Postsolve(w.point, w.QP.Values)
	for j, role := range w.Problem.Roles {
		if role == presolve.Switch {
			w.point[j] = w.Domain.Lower[j]
			if !w.Domain.Fixed(j) {
				w.point[j] = w.Leaning(j)
			}
		}
	}
	return append(dst, w.point[:len(w.model.Variables)]...)
}
