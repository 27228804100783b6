package mpc_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

const burner = "{version: 1, horizon: 5, states: {T: {initial: 15, weight: 1, reference: 20}}, inputs: {heater: {type: binary}}, "

func TestATrippedBurnerKeepsItsDwellTime(t *testing.T) {
	const heats = "dynamics: T+ = 0.9*T + 1.5 + 3*heater, "
	for _, rest := range []string{
		"dynamics: T+ = 0.9*T + 1.5, switches: {s: {firing: {when: heater = 1, dynamics: T+ = 0.9*T + 4.5}, idle: {when: heater = 0, min_up: 3}}}",
		heats + "switches: {s: {firing: heater, flooded: T <= -99, idle: {when: not heater, min_up: 3}}}",
		heats + "auxiliaries: {lit: {type: binary, min_down: 3, min_up: 3}}, constraints: lit = heater",
		heats + "outputs: {lit: {equals: heater and T <= 99, min_down: 3}}",
	} {
		for _, tripped := range []mpc.Observation{{LastInput: []float64{0}}, {History: map[string][]float64{"heater": {0, 1}}}} {
			c := control(t, read(t, burner+rest+"}"), mpc.Options{})
			for range 2 {
				require.Equal(t, []float64{1}, step(t, c, mpc.Observation{State: []float64{15}}).Input)
			}
			tripped.State = []float64{15}
			assert.Equal(t, []float64{0, 0, 1}, column(step(t, c, tripped).Inputs, 0)[:3], rest)
		}
	}
}

func TestAnOverriddenPerfectModelEstimatesNoBias(t *testing.T) {
	for _, rest := range []string{
		"auxiliaries: [q], constraints: {if: heater, then: q = 3, else: q = 0}",
		"auxiliaries: [q], constraints: [0 <= q <= 3*heater, q >= 3*heater]",
		"auxiliaries: {q: {}, n: {type: integer, min: -9, max: 9}}, constraints: [q = abs(n), abs(n - 3*heater) <= 0]",
		"auxiliaries: [q, r], constraints: [q + r = 4*heater, q - r = 2*heater]",
		"auxiliaries: [q], constraints: [q = 3*heater, q >= 1]",
	} {
		c := control(t, read(t, burner+"disturbances: {bias: {estimate: 0.5}}, dynamics: T+ = 0.9*T + 1.5 + q + bias, "+rest+"}"), mpc.Options{})
		for range 4 {
			plan := step(t, c, mpc.Observation{State: []float64{15}, LastInput: []float64{0}})
			assert.Equal(t, []float64{1}, plan.Input, rest)
			assert.InDelta(t, 0, plan.Disturbances[0][0], 1e-5, rest)
		}
	}
}

func TestAStepWithoutAPlanReturnsTheSafeInput(t *testing.T) {
	p := read(t, `{version: 1, horizon: 2, states: {x: {max: 1, weight: 1}}, dynamics: x+ = x + u/10 + n/100 + held/100,
inputs: {u: {min: -2, max: 2, safe: -x/4}, n: {type: integer, min: 0, max: 3, safe: prev(n) + 0.9}, held: {min: 0.5, max: 1}}}`)
	c := control(t, p, mpc.Options{})
	plan := step(t, c, mpc.Observation{State: []float64{0.5}})
	assert.False(t, plan.Safe)
	for i, x := range []float64{4, 40} {
		plan = step(t, c, mpc.Observation{State: []float64{x}})
		assert.True(t, plan.Safe)
		assert.Nil(t, plan.States)
		assert.InDeltaSlice(t, []float64{float64(-1 - i), float64(1 + i), 0.5}, plan.Input, 1e-6)
	}
	p.States[0].Initial = 2
	var safe []bool
	require.NoError(t, control(t, p, mpc.Options{}).Simulate(t.Context(), mpc.Simulation{Steps: 60, Plant: read(t,
		"{version: 1, states: {x: {initial: 2}}, inputs: [u], dynamics: x+ = x + u}")}, func(s mpc.Sample) error {
		safe = append(safe, s.Plan.Safe)
		return nil
	}))
	assert.Equal(t, []bool{true, true, false}, safe[:3], "the run goes on, and recovers")
}

func TestASafeInputMustBeOneThatCanBeApplied(t *testing.T) {
	for inputs, want := range map[string]string{
		"u: {max: 1, safe: 2}": "2 is not among", "u: {values: [1, 3], safe: 2}": "2 is not among", "u: {type: binary, safe: 0.5}": "neither 0 nor 1",
		"u: {safe: abs(v)}, v: {}": "nothing that the step would have chosen", "u: {safe: y}": `unknown name "y"`,
	} {
		_, err := mpc.New(read(t, "{version: 1, horizon: 1, states: [x], dynamics: x+ = u, inputs: {"+inputs+"}}"), mpc.Options{})
		require.ErrorContains(t, err, "inputs.u.safe: ")
		assert.ErrorContains(t, err, want)
	}
}
