package mpc_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

var shipped = []string{"cartpole", "satellite", "pwa", "converter", "obstacle", "vehicle", "afti16", "heatpump", "microgrid", "platoon", "lanechange"}

func shippedPath(name string) string { return "../instances/mpc/" + name + ".yaml" }

func shippedPlant(t testing.TB, name string) *mpc.Plant {
	t.Helper()
	p, err := mpc.ReadFile(shippedPath(name))
	require.NoError(t, err)
	return p
}

func step(t testing.TB, c *mpc.Controller, o mpc.Observation) mpc.Plan {
	t.Helper()
	plan, err := c.Step(t.Context(), o)
	require.NoError(t, err)
	return plan
}

func optimum(t *testing.T, m *model.Model) float64 {
	t.Helper()
	result, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1})
	require.NoError(t, err)
	return result.Objective
}

// assertSameCost allows each of two solves its gap, and the effect of its feasibility tolerance.
func assertSameCost(t *testing.T, want, got float64, context ...any) {
	t.Helper()
	if math.IsInf(want, 0) {
		assert.Equal(t, want, got, context...)
	} else {
		assert.InDelta(t, want, got, 2e-6*math.Abs(want)+1e-8, context...)
	}
}

func TestFirstStepsCostWhatOtherSolversFind(t *testing.T) {
	// Gurobi 14 finds the same on the exported models, and SCIP on that of the cart-pole.
	for name, want := range map[string]float64{
		"cartpole": 26.702787, "satellite": 1775.2601, "pwa": 38.992054,
		"converter": 1.2517415, "obstacle": 489.47191, "vehicle": 29.029619, "afti16": 1.8040271,
		"heatpump": 1.9945286, "microgrid": 772.89111, "platoon": 94191.782, "lanechange": 21.415958,
	} {
		p := shippedPlant(t, name)
		plan := step(t, control(t, p, mpc.Options{}), initial(p))
		assert.Equal(t, bnb.Optimal, plan.Status, name)
		assertSameCost(t, want, plan.Objective, name)
	}
}

func TestTheLinearisedPlantHasItsReferenceCost(t *testing.T) {
	plan := step(t, control(t, unstablePlant(), mpc.Options{}), mpc.Observation{State: []float64{0.8}, Dynamics: linearise(0.8, 30)})
	assertSameCost(t, 0.015689075, plan.Objective)
}

func TestWarmStepsCostWhatColdOnesDo(t *testing.T) {
	for _, name := range shipped {
		for _, noise := range []float64{0, 0.005} {
			t.Run(fmt.Sprint(name, "/", noise), func(t *testing.T) {
				p := shippedPlant(t, name)
				if p.Horizon > 20 {
					p.Horizon = 12 // for speed
				}
				warm, cold := control(t, p, mpc.Options{}), control(t, p, mpc.Options{Cold: true})
				var last []float64
				require.NoError(t, warm.Simulate(t.Context(), mpc.Simulation{Steps: 50, Noise: noise, Seed: 1}, func(s mpc.Sample) error {
					o := mpc.Observation{State: s.State, LastInput: last}
					if s.Step%10 == 3 {
						m, err := cold.Model(o)
						require.NoError(t, err)
						assertSameCost(t, optimum(t, m), s.Plan.Objective, "exported at step %d", s.Step)
					}
					assert.Equal(t, bnb.Optimal, s.Plan.Status, "step %d", s.Step)
					assertSameCost(t, step(t, cold, o).Objective, s.Plan.Objective, "step %d", s.Step)
					last = slices.Clone(s.Input)
					return nil
				}))
			})
		}
	}
}

// The generators of package instances state the same plants separately, in condensed big-M form.
// Jumping between unrelated states, infeasible ones too, also shows that nothing outlives its state.
func TestPlantsAgreeWithTheGenerators(t *testing.T) {
	for name, states := range map[string][][]float64{
		"cartpole":  {{0, 0, 1, 0}, {-0.3, 0.1, -0.6, 0.3}, {0.49, 0, 1, 0}, {0.1, -0.05, 0.7, 0}, {0, 0, 0, 0}},
		"pwa":       {{-3, 7}, {0, 2}, {9, -9}, {0.1, 0.2}},
		"satellite": {{-0.4, 1, 3}, {0.2, -1, 0}},
	} {
		p := shippedPlant(t, name)
		p.Horizon = 8
		c := control(t, p, mpc.Options{})
		for _, state := range states {
			m, err := instances.Generate(instances.Spec{Family: name, Size: p.Horizon, Singular: name != "satellite", Initial: state})
			require.NoError(t, err)
			assertSameCost(t, optimum(t, m), step(t, c, mpc.Observation{State: state}).Objective, "%s from %v", name, state)
		}
	}
}

func TestAStepAllocatesNothingOnceWarm(t *testing.T) {
	for _, name := range append([]string{"tanks"}, shipped...) {
		p := shippedPlant(t, name)
		p.Horizon = min(p.Horizon, 12)
		c, ctx := control(t, p, mpc.Options{Deadline: time.Hour}), t.Context()
		var observations []mpc.Observation
		require.NoError(t, c.Simulate(ctx, mpc.Simulation{Steps: 20, Noise: 1e-3}, func(s mpc.Sample) error {
			observations = append(observations, mpc.Observation{
				State: slices.Clone(s.State), References: map[string][]float64{p.Inputs[0].Name: {0}},
			})
			if o := &observations[s.Step]; s.Measurement != nil {
				o.State, o.Measurement, o.LastInput = nil, slices.Clone(s.Measurement), slices.Clone(s.Input)
			}
			return nil
		}))
		if step(t, c, observations[0]).Stats.Engine == bnb.Sparse {
			continue // Its cuts are made afresh at each step.
		}
		replay := func() uint64 {
			var before, after runtime.MemStats
			c.Reset()
			step(t, c, observations[0])
			runtime.ReadMemStats(&before)
			for _, o := range observations[1:] {
				_, _ = c.Step(ctx, o)
			}
			runtime.ReadMemStats(&after)
			return after.Mallocs - before.Mallocs
		}
		// The solver's pools grow until they have met the loop's largest demands.
		allocations := replay()
		for round := 0; round < 30 && allocations > 0; round++ {
			allocations = replay()
		}
		assert.Zero(t, allocations, name)
	}
}

func TestWarmStepsOnTheSparseEngineGrowNoLargerTreesThanColdOnes(t *testing.T) {
	nodes := map[bool]int64{}
	for _, cold := range []bool{false, true} {
		c, err := mpc.New(shippedPlant(t, "platoon"), mpc.Options{Cold: cold, Solver: bnb.Options{Engine: bnb.Sparse}})
		require.NoError(t, err)
		require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 20}, func(s mpc.Sample) error {
			nodes[cold] += s.Plan.Stats.Nodes
			return nil
		}))
	}
	assert.Less(t, nodes[false], nodes[true]*11/10)
}
