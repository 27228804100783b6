package mpc

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Options configures a controller. The zero value solves every step to optimality on one thread.
type Options struct {
	// Deadline is the time allowed for a step, counted from the call. Zero means none.
	Deadline time.Duration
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
	standby *standby // made on first need
	opens   bool     // the initial timeline has a rehearsed plan

	step int
	// last is the timeline of the last step. A step works on spare, so that one that fails changes nothing.
	last, spare stage.Timeline
	lastStatus  bnb.Status
	planned     bool // last has a plan
	budget      budget
	tables      Plan
	warned      []bool // by disturbance
}

// loadedSolver is a solver, and the means to give it the data of a step.
type loadedSolver struct {
	*bnb.Solver
	loader *horizon.Loader
}

// newSolver sets up with the data of a timeline, if there is one and they shape the matrices.
func newSolver(stated *horizon.Problem, cells []float64, options bnb.Options) (loadedSolver, error) {
	problem := stated.Strengthened()
	m := problem.Model
	if cells != nil {
		m = problem.Typical(cells)
	}
	solver, err := bnb.NewSolver(m, options)
	return loadedSolver{solver, problem.NewLoader(solver)}, err
}

// New checks the plant, and builds and factorises its MIQP. It keeps only the plant's profiles.
// With a deadline it also spends up to 200 ms on a plan from the initial state, for the first step to begin from.
func New(p *Plant, options Options) (*Controller, error) {
	if options.Deadline < 0 {
		return nil, fmt.Errorf("%w: the deadline %v is negative", bnb.ErrOptions, options.Deadline)
	}
	options.Solver.Threads = cmp.Or(options.Solver.Threads, 1)
	plant, err := compilePlant(p)
	if err != nil {
		return nil, err
	}
	s := plant.System
	c := &Controller{
		plant: plant, sensors: slices.Clone(p.Measurements), options: options, observer: newObserver(plant),
		last: s.NewTimeline(), spare: s.NewTimeline(), budget: budget{deadline: options.Deadline},
	}
	c.tables, c.warned = c.newTables(), make([]bool, len(plant.Disturbances))
	var typical []float64
	if c.plant.Problem.HasMovingMatrices() && c.observe(c.spare, &Observation{State: c.plant.InitialState()}) == nil {
		typical = c.spare.Cells
	}
	c.solver, err = newSolver(c.plant.Problem, typical, options.Solver)
	if err != nil {
		return nil, err
	}
	if !options.Cold {
		if err := c.solver.SetShift(c.solver.loader.ShiftVariables, c.solver.loader.ShiftRows); err != nil {
			return nil, err
		}
	}
	if options.Deadline > 0 {
		if err := c.rehearse(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Step plans from the observed state. Infeasibility, a deadline and a cancelled context are statuses,
// not errors: see whether [Plan.Input] is nil. A step that returns an error is not counted.
//
// If the last plan, shifted and extended by a stage, is still feasible, Step returns it or a better one, however it is stopped.
func (c *Controller) Step(ctx context.Context, o Observation) (Plan, error) {
	start, t := time.Now(), c.spare
	if err := c.observe(t, &o); err != nil {
		return Plan{}, err
	}
	var end time.Time
	if c.options.Deadline > 0 {
		end = start.Add(c.budget.searchEnd())
	}
	result, err := c.search(ctx, t, end)
	if err != nil {
		return Plan{}, err
	}
	warnings := c.forgotten(&o)
	c.step++
	c.last, c.spare, c.lastStatus, c.planned = t, c.last, result.Status, result.X != nil && result.Status != bnb.Unbounded
	if c.kalman != nil {
		c.kalman.Commit()
	}
	plan := c.conclude(result.X)
	plan.Status, plan.Objective, plan.Bound, plan.Gap, plan.Stats = result.Status, result.Objective, result.Bound, result.Gap, result.Stats
	if plan.Status == bnb.Optimal && plan.Gap > cmp.Or(c.options.Solver.Gap, defaultGap) {
		plan.Gap = 0
	}
	plan.Warnings = warnings
	plan.Stats.Elapsed = time.Since(start)
	c.budget.learn(plan.Stats.Elapsed, plan.Status)
	return plan, nil
}

// defaultGap is that of [bnb.Options].
const defaultGap = 1e-6

// Reset returns to step 0, with the plant's initial inputs and history, and forgets what earlier steps found and estimated.
func (c *Controller) Reset() {
	c.step, c.planned, c.lastStatus = 0, false, 0
	c.budget = budget{deadline: c.budget.deadline, reserve: c.budget.reserve}
	c.solver.Reset()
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
