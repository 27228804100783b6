package mpc

import (
	"context"
	"fmt"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/clock"
)

// SetDeadline replaces [Options.Deadline] from the next step on. Zero means none.
func (c *Controller) SetDeadline(deadline time.Duration) error {
	if deadline < 0 {
		return fmt.Errorf("%w: the deadline %v is negative", bnb.ErrOptions, deadline)
	}
	b := &c.budget
	if deadline > b.deadline || deadline == 0 {
		b.futile, b.rest = 0, 0
	}
	b.pressed = b.pressed || deadline > 0 && b.elapsed > deadline/2
	b.outrun = b.outrun || deadline > 0 && b.elapsed > deadline && b.sparse
	c.options.Deadline, b.deadline, b.reserve = deadline, deadline, min(b.reserve, deadline/mostReserve)
	return nil
}

// limit is when a search must stop. A zero end is never.
type limit struct {
	clock *clock.Clock
	end   time.Time
}

// left returns a time limit for a solver.
func (l limit) left() time.Duration {
	if l.end.IsZero() {
		return 0
	}
	return max(-l.clock.Since(l.end), time.Nanosecond)
}

func (l limit) hasPassed() bool { return !l.end.IsZero() && l.clock.Since(l.end) >= 0 }

func (l limit) hasTime(ctx context.Context) bool { return ctx.Err() == nil && !l.hasPassed() }

// budget divides a deadline between the search and what must follow it: ending the iteration
// in hand, keeping the tree for the next step, and reading out the plan.
type budget struct {
	deadline time.Duration
	reserve  time.Duration // the longest that stopping has lately taken
	elapsed  time.Duration // of the last step
	pressed  bool          // the last step was stopped, or came near it
	// outrun says that the solver is unlikely to find a plan in time by itself. On the dense engine it carries
	// its tree from step to step, so there it gets the benefit of the doubt until a step has gone without.
	outrun bool
	sparse bool // the engine of the last search
	// futile counts the steps in a row at which the solver did no better than the plan that it was given.
	futile int
	rest   int // the steps for which the solver is left out because of them
}

const (
	// The reserve lies between these fractions of the deadline. The upper one keeps
	// a pause of the whole process from starving the steps that follow it.
	leastReserve, mostReserve = 20, 4
	// Each step forgets this fraction of the reserve.
	reserveDecay = 16
)

// searchEnd is how long after the start of a step the search must stop.
func (b *budget) searchEnd() time.Duration {
	return b.deadline - max(b.reserve, b.deadline/leastReserve)
}

// learn notes how long a step took, and how it ended.
func (b *budget) learn(elapsed time.Duration, status bnb.Status, planned bool) {
	b.elapsed, b.pressed = elapsed, !isVerdict(status) || b.deadline > 0 && elapsed > b.deadline/2
	if status != bnb.Infeasible { // which is often quick to prove, however hard the steps around it
		b.outrun = b.deadline > 0 && b.pressed && (b.sparse || !planned)
	}
	b.pressed = b.pressed || b.outrun
	lag := elapsed - b.searchEnd()
	b.reserve = min(max(lag, b.reserve-b.reserve/reserveDecay), b.deadline/mostReserve)
}

// isResting reports whether the solver is left out in favour of the repair.
func (b *budget) isResting() bool { return b.rest > 0 && b.sparse }

// allowsSearch reports whether a step that has a plan already should start the solver at all.
func (b *budget) allowsSearch(l limit) bool {
	if b.rest > 0 {
		b.rest--
		return false
	}
	return !l.hasPassed()
}

// judgeSearch leaves out the solver for ever longer while the deadline is too short for it: while it overruns
// the deadline in vain, or, on the sparse engine, while it leaves a wide gap, which the repair narrows sooner.
// Two failures are forgiven, since a pause of the whole process looks the same.
func (b *budget) judgeSearch(l limit, result *bnb.Result, given candidate) {
	const forgiven, longestRest, wideGap = 2, 7, 0.01 // the rest is a power of two
	if result.Stats.Engine != bnb.Automatic {
		b.sparse = result.Stats.Engine == bnb.Sparse
	}
	switch {
	case l.end.IsZero() || given.x == nil || result.Status != bnb.TimeLimit:
	case b.sparse && result.Gap > wideGap, result.Objective >= given.cost && l.clock.Since(l.end) > b.deadline-b.searchEnd():
		b.futile++
		if b.futile > forgiven {
			b.rest = 1 << min(b.futile, longestRest)
		}
		return
	}
	b.futile = 0
}
