package mpc

import (
	"context"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// standby finds a feasible plan without a search over the horizon. It follows the last plan, stage by stage
// from the measured state, and solves a problem of one stage wherever that plan ends or no longer fits.
type standby struct {
	*compiled
	draft        *horizon.Draft
	timeline     stage.Timeline
	middle, last loadedSolver
	patience     time.Duration // for a problem of one stage, at first
}

// candidate is a checked point of the step's MIQP, or none.
type candidate struct {
	x    []float64
	cost float64
}

func (c *Controller) newStandby(t stage.Timeline) (s *standby, err error) {
	s = &standby{compiled: c.compiled, draft: c.stated.NewDraft(), timeline: c.system.NewTimeline()}
	s.patience = max(c.options.Deadline/4, time.Millisecond)
	options := bnb.Options{Threads: 1, Gap: 1e-3}
	if s.middle, err = newSolver(horizon.BuildStage(c.system, false), t.Cells, options); err != nil {
		return nil, err
	}
	s.last, err = newSolver(horizon.BuildStage(c.system, true), t.Cells, options)
	return s, err
}

// findStandby follows a plan to its end whatever the time. It looks for another only until the end, or until ctx is done.
func (c *Controller) findStandby(ctx context.Context, t stage.Timeline, end time.Time) candidate {
	if c.standby == nil {
		var err error
		if c.standby, err = c.newStandby(t); err != nil {
			c.standby = nil
			return candidate{}
		}
	}
	s, planned := c.standby, 0
	copy(s.timeline.Cells, t.Cells)
	switch {
	case c.step == 0 && c.opens:
		planned = c.system.Horizon + 1
	case c.planned && !c.options.Cold:
		if planned = c.system.Horizon; c.system.Leeway != 0 {
			s.timeline.Fill(c.system.Leeway, 0, *c.last.At(c.system.Leeway, 0))
		}
	default:
		c.holdDecisions(s.timeline)
	}
	if s.draft.Begin(s.timeline.Cells) != nil {
		return candidate{} // the solver's own loading says why
	}
	hasTime := func() bool { return ctx.Err() == nil && (end.IsZero() || time.Now().Before(end)) }
	for k := range c.system.Horizon {
		if !s.advance(k, planned, hasTime) {
			return candidate{}
		}
	}
	s.draft.Settle(s.timeline.Cells, c.system.Horizon)
	if cost, feasible := s.draft.Judge(); feasible {
		return candidate{s.draft.X, cost}
	}
	return candidate{}
}

// advance settles stage k. The timeline has a plan that leads to so many states, the measured one included.
func (s *standby) advance(k, planned int, hasTime func() bool) bool {
	settle := func() bool { return s.draft.Settle(s.timeline.Cells, k) }
	switch {
	case k+1 < planned:
		return settle() || s.solveStage(k, true) && settle() || (k == s.system.Horizon-1 || hasTime()) && s.solveStage(k, false) && settle()
	case k+1 == planned || hasTime():
		s.solveStage(k, false)
		return settle()
	}
	return false
}

// solveStage writes the best decisions for stage k alone to the timeline, with the timeline's inputs if they are to be kept.
func (s *standby) solveStage(k int, keepInputs bool) bool {
	solver, cells := s.middle, s.timeline.Cells[k:]
	if k == s.system.Horizon-1 {
		solver = s.last
	}
	if solver.loader.Load(cells) != nil {
		return false
	}
	for _, d := range s.inputs {
		signal := &s.system.Signals[d.index]
		within := signal.Limits
		if value := *s.timeline.At(d.index, k); keepInputs || !signal.Moves(k) {
			within = within.Within(stage.Interval{Min: min(value, within.Max), Max: max(value, within.Min)})
		}
		if solver.SetBounds(solver.loader.Variable(d.index, 0), within.Min, within.Max) != nil {
			return false
		}
	}
	const attempts, growth = 4, 4
	for attempt, limit := 0, s.patience; attempt < attempts; attempt, limit = attempt+1, growth*limit {
		solver.SetTimeLimit(limit)
		result, err := solver.Solve(context.Background())
		if err == nil && result.X != nil {
			solver.loader.Store(cells, result.X)
			return true
		}
		if result.Status != bnb.TimeLimit {
			break
		}
	}
	return false
}
