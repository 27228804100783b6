package bnb

import (
	"math"
)

// trialIterations limits each trial solve.
const trialIterations = 20

// tryOut is reliability branching: it solves a little way into the candidates whose history is too short,
// and scores them by the bounds that their children reach. It returns one that closes a child, or nil.
func (b *brancher) tryOut(w *worker) (decisive *candidate) {
	qp := &w.state.QP
	if w.stats.Nodes < w.options.threshold(b.style.trialsAfter) || len(b.candidates) == 1 || w.dive.guessing || w.rushes() || qp.Recovered() {
		return nil
	}
	parent, saved, before := qp.Bound(), false, w.effort()
	if float64(b.trialEffort) > b.style.trialShare*float64(before) {
		return nil
	}
	for i := 0; i < len(b.candidates) && decisive == nil; i++ {
		c := &b.candidates[i]
		if c.rowGain > 0 || b.costs.observations(c.variable) >= b.style.reliable {
			continue
		}
		if !saved {
			qp.Save(&w.dive.scratch, true)
			saved = true
		}
		for side := range c.arms {
			a := &c.arms[side]
			var reached float64
			reached, a.bound = w.trial(c, side)
			a.estimate = max(reached-parent, 0)
			b.costs.observe(&branching{c.change(side), parent, a.distance}, reached, w.cutoff())
			if a.bound >= w.cutoff() {
				decisive = c
			}
		}
		c.multiplyEstimates(w)
	}
	b.trialEffort += w.effort() - before
	return decisive
}

// trial is QP.Trial for one child, and comes back to the parent's saved working set.
func (w *worker) trial(c *candidate, side int) (estimate, bound float64) {
	length := len(w.state.Path())
	estimate, bound = math.Inf(1), math.Inf(1)
	open := w.state.Decide(c.change(side))
	if open {
		estimate, bound = w.state.QP.Trial(trialIterations)
	}
	w.state.Retreat(length)
	if open {
		w.state.QP.Restore(&w.dive.scratch)
	}
	return estimate, bound
}
