package mpc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

func TestMatricesGivenAtEachStepAgreeWithEnumeration(t *testing.T) {
	for _, time := range []string{"discrete", "continuous"} {
		p := read(t, `{version: 1, horizon: 4, sample_time: 0.5, states: {x: {weight: 1}, y: {weight: 2, reference: 1}},
inputs: {u: {type: integer, min: -1, max: 1}}, disturbances: {d: {value: 2}},
dynamics: {time: `+time+`, varying: true, A: [[0, 0], [0, 0]], B: [1, 0], Bd: [0, 0.1]}}`)
		c, random := control(t, p, mpc.Options{}), rand.New(rand.NewPCG(3, 3))
		numbers := func(n int) (values []float64) {
			for range n {
				values = append(values, random.NormFloat64()*float64(random.IntN(4))/2) // some are zero
			}
			return values
		}
		for now := range 10 {
			o := mpc.Observation{State: numbers(2)}
			for range now % 5 { // none, too few and enough
				d := mpc.StageDynamics{Matrices: mpc.Matrices{A: mat.NewDense(2, 2, numbers(4))}, Offset: numbers(2)}
				if random.IntN(3) > 0 {
					d.B = mat.NewDense(2, 1, numbers(2))
				}
				o.Dynamics = append(o.Dynamics, d)
			}
			m := meaning{choices: [][]float64{trit}, stage: func(r *run) ([]float64, float64) {
				d := mpc.StageDynamics{Matrices: mpc.Matrices{A: mat.NewDense(2, 2, nil)}, Offset: []float64{0, 0}}
				if o.Dynamics != nil {
					d = o.Dynamics[min(r.ahead, len(o.Dynamics)-1)]
				}
				forcing := []float64{d.Offset[0] + r.u(0, 0), d.Offset[1] + 0.2}
				if d.B != nil {
					forcing = []float64{d.Offset[0] + d.B.At(0, 0)*r.u(0, 0), forcing[1] + d.B.At(1, 0)*r.u(0, 0)}
				}
				next := respond(d.A, forcing, r.states[len(r.states)-1], time == "continuous")
				return next, square(next[0]) + 2*square(next[1]-1)
			}}
			assertSameCost(t, m.least(run{states: [][]float64{o.State}}, 4, nil), step(t, c, o).Objective, "%s, step %d", time, now)
		}
	}
}

// respond returns A x + forcing, or the sum of the Taylor series of the flow of that field over half a second.
func respond(a mat.Matrix, forcing, x []float64, continuous bool) []float64 {
	times := func(v []float64, factor float64) []float64 {
		return []float64{factor * (a.At(0, 0)*v[0] + a.At(0, 1)*v[1]), factor * (a.At(1, 0)*v[0] + a.At(1, 1)*v[1])}
	}
	term := times(x, 1)
	term[0], term[1] = term[0]+forcing[0], term[1]+forcing[1]
	if !continuous {
		return term
	}
	sum := []float64{x[0], x[1]}
	for n := 2.0; n < 30; n++ {
		sum[0], sum[1], term = sum[0]+term[0]/2, sum[1]+term[1]/2, times(term, 0.5/n)
	}
	return sum
}

func TestAFormulaInGoFollowsTheDisturbancesOfAStep(t *testing.T) {
	c := control(t, &mpc.Plant{
		Horizon: 3, States: []mpc.Signal{{Name: "x"}}, Disturbances: []mpc.Disturbance{{Name: "price"}, {Name: "w"}},
		Inputs: []mpc.Signal{{Name: "u", Varying: mpc.Varying{
			Cost: mpc.Formula("price"), Weight: mpc.Formula("w"), Max: mpc.Profile(func(step int) float64 { return float64(step) }),
		}}},
		Dynamics: mpc.Dynamics{Equations: []string{"x+ = x + u/w"}},
	}, mpc.Options{})
	observe := func(weights ...float64) mpc.Observation {
		return mpc.Observation{State: []float64{0}, Disturbances: map[string][]float64{"price": {4, -4}, "w": weights}}
	}
	for want, o := range map[string]mpc.Observation{
		"inputs.u.weight is -1 at step 1, and cannot be negative": observe(1, -1),
		"the data of x.next are not finite at step 2":             observe(1, 1, 0),
		`"varying: true"`: {State: []float64{0}, Dynamics: []mpc.StageDynamics{{}}},
	} {
		_, err := c.Step(t.Context(), o)
		require.ErrorIs(t, err, mpc.ErrObservation)
		require.ErrorContains(t, err, want)
	}
	assert.InDeltaSlice(t, []float64{-2, 1, 0.5}, column(step(t, c, observe(1, 1, 4)).Inputs, 0), 1e-6)
	assert.InDeltaSlice(t, []float64{-1, 2, 2}, column(step(t, c, observe(2, 1)).Inputs, 0), 1e-6)
}

