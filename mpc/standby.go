package mpc

import (
	"context"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// standby finds a feasible plan without a search over the horizon. It follows the last plan, stage by stage
// from the measured state, and solves a problem of one stage wherever that plan ends or no longer fits.
type standby struct {
	*compiled.Plant
	draft        *horizon.Draft
	timeline     stage.Timeline
	middle, last stageSolver
}

// stageSolver has a solver for each of the stageSearches, made on first need.
type stageSolver struct {
	problem *horizon.Problem
	solvers [len(stageSearches)]loadedSolver
}

// stageSearches are tried in turn: a short one for a good point, and a long one that any point ends.
// Neither reads the clock, so a pause of the process cannot lose a plan.
var stageSearches = [...]bnb.Options{{Threads: 1, Gap: 1e-3, NodeLimit: 100}, {Threads: 1, AbsGap: 1e100, NodeLimit: 100_000}}

// candidate is a checked point of the step's MIQP, or none.
type candidate struct {
	x    []float64
	cost float64
}

func (c *Controller) newStandby(t stage.Timeline) *standby {
	s := &standby{Plant: c.plant, draft: c.plant.Problem.NewDraft(), timeline: c.plant.System.NewTimeline()}
	s.middle.problem, s.last.problem = horizon.BuildStage(c.plant.System, false), horizon.BuildStage(c.plant.System, true)
	s.middle.solver(0, t.Cells)
	s.last.solver(0, t.Cells)
	return s
}

// solver returns nil if the problem is refused, as the whole horizon's may not have been.
func (s *stageSolver) solver(search int, cells []float64) *loadedSolver {
	if s.solvers[search].Solver == nil {
		solver, err := newSolver(s.problem, cells, stageSearches[search])
		if err != nil {
			return nil
		}
		s.solvers[search] = solver
	}
	return &s.solvers[search]
}

// findStandby follows a plan to its end whatever the time. It looks for another only until the end, or until ctx is done.
func (c *Controller) findStandby(ctx context.Context, t stage.Timeline, end time.Time) candidate {
	if c.standby == nil {
		c.standby = c.newStandby(t)
	}
	s, planned := c.standby, 0
	copy(s.timeline.Cells, t.Cells)
	switch {
	case c.step == 0 && c.opens:
		planned = c.plant.System.Horizon + 1
	case c.planned && !c.options.Cold:
		planned = c.plant.System.Horizon
		if c.plant.System.Leeway != 0 {
			s.timeline.Fill(c.plant.System.Leeway, 0, *c.last.At(c.plant.System.Leeway, 0))
		}
	default:
		c.plant.HoldDecisions(s.timeline)
	}
	if s.draft.Begin(s.timeline.Cells) != nil {
		return candidate{} // the solver's own loading says why
	}
	hasTime := func() bool { return ctx.Err() == nil && (end.IsZero() || time.Now().Before(end)) }
	for k := range c.plant.System.Horizon {
		if !s.advance(k, planned, hasTime) {
			return candidate{}
		}
	}
	s.draft.Settle(s.timeline.Cells, c.plant.System.Horizon)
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
		return settle() || s.solveStage(k, true) && settle() || (k == s.System.Horizon-1 || hasTime()) && s.solveStage(k, false) && settle()
	case k+1 == planned || hasTime():
		s.solveStage(k, false)
		return settle()
	}
	return false
}

// solveStage writes the best decisions for stage k alone to the timeline, with the timeline's inputs if they are to be kept.
func (s *standby) solveStage(k int, keepInputs bool) bool {
	solvers, cells := &s.middle, s.timeline.Cells[k:]
	if k == s.System.Horizon-1 {
		solvers = &s.last
	}
	for search := range stageSearches {
		solver := solvers.solver(search, cells)
		if solver == nil || solver.loader.Load(cells) != nil || s.boundInputs(solver, k, keepInputs) != nil {
			return false
		}
		result, err := solver.Solve(context.Background())
		if err == nil && result.X != nil {
			solver.loader.Store(cells, result.X)
			return true
		}
		if result.Status == bnb.Infeasible {
			break
		}
	}
	return false
}

func (s *standby) boundInputs(solver *loadedSolver, k int, keep bool) error {
	for _, d := range s.Inputs {
		signal := &s.System.Signals[d.Index]
		within := signal.Limits
		if keep || !signal.Moves(k) {
			value := min(max(*s.timeline.At(d.Index, k), within.Min), within.Max)
			within = stage.Interval{Min: value, Max: value}
		}
		if err := solver.SetBounds(solver.loader.Variable(d.Index, 0), within.Min, within.Max); err != nil {
			return err
		}
	}
	return nil
}
