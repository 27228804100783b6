package mpc

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/clock"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Options configures a controller. The zero value solves every step to optimality on one thread.
type Options struct {
	// Deadline is the time allowed for a step, counted from the call. Zero means none.
	Deadline time.Duration
	// Setup is the time that [New] may spend on a plan from the initial state, for the first step to begin from.
	// If it is zero, a controller with a deadline spends up to 200 ms, and then up to 5 s more if it has no plan yet.
	Setup time.Duration
	// Start suggests that plan: Start[k] is the input k steps on, and the last holds from there. NaN leaves an entry open.
	// A poor start does no harm.
	Start [][]float64
	// Cold keeps the set-up, but reuses nothing that earlier steps found.
	Cold bool
	// Solver applies to every step. Unlike in package bnb, zero Threads means one.
	Solver bnb.Options
}

// Controller solves one MIQP a step, and counts the steps. It is not safe for concurrent use.
type Controller struct {
	plant   *compiled.Plant
	sensors []Measurement // as written, for a simulated plant that lacks them
	options Options
	solver  loadedSolver
	observer
	standby   *standby // made on first need
	repair    *repair  // likewise
	origin    *horizon.Origin
	sequencer *sequencer // nil unless every decision is discrete

	opening         stage.Timeline // the plan that the set-up found or was given, if it has cells
	rehearsalOutran bool           // finding it took longer than a step has
	guide           guide
	kept            stage.Timeline // room for a guide

	step int
	// last is the timeline of the last step. A step works on spare, so that one that fails changes nothing.
	last, spare stage.Timeline
	lastStatus  bnb.Status
	planned     bool    // last has a plan
	lastCost    float64 // of the latest plan
	budget      budget
	tables      Plan
	warned      []bool // by disturbance
}

// loadedSolver is a solver, and the means to give it the data of a step.
type loadedSolver struct {
	*bnb.Solver
	loader *horizon.Loader
}

// newSolver sets up with the data of a timeline, if there is one.
func newSolver(stated *horizon.Problem, cells []float64, origin *horizon.Origin, options bnb.Options) (loadedSolver, error) {
	problem := stated.Strengthened()
	options.NoDuals = true
	solver, err := bnb.NewSolver(problem.ForSetUp(cells, origin), options)
	return loadedSolver{solver, problem.NewLoader(solver, origin)}, err
}

// New checks the plant, and builds and factorises its MIQP. It keeps only the plant's profiles.
// With a deadline it also finds a plan from the initial state, for the first step to begin from: see [Options.Setup].
func New(p *Plant, options Options) (*Controller, error) {
	if options.Setup < 0 {
		return nil, fmt.Errorf("%w: the time for the set-up, %v, is negative", bnb.ErrOptions, options.Setup)
	}
	options.Solver.Threads = cmp.Or(options.Solver.Threads, 1)
	c := &Controller{options: options}
	err := c.SetDeadline(options.Deadline)
	if err != nil {
		return nil, err
	}
	c.plant, err = compilePlant(p)
	if err != nil {
		return nil, err
	}
	c.sensors, c.observer, c.origin = slices.Clone(p.Measurements), newObserver(c.plant), c.plant.Problem.NewOrigin()
	c.last, c.spare = c.plant.System.NewTimeline(), c.plant.System.NewTimeline()
	c.tables, c.warned = c.newTables(), make([]bool, len(c.plant.Disturbances))
	c.sequencer = newSequencer(c.plant, &options.Solver)
	err = c.setUpSolver()
	if err == nil && (options.Deadline > 0 || options.Setup > 0 || len(options.Start) > 0) {
		err = c.rehearse()
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Controller) setUpSolver() (err error) {
	var typical []float64
	c.origin.Follow(c.plant.Initial, 1)
	if (c.plant.Problem.HasMovingMatrices() || c.origin.Moves() > 0) && c.observe(c.spare, &Observation{State: c.plant.InitialState()}) == nil {
		typical = c.spare.Cells
		c.origin.Follow(c.spare, 1)
	}
	c.solver, err = newSolver(c.plant.Problem, typical, c.origin, c.options.Solver)
	if err != nil || c.options.Cold {
		return err
	}
	return c.solver.SetShift(c.solver.loader.ShiftVariables, c.solver.loader.ShiftRows)
}

// Step plans from the observed state. Infeasibility, a deadline and a cancelled context are statuses,
// not errors: see whether [Plan.Input] is nil. A step that returns an error is not counted.
//
// If the last plan, shifted and extended by a stage, is still feasible, Step returns it or a better one, however it is stopped.
func (c *Controller) Step(ctx context.Context, o Observation) (Plan, error) {
	limit, t := limit{clock: clock.Of(ctx)}, c.spare
	start := limit.clock.Now()
	if err := c.observe(t, &o); err != nil {
		return Plan{}, err
	}
	if c.options.Deadline > 0 {
		limit.end = start.Add(c.budget.searchEnd())
	}
	result, err := c.decide(ctx, t, limit, nil)
	if err != nil {
		return Plan{}, err
	}
	warnings := c.forgotten(&o)
	c.advance(&result)
	plan := c.conclude(result.X)
	plan.Status, plan.Objective, plan.Bound, plan.Gap, plan.Stats = result.Status, result.Objective, result.Bound, result.Gap, result.Stats
	plan.Warnings, plan.Stats.Elapsed = warnings, limit.clock.Since(start)
	c.budget.learn(plan.Stats.Elapsed, plan.Status, c.planned)
	return plan, nil
}

// advance makes the step that has worked on the spare timeline the last.
func (c *Controller) advance(result *bnb.Result) {
	if hasPlan(result) {
		c.lastCost = result.Objective
	} else if c.planned {
		c.keepAsGuide()
	}
	c.step++
	c.last, c.spare, c.lastStatus, c.planned = c.spare, c.last, result.Status, hasPlan(result)
	if c.kalman != nil {
		c.kalman.Commit()
	}
}

// Reset returns to step 0, with the plant's initial inputs and history, and forgets what earlier steps found and estimated.
func (c *Controller) Reset() {
	c.step, c.planned, c.lastStatus, c.guide = 0, false, 0, guide{Timeline: c.opening}
	c.budget = budget{deadline: c.budget.deadline, reserve: c.budget.reserve, sparse: c.budget.sparse, outrun: c.rehearsalOutran}
	c.solver.Reset()
	if c.sequencer != nil {
		c.sequencer.pace = pace{}
	}
	if c.repair != nil && c.repair.Solver != nil {
		c.repair.Reset()
	}
}

// Model returns the MIQP that [Controller.Step] would solve next for o, in plain big-M form, with indicator rows only
// where a signal has no limit to give a constant. The variable for signal x, k steps from now, is named x_k.
func (c *Controller) Model(o Observation) (*model.Model, error) {
	if err := c.observe(c.spare, &o); err != nil {
		return nil, err
	}
	m, err := c.plant.Problem.BigM(c.spare.Cells)
	if err != nil {
		return nil, c.refuseData(c.spare, err)
	}
	return m, nil
}
