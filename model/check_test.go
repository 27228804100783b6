package model_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/model"
)

func TestObjectiveAddsEveryTerm(t *testing.T) {
	m := sample()
	m.Constant, m.Maximize = 100, true
	m.AddProduct(1, 2, 1)
	assert.Equal(t, 100+2*3+(3+1)*3*5.0, m.Objective([]float64{0, 3, 5}))
}

func TestObjectiveSurvivesCancellation(t *testing.T) {
	m := &model.Model{Constant: 1 << 60}
	x := m.Continuous("x", -inf, inf)
	m.AddProduct(1, x, x)
	m.AddCost(-(1 << 31), x)
	assert.Equal(t, 2.25, m.Objective([]float64{1<<30 + 1.5}), "(x - 2^30)²")
}

func TestPointsThatDoNotFit(t *testing.T) {
	for _, x := range [][]float64{nil, {0, 0}, {0, 0, 0, 0}, {0, nan, 0}, {0, 0, -inf}} {
		require.ErrorIs(t, sample().Check(x, model.Tolerance), model.ErrInvalid, "%v", x)
	}
	assert.True(t, math.IsNaN(sample().Objective(nil)))
	m := sample()
	m.Rows[0].Terms[0].Var = 3
	assert.ErrorIs(t, m.Check([]float64{0, 0, 0}, model.Tolerance), model.ErrInvalid)
}

// requireViolation expects none if amount is zero.
func requireViolation(t *testing.T, m *model.Model, x []float64, what, name string, amount float64) {
	t.Helper()
	err := m.Check(x, model.Tolerance)
	if amount == 0 {
		require.NoError(t, err, "%v", x)
		return
	}
	var violation *model.Violation
	require.ErrorAs(t, err, &violation, "%v", x)
	assert.Equal(t, what+" "+name, violation.What+" "+violation.Name, "%v", x)
	assert.InEpsilon(t, amount, violation.Amount, 1e-6, "%v", x)
	assert.ErrorContains(t, err, `"`+name+`"`)
}

func TestCheckOfEachKindOfVariable(t *testing.T) {
	for _, c := range []struct {
		kind   model.Kind
		x      float64
		what   string
		amount float64
	}{
		{model.Continuous, 5 + 9e-7, "", 0},
		{model.Continuous, 5 + 2e-6, "bound", 2e-6},
		{model.Continuous, 0, "bound", 2},
		{model.Integer, 3 - 9e-7, "", 0},
		{model.Integer, 3.75, "integrality", 0.25},
		{model.SemiContinuous, 0, "", 0},
		{model.SemiContinuous, 2.5, "", 0},
		{model.SemiContinuous, 0.5, "bound", 0.5},
		{model.SemiContinuous, 1.75, "bound", 0.25},
		{model.SemiContinuous, -1, "bound", 1},
		{model.SemiInteger, 0, "", 0},
		{model.SemiInteger, 1, "bound", 1},
		{model.SemiInteger, 2.5, "integrality", 0.5},
	} {
		m := &model.Model{Variables: []model.Variable{{Name: "v", Lower: 2, Upper: 5, Kind: c.kind}}}
		requireViolation(t, m, []float64{c.x}, c.what, "v", c.amount)
	}
}

func TestCheckOfRows(t *testing.T) {
	m := sample()
	m.Sets = nil
	requireViolation(t, m, []float64{0, 0, 3}, "row", "cap", 1)
	requireViolation(t, m, []float64{0, -1, 3}, "", "", 0)
	requireViolation(t, m, []float64{1, -1, 3}, "row", "when", 2)
	requireViolation(t, m, []float64{1, -1, 9}, "row", "cap", 12)

	m.Rows[1].If.Value = false
	requireViolation(t, m, []float64{1, -1, 3}, "", "", 0)
	requireViolation(t, m, []float64{0, -1, 3}, "row", "when", 2)

	m.Rows[0].Lower, m.Rows[0].Binary = 1, true
	for x, amount := range map[float64]float64{0: 1, 1: 0, 1.5: 0.5, 4: 1} {
		requireViolation(t, m, []float64{1, x, 0}, "row", "cap", amount)
	}
	requireViolation(t, m, []float64{1, 1, 2}, "", "", 0)
}

func TestCheckForgivesRoundingOnlyInHugeSums(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", -inf, inf), m.Continuous("y", -inf, inf)
	m.AddRow("same", 0, 0, x.Times(1), y.Times(-1))
	require.NoError(t, m.Check([]float64{1e11, 1e11 + 1e-4}, model.Tolerance))
	require.Error(t, m.Check([]float64{1e11, 1e11 + 1}, model.Tolerance))
	require.Error(t, m.Check([]float64{1, 1 + 1e-4}, model.Tolerance))

	m.Rows[0].Terms = []model.Term{x.Times(1e300), y.Times(-1e300)}
	assert.Error(t, m.Check([]float64{1e300, 2e300}, model.Tolerance), "overflow must not pass for feasibility")
}

func TestCheckOfSets(t *testing.T) {
	for _, c := range []struct {
		kind   int
		x      []float64
		amount float64
	}{
		{1, []float64{0, 0, 0, 0}, 0},
		{1, []float64{0, -3, 0, 1e-7}, 0},
		{1, []float64{0, -3, 2, 0}, 2},
		{2, []float64{0, 0, 3, 2}, 0},
		{2, []float64{2, 3, 0, 0}, 0},
		{2, []float64{2, 0, 3, 0}, 2},
		{2, []float64{2, 0, 0, -3}, 2},
		{2, []float64{1, 3, 2, 0}, 1},
	} {
		m := &model.Model{Sets: []model.SOS{{Name: "s", Type: c.kind}}}
		for range c.x {
			m.Sets[0].Members = append(m.Sets[0].Members, m.Continuous("", -inf, inf))
		}
		requireViolation(t, m, c.x, "set", "s", c.amount)
	}
}
