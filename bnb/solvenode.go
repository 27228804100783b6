package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/search/relaxation"
)

// solveNode solves the present node's relaxation and raises its bound.
// It returns how to branch, or nil if the node has been closed, queued again or abandoned.
func (w *worker) solveNode(bound *float64, branch *branching) *candidate {
	qp := &w.state.QP
	status, refined := qp.Solve(relaxation.Rough), false
	w.brancher.costs.observe(branch, qp.Bound(), w.cutoff())
	for {
		*bound = max(*bound, qp.Bound())
		switch {
		case *bound >= w.cutoff():
			w.closeSolved(*bound)
			return nil
		case status == engine.Interrupted:
			w.enqueue(*bound, branching{}, nil)
			return nil
		case status == engine.Unbounded:
			return w.resolveUnbounded(*bound)
		case status != engine.Optimal:
			return w.branchBlindly(*bound, w.watch.statusOf(status))
		}
		if w.points.wanted {
			w.points.relaxed, w.points.wanted = w.appendRelaxed(w.points.relaxed[:0]), false
		}
		feasible := true
		if qp.Answer().Fact.Objective < w.cutoff() || refined {
			length := len(w.state.Path())
			changed, open := w.fixByMultipliers()
			switch {
			case !open:
				w.closeEmpty(region{path: w.state.Path()[:length]})
				return nil
			case changed && !qp.WithinBounds():
				status, refined = qp.Solve(relaxation.Rough), false
				continue
			}
			choice := w.brancher.choose(w)
			if choice == nil {
				qp.Sharpen()
			}
			if choice == nil && (refined || !w.drifts()) {
				choice, feasible = w.offerSolution()
				qp.Reconfirm()
			}
			if qp.Bound() >= w.cutoff() {
				continue
			}
			if choice != nil {
				return choice
			}
		}
		// The solution seems integral, yet does not close the node. If it broke a row when it was rounded,
		// a big-M is the likely cause, and branching the quick cure. Otherwise only more accuracy can help.
		switch {
		case !refined && !qp.Recovered():
			status = qp.Refine(w.incumbent.accuracy())
		case qp.Exhausted() || (!feasible && w.firstUnfixed(false) >= 0):
			return w.brancher.noteLate(w, w.branchBlindly(*bound, NumericalError))
		default:
			status = qp.Escalate(w.incumbent.accuracy())
		}
		refined = true
	}
}

// drifts reports whether the solve stopped visibly short, which is good enough for a bound but not for a point.
func (w *worker) drifts() bool {
	const visible = 1e-10
	fact := &w.state.QP.Answer().Fact
	return fact.Objective-fact.Bound > visible*(1+math.Abs(fact.Objective))+fact.Doubt && !w.state.QP.Exhausted()
}

func (w *worker) fixByMultipliers() (changed, open bool) {
	if math.IsInf(w.cutoff(), 1) || !w.options.uses(Propagation) {
		return false, true
	}
	return w.state.FixByMultipliers(w.incumbent.ceiling.Get())
}
