package instances

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

func generate(t *testing.T, spec Spec) *model.Model {
	t.Helper()
	m, err := Generate(spec)
	require.NoError(t, err)
	return m
}

func TestTheSeedDecidesTheModel(t *testing.T) {
	for _, family := range Families() {
		first, other := generate(t, Spec{Family: family.Name, Seed: 1}), generate(t, Spec{Family: family.Name, Seed: 2})
		assert.Equal(t, first, generate(t, Spec{Family: family.Name, Seed: 1}), family.Name)
		other.Name = first.Name
		assert.NotEqual(t, first, other, family.Name)
	}
}

func TestNamesAreUnique(t *testing.T) {
	for _, family := range Families() {
		m := generate(t, Spec{Family: family.Name, States: family.State != nil})
		names := map[string]bool{"": true}
		for _, v := range m.Variables {
			names[v.Name] = true
		}
		for _, row := range m.Rows {
			names[row.Name] = true
		}
		assert.Len(t, names, 1+len(m.Variables)+len(m.Rows), family.Name)
	}
}

func TestBadSpecsAreRefusedWithTheCause(t *testing.T) {
	for cause, spec := range map[string]Spec{
		"the families are cartpole, ": {Family: "cart"},
		"size from 1 to 100, not -1":  {Family: "cartpole", Size: -1},
		"size from 1 to 100, not 101": {Family: "cartpole", Size: 101},
		"has no states":               {Family: "qubo", States: true},
		"no singular variant":         {Family: "satellite", Singular: true},
		"takes no count":              {Family: "pwa", Count: 2},
		"count from 1 to 4, not 5":    {Family: "subset", Size: 4, Count: 5},
		"takes no condition number":   {Family: "random", Condition: 10},
		"not NaN":                     {Family: "kkt", Condition: math.NaN()},
		"state (x1, x2)":              {Family: "pwa", Initial: []float64{1}},
		"finite initial state":        {Family: "vehicle", Initial: []float64{math.Inf(1)}},
		"overflows":                   {Family: "vehicle", Initial: []float64{1e300}},
	} {
		_, err := Generate(spec)
		require.ErrorIs(t, err, ErrSpec, cause)
		assert.ErrorContains(t, err, cause)
	}
}

func conditionNumber(t *testing.T, m *model.Model) float64 {
	t.Helper()
	hessian := mat.NewSymDense(len(m.Variables), nil)
	for _, p := range m.Quadratic {
		if p.I == p.J {
			p.Coef *= 2
		}
		hessian.SetSym(int(p.I), int(p.J), p.Coef)
	}
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(hessian, false))
	values := eigen.Values(nil)
	return values[len(values)-1] / values[0]
}

func TestConditionNumbers(t *testing.T) {
	assert.InEpsilon(t, 1e4, conditionNumber(t, generate(t, Spec{Family: "random"})), 1e-6)
	assert.InEpsilon(t, 1e8, conditionNumber(t, generate(t, Spec{Family: "kkt", Condition: 1e8})), 1e-6)
	// The published figures for the aircraft, to their one digit.
	assert.InDelta(t, 6e10, conditionNumber(t, generate(t, Spec{Family: "afti16", Size: 5})), 0.5e10)
	assert.InDelta(t, 2e13, conditionNumber(t, generate(t, Spec{Family: "afti16", Size: 30})), 0.5e13)
}

func TestThePlantedPointIsFeasible(t *testing.T) {
	m, optimum := kktWithOptimum(Spec{Size: 12}, rand.New(rand.NewPCG(1, 2)))
	assert.NoError(t, m.Check(optimum, 1e-12))
}
