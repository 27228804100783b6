package mpc_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

// follower puts x on its reference in one step, whatever the wind.
const follower = `version: 1
horizon: 3
states: {x: {weight: 1, reference: step, min: -50, max: 50}}
inputs: {u: {min: -20, max: 20}}
disturbances: {wind: {value: 1}}
outputs: {twice: 2*x, drive: u + wind}
dynamics: x+ = x + drive
`

func column(rows [][]float64, i int) []float64 {
	var values []float64
	for _, row := range rows {
		values = append(values, row[i])
	}
	return values
}

func TestObservationsOverrideProfilesForOneStep(t *testing.T) {
	c, zero := control(t, read(t, follower), mpc.Options{}), []float64{0}
	plan := step(t, c, mpc.Observation{
		State: zero, References: map[string][]float64{"x": {9, 4, 5}}, Disturbances: map[string][]float64{"wind": {0, 2}},
	})
	assert.InDeltaSlice(t, []float64{0, 4, 5, 5}, column(plan.States, 0), 1e-6)
	assert.InDeltaSlice(t, []float64{4, -1, -2}, column(plan.Inputs, 0), 1e-6)
	assert.InDeltaSlice(t, []float64{0, 8, 10, 10}, column(plan.Outputs, 0), 1e-6)
	assert.InDeltaSlice(t, []float64{4, 1, 0, math.NaN()}, column(plan.Outputs, 1), 1e-6)

	plan = step(t, c, mpc.Observation{State: zero})
	assert.InDeltaSlice(t, []float64{1, 0, 0}, column(plan.Inputs, 0), 1e-6)
	c.Reset()
	assert.InDelta(t, 0, step(t, c, mpc.Observation{State: zero}).Input[0], 1e-6)
}

func TestBadObservationsAreRefusedAndNotCounted(t *testing.T) {
	c, zero := control(t, read(t, follower), mpc.Options{}), []float64{0}
	for want, o := range map[string]mpc.Observation{
		"0 values for 1 states":        {},
		`state "x": NaN`:               {State: []float64{math.NaN()}},
		"2 values for 1 inputs":        {State: zero, LastInput: []float64{1, 2}},
		`no reference for "wind"`:      {State: zero, References: map[string][]float64{"wind": zero}},
		`no disturbance for "x"`:       {State: zero, Disturbances: map[string][]float64{"x": zero}},
		`for "x" has no values`:        {State: zero, References: map[string][]float64{"x": nil}},
		`for "wind" is +Inf at step 1`: {State: zero, Disturbances: map[string][]float64{"wind": {5, math.Inf(1)}}},
		"not finite, or too large":     {State: zero, References: map[string][]float64{"x": {1e200}}},
	} {
		_, err := c.Step(t.Context(), o)
		require.ErrorIs(t, err, mpc.ErrObservation)
		require.ErrorContains(t, err, want)
	}
	assert.InDeltaSlice(t, []float64{0, 1, 2, 3}, column(step(t, c, mpc.Observation{State: zero}).States, 0), 1e-6)
}

func TestAStepWithoutAPlanHasNoInput(t *testing.T) {
	c := control(t, read(t, follower), mpc.Options{})
	require.NotNil(t, step(t, c, mpc.Observation{State: []float64{60}}).Input, "outside the limits, but able to return")
	plan := step(t, c, mpc.Observation{State: []float64{100}})
	assert.Equal(t, bnb.Infeasible, plan.Status)
	assert.Nil(t, plan.Input)
	assert.Nil(t, plan.States)
	assert.Equal(t, bnb.Optimal, step(t, c, mpc.Observation{State: []float64{0}}).Status)
}

