package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/lowerbound"
)

// candidate is a way to split a node: variable <= below, or variable >= below + 1.
type candidate struct {
	variable int
	below    float64
	arms     [2]arm
	score    float64
	looked   bool
	rowGain  float64 // for a switch chosen on behalf of a row, the rise expected from satisfying the row
}

// arm is what is known of one child before it is solved.
type arm struct {
	relaxation.Push         // the new bound that the parent's solution violates most
	distance        float64 // the size of that violation, in the units of the pseudocosts
	cost            float64 // of the switch's value
	multiplier      float64 // of the look-ahead step
	gain            float64 // of that step, not yet confirmed
	estimate        float64 // of the whole rise in the bound
	bound           float64 // confirmed by strong branching, or -Inf
}

// child is one side of a split.
type child struct {
	branching
	bound float64
	open  bool
	proof []qp.Multiplier // behind its bound, until the next look-ahead is confirmed
}

func (c *candidate) change(side int) propagate.Change {
	return propagate.Change{Variable: int32(c.variable), Upper: side == 0, Decision: true, Value: c.below + float64(side)}
}

// look computes the look-ahead of both arms. One pair of solves serves both if they push the same constraint.
func (c *candidate) look(w *worker) {
	var ahead activeset.Lookahead
	last := -1
	c.looked = true
	for side := range c.arms {
		a := &c.arms[side]
		if a.Excess == 0 {
			continue
		}
		if a.Index != last {
			ahead, last = w.QP.Look(a.Index), a.Index
		}
		room := ahead.Room[0]
		if a.Excess < 0 {
			room = ahead.Room[1]
		}
		a.multiplier, a.gain = lowerbound.Lookahead(math.Abs(a.Excess), ahead.Pivot, room)
	}
}

// multiplyEstimates scores the split by the product of its children's gains, which favours raising both.
func (c *candidate) multiplyEstimates(w *worker) {
	if c.rowGain > 0 {
		c.rowGain = max(c.arms[0].estimate, c.arms[1].estimate, math.SmallestNonzeroFloat64)
		c.score = c.rowGain * c.rowGain
		return
	}
	least, most := 1e-9*(1+math.Abs(w.QP.Bound)), w.cutoff()-w.QP.Bound
	c.score = 1
	for side := range c.arms {
		switch estimate := c.arms[side].estimate; {
		case estimate < least:
			c.score *= least
		case estimate < most && estimate < 1e100:
			c.score *= estimate
		default:
			c.score *= min(most, 1e100)
		}
	}
}

// children returns the more promising child first. A child whose confirmed look-ahead passes the cutoff is closed.
func (c *candidate) children(w *worker, parentBound float64) (first, second child) {
	near := 0
	if c.arms[1].estimate < c.arms[0].estimate {
		near = 1
	}
	first = c.child(w, near, parentBound, false)
	second = c.child(w, 1-near, parentBound, first.open && !w.probing)
	if !first.open {
		return second, first
	}
	return first, second
}

// child confirms the look-ahead only if it could close the child, or if the child is going to wait in the queue.
func (c *candidate) child(w *worker, side int, parentBound float64, queued bool) child {
	a := &c.arms[side]
	result := child{branching{c.change(side), parentBound, a.distance}, max(parentBound, w.QP.Bound+a.cost, a.bound), true, w.QP.Proof}
	if a.gain > 0 && result.bound < w.cutoff() && (queued || w.QP.Bound+a.cost+a.gain >= w.cutoff()) {
		var bound float64
		bound, result.proof = w.QP.BoundAhead(a.Index, a.Side, math.Copysign(a.multiplier, a.Excess))
		// The check can only confirm the gain that the factor predicts. Anything more is an error in one of them.
		result.bound = max(result.bound, min(bound, w.QP.Bound+a.gain)+a.cost)
	}
	if result.bound >= w.cutoff() {
		if result.open = false; !w.probing {
			w.closed = min(w.closed, result.bound)
			w.stats.LookaheadCuts++
		}
		w.brancher.observe(&result.branching, result.bound, w.cutoff())
		w.recordLeaf(w.Path(), result.change, result.proof, result.bound)
	}
	return result
}
