package bnb

import (
	"cmp"
	"math"

	"github.com/miqp/miqp/model"
)

// offerSolution completes the relaxation's integral solution with values for the gates, and offers it.
// It returns a gate to branch on if one stood in the way or cost more than the node's bound allows for.
func (w *worker) offerSolution() (choice *candidate, feasible bool) {
	w.state.Postsolve(w.points.candidate)
	completion := w.state.CompleteGates(w.points.candidate)
	if completion.Complete {
		var improved bool
		w.search.form.Recover(w.points.candidate)
		improved, feasible = w.incumbent.offerSolved(w.points.candidate, w.points.snapped, w.state.QP.Recovered())
		if improved && w.search.lasting && w.search.active == 1 {
			w.search.past.keepWorkingSet(&w.state.QP)
		}
		if improved {
			w.announce()
		}
	}
	if completion.Gate < 0 {
		return nil, feasible
	}
	return w.brancher.noteLate(w, w.brancher.ratedGate(w, completion.Gate, true)), feasible
}

// announce follows the worker's finding a new best point, which is its candidate.
func (w *worker) announce() {
	s := w.search
	if !s.resolves(w.incumbent, w.points.candidate) {
		w.watch.stop(NumericalError)
	}
	switch {
	case w.options.excursion != nil:
		w.options.excursion.report(w, w.points.candidate)
	case w.incumbent != s.best: // It is announced when the round ends.
	case w.dive.guessing:
		s.announce(cmp.Or(w.dive.guesser, "completing a start"))
	default:
		s.announce("the tree")
	}
}

// firstUnfixed returns the unfixed integer furthest from a whole number, or else any gate, or else -1.
// With bounded, integers that have an infinite bound do not count.
func (w *worker) firstUnfixed(bounded bool) int {
	const largestWhole = 1 << 52
	d, choice, furthest := &w.state.Domain, -1, -1.0
	for _, j := range w.state.Problem.Integers {
		unsplittable := d.Lower[j] >= largestWhole || d.Upper[j] <= -largestWhole
		if d.Fixed(j) || unsplittable || (bounded && math.IsInf(d.Upper[j]-d.Lower[j], 1)) {
			continue
		}
		v := w.state.Value(j)
		if distance := math.Abs(v - math.Round(v)); !(distance <= furthest) {
			choice, furthest = j, distance
		}
	}
	for _, j := range w.state.Problem.Gates {
		if choice < 0 && !d.Fixed(j) {
			return j
		}
	}
	return choice
}

// branchBlindly splits a node whose relaxation gives no guidance. One that cannot be split is abandoned.
func (w *worker) branchBlindly(bound float64, failure Status) *candidate {
	// A failure that persists would otherwise split an unbounded integer for ever.
	const deepest = 200
	if j := w.firstUnfixed(w.dive.depth > deepest); j >= 0 {
		return w.brancher.blindly(w, j)
	}
	w.abandon(bound, failure)
	return nil
}

// resolveUnbounded handles a relaxation with a ray of descent. The model is unbounded if the node has a feasible point
// and no unfixed binary can forbid the ray: any other integer moves along it in whole steps, suitably scaled.
func (w *worker) resolveUnbounded(bound float64) *candidate {
	if j := w.state.Blocker(); j >= 0 {
		return w.brancher.blindly(w, j)
	}
	x := w.points.candidate
	w.state.Postsolve(x)
	completion := w.state.CompleteGates(x)
	for _, j := range w.state.Problem.Integers {
		x[j] = math.RoundToEven(x[j])
	}
	// The ray is good only from a point of this node. One that merely suits the user's model is not enough.
	feasible := completion.Complete && w.state.Contains(x) && w.state.Problem.Model.Check(x, model.Tolerance) == nil
	if feasible {
		w.search.form.Recover(x)
		_, feasible = w.incumbent.offer(x)
	}
	if feasible {
		w.queue.abandon(math.Inf(-1))
		w.watch.stop(Unbounded)
		return nil
	}
	choice := w.brancher.fractional(w)
	switch {
	case choice != nil:
		return choice
	case !completion.Complete:
		return w.brancher.blindly(w, completion.Gate)
	default:
		return w.branchBlindly(bound, NumericalError)
	}
}

// appendRelaxed appends the relaxation's solution in the user's variables. An unfixed gate gets
// the value that its links allow, or one half.
func (w *worker) appendRelaxed(dst []float64) []float64 {
	x := w.points.candidate
	w.state.Relaxed(x)
	w.search.form.Recover(x)
	return append(dst, x[:len(w.search.model().Variables)]...)
}
