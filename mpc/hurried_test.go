package mpc_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/clock"
	"github.com/miqp/miqp/mpc"
)

// ticking makes time a count of the clock's readings, of a microsecond each.
func ticking(t *testing.T) context.Context {
	return clock.With(t.Context(), clock.Simulated(time.Microsecond))
}

func TestAStepEndsJustBeforeItsDeadline(t *testing.T) {
	p := shippedPlant(t, "platoon")
	c, ctx := control(t, p, mpc.Options{Cold: true}), ticking(t)
	require.NoError(t, c.SetDeadline(time.Hour))
	whole, err := c.Step(ctx, initial(p))
	require.NoError(t, err)
	for _, deadline := range []time.Duration{whole.Stats.Elapsed / 2, 3 * whole.Stats.Elapsed / 4, whole.Stats.Elapsed / 3} {
		c.Reset()
		require.NoError(t, c.SetDeadline(deadline))
		before := clock.Of(ctx).Elapsed()
		plan, err := c.Step(ctx, initial(p))
		require.NoError(t, err)
		assert.Equal(t, bnb.TimeLimit, plan.Status)
		taken := clock.Of(ctx).Elapsed() - before
		assert.InDelta(t, 0.9, taken.Seconds()/deadline.Seconds(), 0.15, "%v of %v", taken, deadline)
		assert.InDelta(t, taken, plan.Stats.Elapsed, float64(time.Microsecond))
	}
	require.NoError(t, c.SetDeadline(0))
	plan, err := c.Step(ctx, initial(p))
	require.NoError(t, err)
	assert.Equal(t, bnb.Optimal, plan.Status)
	assert.ErrorIs(t, c.SetDeadline(-1), bnb.ErrOptions)
}

// depot must end full, which no choice of one stage at a time foresees. Its pump and its drain are off, or run within a range.
const depot = `version: 1
horizon: 40
states: {level: {initial: 6, min: 0, max: 12}}
inputs:
  pump: {min: 0, max: 3, cost: 2 + sin(step/3)}
  on: {type: binary, min_up: 3, start_cost: 1}
  drain: {min: 0, max: 2}
  open: {type: binary}
disturbances: {demand: {value: 1.2 + sin(step/5)/2}}
constraints: [2*on <= pump <= 3*on, open <= drain <= 2*open]
dynamics: level+ = level + pump - drain - demand
terminal: {constraints: level >= 9}
`

// runDepot returns the steps that had no plan, and the cost of the last plan. Each forecast has noise of its own.
func runDepot(t *testing.T, options mpc.Options, deadline time.Duration, noise float64) (missed []int, cost float64) {
	p, random, ctx := read(t, depot), rand.New(rand.NewPCG(4, 4)), ticking(t)
	options.Solver.Engine = bnb.Sparse
	c, o := control(t, p, options), initial(p)
	require.NoError(t, c.SetDeadline(deadline))
	for now := range 25 {
		forecast := make([]float64, p.Horizon)
		for k := range forecast {
			forecast[k] = p.Disturbances[0].Value(now+k) * (1 + noise*random.NormFloat64())
		}
		o.Disturbances = map[string][]float64{"demand": forecast}
		m, err := c.Model(o)
		require.NoError(t, err)
		plan, err := c.Step(ctx, o)
		require.NoError(t, err)
		if plan.Input == nil {
			missed = append(missed, now)
			continue
		}
		require.GreaterOrEqual(t, plan.States[p.Horizon][0], 9-1e-6)
		if now%8 == 0 {
			assertSameCost(t, fixedOptimum(t, p, m, plan.Inputs), plan.Objective, "the cost is that of the plan, without the repair's prices")
		}
		o.State, cost = slices.Clone(plan.States[1]), plan.Objective
	}
	return missed, cost
}

// The deadlines are a small part of what a whole search takes. The least cost of the last plan is 76.
func TestAPlanIsRepairedAndImprovedWhenNoSearchFitsTheDeadline(t *testing.T) {
	missed, cost := runDepot(t, mpc.Options{Setup: time.Minute}, 200*time.Microsecond, 0.1)
	assert.Empty(t, missed)
	assert.Less(t, cost, 100.0)
}

func TestAFirstPlanIsBuiltUpOverSeveralSteps(t *testing.T) {
	missed, _ := runDepot(t, mpc.Options{}, 65*time.Microsecond, 0)
	assert.Less(t, len(missed), 20)
}

func TestTheFirstStepBeginsFromAGivenPlan(t *testing.T) {
	p := read(t, depot)
	p.Horizon = 6
	nan := math.NaN()
	start := [][]float64{{0, 0, 0, 0}, {3, 1, 0, 0}}
	c := control(t, p, mpc.Options{Start: start, Setup: time.Nanosecond})
	plan, err := c.Step(stopped(), initial(p))
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 3, 3, 3, 3}, column(plan.Inputs, 0)[:5])

	best := step(t, control(t, p, mpc.Options{}), initial(p)).Objective
	for _, start := range [][][]float64{{{nan, 1, nan, nan}}, {{99, 0.5, -3, 7}}} {
		plan, err = control(t, p, mpc.Options{Start: start, Setup: time.Minute}).Step(stopped(), initial(p))
		require.NoError(t, err)
		assertSameCost(t, best, plan.Objective, "a partial or a poor start does no harm")
	}
	for _, options := range []mpc.Options{{Setup: -1}, {Start: [][]float64{{1}}}, {Start: [][]float64{{0, 0, 0, math.Inf(1)}}}, {Start: start, Cold: true}} {
		_, err := mpc.New(p, options)
		assert.ErrorIs(t, err, bnb.ErrOptions)
	}
}

func TestAPlanOutlivesAStepThatHasNone(t *testing.T) {
	p := shippedPlant(t, "pwa")
	c := control(t, p, mpc.Options{})
	first := step(t, c, initial(p))
	state, input := slices.Clone(first.States[2]), slices.Clone(first.Inputs[2])
	require.Nil(t, step(t, c, mpc.Observation{State: []float64{20, 20}}).Input, "a sensor's glitch")
	plan, err := c.Step(stopped(), mpc.Observation{State: state})
	require.NoError(t, err)
	assert.InDeltaSlice(t, input, plan.Input, 1e-6)
}
