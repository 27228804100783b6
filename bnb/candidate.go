package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/propagate"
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
	rowGain  float64 // for a gate chosen on behalf of a row, the rise expected from satisfying the row
}

// arm is what is known of one child before it is solved.
type arm struct {
	push       relaxation.Push // the new bound that the parent's solution violates most
	distance   float64         // the size of that violation, in the units of the pseudocosts
	cost       float64         // of the gate's value
	multiplier float64         // of the look-ahead step
	gain       float64         // of that step, not yet confirmed
	estimate   float64         // of the whole rise in the bound
	bound      float64         // confirmed by a trial solve, or -Inf
}

// child is one side of a split.
type child struct {
	branch      branching
	bound       float64
	open        bool
	multipliers []engine.Multiplier // behind its bound, until the next look-ahead is confirmed
}

func (c *candidate) change(side int) propagate.Change {
	return propagate.Change{Variable: int32(c.variable), Upper: side == 0, Decision: true, Value: c.below + float64(side)}
}

// look computes the look-ahead of both arms. One pair of solves serves both if they push the same constraint.
func (c *candidate) look(qp *relaxation.QP) {
	var ahead engine.Lookahead
	last := -1
	c.looked = true
	for side := range c.arms {
		a := &c.arms[side]
		if a.push.Excess == 0 {
			continue
		}
		if a.push.Index != last {
			ahead, last = qp.Look(a.push.Index), a.push.Index
		}
		room := ahead.Room[0]
		if a.push.Excess < 0 {
			room = ahead.Room[1]
		}
		a.multiplier, a.gain = lowerbound.Lookahead(math.Abs(a.push.Excess), ahead.Pivot, room)
	}
}

// multiplyEstimates scores the split by the product of its children's gains, which favours raising both.
func (c *candidate) multiplyEstimates(w *worker) {
	const noGain, endless = 1e-9, 1e100
	if c.rowGain > 0 {
		c.rowGain = max(c.arms[0].estimate, c.arms[1].estimate, math.SmallestNonzeroFloat64)
		c.score = c.rowGain * c.rowGain
		return
	}
	objective := w.state.QP.Answer().Fact.Objective
	least, most := noGain*(1+math.Abs(objective)), w.cutoff()-w.state.QP.Bound()
	c.score = 1
	for side := range c.arms {
		switch estimate := c.arms[side].estimate; {
		case estimate < least:
			c.score *= least
		case estimate < most && estimate < endless:
			c.score *= estimate
		default:
			c.score *= min(most, endless)
		}
	}
}

// children returns the more promising child first. A child whose confirmed look-ahead passes the cutoff is closed.
func (c *candidate) children(w *worker, parentBound float64) (first, second child) {
	near := 0
	if c.arms[1].estimate < c.arms[0].estimate {
		near = 1
	}
	// A plunge with no trial solves cannot see the penalty for turning off what is needed, so it turns on all but a trace.
	const trace = 0.08
	if w.rushes() && c.arms[0].distance > trace {
		near = 1
	}
	first = c.child(w, near, parentBound, false)
	second = c.child(w, 1-near, parentBound, first.open && !w.dive.guessing)
	if !first.open {
		return second, first
	}
	return first, second
}

// child confirms the look-ahead only if it could close the child, or if the child is going to wait in the queue.
func (c *candidate) child(w *worker, side int, parentBound float64, queued bool) child {
	a, qp := &c.arms[side], &w.state.QP
	result := child{
		branch: branching{c.change(side), parentBound, a.distance}, multipliers: qp.Answer().Fact.Multipliers,
		bound: max(parentBound, proof.Raise(qp.Bound(), a.cost), a.bound),
	}
	if a.gain > 0 && result.bound < w.cutoff() && (queued || qp.Bound()+a.cost+a.gain >= w.cutoff()) {
		fact := qp.Ahead(a.push, a.multiplier)
		result.bound, result.multipliers = max(result.bound, proof.Raise(fact.Bound, a.cost)), fact.Multipliers
	}
	result.open = result.bound < w.cutoff()
	if !result.open {
		w.brancher.costs.observe(&result.branch, result.bound, w.cutoff())
		w.close(region{w.state.Path(), result.branch.change}, proof.LookedAhead, result.bound, result.multipliers)
	}
	return result
}
