package mpc_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

// In each plant, every signal that lies near o is the first state or input.
var farPlants = map[string]string{
	"an integer thrust": `
states: {y: {initial: o - 1.26, weight: 10, reference: o + sin(step/3)}, v: {initial: 0.45, weight: 0.1}}
inputs: {a: {type: integer, min: -2, max: 2, weight: 0.1}}
dynamics: [y' = v, v' = 0.3*a]`,
	"footsteps, whose first is not given": `
states: {y: {initial: o + 0.1}, v: {weight: 1, reference: 0.3}}
inputs: {foot: {}}
outputs: {lean: {equals: y - foot, weight: 1}, ahead: {equals: y - o - 2, weight: 0.5}}
constraints: foot <= o + 0.3 or foot >= o + 0.9
dynamics: [y+ = y + v/2 + (y - foot)/8, v+ = v + (y - foot)/2]`,
	"limits, logic and data": `
states: {y: {initial: o + 2, min: o - 9, max: o + 9}}
inputs: {u: {min: -1, max: 1, weight: 0.1}, on: {type: binary, cost: 0.01}}
disturbances: {goal: {value: o - step/7}, gain: {value: 0.2 + sin(step)/10}}
outputs: {miss: {equals: y - goal, weight: 1 + ahead, min: 0.25, soft: 3}, high: {equals: 'max(y, o + 0.5) - o', cost: 1}}
dynamics: y+ = y + u/4 - gain*on*(y - o)`,
	"a terminal equality, and values": `
states: {y: {initial: o + 0.3}}
inputs: {set: {values: [o - 0.1, o + 0.1, o + 0.3], initial: o + 0.3, rate: {weight: 1 + ahead}}}
terminal: {constraints: y = o + 0.1}
dynamics: y+ = y/2 + prev(set)/2 + (set - y)/2 + (set - prev(set))/2`,
}

func TestTheAnswerAndTheWorkDoNotDependOnTheOrigin(t *testing.T) {
	for name, text := range farPlants {
		t.Run(name, func(t *testing.T) {
			text = "version: 1\nparameters: {o: 0}\nsample_time: 1\nhorizon: 6" + text
			const o = 5e6
			near := control(t, read(t, text), mpc.Options{})
			far := control(t, readWith(t, text, map[string]float64{"o": o}), mpc.Options{})
			var nearNodes, farNodes int64
			require.NoError(t, near.Simulate(t.Context(), mpc.Simulation{Steps: 15}, func(s mpc.Sample) error {
				state := slices.Clone(s.State)
				state[0] += o
				plan := step(t, far, mpc.Observation{State: state})
				require.Equal(t, bnb.Optimal, plan.Status, "step %d", s.Step)
				assert.InDelta(t, s.Plan.Objective, plan.Objective, 1e-7+3e-6*s.Plan.Objective, "step %d", s.Step)
				assert.InDelta(t, plan.Objective, plan.Bound, 2e-9+1e-6*plan.Objective, "step %d", s.Step)
				assert.InDelta(t, s.Plan.States[1][0], plan.States[1][0]-o, 1e-3)
				nearNodes, farNodes = nearNodes+s.Plan.Stats.Nodes, farNodes+plan.Stats.Nodes
				return nil
			}))
			assert.LessOrEqual(t, farNodes, 2*nearNodes+20)
		})
	}
}

func TestTheOriginFollowsWhatAStepIsTold(t *testing.T) {
	text := "version: 1\nparameters: {o: 0}\nsample_time: 1\nhorizon: 6" + strings.Replace(farPlants["an integer thrust"], " + sin(step/3)", "", 1)
	c := control(t, read(t, text), mpc.Options{})
	at := func(o float64) mpc.Observation {
		return mpc.Observation{State: []float64{o - 1.26, 0.45}, References: map[string][]float64{"y": {o}}}
	}
	want := step(t, c, at(0)).Objective
	for _, o := range []float64{5e6, 5e6 + 300, -4e7, 0, 2e3} {
		assert.InDelta(t, want, step(t, c, at(o)).Objective, 1e-5, "at %v", o)
		hurried, err := c.Step(stopped(), at(o))
		require.NoError(t, err)
		require.NotNil(t, hurried.Input)
		cost := 0.0
		for k, input := range hurried.Inputs {
			cost += 10*square(hurried.States[k+1][0]-o) + 0.1*square(hurried.States[k+1][1]) + 0.1*square(input[0])
		}
		assert.InDelta(t, cost, hurried.Objective, 1e-5, "at %v", o)
	}
}