func TestBadMatricesAreRefused(t *testing.T) {
	c := control(t, unstablePlant(), mpc.Options{})
	for want, d := range map[string]mpc.StageDynamics{
		"A of stage 1: the matrix is 1 by 2":                      {Matrices: mpc.Matrices{A: mat.NewDense(1, 2, nil)}},
		"B of stage 1: entry (1, 1) is NaN":                       {Matrices: mpc.Matrices{B: mat.NewDense(1, 1, []float64{math.NaN()})}},
		"Bz of stage 1: the matrix is 0 by 0, but must be 1 by 0": {Matrices: mpc.Matrices{Bz: (*mat.Dense)(nil)}},
		"the offset of stage 1":                                   {Offset: []float64{1, 2}},
	} {
		_, err := c.Step(t.Context(), mpc.Observation{State: []float64{0}, Dynamics: []mpc.StageDynamics{{}, d}})
		assert.ErrorContains(t, err, want)
	}
}

func TestAMeasuredStateNearAThresholdIsNeverInfeasible(t *testing.T) {
	// The input cannot move the next x, so that too falls on, or just beside, the threshold.
	for condition, holds := range map[string]func(x float64) bool{
		"x >= 30": func(x float64) bool { return x > 30-5e-6 }, "x > 30": func(x float64) bool { return x > 30+5e-6 },
		"x <= 30": func(x float64) bool { return x < 30+5e-6 }, "x = 30": func(x float64) bool { return math.Abs(x-30) < 5e-6 },
	} {
		for _, cost := range []string{"1", "-1"} {
			c := control(t, read(t, `{version: 1, horizon: 2, states: {x: {min: 0, max: 50}, y: {cost: `+cost+`}}, inputs: {u: {weight: 1}},
outputs: {hot: `+condition+`}, dynamics: [x+ = x, y+ = hot],
switches: {side: {below: [x < 30, u = 1], above: [x >= 30, u = 2]}}}`), mpc.Options{})
			for _, offset := range []float64{-1e-4, -1e-5, -8e-6, -3e-6, -1e-9, 0, 1e-9, 3e-6, 8e-6, 1e-5, 1e-4} {
				plan := step(t, c, mpc.Observation{State: []float64{30 + offset, 0}})
				require.Equal(t, bnb.Optimal, plan.Status, "%s at %v", condition, offset)
				want := is(holds(30 + offset))
				assert.InDeltaSlice(t, []float64{0, want, want}, column(plan.States, 1), 1e-6, "%s at %v", condition, offset)
			}
		}
	}
}

