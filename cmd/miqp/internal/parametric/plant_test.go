package parametric_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/parametric"
	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/mpc"
)

// tank has one of each thing that condensing must handle.
const tank = `
version: 1
horizon: 4
control_horizon: 3
states:
  level: {min: -2, max: 2, weight: 3, reference: 1}
  flow: {min: -1, max: 1, weight: 0.5, soft: {weight: 50, cost: 1}}
inputs:
  pump: {min: -1, max: 1, weight: 0.1, rate: {min: -0.8, max: 0.8, weight: 0.2}}
  valve: {min: -1, max: 1, weight: 0.3}
auxiliaries:
  net: {max: 1.2}
disturbances:
  leak: {value: 0}
dynamics:
  - level+ = level + 0.5*flow - leak
  - flow+ = 0.8*flow + 0.4*net + 0.05
constraints:
  - net = pump + 0.5*valve
  - level + valve <= 1.5 + leak
terminal:
  constraints:
    - flow = 0
`

var tankRanges = map[string]parametric.Range{"leak": {-0.2, 0.2}, "ref(level)": {-1, 1}}

func readPlant(t *testing.T, text string) *mpc.Plant {
	t.Helper()
	plant, err := mpc.Read(strings.NewReader(text), "plant")
	require.NoError(t, err)
	return plant
}

func fromPlant(plant *mpc.Plant, ranges map[string]parametric.Range) (*parametric.Problem, error) {
	box, err := parametric.BoxOf(plant, ranges)
	if err != nil {
		return nil, err
	}
	return box.Problem()
}

func TestCondensedQPGivesTheControllersPlan(t *testing.T) {
	plant := readPlant(t, tank)
	p, err := fromPlant(plant, tankRanges)
	require.NoError(t, err)
	require.Equal(t, []string{"level", "flow", "prev(pump)", "leak", "ref(level)"}, p.ParameterNames)
	assert.Len(t, p.VariableNames, 2*3+4, "the moves and the slacks")
	controller, err := mpc.New(plant, mpc.Options{})
	require.NoError(t, err)

	random, solved := rand.New(rand.NewPCG(1, 0)), 0
	for range 200 {
		theta := slices.Clone(p.Parameters.Lower)
		for k := range theta {
			theta[k] += random.Float64() * (p.Parameters.Upper[k] - theta[k])
		}
		plan, err := controller.Step(t.Context(), mpc.Observation{
			State: theta[:2], LastInput: []float64{theta[2], 0},
			Disturbances: map[string][]float64{"leak": theta[3:4]}, References: map[string][]float64{"level": theta[4:]},
		})
		require.NoError(t, err)
		qp, err := p.At(theta)
		require.NoError(t, err)
		solver, err := daqp.New(qp, daqp.Settings{Certifiable: true})
		require.NoError(t, err)
		result, err := solver.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, plan.Status == bnb.Optimal, result.Status == daqp.Optimal, "θ = %v", theta)
		if result.Status == daqp.Optimal {
			solved++
			assert.InDelta(t, plan.Inputs[0][0], result.X[slices.Index(p.VariableNames, "pump_0")], 1e-5)
			assert.InDelta(t, plan.Inputs[2][1], result.X[slices.Index(p.VariableNames, "valve_2")], 1e-5)
		}
	}
	assert.Greater(t, solved, 100)
	assert.Less(t, solved, 200)
}

func TestRangesReplaceLimitsAndAddReferences(t *testing.T) {
	p, err := fromPlant(readPlant(t, tank), map[string]parametric.Range{
		"level": {0, 3}, "leak": {0.1, 0.1}, "ref(level)": {-1, 1}, "ref(flow)": {0, 0.5},
	})
	require.NoError(t, err)
	assert.Equal(t, []float64{0, -1, -1, 0.1, -1, 0}, p.Parameters.Lower)
	assert.Equal(t, []float64{3, 1, 1, 0.1, 1, 0.5}, p.Parameters.Upper)
}

func TestPlantsThatCannotBeCertified(t *testing.T) {
	_, err := fromPlant(readPlant(t, tank), nil)
	require.ErrorIs(t, err, parametric.ErrNoRange)
	require.ErrorContains(t, err, "leak, ref(level)")

	_, err = fromPlant(readPlant(t, tank), map[string]parametric.Range{"depth": {}})
	require.ErrorContains(t, err, `no parameter "depth"`)

	_, err = fromPlant(readPlant(t, strings.Replace(tank, "valve: {", "valve: {type: integer, ", 1)), nil)
	require.ErrorIs(t, err, parametric.ErrDiscrete)
}

func TestOnlyAPlantWhoseStepsAreOneParametricQPIsTaken(t *testing.T) {
	for term, want := range map[string]string{
		"d + prev(u)": "", "d*u": "other than linearly", "abs(d)": "other than linearly",
		"d + (step > 20)": "with the time", "d + prev(u, 2)": "more of the past", "d + prev(x)/2": "more of the past",
	} {
		plant, err := mpc.Read(strings.NewReader(`{version: 1, horizon: 3, states: {x: {min: -1, max: 1, weight: 1}},
inputs: {u: {min: -1, max: 1, weight: 1, cost: 2*d}}, disturbances: {d: {value: 0}}, dynamics: "x+ = x + u + `+term+`"}`), "plant.yaml")
		require.NoError(t, err)
		_, err = fromPlant(plant, map[string]parametric.Range{"d": {-1, 1}})
		if want == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, want, term)
		}
	}
}
