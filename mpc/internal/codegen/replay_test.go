package codegen_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

const doubleTolerance, singleTolerance = 1e-5, 1e-2

func TestTheExamplesCostWhatTheyDoInGo(t *testing.T) {
	names := []string{"obstacle", "converter"}
	if *thorough {
		names = append(names, "afti16", "cartpole", "lanechange", "platoon", "pwa", "satellite", "tanks")
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			target, plant := host(t), example(t, name)
			samples := closedLoop(t, oracle(t, plant), mpc.Simulation{Steps: 40})
			requireReplay(t, samples, build(t, target, generate(t, plant, false))(scriptOf(samples, 0)), doubleTolerance)
			if *thorough && name != "platoon" {
				requireReplay(t, samples, build(t, target, generate(t, plant, true))(scriptOf(samples, 0)), singleTolerance)
			}
		})
	}
}

// At this horizon M is no longer a table, and cond(H) is 2e13.
func TestTheAircraftOverALongHorizon(t *testing.T) {
	t.Parallel()
	plant := example(t, "afti16")
	plant.Horizon = 30
	samples := closedLoop(t, oracle(t, plant), mpc.Simulation{Steps: 120, Noise: 1e-3})
	requireReplay(t, samples, build(t, host(t), generate(t, plant, false))(scriptOf(samples, 0)), 1e-8)
	requireReplay(t, samples, build(t, host(t), generate(t, plant, true))(scriptOf(samples, 0)), 1e-4)
}

func TestOnACortexM7(t *testing.T) {
	if !*thorough {
		t.Skip("it needs -thorough")
	}
	for name, single := range map[string]bool{"afti16": false, "cartpole": false, "converter": true, "obstacle": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plant, tolerance := example(t, name), map[bool]float64{false: doubleTolerance, true: singleTolerance}[single]
			samples := closedLoop(t, oracle(t, plant), mpc.Simulation{Steps: 20})
			requireReplay(t, samples, build(t, cdriver.Board(), generate(t, plant, single))(scriptOf(samples, 0)), tolerance)
		})
	}
}

func eachRandomPlant(t *testing.T, count, stride uint64, test func(t *testing.T, plant *mpc.Plant, samples []mpc.Sample)) {
	t.Helper()
	for seed := *first * stride; seed < (*first+count)*stride; seed += stride {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text, noise := randomPlant(seed)
			t.Cleanup(func() {
				if t.Failed() {
					t.Log(text)
				}
			})
			plant := read(t, text)
			test(t, plant, closedLoop(t, oracle(t, plant), mpc.Simulation{Noise: noise, Seed: seed}))
		})
	}
}

func TestRandomPlantsCostWhatTheyDoInGo(t *testing.T) {
	target := host(t)
	eachRandomPlant(t, *plants, 1, func(t *testing.T, plant *mpc.Plant, samples []mpc.Sample) {
		run := build(t, target, generate(t, plant, false))
		requireReplay(t, samples, run(scriptOf(samples, 0)), doubleTolerance)

		// A step that is cut short never claims more than is so.
		for _, limit := range []int{1, 15} {
			for i, step := range run(scriptOf(samples, limit)) {
				if want := samples[i].Plan; step.Status == cdriver.Optimal || step.Status == cdriver.Infeasible {
					requireSame(t, want, step, doubleTolerance, i)
				} else if step.Status == cdriver.Feasible {
					require.GreaterOrEqual(t, step.Objective, want.Objective-doubleTolerance*(math.Abs(want.Objective)+0.1), "step %d", i)
				}
			}
		}
	})
}

func TestTheForwardSearchInGoAgreesWithBranchAndBound(t *testing.T) {
	eachRandomPlant(t, 5**plants, 3, func(t *testing.T, plant *mpc.Plant, samples []mpc.Sample) {
		controller, err := mpc.New(plant, mpc.Options{})
		require.NoError(t, err)
		var applied []float64
		for i, s := range samples {
			o := mpc.Observation{State: s.State, LastInput: applied}
			if s.Measurement != nil {
				o.State, o.Measurement = nil, s.Measurement
			}
			plan, err := controller.Step(t.Context(), o)
			require.NoError(t, err)
			require.Equal(t, s.Plan.Status, plan.Status, "step %d", i)
			if applied = s.Input; plan.Status == bnb.Optimal {
				require.InDelta(t, s.Plan.Objective, plan.Objective, doubleTolerance*(math.Abs(plan.Objective)+0.1), "step %d", i)
				require.LessOrEqual(t, plan.Bound, plan.Objective)
			}
		}
	})
}

// Many of these states have no plan, or only just, which is where the factor loses its digits.
func TestStatesAnywhereWithinTheLimits(t *testing.T) {
	if !*thorough {
		t.Skip("it needs -thorough")
	}
	unproved := map[cdriver.Status]cdriver.Status{cdriver.Feasible: cdriver.Optimal, cdriver.NoPlan: cdriver.Infeasible}
	for name, reach := range map[string][]float64{
		"cartpole": {0.4, 0.15, 0.6, 0.6}, "obstacle": {5, 5, 2.5, 2.5}, "pwa": {9, 9}, "afti16": {50, 0.6, 20, 15},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plant, random := example(t, name), rand.New(rand.NewPCG(*first, 1))
			controller := oracle(t, plant)
			var script cdriver.Script
			var plans []mpc.Plan
			for range *plants {
				state := make([]float64, len(reach))
				for i, s := range plant.States {
					centre := s.Initial
					if s.Min != nil && s.Max != nil {
						centre = (*s.Min + *s.Max) / 2
					}
					state[i] = centre + reach[i]*(2*random.Float64()-1)
				}
				controller.Reset()
				plan, err := controller.Step(t.Context(), mpc.Observation{State: state})
				require.NoError(t, err)
				plans = append(plans, mpc.Plan{Status: plan.Status, Objective: plan.Objective, State: state})
				script.Reset(0)
				script.Step(state, nil)
			}
			for i, step := range build(t, host(t), generate(t, plant, false))(&script) {
				// Rounding may cost the proof, but not the answer.
				if proved, found := unproved[step.Status]; found {
					step.Status = proved
				}
				requireSame(t, plans[i], step, doubleTolerance, i)
			}
		})
	}
}
