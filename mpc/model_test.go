package mpc

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/horizon"
)

// gearbox has z = x, 2x or 3x by the mode, and no stated limit on z.
const gearbox = `version: 1
horizon: 3
states: {x: {min: -1, max: 2}}
inputs: {u: {min: -1, max: 1, rate: {min: -1, max: 1, soft: {cost: 1}}}}
auxiliaries: {z: {}}
dynamics: x+ = z + u
switches: {gear: {a: z = x, b: z = 2*x, c: z = 3*x}}
`

func controllerOf(t *testing.T, text string) *Controller {
	t.Helper()
	p, err := Read(strings.NewReader(text), "plant.yaml")
	require.NoError(t, err)
	c, err := New(p, Options{})
	require.NoError(t, err)
	return c
}

func indicatorsOf(m *model.Model) (names []string) {
	for _, row := range m.Rows {
		if row.If != nil {
			names = append(names, row.Name)
		}
	}
	return names
}

func TestTheShiftMovesEverythingOneStageEarlier(t *testing.T) {
	p := controllerOf(t, gearbox).plant.Problem
	earlier := func(name string) string {
		stem, stage, _ := strings.Cut(name, "_")
		k, _ := strconv.Atoi(stage)
		if name == "u_0" {
			return "u_prev"
		} else if k == 0 {
			return ""
		}
		return stem + "_" + strconv.Itoa(k-1)
	}
	require.Len(t, p.ShiftVariables, len(p.Model.Variables))
	for j, to := range p.ShiftVariables {
		if want := earlier(p.Model.Variables[j].Name); want == "" {
			assert.EqualValues(t, -1, to)
		} else {
			assert.Equal(t, want, p.Model.VarName(to))
		}
	}
	require.Len(t, p.ShiftRows, len(p.Model.Rows))
	for r, to := range p.ShiftRows {
		if want := earlier(p.Model.Rows[r].Name); want == "" {
			assert.Equal(t, -1, to)
		} else {
			assert.Equal(t, want, p.Model.RowName(to))
		}
	}
}

func TestOnlyRowsOfTheMeasuredStateStayIndicators(t *testing.T) {
	p := controllerOf(t, gearbox).plant.Problem.Strengthened()
	m, earlier := p.Model, map[string]string{}
	require.Len(t, p.ShiftRows, len(m.Rows))
	for r, to := range p.ShiftRows {
		if to >= 0 {
			earlier[m.RowName(r)] = m.RowName(to)
		}
	}
	assert.Equal(t, []string{"gear.a.1_0", "gear.b.1_0", "gear.c.1_0"}, indicatorsOf(m))
	assert.Subset(t, earlier, map[string]string{"gear.b.1_2.max": "gear.b.1_1.max", "gear.b.1_2.min": "gear.b.1_1.min", "gear.b.1_1.max": "gear.b.1_0"})
}

func TestBigMFollowsTheLimitsAndTheMeasuredState(t *testing.T) {
	m, err := controllerOf(t, gearbox).Model(Observation{State: []float64{5}})
	require.NoError(t, err)
	assert.Empty(t, indicatorsOf(m))
	constants := map[string]float64{}
	for _, row := range m.Rows {
		if last := row.Terms[len(row.Terms)-1]; m.Variables[last.Var].Kind == model.Integer {
			constants[row.Name] = math.Abs(last.Coef)
		}
	}
	// In the other modes z - x is x or 2x, and z - 3x is -x or -2x. x lies in [-1, 2], and reaches 5 at stage 0.
	assert.Subset(t, constants, map[string]float64{
		"gear.a.1_1.max": 4, "gear.a.1_1.min": 2, "gear.c.1_2.max": 2, "gear.a.1_0.max": 10, "gear.c.1_0.min": 10,
	})
}

func TestARowWithoutAConstantIsExportedAsAnIndicator(t *testing.T) {
	m, err := controllerOf(t, strings.Replace(gearbox, "min: -1, max: 2", "max: 2", 1)).Model(Observation{State: []float64{1}})
	require.NoError(t, err)
	assert.Contains(t, indicatorsOf(m), "gear.a.1_1")
	assert.NotContains(t, indicatorsOf(m), "gear.a.1_0", "the measured state gives a constant")
}

func TestConvexUsesOfFunctionsNeedNoBinaries(t *testing.T) {
	for line, binaries := range map[string]int{
		"constraints: abs(u) + max(x, 0, u) <= 1":                  0,
		"constraints: min(x, u) >= -1":                             0,
		"outputs: {y: {equals: abs(x - 1), cost: 0.9^ahead}}":      0,
		"outputs: {y: {equals: 'max(0, x - 1)', weight: 1}}":       0,
		"outputs: {y: x >= 1 and abs(u) >= 1}":                     0, // it is only reported
		"constraints: abs(u) >= 0.1":                               3,
		"outputs: {y: {equals: abs(u), cost: sin(step)}}":          3,
		"outputs: {y: {equals: abs(u), weight: 1, reference: 1}}":  3,
		"terminal: {constraints: [x <= -1 or x >= 1], cost: -x/2}": 1,
	} {
		m, found := controllerOf(t, "version: 1\nhorizon: 3\nstates: {x: {}}\ninputs: {u: {min: -1, max: 1}}\ndynamics: x+ = x + u\n"+line).plant.Problem.Model, 0
		for _, v := range m.Variables {
			if v.Kind == model.Integer {
				found++
			}
		}
		assert.Equal(t, binaries, found, line)
	}
}

func TestSizeBoundsWhatIsBuilt(t *testing.T) {
	c := controllerOf(t, gearbox+"constraints: [abs(x - prev(x, 7)) >= 0.1, gear.a or not prev(gear.b, 9)]")
	variables, rows, _ := horizon.Size(c.plant.System)
	assert.GreaterOrEqual(t, variables, len(c.plant.Problem.Model.Variables))
	assert.GreaterOrEqual(t, rows, len(c.plant.Problem.Model.Rows))
}
