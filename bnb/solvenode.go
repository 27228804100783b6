package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/search/relaxation"
)

// stage is how far the work on a node has come.
type stage uint8

const (
	judging    stage = iota // the relaxation has a new answer, which may settle the node
	fixing                  // its multipliers may narrow the domain
	choosing                // its solution may need a split
	completing              // its solution seems integral, and may give a point
	refining                // the solution neither closes the node nor shows a split
	settled                 // the node has a split, or has been closed, queued again or abandoned
)

// visit is the work on one node.
type visit struct {
	bound    float64
	status   engine.Status
	refined  bool // the answer is more than a rough one
	rejected bool // the solution seemed integral, but broke a row when it was rounded
	split    *candidate
}

// solveNode solves the present node's relaxation and raises its bound.
// It returns how to branch, or nil if the node has been closed, queued again or abandoned.
func (w *worker) solveNode(bound *float64, branch *branching) *candidate {
	v := visit{bound: *bound, status: w.state.QP.Solve(relaxation.Rough)}
	w.brancher.costs.observe(branch, w.state.QP.Bound(), w.cutoff())
	for at := judging; ; {
		switch at {
		case judging:
			at = w.judge(&v)
		case fixing:
			at = w.fix(&v)
		case choosing:
			at = w.choose(&v)
		case completing:
			at = w.completePoint(&v)
		case refining:
			at = w.refine(&v)
		case settled:
			*bound = v.bound
			return v.split
		}
	}
}

func (w *worker) judge(v *visit) stage {
	qp := &w.state.QP
	v.bound, v.rejected, v.split = max(v.bound, qp.Bound()), false, nil
	switch {
	case v.bound >= w.cutoff():
		w.closeSolved(v.bound)
	case v.status == engine.Interrupted:
		w.enqueue(v.bound, branching{}, nil)
	case v.status == engine.Unbounded:
		v.split = w.resolveUnbounded(v.bound)
	case v.status != engine.Optimal:
		v.split = w.branchBlindly(v.bound, w.watch.statusOf(v.status))
	default:
		if w.points.wanted {
			w.points.relaxed, w.points.wanted = w.appendRelaxed(w.points.relaxed[:0]), false
		}
		if qp.Answer().Fact.Objective < w.cutoff() || v.refined {
			return fixing
		}
		return refining
	}
	return settled
}

func (w *worker) fix(v *visit) stage {
	if math.IsInf(w.cutoff(), 1) || !w.options.uses(Propagation) {
		return choosing
	}
	length := len(w.state.Path())
	changed, open := w.state.FixByMultipliers(w.incumbent.ceiling.Get())
	switch {
	case !open:
		w.closeEmpty(region{path: w.state.Path()[:length]})
		return settled
	case changed && !w.state.QP.WithinBounds():
		v.status, v.refined = w.state.QP.Solve(relaxation.Rough), false
		return judging
	}
	return choosing
}

func (w *worker) choose(v *visit) stage {
	v.split = w.brancher.choose(w)
	if v.split == nil {
		w.state.QP.Sharpen()
		if v.refined || !w.stoppedShort() {
			return completing
		}
	}
	return w.afterChoice(v)
}

func (w *worker) completePoint(v *visit) stage {
	split, feasible := w.offerSolution()
	v.split, v.rejected = split, !feasible
	w.state.QP.Reconfirm()
	return w.afterChoice(v)
}

// afterChoice heeds a bound or a cutoff that has moved meanwhile.
func (w *worker) afterChoice(v *visit) stage {
	switch {
	case w.state.QP.Bound() >= w.cutoff():
		return judging
	case v.split != nil:
		return settled
	}
	return refining
}

// refine asks for more accuracy. After a rejected point, though, a big-M is the likely cause and branching the quick cure.
func (w *worker) refine(v *visit) stage {
	switch qp := &w.state.QP; {
	case !v.refined && !qp.Recovered():
		v.status = qp.Refine(w.incumbent.accuracy())
	case qp.Exhausted() || (v.rejected && w.firstUnfixed(false) >= 0):
		v.split = w.brancher.noteLate(w, w.branchBlindly(v.bound, NumericalError))
		return settled
	default:
		v.status = qp.Escalate(w.incumbent.accuracy())
	}
	v.refined = true
	return judging
}

// stoppedShort reports whether the solve stopped visibly short, which is good enough for a bound but not for a point.
func (w *worker) stoppedShort() bool {
	const visible = 1e-10
	fact := &w.state.QP.Answer().Fact
	return fact.Objective-fact.Bound > visible*(1+math.Abs(fact.Objective))+fact.Doubt && !w.state.QP.Exhausted()
}
