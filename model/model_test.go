package model_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/model"
)

var inf, nan = math.Inf(1), math.NaN()

// sample has one of everything.
func sample() *model.Model {
	m := model.New()
	on, x, n := m.Binary("on"), m.Continuous("x", -1, 4), m.Integer("n", -inf, inf)
	m.AddCost(2, x)
	m.AddProduct(3, x, n)
	m.AddRow("cap", -inf, 5, x.Times(1), n.Times(2))
	m.AddIndicator("when", model.Condition{Var: on, Value: true}, 1, inf, x.Times(1))
	m.Sets = []model.SOS{{Name: "pair", Type: 1, Members: []model.Var{x, n}}}
	return m
}

func TestBuilderFillsInTheFields(t *testing.T) {
	m := sample()
	m.AddCost(0.5, 1)
	assert.Equal(t, []model.Variable{
		{Name: "on", Upper: 1, Kind: model.Integer},
		{Name: "x", Lower: -1, Upper: 4, Cost: 2.5},
		{Name: "n", Lower: -inf, Upper: inf, Kind: model.Integer},
	}, m.Variables)
	assert.Equal(t, []model.Product{{I: 1, J: 2, Coef: 3}}, m.Quadratic)
	assert.Equal(t, model.Row{
		Name: "when", Terms: []model.Term{{Var: 1, Coef: 1}}, Lower: 1, Upper: inf, If: &model.Condition{Value: true},
	}, m.Rows[1])
}

func TestAddRowCopiesItsTerms(t *testing.T) {
	m, terms := sample(), []model.Term{{Var: 1, Coef: 1}}
	r := m.AddRow("", 0, 1, terms...)
	terms[0].Coef = 7
	assert.Equal(t, []model.Term{{Var: 1, Coef: 1}}, m.Rows[r].Terms)
}

func TestUnnamedItemsAreNamedByPosition(t *testing.T) {
	m := sample()
	assert.Equal(t, "x", m.VarName(1))
	assert.Equal(t, "x4", m.VarName(m.Binary("")))
	assert.Equal(t, "x10", m.VarName(9))
	assert.Equal(t, "cap", m.RowName(0))
	assert.Equal(t, "r3", m.RowName(m.AddRow("", 0, 0)))
	assert.Equal(t, "r10", m.RowName(9))
}

func TestCloneSharesNothing(t *testing.T) {
	m := sample()
	c := m.Clone()
	require.Equal(t, m, c)
	c.Variables[0].Cost++
	c.Quadratic[0].Coef++
	c.Rows[0].Upper++
	c.Rows[0].Terms[0].Coef++
	c.Rows[1].If.Value = false
	c.Sets[0].Type++
	c.Sets[0].Members[0]++
	assert.Equal(t, sample(), m)
}

func TestValidateNamesTheFault(t *testing.T) {
	for want, spoil := range map[string]func(*model.Model){
		"constant is +Inf":             func(m *model.Model) { m.Constant = inf },
		`"x" has cost NaN`:             func(m *model.Model) { m.Variables[1].Cost = nan },
		`"x" has unknown kind`:         func(m *model.Model) { m.Variables[1].Kind = 9 },
		`"x" has bounds [NaN, 4]`:      func(m *model.Model) { m.Variables[1].Lower = nan },
		`"x" has bounds [+Inf, 4]`:     func(m *model.Model) { m.Variables[1].Lower = inf },
		`"x" has bounds [-1, -Inf]`:    func(m *model.Model) { m.Variables[1].Upper = -inf },
		"variables -1 and 2":           func(m *model.Model) { m.Quadratic[0].I = -1 },
		"variables 7 and 7":            func(m *model.Model) { m.AddCost(1, 7) },
		`"x" * "n" is -Inf`:            func(m *model.Model) { m.Quadratic[0].Coef = -inf },
		`"cap" has bounds [-Inf, NaN]`: func(m *model.Model) { m.Rows[0].Upper = nan },
		`"cap" uses variable 3`:        func(m *model.Model) { m.Rows[0].Terms[0].Var = 3 },
		`"cap" has coefficient +Inf`:   func(m *model.Model) { m.Rows[0].Terms[0].Coef = inf },
		`binary row "cap"`:             func(m *model.Model) { m.Rows[0].Binary = true },
		`binary row "when"`:            func(m *model.Model) { m.Rows[1].Binary, m.Rows[1].Upper = true, 2 },
		`"when" depends on variable 5`: func(m *model.Model) { m.Rows[1].If.Var = 5 },
		`on "n", which is not binary`:  func(m *model.Model) { m.Rows[1].If.Var = 2 },
		`on "on", which is not binary`: func(m *model.Model) { m.Variables[0].Kind = model.Continuous },
		`"pair" has type 3`:            func(m *model.Model) { m.Sets[0].Type = 3 },
		`"pair" uses variable 8`:       func(m *model.Model) { m.Sets[0].Members[0] = 8 },
		`"pair" lists "n" twice`:       func(m *model.Model) { m.Sets[0].Members[0] = 2 },
		`set "s2" has type 0`:          func(m *model.Model) { m.Sets = append(m.Sets, model.SOS{}) },
	} {
		m := sample()
		spoil(m)
		err := m.Validate()
		require.ErrorIs(t, err, model.ErrInvalid, want)
		require.ErrorContains(t, err, want)
		assert.NotPanics(t, func() { _, _ = m.Objective([]float64{1, 1, 0}), m.Check([]float64{1, 1, 0}, 0) }, want)
	}
	assert.ErrorIs(t, (*model.Model)(nil).Validate(), model.ErrInvalid)
}

func TestEmptyAndInfeasibleModelsAreValid(t *testing.T) {
	require.NoError(t, new(model.Model).Validate())
	m := sample()
	m.Variables[1].Lower = 5
	m.AddRow("", 1, 0)
	assert.NoError(t, m.Validate())
}