func TestAPlanKeepsClearOfAThresholdThatItMustNotReach(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 3, states: {x: {weight: 1, reference: 31}}, inputs: {u: {}},
outputs: {hot: {equals: x >= 30, cost: 10}}, dynamics: x+ = u}`), mpc.Options{})
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 3}, func(s mpc.Sample) error {
		assert.InDelta(t, 30-1e-5, s.Next[0], 1e-6)
		assert.Zero(t, s.Outputs[0])
		return nil
	}))
}

func TestAnInputIsZeroOrWithinARange(t *testing.T) {
	for values, nearest := range map[string][]float64{
		"[0, [2, 5]]": {0, 0, 2, 3.5, 5}, "[[-inf, -1], 0, [2, inf]]": {-3, 0, 2, 3.5, 9}, "[[1, 4]]": {1, 1, 1.2, 3.5, 4},
	} {
		c := control(t, read(t, `{version: 1, horizon: 1, states: [x], inputs: {u: {weight: 1, values: `+values+`}}, dynamics: x+ = u}`), mpc.Options{})
		for i, wish := range []float64{-3, 0.9, 1.2, 3.5, 9} {
			plan := step(t, c, mpc.Observation{State: []float64{0}, References: map[string][]float64{"u": {wish}}})
			assert.InDelta(t, nearest[i], plan.Input[0], 1e-9, values)
		}
	}
}

func TestInputsAreRelaxedBeyondTheirDiscreteHorizon(t *testing.T) {
	plan := step(t, control(t, read(t, `{version: 1, horizon: 4, states: [x], dynamics: x+ = 0, inputs: {
on: {type: binary, discrete_horizon: 2, weight: 1, reference: 0.7}, u: {values: [0, 2, 4], discrete_horizon: 1, weight: 1, reference: [1.5, 3, 9]}}}`),
		mpc.Options{}), mpc.Observation{State: []float64{0}})
	assert.InDeltaSlice(t, []float64{1, 1, 0.7, 0.7}, column(plan.Inputs, 0), 1e-6)
	assert.InDeltaSlice(t, []float64{2, 3, 4, 4}, column(plan.Inputs, 1), 1e-6)
}

func TestAStepCanBeToldTheHistory(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 5, states: [x], inputs: {on: {type: binary, cost: 1, min_up: 4, min_down: 3}},
dynamics: x+ = on}`), mpc.Options{})
	planned := func(o mpc.Observation) []float64 {
		o.State = []float64{0}
		return column(step(t, c, o).Inputs, 0)
	}
	assert.Equal(t, []float64{1, 1, 0, 0, 0}, planned(mpc.Observation{History: map[string][]float64{"on": {1, 1, 0}}}))
	assert.Equal(t, []float64{1, 0, 0, 0, 0}, planned(mpc.Observation{}))
	assert.Equal(t, []float64{0, 0, 0, 0, 0}, planned(mpc.Observation{LastInput: []float64{0}}), "stopped early by hand")
	assert.Equal(t, []float64{1, 1, 1, 0, 0}, planned(mpc.Observation{LastInput: []float64{1}}), "and started again")
	_, err := c.Step(t.Context(), mpc.Observation{State: []float64{0}, History: map[string][]float64{"on": {0.5}}})
	require.ErrorIs(t, err, mpc.ErrObservation)
	c.Reset()
	assert.Equal(t, []float64{0, 0, 0, 0, 0}, planned(mpc.Observation{}))
}

func TestASwitchAboutStatesAloneDwellsFromThePresentMode(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 4, states: {x: {weight: 1, reference: 3}}, inputs: [u], dynamics: x+ = u,
switches: {zone: {low: {when: x <= 1, min_up: 3}, high: {when: x >= 2, cost: 0.5}}}, history: {zone.high: [0, 1]}}`), mpc.Options{})
	plan := step(t, c, mpc.Observation{State: []float64{0}})
	assert.InDeltaSlice(t, []float64{0, 1, 1, 3, 3}, column(plan.States, 0), 1e-6)
	assert.InDelta(t, 9, plan.Objective, 1e-6)
	assert.InDeltaSlice(t, []float64{1, 1, 3, 3, 3}, column(step(t, c, mpc.Observation{State: []float64{1}}).States, 0), 1e-6)
}

// BenchmarkStep replays a closed loop of the linearised plant. Its matrices are either new at each step, or those of step 0.
// The two then meet different problems, so "perturbed" changes those of step 0 only in their last digits.
func BenchmarkStep(b *testing.B) {
	for _, horizon := range []int{10, 30} {
		for _, kind := range []string{"fixed", "perturbed", "new"} {
			b.Run(fmt.Sprint("N=", horizon, "/", kind), func(b *testing.B) {
				p := unstablePlant()
				p.Horizon = horizon
				c := control(b, p, mpc.Options{})
				var observations []mpc.Observation
				for x := 0.8; len(observations) < 40; {
					from := map[string]float64{"fixed": 0.8, "perturbed": 0.8 + 1e-9*x, "new": x}[kind]
					o := mpc.Observation{State: []float64{x}, Dynamics: linearise(from, horizon)}
					observations, x = append(observations, o), advance(x, step(b, c, o).Input[0])
				}
				for i := 0; b.Loop(); i++ {
					if i%len(observations) == 0 {
						c.Reset()
					}
					_, _ = c.Step(b.Context(), observations[i%len(observations)])
				}
			})
		}
	}
}
