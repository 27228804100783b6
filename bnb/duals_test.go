package bnb_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/reformulate/restate"
	"github.com/miqp/miqp/model"
)

// dispatch meets a demand of 70 from a unit that gives up to 50 at 10 each, and one at 30 each that costs 100 to start.
func dispatch() (m *model.Model, on model.Var) {
	m = model.New()
	cheap, dear, on := m.Continuous("cheap", 0, 50), m.Continuous("dear", 0, inf), m.Binary("on")
	m.Variables[cheap].Cost, m.Variables[dear].Cost, m.Variables[on].Cost = 10, 30, 100
	m.AddRow("demand", 70, 70, cheap.Times(1), dear.Times(1))
	m.AddRow("capacity", -inf, 0, dear.Times(1), on.Times(-80))
	m.AddIndicator("idle", model.Condition{Var: on}, 0, 0, dear.Times(1))
	return m, on
}

func TestThePriceIsTheCostOfTheLastUnitThatRuns(t *testing.T) {
	m, on := dispatch()
	assert.Nil(t, solveWith(t, m, setting{}).RowDuals)
	asked := solved(t, solverFor(t, m, bnb.Options{FixedDuals: true}))
	m.Variables[on].Lower = 1
	for _, got := range []bnb.Result{asked, solveWith(t, m, setting{})} {
		assert.InDeltaSlice(t, []float64{30, 0, 0}, got.RowDuals, 1e-9)
		assert.InDeltaSlice(t, []float64{-20, 0, 100}, got.ReducedCosts, 1e-9)
	}
}

func TestNoDualsLeavesThemOutOfTheSameAnswer(t *testing.T) {
	plain := model.New()
	x := plain.Continuous("x", 0, inf)
	plain.AddProduct(1, x, x)
	plain.AddRow("least", 2, inf, x.Times(1))
	mixed, _ := dispatch()
	for _, m := range []*model.Model{plain, mixed} {
		for _, engine := range []bnb.Engine{bnb.Automatic, bnb.Sparse} {
			options := bnb.Options{Engine: engine, FixedDuals: true}
			with, err := bnb.Solve(t.Context(), m, options)
			require.NoError(t, err)
			require.NotEmpty(t, with.RowDuals)
			options.NoDuals = true
			without, err := bnb.Solve(t.Context(), m, options)
			require.NoError(t, err)
			assert.InDeltaSlice(t, with.X, without.X, 1e-6)
			assert.Nil(t, without.RowDuals)
			assert.Nil(t, without.ReducedCosts)
		}
	}
}

func TestFixedDualsMeetTheKKTConditionsAtThePoint(t *testing.T) {
	checked := 0
	for k, m := range examples(61000, 6, 1) {
		want := solveWith(t, m, setting{Threads: 1})
		got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Engine: engines[k%2], FixedDuals: true})
		require.NoError(t, err)
		requireSameOptimum(t, want, got, describe(m))
		if got.Status == bnb.Optimal {
			fixed := restate.Fixed(m, got.X)
			require.NoError(t, fixed.Check(got.X, model.Tolerance), describe(m))
			require.Equal(t, verdict{}, judgeMultipliers(fixed, got), describe(m))
			checked++
		}
	}
	assert.Greater(t, checked, 50)
}

func TestAStartAtANodeLimitMovesToThePointThatItsDualsBelongTo(t *testing.T) {
	m, _ := endless()
	for r := range m.Rows {
		m.Rows[r].Lower = -inf
		m.AddCost(1, model.Var(len(m.Variables)-1-r))
	}
	got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, NodeLimit: 1, Start: make([]float64, len(m.Variables)), FixedDuals: true})
	require.NoError(t, err)
	assert.Equal(t, verdict{}, judgeMultipliers(restate.Fixed(m, got.X), got))
	assert.Less(t, got.Objective, m.Constant)
}
