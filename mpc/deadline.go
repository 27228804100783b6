package mpc

import (
	"context"
	"errors"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/compiled"
)

// budget divides a deadline between the search and what must follow it: ending the iteration
// in hand, keeping the tree for the next step, and reading out the plan.
type budget struct {
	deadline time.Duration
	reserve  time.Duration // the longest that stopping has lately taken
	pressed  bool          // the last step was stopped, or came near it
	// futile counts the steps in a row at which the solver overran the deadline and did no better than the standby.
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
func (b *budget) learn(elapsed time.Duration, status bnb.Status) {
	b.pressed = !isVerdict(status) || b.deadline > 0 && elapsed > b.deadline/2
	lag := elapsed - b.searchEnd()
	b.reserve = min(max(lag, b.reserve-b.reserve/reserveDecay), b.deadline/mostReserve)
}

// allowsSearch reports whether a step that has a plan already should start the solver at all.
func (b *budget) allowsSearch(end time.Time) bool {
	if b.rest > 0 {
		b.rest--
		return false
	}
	return end.IsZero() || time.Now().Before(end)
}

// judgeSearch leaves out the solver for ever longer while the deadline is too short even for it to start.
// Two failures are forgiven, since a pause of the whole process looks the same.
func (b *budget) judgeSearch(end time.Time, useful bool) {
	const forgiven, longestRest = 2, 7 // as a power of two
	if useful || end.IsZero() || time.Since(end) <= b.deadline-b.searchEnd() {
		b.futile = 0
		return
	}
	b.futile++
	if b.futile > forgiven {
		b.rest = 1 << min(b.futile, longestRest)
	}
}

// rehearsalTime bounds what [Controller.rehearse] adds to the set-up.
const rehearsalTime = 200 * time.Millisecond

// rehearse solves the first step from the plant's initial state, before any deadline runs. That fills the
// solver's pools, and leaves a plan to begin from: without one, short steps might never find any to hand on.
func (c *Controller) rehearse() error {
	t := c.spare
	if c.observe(t, &Observation{State: c.plant.InitialState()}) != nil {
		return nil //nolint:nilerr // the first step reports a bad profile, unless its observation replaces it
	}
	result, err := c.search(context.Background(), t, time.Now().Add(rehearsalTime))
	if errors.Is(err, compiled.ErrObservation) {
		err = nil
	}
	c.opens = result.X != nil && result.Status != bnb.Unbounded && !c.options.Cold
	if c.opens {
		c.plant.Problem.Store(c.plant.Initial.Cells, result.X)
	}
	c.Reset()
	return err
}
