package codegen_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

// burner has a past that depends on what was applied, data of each kind, and a limit that can make it infeasible.
const burner = `
version: 1
horizon: 5
steps: 14
states:
  heat: {initial: 1, min: -2, max: 9, weight: 1, reference: {0: 3, 6: 1}}
inputs:
  fuel: {min: 0, max: 1.5 + 0.5*sin(step), weight: 0.1, safe: 0.25}
auxiliaries:
  lit: {type: binary, min_down: 3, start_cost: 0.2}
disturbances:
  draught: {value: 0.2*cos(step), estimate: 0.5}
dynamics:
  - heat+ = 0.8*heat + fuel - draught
constraints:
  - 0.2*lit <= fuel
  - fuel <= 2*lit
`

// twin gives the Go controller and a script the same calls.
type twin struct {
	*testing.T
	cdriver.Script
	controller *mpc.Controller
	plans      []mpc.Plan
	applied    []float64
}

func (w *twin) step(o mpc.Observation) mpc.Plan {
	o.LastInput = w.applied
	plan, err := w.controller.Step(w.Context(), o)
	require.NoError(w, err)
	w.Step(o.State, nil)
	w.plans = append(w.plans, mpc.Plan{Status: plan.Status, Objective: plan.Objective, State: o.State, Input: slices.Clone(plan.Input)})
	w.apply(plan.Input[0])
	return plan
}

func (w *twin) apply(input float64) {
	w.applied = []float64{input}
	w.Applied(w.applied)
}

func TestCallsMeanWhatObservationsDo(t *testing.T) {
	t.Parallel()
	plant := read(t, burner)
	code := generate(t, plant, false)
	require.Equal(t, []string{"disturbance.draught", "reference.heat", "reference.fuel"}, code.Given)
	w, heat := &twin{T: t, controller: oracle(t, plant)}, func(v float64) []float64 { return []float64{v} }
	w.Reset(0)
	w.step(mpc.Observation{State: heat(1)})
	w.step(mpc.Observation{State: heat(1.5)})

	w.apply(0) // the burner trips, and must then stay out
	assert.InDelta(t, 0, w.step(mpc.Observation{State: heat(0.7)}).Input[0], 1e-9)

	forecast := []float64{4, 2, 5}
	w.Give(1, forecast...)
	w.Give(0, -0.3)
	for k := range 4 { // they move on with the steps
		w.step(mpc.Observation{
			State: heat(2), References: map[string][]float64{"heat": forecast[min(k, 2):]}, Disturbances: map[string][]float64{"draught": {-0.3}},
		})
	}
	w.Give(0)
	w.Give(1)
	w.step(mpc.Observation{State: heat(2.5)})
	assert.True(t, w.step(mpc.Observation{State: heat(30)}).Safe)
	w.step(mpc.Observation{State: heat(8)})

	steps := build(t, host(t), code)(&w.Script)
	require.Len(t, steps, len(w.plans))
	for i, plan := range w.plans {
		requireSame(t, plan, steps[i], doubleTolerance, i)
		assert.InDelta(t, plan.Input[0], steps[i].Input[0], 1e-3, "step %d", i)
	}
}

func TestABadStateHarmsNothing(t *testing.T) {
	t.Parallel()
	plant := read(t, strings.Replace(burner, ", estimate: 0.5", "", 1))
	samples, run := closedLoop(t, oracle(t, plant), mpc.Simulation{}), build(t, host(t), generate(t, plant, false))
	var script cdriver.Script
	script.Reset(0)
	for i, s := range samples {
		script.Step([]float64{[]float64{math.NaN(), math.Inf(1), math.Inf(-1)}[i%3]}, nil)
		script.Step(s.State, nil)
		script.Applied([]float64{math.NaN()})
		script.Applied(s.Input)
	}
	for i, step := range run(&script) {
		if i%2 == 1 {
			requireSame(t, samples[i/2].Plan, step, doubleTolerance, i/2)
			continue
		}
		assert.Equal(t, cdriver.BadData, step.Status)
		assert.Equal(t, []float64{0.25}, step.Input)
	}

	script = cdriver.Script{}
	script.Reset(0)
	for _, state := range []float64{1, 1e300, -1e155, 1} {
		script.Step([]float64{state}, nil)
	}
	steps := run(&script)
	assert.Greater(t, steps[1].Status, cdriver.Feasible)
	assert.Greater(t, steps[2].Status, cdriver.Feasible)
	assert.Equal(t, cdriver.Optimal, steps[3].Status)
}

