package mpc_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

const room = `version: 1
parameters: {loss: 0.2, gain: 0, push: 5*loss}
sample_time: 0.5
horizon: 8
steps: 120
states: {T: {weight: 1, reference: 20}}
inputs: {heat: {min: 0, max: 30, rate: {weight: 0.1}}}
auxiliaries: {flow: {}}
disturbances: {bias: {estimate: gain}}
dynamics: T' = -loss*T + flow + bias
constraints: flow = push*heat
`

func readWith(t *testing.T, text string, parameters map[string]float64) *mpc.Plant {
	t.Helper()
	p, err := mpc.ReadWith(strings.NewReader(text), "real.yaml", parameters)
	require.NoError(t, err)
	return p
}

func TestAnEstimateRemovesTheOffsetOfAMismatch(t *testing.T) {
	actual := readWith(t, strings.Replace(room, "push: 5*loss", "push: 3*loss", 1), map[string]float64{"loss": 0.3})
	for gain, settles := range map[float64]bool{0: false, 0.5: true} {
		var last, estimate float64
		c := control(t, readWith(t, room, map[string]float64{"gain": gain}), mpc.Options{})
		require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Plant: actual}, func(s mpc.Sample) error {
			rest := 3 * s.Input[0]
			assert.InDelta(t, rest+(s.State[0]-rest)*math.Exp(-0.15), s.Next[0], 1e-9)
			assert.InDelta(t, 0.9*s.Input[0], s.Auxiliaries[0], 1e-9)
			last, estimate = s.Next[0], s.Plan.Disturbances[0][0]
			return nil
		}))
		if settles {
			assert.InDelta(t, 20, last, 1e-6)
			assert.InDelta(t, 4-20.0/3, estimate, 1e-6)
		} else {
			assert.Less(t, last, 19.0)
		}
	}
}

func TestAnEstimateIsNotPartOfTheSimulatedPlant(t *testing.T) {
	c, moved := control(t, readWith(t, room, map[string]float64{"gain": 1}), mpc.Options{}), false
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 20, Noise: 1e-3}, func(s mpc.Sample) error {
		moved = moved || s.Plan.Disturbances[0][0] != 0
		return nil
	}))
	assert.True(t, moved, "noise moves the estimate")
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 20}, func(s mpc.Sample) error {
		assert.InDelta(t, 0, s.Plan.Disturbances[0][0], 1e-9)
		return nil
	}))
}

func TestTheSimulatedPlantIsMatchedByName(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 2, states: {x: {weight: 1, reference: 5}}, inputs: {unused: {weight: 1}, u: {max: 1}},
switches: {gear: {slow: {dynamics: x+ = x + u}, fast: {dynamics: x+ = x + 2*u, cost: 0.1}}}}`), mpc.Options{})
	const lagging = `{version: 1, states: {lag: {}, position: {initial: 1, max: 0}}, inputs: [u], outputs: {x: position/2},
dynamics: position+ = position + lag, switches: {gear: {fast: {dynamics: lag+ = 3*u}, slow: {dynamics: lag+ = u}}}}`
	var states []float64
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 3, Plant: read(t, lagging)}, func(s mpc.Sample) error {
		states = append(states, s.State...)
		return nil
	}))
	assert.InDeltaSlice(t, []float64{0.5, 0.5, 2}, states, 1e-6)
	for want, change := range map[string][2]string{
		`measures "x"`: {"x: position", "y: position"}, "inputs.v: the controller has no input": {"[u]", "[u, v]"},
		"sample_time": {"version: 1", "version: 1, sample_time: 2"},
	} {
		err := c.Simulate(t.Context(), mpc.Simulation{Plant: read(t, strings.Replace(lagging, change[0], change[1], 1))}, nil)
		require.ErrorIs(t, err, mpc.ErrPlant)
		assert.ErrorContains(t, err, want)
	}
}

func TestAHeldInputMayBreakTheLimitsOfAnAuxiliary(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 2, states: {v: {initial: 1}}, inputs: {u: {initial: 1}}, auxiliaries: {a: {max: 2.5}},
dynamics: v+ = v + a, switches: {gear: {low: [v <= 3, a = 3*u], high: [3 <= v <= 5, a = u]}}}`), mpc.Options{Deadline: time.Nanosecond, Cold: true})
	var speeds []float64
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 4}, func(s mpc.Sample) error {
		assert.Nil(t, s.Plan.Input)
		speeds = append(speeds, s.Next...)
		return nil
	}))
	assert.InDeltaSlice(t, []float64{4, 5, 6, 7}, speeds, 1e-6)
}

// The states start on the boundaries of their regions, where the plant could take either mode.
func TestAPlantThatIsTheModelDoesWhatWasPlanned(t *testing.T) {
	for name, m := range meanings {
		p := read(t, "version: 1"+strings.Replace(m.file, "low: {", "low: {start_cost: -1, ", 1))
		require.NoError(t, control(t, p, mpc.Options{}).Simulate(t.Context(), mpc.Simulation{Steps: 4, Plant: p}, func(s mpc.Sample) error {
			require.NotNil(t, s.Plan.Input, name)
			assert.InDeltaSlice(t, s.Plan.States[1], s.Next, 1e-5, name)
			assert.InDeltaSlice(t, s.Plan.Outputs[0], s.Outputs, 1e-5, name)
			return nil
		}))
	}
}
