package mpc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Unless [Options.Setup] says otherwise, the set-up spends so long on a good first plan, and then so long on any at all.
const defaultSetup, patientSetup = 200 * time.Millisecond, 5 * time.Second

// anyPoint is the gap at which a solve ends with its first point.
const anyPoint = 1e100

// rehearse solves the first step from the plant's initial state, before any deadline runs. That fills the
// solver's pools, and leaves a plan to begin from: without one, short steps might never find any to hand on.
func (c *Controller) rehearse() error {
	hint, err := c.takeStart()
	if err != nil {
		return err
	}
	t := c.spare
	if c.observe(t, &Observation{State: c.plant.InitialState()}) != nil {
		return nil //nolint:nilerr // the first step reports a bad profile, unless its observation replaces it
	}
	start := time.Now()
	result, err := c.decide(context.Background(), t, limit{end: start.Add(cmp.Or(c.options.Setup, defaultSetup))}, hint)
	if errors.Is(err, compiled.ErrObservation) {
		err = nil
	}
	if hasPlan(&result) {
		c.lastCost = result.Objective
		c.solver.loader.Store(t.Cells, result.X)
		c.open(t)
	} else if result.Status == bnb.TimeLimit && c.options.Setup == 0 && c.options.Deadline < patientSetup && !c.options.Cold {
		c.openWithAnyPlan(t)
	}
	c.rehearsalOutran = c.budget.sparse && time.Since(start) > c.options.Deadline && c.options.Deadline > 0
	if c.options.Deadline > 0 && !c.options.Cold {
		c.repairer(t) // a step that had to make it would overrun
	}
	c.Reset()
	return err
}

func (c *Controller) open(t stage.Timeline) {
	c.opening = c.plant.System.NewTimeline()
	copy(c.opening.Cells, t.Cells)
}

func (c *Controller) openWithAnyPlan(t stage.Timeline) {
	m, err := c.solver.loader.Instance(t.Cells)
	if err != nil {
		return
	}
	options := bnb.Options{Threads: c.options.Solver.Threads, AbsGap: anyPoint, TimeLimit: cmp.Or(c.options.Solver.TimeLimit, patientSetup)}
	if result, _ := bnb.Solve(context.Background(), m, options); hasPlan(&result) {
		c.lastCost = result.Objective
		c.plant.Problem.Store(t.Cells, result.X)
		c.open(t)
	}
}

// takeStart makes [Options.Start] the plan to begin from, and returns it as a start for the solver that leaves the rest open.
func (c *Controller) takeStart() (hint []float64, err error) {
	start, s := c.options.Start, c.plant.System
	if len(start) == 0 {
		return nil, nil
	}
	if c.options.Cold {
		return nil, fmt.Errorf("%w: a cold controller reuses no plan, so it takes no Start", bnb.ErrOptions)
	}
	for k, inputs := range start {
		if len(inputs) != len(c.plant.Inputs) || slices.ContainsFunc(inputs, func(v float64) bool { return math.IsInf(v, 0) }) {
			return nil, fmt.Errorf("%w: stage %d of Start must have a number or NaN for each of the %d inputs", bnb.ErrOptions, k, len(c.plant.Inputs))
		}
	}
	c.open(c.plant.Initial)
	hint = slices.Repeat([]float64{math.NaN()}, len(c.plant.Problem.Places))
	for i, d := range c.plant.Inputs {
		for k := range s.Horizon {
			if value := start[min(k, len(start)-1)][i]; !math.IsNaN(value) {
				c.opening.Fill(d.Index, k, value)
				hint[c.plant.Problem.Variable(d.Index, k)] = value
			}
		}
	}
	c.options.Start, c.guide = nil, guide{Timeline: c.opening}
	return hint, nil
}

// centred returns a point of the plant's own signals as the solver counts them.
func (c *Controller) centred(x []float64) []float64 {
	x = slices.Clone(x)
	for v := range x {
		x[v] -= c.solver.loader.Offset(model.Var(v))
	}
	return x
}
