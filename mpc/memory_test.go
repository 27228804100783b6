package mpc_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

// boiler has all that a controller remembers: a step, a past, dwell times, hidden modes, an estimate and a covariance.
const boiler = `version: 1
sample_time: 0.5
horizon: 5
states: {T: {initial: 15, weight: 1, reference: 20 + sin(step/2)}}
inputs: {on: {type: binary, min_up: 2, min_down: 3}, fan: {type: binary, rate: {cost: 0.1}}}
disturbances: {bias: {estimate: 0.4}, air: {value: 10 + cos(step)}}
measurements: {sensor: {equals: prev(T), noise: 0.1}}
dynamics: T' = on*(30 - T)/2 + fan*(air - T)/4 + (prev(air, 2) - T)/10 + bias
switches: {band: {low: T <= 20, high: {when: T >= 20, start_cost: 0.3}}}
`

func save(t *testing.T, c *mpc.Controller) string {
	t.Helper()
	var text bytes.Buffer
	require.NoError(t, c.Save(&text))
	return text.String()
}

func TestARestartedControllerGoesOnAsIfItHadNotStopped(t *testing.T) {
	for _, measured := range []bool{true, false} {
		steady, random, memory := control(t, read(t, boiler), mpc.Options{}), rand.New(rand.NewPCG(2, 2)), ""
		for now := range 12 {
			restarted := control(t, read(t, boiler), mpc.Options{})
			if now == 0 {
				memory = save(t, steady)
			}
			require.NoError(t, restarted.Restore(strings.NewReader(memory)))
			require.Equal(t, now, restarted.Steps())
			o := mpc.Observation{State: []float64{19 + random.NormFloat64()}}
			if measured {
				o = mpc.Observation{Measurement: o.State}
			}
			want, got := step(t, steady, o), step(t, restarted, o)
			assert.InDelta(t, want.Objective, got.Objective, 1e-5*want.Objective, "step %d", now)
			assert.InDeltaSlice(t, slices.Concat(want.Input, want.State, want.Disturbances[0]), slices.Concat(got.Input, got.State, got.Disturbances[0]), 1e-9)
			memory = save(t, restarted)
		}
	}
}

func TestARestoredPlanServesAStepThatHasNoTime(t *testing.T) {
	p := shippedPlant(t, "pwa")
	c := control(t, p, mpc.Options{})
	first := step(t, c, initial(p))
	p.Horizon--
	restarted := control(t, p, mpc.Options{})
	require.NoError(t, restarted.Restore(strings.NewReader(save(t, c))))
	plan, err := restarted.Step(stopped(), mpc.Observation{State: first.States[1]})
	require.NoError(t, err)
	assert.InDeltaSlice(t, first.Inputs[1], plan.Input, 1e-6)
}

const memoryOfVersion1 = `{"version":1,"step":7,
"past":{"T":[15.5,15],"air":[11,10],"band.high":[0],"band.low":[1],"bias":[0.25],"fan":[0],"on":[0,1]},
"plan":{"T":[15.4,15.2],"band.high":[0],"band.low":[1],"fan":[0],"on":[0,0,1]},
"estimates":{"bias":[0.25]},"unknowns":["T","prev(T, 1)","bias"],"covariance":[0,0,0,0,0,0,0,0,0]}`

func TestAMemoryOfVersion1Opens(t *testing.T) {
	c := control(t, read(t, boiler), mpc.Options{})
	require.NoError(t, c.Restore(strings.NewReader(memoryOfVersion1)))
	plan := step(t, c, mpc.Observation{Measurement: []float64{15.5}})
	assert.Equal(t, 8, c.Steps())
	assert.InDelta(t, 0.25, plan.Disturbances[0][0], 1e-12)
	assert.InDelta(t, 12.5+3*0.951229424500714, plan.State[0], 1e-9, "it cools towards air + 10*bias for half a time unit")
	assert.Equal(t, []float64{0, 0, 1}, column(plan.Inputs, 0)[:3], "it owes two more steps off")
}

func TestABadMemoryIsRefusedAndChangesNothing(t *testing.T) {
	c := control(t, read(t, boiler), mpc.Options{})
	step(t, c, mpc.Observation{Measurement: []float64{15}})
	before := save(t, c)
	for want, change := range map[string][2]string{
		"reads version 1, not 2": {`"version":1`, `"version":2,"new":0`}, `no "version"`: {`"version":1,`, ""}, "not the JSON": {"]}", "]"},
		`"step" must be`: {`"step":7,`, ""}, `no past for "fan"`: {`"fan":[0],"on":[0,1]`, `"on":[0,1]`}, `no signal "pump"`: {`"plan":{`, `"plan":{"pump":[1],`},
		`"on" cannot have`: {`"on":[0,1]`, `"on":[0,2]`}, "has null": {"15.5", "null"}, `unknown field "plans"`: {`"plan"`, `"plans"`},
		`no estimate of "bias"`: {`{"bias":[0.25]}`, "{}"}, "its filter estimates [T bias]": {`"prev(T, 1)",`, ""}, "8 entries, not 9": {"[0,0,0,0,", "[0,0,0,"},
		"variance of T is negative": {"[0,0,0,0,", "[-1,0,0,0,"},
	} {
		err := c.Restore(strings.NewReader(strings.Replace(memoryOfVersion1, change[0], change[1], 1)))
		require.ErrorIs(t, err, mpc.ErrMemory, want)
		require.ErrorContains(t, err, want)
	}
	assert.Equal(t, before, save(t, c))
}