func TestAFormulaThatFailsForAWhileIsBadData(t *testing.T) {
	t.Parallel()
	for _, input := range []string{"min: -1, max: 1", "type: binary"} {
		plant := read(t, `{version: 1, horizon: 2, states: {x: {weight: 1}}, inputs: {u: {weight: 1, `+input+`}},
disturbances: {d: {value: [1, 1, 1, -1, 1]}}, dynamics: [x+ = x + u + sqrt(d)]}`)
		var script cdriver.Script
		script.Reset(0)
		for range 5 {
			script.Step([]float64{1}, nil)
		}
		var statuses []cdriver.Status
		for _, step := range build(t, host(t), generate(t, plant, false))(&script) {
			statuses = append(statuses, step.Status)
		}
		assert.Equal(t, []cdriver.Status{cdriver.Optimal, cdriver.Optimal, cdriver.BadData, cdriver.BadData, cdriver.Optimal}, statuses, input)
	}
}

func TestAStepThatIsCutShortKeepsTheLastPlan(t *testing.T) {
	t.Parallel()
	// It comes to rest at the end, so the last plan is feasible at every step.
	plant := read(t, `
version: 1
horizon: 8
states: {x: {initial: 3, weight: 1}, v: {min: -1, max: 1}}
inputs: {u: {min: -1, max: 1, weight: 0.1}, brake: {type: binary, cost: 0.05}}
dynamics: [x+ = x + v, v+ = 0.5*v + u - 0.1*brake]
constraints: [x <= 1 or x >= 1.5]
terminal: {constraints: [x = 0, v = 0]}
`)
	controller := oracle(t, plant)
	plan, err := controller.Step(t.Context(), mpc.Observation{State: []float64{3, 0}})
	require.NoError(t, err)
	var script cdriver.Script
	script.Reset(0)
	for _, state := range plan.States[:5] {
		script.Step(state, nil)
		script.Limit(1)
	}
	steps := build(t, host(t), generate(t, plant, false))(&script)
	rest := plan.Objective
	for k := 1; k < len(steps); k++ {
		rest -= plan.States[k][0]*plan.States[k][0] + 0.1*plan.Inputs[k-1][0]*plan.Inputs[k-1][0] + 0.05*plan.Inputs[k-1][1]
		require.Equal(t, cdriver.Feasible, steps[k].Status)
		assert.Equal(t, 1, steps[k].Work)
		assert.InDelta(t, rest, steps[k].Objective, 1e-4)
		assert.InDeltaSlice(t, plan.Inputs[k], steps[k].Input, 1e-3)
	}
}

func TestTheOriginDoesNotMatter(t *testing.T) {
	t.Parallel()
	var costs [2][]float64
	for i, origin := range []string{"0", "5e6"} {
		plant := read(t, strings.ReplaceAll(`{version: 1, horizon: 6, steps: 10,
states: {x: {initial: O + 4, weight: 1, reference: O}, v: {min: -1, max: 1}},
inputs: {u: {min: -1, max: 1, weight: 1}}, dynamics: [x+ = x + v, v+ = v + u], constraints: [x <= O + 1.2 or x >= O + 1.9]}`, "O", origin))
		for _, step := range build(t, host(t), generate(t, plant, false))(scriptOf(closedLoop(t, oracle(t, plant), mpc.Simulation{}), 0)) {
			require.Equal(t, cdriver.Optimal, step.Status)
			costs[i] = append(costs[i], step.Objective)
		}
	}
	assert.InDeltaSlice(t, costs[0], costs[1], 1e-4)
}

func TestEveryFunctionOfTheLanguage(t *testing.T) {
	t.Parallel()
	const formula = `sin(T) + cos(T) + tan(T/9) + asin(T/20) + acos(T/20) + atan(T) + exp(-T) + log(1 + T) + sqrt(T) + abs(3 - T) + floor(0.1*T/0.1/3) +
    sign(T - 2) + (not T > 3) + mod(T, 2.5) + 1.1^T + min(T, 4, 9 - T) + max(T, 3) + (T < 2 or T >= 7) + (T <= 5 and T > 1) + (T = 4) + (T > 2)/((T > 1) + 1)`
	plant := read(t, `{version: 1, horizon: 2, steps: 10, states: {x: {weight: 1, reference: "`+strings.ReplaceAll(formula, "T", "step")+`"}},
inputs: {u: {weight: 1, cost: "`+strings.ReplaceAll(formula, "T", "(d + ahead)")+`"}}, disturbances: {d: {value: step}}, dynamics: [x+ = 0.5*x + u]}`)
	samples := closedLoop(t, oracle(t, plant), mpc.Simulation{})
	requireReplay(t, samples, build(t, host(t), generate(t, plant, false))(scriptOf(samples, 0)), 1e-9)
	requireReplay(t, samples, build(t, host(t), generate(t, plant, true))(scriptOf(samples, 0)), 1e-3)
}

func TestAProfileThatIsAGoFunctionIsTabulated(t *testing.T) {
	t.Parallel()
	plant := read(t, burner)
	plant.States[0].Reference = func(step int) float64 { return float64(step % 4) }
	code, samples := generate(t, plant, false), closedLoop(t, oracle(t, plant), mpc.Simulation{})
	assert.Contains(t, strings.Join(code.Warnings, "\n"), "states.heat is a Go function")
	requireReplay(t, samples, build(t, host(t), code)(scriptOf(samples, 0)), doubleTolerance)
}
