package bnb

import "math"

const (
	// trialsAfter is the size of tree from which trial solves earn back their cost. Below it look-aheads do as well.
	trialsAfter = 200
	// reliable is the number of observations from which a pseudocost is trusted.
	reliable = 4
	// trialIterations limits each trial solve. Its bound is valid wherever it stops.
	trialIterations = 20
	// trialShare is the most of the effort that trial solves may take.
	trialShare = 0.25
)

// tryOut is reliability branching: it solves a little way into the candidates whose history is too short,
// and scores them by the bounds that their children reach. It returns one that closes a child, or nil.
func (b *brancher) tryOut(w *worker) (decisive *candidate) {
	qp := &w.state.QP
	if (w.stats.Nodes < w.options.threshold(trialsAfter) && !w.sparse()) || len(b.candidates) == 1 || w.dive.guessing || qp.Recovered() {
		return nil
	}
	parent, saved, before := qp.Bound(), false, w.effort()
	if float64(b.trialEffort) > trialShare*float64(before) && !w.sparse() {
		return nil
	}
	for i := 0; i < len(b.candidates) && decisive == nil; i++ {
		c := &b.candidates[i]
		if c.rowGain > 0 || b.costs.observations(c.variable) >= reliable {
			continue
		}
		if !saved {
			qp.Save(&w.dive.scratch, true)
			saved = true
		}
		for side := range c.arms {
			a := &c.arms[side]
			a.bound = w.trial(c, side)
			a.estimate = max(a.bound-parent, 0)
			b.costs.observe(&branching{c.change(side), parent, a.distance}, a.bound, w.cutoff())
			if a.bound >= w.cutoff() {
				decisive = c
			}
		}
		c.multiplyEstimates(w)
	}
	b.trialEffort += w.effort() - before
	return decisive
}

// trial returns a valid bound for one child, and comes back to the parent's saved working set.
func (w *worker) trial(c *candidate, side int) float64 {
	length, bound := len(w.state.Path()), math.Inf(1)
	open := w.state.Decide(c.change(side))
	if open {
		bound = w.state.QP.Trial(trialIterations)
	}
	w.state.Retreat(length)
	if open {
		w.state.QP.Restore(&w.dive.scratch)
	}
	return bound
}
