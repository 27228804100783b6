package mpc_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

// stopped leaves a step no time, without reading the clock.
func stopped() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

// fixedOptimum solves a step with its first inputs fixed.
func fixedOptimum(t *testing.T, p *mpc.Plant, m *model.Model, inputs [][]float64) float64 {
	for k, input := range inputs {
		for i, value := range input {
			v := slices.IndexFunc(m.Variables, func(v model.Variable) bool { return v.Name == fmt.Sprint(p.Inputs[i].Name, "_", k) })
			m.Variables[v].Lower, m.Variables[v].Upper = value, value
		}
	}
	return optimum(t, m)
}

func TestAStoppedStepHasAPlanWheneverTheShiftedOneIsFeasible(t *testing.T) {
	for _, name := range shipped {
		for _, noise := range []float64{0, 0.01} {
			t.Run(fmt.Sprint(name, "/", noise), func(t *testing.T) {
				p := shippedPlant(t, name)
				if p.Horizon > 20 {
					p.Horizon = 12 // for speed
				}
				c, random, followed := control(t, p, mpc.Options{}), rand.New(rand.NewPCG(1, 1)), 0
				plan := step(t, c, initial(p))
				for range 12 {
					o := mpc.Observation{State: slices.Clone(plan.States[1])}
					for i := range o.State {
						o.State[i] += noise * random.NormFloat64()
					}
					m, err := c.Model(o)
					require.NoError(t, err)
					best, shifted := optimum(t, m), fixedOptimum(t, p, m, plan.Inputs[1:])
					plan, err = c.Step(stopped(), o)
					require.NoError(t, err)
					if plan.Input == nil {
						assert.True(t, math.IsInf(shifted, 1), "the shifted plan costs %v", shifted)
						break
					}
					followed++
					assert.Equal(t, bnb.Interrupted, plan.Status)
					assert.Equal(t, o.State, plan.States[0])
					assert.GreaterOrEqual(t, plan.Objective, best-1e-5*(1+math.Abs(best)))
					assert.LessOrEqual(t, plan.Objective, shifted+2e-3*(1+math.Abs(shifted)))
				}
				assert.True(t, followed > 0 || noise > 0)
			})
		}
	}
}

func TestAStepThatHasNoPlanToFollowBuildsOne(t *testing.T) {
	for _, name := range []string{"vehicle", "converter", "heatpump", "platoon"} {
		c := control(t, shippedPlant(t, name), mpc.Options{Cold: true, Solver: bnb.Options{NodeLimit: 1, Disable: bnb.Heuristics}})
		require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 3}, func(s mpc.Sample) error {
			assert.NotNil(t, s.Plan.Input, "%s at step %d", name, s.Step)
			return nil
		}))
	}
}

func TestACostNearZeroHasNoGap(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 8, states: {x: {weight: 1, reference: 30 + 15*sin(step/5), min: -50, max: 50}},
inputs: {u: {min: -99, max: 99}}, outputs: {hot: x >= 35}, dynamics: x+ = 0.7*x + u - 2*hot}`), mpc.Options{})
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 30}, func(s mpc.Sample) error {
		assert.Equal(t, bnb.Optimal, s.Plan.Status)
		assert.InDelta(t, 0, s.Plan.Objective, 1e-8)
		assert.LessOrEqual(t, s.Plan.Gap, 1e-6)
		return nil
	}))
}

func TestAClashNamesItsLimitsAndStages(t *testing.T) {
	const tank = `version: 1
horizon: 6
states:
  level: {min: 0, max: 10}
inputs:
  pump: {type: binary, min_down: 3}
  flow: {min: 0, max: 2, rate: {max: 5}}
disturbances: {demand: {value: 1}, safe: {value: 0}}
outputs: {spare: {equals: level - 1, min: safe - 1, soft: 5}}
dynamics: level+ = level + flow - demand
constraints:
  - {if: not pump, then: flow <= 0}
terminal: {constraints: [level >= safe]}`
	for want, o := range map[string]mpc.Observation{
		"level >= 0, at stage 2 (states.level.min, line 4)\npump stays off for 3 steps, at stage 1 (inputs.pump.min_down, line 6)\n" +
			"if not pump then flow <= 0, at stages 0 to 1 (constraints[0].then, line 12)\n": {
			State: []float64{1.5}, History: map[string][]float64{"pump": {0, 1}},
		},
		"level <= 10, at stage 1 (states.level.max, line 4)\nflow >= 0, at stage 0 (inputs.flow.min, line 7)\n": {State: []float64{20}},
		"flow <= 2, at stages 0 to 5 (inputs.flow.max, line 7)\nlevel >= safe, at stage 6 (terminal.constraints[0], line 13)\n": {
			State: []float64{1}, Disturbances: map[string][]float64{"safe": {7.5}},
		},
	} {
		c := control(t, read(t, tank), mpc.Options{})
		_, err := c.Explain(t.Context())
		require.ErrorContains(t, err, "not infeasible")
		require.Equal(t, bnb.Infeasible, step(t, c, o).Status)
		clash, err := c.Explain(t.Context())
		require.NoError(t, err)
		assert.True(t, clash.Irreducible)
		assert.Equal(t, want, clash.String())
	}
}
