package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
)

// carryover is what one solve leaves for the next.
type carryover struct {
	shift   shift
	valid   bool
	problem *relaxation.Problem // whose numbers the multipliers use
	easy    bool                // it ended at the root, without help from older leaves
	point   []float64           // the best one, or empty
	working engine.Start        // its working set, as members

	old, new leaves
	// rest is how many more solves keep no leaves, because the last ones were of little use. It doubles as pause.
	rest, pause int
	tried       int // the old leaves that this solve bounded again

	start       []float64 // scratch, like all below
	history     []average
	path        []propagate.Change
	multipliers []engine.Multiplier
}

// moveTo makes p the problem of the coming solve, and reports whether it is another one than the last.
// What was carried over survives new coefficients, but not a new numbering.
func (c *carryover) moveTo(p *relaxation.Problem) (moved bool) {
	moved = c.problem != p
	c.valid = c.valid && (!moved || p.NumbersAs(c.problem))
	c.problem = p
	c.shift.prepare(p)
	return moved
}

func (c *carryover) keepWorkingSet(qp *relaxation.QP) {
	qp.Save(&c.working, false)
	if len(c.working.States) > 0 {
		c.working.Members, c.working.States = append(c.working.Members[:0], qp.Answer().Proposal.Multipliers...), c.working.States[:0]
	}
}

// restoreWorkingSet gives the QP the shifted working set, and uses it up.
func (c *carryover) restoreWorkingSet(qp *relaxation.QP) {
	c.working.Rows = nil
	c.working.Members = c.shift.multipliers(c.working.Members[:0], c.working.Members, c.problem)
	qp.Restore(&c.working)
	c.working.Members = c.working.Members[:0]
}

// startContinuous gives the QP of a model without integers its working set, unless it still has the right one.
func (c *carryover) startContinuous(p *relaxation.Problem, qp *relaxation.QP) {
	moved := c.moveTo(p)
	if !c.valid {
		c.working.Members = c.working.Members[:0]
	}
	if !c.valid || moved || c.shift.declared() {
		c.restoreWorkingSet(qp)
	}
}

// recall queues the root, after using the user's start and what the last solve left.
func (s *search) recall(w *worker, start []float64) {
	c := s.past
	c.moveTo(w.state.Problem)
	c.old, c.new = c.new, c.old
	if c.valid {
		c.shiftHistory(&w.brancher.costs)
		c.restoreWorkingSet(&w.state.QP)
	} else {
		w.startCold()
		c.old.reset(false)
		c.point, c.working.Members, c.rest, c.pause = c.point[:0], c.working.Members[:0], 0, 0
	}
	c.new.reset(c.shift.declared() && c.rest == 0 && !w.sparse())
	c.rest, c.tried = max(c.rest-1, 0), 0
	if len(start) > 0 {
		w.complete(start)
	}
	if len(c.point) > 0 {
		c.start = c.shift.point(c.start, c.point)
		// After a solve that needed no tree, the root is likely to give the same point for the same work.
		if !c.easy || s.heuristics.urgent {
			w.complete(c.start)
		}
	}
	// An old history would stand in for the trial solves that these trees depend on, and can make one ten times as large.
	if w.sparse() {
		w.forgetHistory()
	}
	// The cuts come after the points, which a deadline must not pass without.
	open := !s.options.uses(Cuts) || !w.sparse() || w.cut()
	if !open {
		w.closeEmpty(region{})
		return
	}
	// When time is short, a point comes before any bound.
	if len(c.old.list) > 0 && !s.heuristics.pressed(w) {
		w.closeAgain(&c.old)
	}
	w.dive.depth = 0
	open = w.state.ApplyConflicts()
	if open {
		w.enqueue(math.Inf(-1), branching{}, nil)
	} else {
		w.closeEmpty(region{})
	}
}

func (c *carryover) shiftHistory(p *pseudocosts) {
	if !c.shift.declared() {
		return
	}
	// An old observation counts for less than a new one.
	c.history, p.overall = append(c.history[:0], p.history...), p.overall.faded()
	for _, list := range [...][]int{c.problem.Integers, c.problem.Gates} {
		for _, j := range list {
			if to := c.shift.variable(j); to >= 0 {
				p.history[2*to], p.history[2*to+1] = c.history[2*j].faded(), c.history[2*j+1].faded()
			}
		}
	}
}

// remember keeps the solve's best point for the next, beside the working set noted when that was found.
func (s *search) remember() {
	c := s.past
	c.valid = s.planted && s.lasting
	if !c.valid {
		return
	}
	c.review(s.workers[0])
	c.easy = s.finished.Nodes <= 1 && s.finished.LeavesReused == 0
	if s.best.found() {
		c.point, _ = s.best.read(c.point[:0])
		return
	}
	// A solve that was cut short passes on how far it got, and the plan that it was given.
	c.keepWorkingSet(&s.workers[0].state.QP)
	if len(c.point) > 0 {
		c.point = append(c.point[:0], c.start...)
	}
}