func TestTheLastPlannedInputLimitsTheNext(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 2, states: {x: {weight: 1, reference: 99}},
inputs: {u: {initial: 5, rate: {max: 1}}}, dynamics: x+ = u}`), mpc.Options{})
	o := mpc.Observation{State: []float64{0}}
	plan := step(t, c, o)
	assert.InDelta(t, 6, plan.Input[0], 1e-6)
	plan.Input[0] = -40 // the caller's to scribble on
	assert.InDelta(t, 7, step(t, c, o).Input[0], 1e-6)
	assert.InDelta(t, 3, step(t, c, mpc.Observation{State: o.State, LastInput: []float64{2}}).Input[0], 1e-6)
	c.Reset()
	assert.InDelta(t, 6, step(t, c, o).Input[0], 1e-6)
}

func TestAStoppedStepBracketsTheOptimumWithAFreshPlan(t *testing.T) {
	p := shippedPlant(t, "pwa")
	for _, options := range []mpc.Options{{Deadline: time.Nanosecond}, {Deadline: 20 * time.Microsecond}, {Solver: bnb.Options{NodeLimit: 2}}} {
		hurried, stopped, ctx := control(t, p, options), 0, ticking(t)
		require.NoError(t, control(t, p, mpc.Options{}).Simulate(t.Context(), mpc.Simulation{Steps: 30, Noise: 0.1}, func(s mpc.Sample) error {
			plan, err := hurried.Step(ctx, mpc.Observation{State: s.State})
			require.NoError(t, err)
			best := s.Plan.Objective
			if plan.Status != bnb.Optimal {
				stopped++
				assert.Contains(t, []bnb.Status{bnb.TimeLimit, bnb.NodeLimit}, plan.Status)
			}
			assert.LessOrEqual(t, plan.Bound, best*(1+2e-6))
			assert.GreaterOrEqual(t, plan.Objective, best*(1-2e-6))
			assert.Equal(t, plan.Input == nil, math.IsInf(plan.Objective, 1))
			if plan.Input != nil {
				assert.Equal(t, s.State, plan.States[0])
			}
			return nil
		}))
		assert.Positive(t, stopped, "%+v", options)
	}
	_, err := mpc.New(p, mpc.Options{Deadline: -1})
	assert.ErrorIs(t, err, bnb.ErrOptions)
}

func TestUnderADeadlineTheFirstStepStartsFromARehearsedPlan(t *testing.T) {
	p := shippedPlant(t, "pwa")
	p.Horizon = 4
	best := step(t, control(t, p, mpc.Options{}), initial(p)).Objective
	c := control(t, p, mpc.Options{Deadline: time.Nanosecond})
	assertSameCost(t, best, step(t, c, initial(p)).Objective)
	c.Reset()
	assert.Nil(t, step(t, c, mpc.Observation{State: []float64{20, 20}}).Input, "the plan does not fit this state")
	assert.Nil(t, step(t, control(t, p, mpc.Options{Deadline: time.Nanosecond, Cold: true}), initial(p)).Input)
}

func TestASimulationFallsBackOnItsLastPlanAndThenStops(t *testing.T) {
	// From step 2 an unforeseen gale makes the limit on x impossible to keep.
	c := control(t, read(t, `version: 1
horizon: 3
states: {x: {weight: 1, reference: step^2, max: 30}}
inputs: {u: {min: -20, max: 20}}
auxiliaries: {drift: }
disturbances: {wind: {value: {0: 0, 2: 100}, preview: 0}}
dynamics: x+ = x + u + drift
constraints: drift = wind`), mpc.Options{})
	var inputs, states []float64
	var planned []bool
	err := c.Simulate(t.Context(), mpc.Simulation{Steps: 9}, func(s mpc.Sample) error {
		inputs, states, planned = append(inputs, s.Input...), append(states, s.State...), append(planned, s.Plan.Input != nil)
		return nil
	})
	require.ErrorIs(t, err, mpc.ErrNoPlan)
	assert.Equal(t, []bool{true, true, false, false, false}, planned)
	assert.InDeltaSlice(t, []float64{1, 3, 5, 7}, inputs, 1e-6)
	assert.InDeltaSlice(t, []float64{0, 1, 4, 109, 216}, states, 1e-6)
}

func TestAFallbackObeysTheModes(t *testing.T) {
	p := shippedPlant(t, "pwa")
	p.Inputs[0].Initial = 0.5
	fallbacks := 0
	require.NoError(t, control(t, p, mpc.Options{Deadline: time.Nanosecond, Cold: true}).Simulate(t.Context(), mpc.Simulation{Steps: 8}, func(s mpc.Sample) error {
		if s.Plan.Input == nil {
			fallbacks++
		}
		sin, cos := math.Sincos(math.Copysign(math.Pi/3, s.State[0]))
		x, y := 0.8*s.State[0], 0.8*s.State[1]
		assert.InDeltaSlice(t, []float64{cos*x - sin*y, sin*x + cos*y + s.Input[0]}, s.Next, 1e-6)
		return nil
	}))
	assert.Positive(t, fallbacks)
}

func TestNoiseIsSeededAndScaled(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 1, steps: 400, states: {x: , y: {noise: 3}, n: {type: integer, min: 0, max: 1}},
inputs: {u: {weight: 1}}, dynamics: [x+ = u, y+ = 0, n+ = 1]}`), mpc.Options{})
	run := func(seed uint64) (states [][]float64) {
		require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Noise: 0.1, Seed: seed}, func(s mpc.Sample) error {
			states = append(states, slices.Clone(s.Next))
			return nil
		}))
		return states
	}
	states := run(1)
	require.Len(t, states, 400)
	assert.Equal(t, states, run(1))
	assert.NotEqual(t, states, run(2))
	assert.InEpsilon(t, 0.1, stat.StdDev(column(states, 0), nil), 0.15)
	assert.InEpsilon(t, 0.3, stat.StdDev(column(states, 1), nil), 0.15)
	assert.Zero(t, stat.StdDev(column(states, 2), nil))
}

func TestASimulationEndsWhenAsked(t *testing.T) {
	c, enough := control(t, read(t, follower), mpc.Options{}), errors.New("enough")
	require.ErrorIs(t, c.Simulate(t.Context(), mpc.Simulation{}, func(mpc.Sample) error { return enough }), enough)
	require.ErrorIs(t, c.Simulate(t.Context(), mpc.Simulation{Noise: math.NaN()}, nil), bnb.ErrOptions)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, c.Simulate(ctx, mpc.Simulation{}, nil), context.Canceled)
}
