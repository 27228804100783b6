package mpc

import (
	"context"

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
	origin  *horizon.Origin
	solvers [len(stageSearches)]loadedSolver
}

// stageSearches are tried in turn: a short one for a good point, and a long one that any point ends.
// Neither reads the clock, so a pause of the process cannot lose a plan.
var stageSearches = [...]bnb.Options{{Threads: 1, Gap: 1e-3, NodeLimit: 100}, {Threads: 1, AbsGap: anyPoint, NodeLimit: 100_000}}

func (c *Controller) newStandby(t stage.Timeline) *standby {
	s := &standby{Plant: c.plant, draft: c.plant.Problem.NewDraft(c.origin), timeline: c.plant.System.NewTimeline()}
	s.middle.problem, s.last.problem = horizon.BuildStage(c.plant.System, false), horizon.BuildStage(c.plant.System, true)
	s.middle.origin, s.last.origin = c.origin, c.origin
	s.middle.solver(0, t.Cells)
	s.last.solver(0, t.Cells)
	return s
}

// solver returns nil if the problem is refused, as the whole horizon's may not have been.
func (s *stageSolver) solver(search int, cells []float64) *loadedSolver {
	if s.solvers[search].Solver == nil {
		solver, err := newSolver(s.problem, cells, s.origin, stageSearches[search])
		if err != nil {
			return nil
		}
		s.solvers[search] = solver
	}
	return &s.solvers[search]
}

// findStandby follows the plan of a timeline, which leads to so many states, to its end whatever the time.
// It looks for another only until the limit, or until ctx is done.
func (c *Controller) findStandby(ctx context.Context, t stage.Timeline, planned int, limit limit) candidate {
	if c.standby == nil {
		c.standby = c.newStandby(t)
	}
	s := c.standby
	copy(s.timeline.Cells, t.Cells)
	if planned == 0 {
		c.plant.HoldDecisions(s.timeline)
	} else if c.planned && c.plant.System.Leeway != 0 {
		s.timeline.Fill(c.plant.System.Leeway, 0, *c.last.At(c.plant.System.Leeway, 0))
	}
	if s.draft.Begin(s.timeline.Cells) != nil {
		return candidate{} // the solver's own loading says why
	}
	hasTime := func() bool { return limit.hasTime(ctx) }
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
		v := solver.loader.Variable(d.Index, 0)
		if err := solver.SetBounds(v, within.Min-solver.loader.Offset(v), within.Max-solver.loader.Offset(v)); err != nil {
			return err
		}
	}
	return nil
}
