package bnb

import "math"

const (
	// strongAfter is the size of tree from which strong branching earns back its cost. Below it look-aheads do as well.
	strongAfter = 200
	// reliable is the number of observations from which a pseudocost is trusted.
	reliable = 4
	// probeIterations limits each trial solve. Its bound is valid wherever it stops.
	probeIterations = 20
	// strongShare is the most of the effort that trial solves may take.
	strongShare = 0.25
)

// strengthen is reliability branching: it tries out the candidates whose history is too short, and scores them
// by the bounds that their children reach. It returns one that closes a child, or nil.
func (b *brancher) strengthen(w *worker) (decisive *candidate) {
	if w.stats.Nodes < w.threshold(strongAfter) || len(b.candidates) == 1 || w.probing || w.QP.Recovered {
		return nil
	}
	if float64(b.strongEffort) > strongShare*float64(w.effort()) {
		return nil
	}
	parent, saved, before := w.QP.Bound, false, w.effort()
	for i := 0; i < len(b.candidates) && decisive == nil; i++ {
		c := &b.candidates[i]
		if c.rowGain > 0 || b.observations(c.variable) >= reliable {
			continue
		}
		if !saved {
			w.QP.Save(&w.scratch, true)
			saved = true
		}
		for side := range c.arms {
			a := &c.arms[side]
			a.bound = w.probe(c, side)
			a.estimate = max(a.bound-parent, 0)
			b.observe(&branching{c.change(side), parent, a.distance}, a.bound, w.cutoff())
			if a.bound >= w.cutoff() {
				decisive = c
			}
		}
		w.QP.Bound, w.QP.Proof = parent, w.QP.Proof[:0]
		c.multiplyEstimates(w)
	}
	b.strongEffort += w.effort() - before
	return decisive
}

// probe returns a valid bound for one child, and comes back to the parent's saved working set.
func (w *worker) probe(c *candidate, side int) float64 {
	length, bound := len(w.Path()), math.Inf(1)
	if w.Domain.Apply(c.change(side)) && w.Propagate() {
		bound = w.QP.Probe(probeIterations)
		w.QP.Restore(&w.scratch)
	}
	w.Retreat(length)
	return bound
}
