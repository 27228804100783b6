package bnb_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

// chain has the given size, and nothing that presolve could remove.
func chain(variables, rows int) *model.Model {
	m := model.New()
	for range variables {
		v := m.Continuous("", -inf, inf)
		m.AddProduct(2, v, v)
		m.AddProduct(1, v, max(v-1, 0))
	}
	for r := range rows {
		m.AddRow("", 1, inf, model.Var(r%variables).Times(1), model.Var((r+1)%variables).Times(float64(1+r)))
	}
	return m
}

func TestRefusesAHugeModelBeforeAllocating(t *testing.T) {
	assert.GreaterOrEqual(t, bnb.MaxVariables, 3000)
	assert.GreaterOrEqual(t, bnb.MaxRows, 10000)
	for word, m := range map[string]*model.Model{"variables": chain(bnb.MaxVariables+1, 1), "rows": chain(1000, bnb.MaxRows+1)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := bnb.Solve(t.Context(), m, bnb.Options{})
		runtime.ReadMemStats(&after)
		require.ErrorIs(t, err, bnb.ErrTooLarge)
		require.ErrorContains(t, err, word)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1000*(len(m.Variables)+len(m.Rows))), "nothing dense")
	}
}

func TestRefusesANonconvexModelNamingAVariable(t *testing.T) {
	for name, bend := range map[string]func(m *model.Model, x, y model.Var){
		"concave":         func(m *model.Model, x, _ model.Var) { m.AddProduct(-1, x, x) },
		"barely concave":  func(m *model.Model, x, _ model.Var) { m.AddProduct(-1e-5, x, x) },
		"bilinear":        func(m *model.Model, x, y model.Var) { m.AddProduct(1, x, y) },
		"general integer": func(m *model.Model, x, _ model.Var) { m.Variables[x].Kind = model.Integer; m.AddProduct(-1, x, x) },
		"saddle": func(m *model.Model, x, y model.Var) {
			m.AddProduct(1, x, x)
			m.AddProduct(2.001, x, y)
			m.AddProduct(1, y, y)
		},
		"on an equality": func(m *model.Model, x, y model.Var) {
			m.AddProduct(1, x, y)
			m.AddRow("", 0, 0, x.Times(1), y.Times(1))
		},
		"off an indicator's equality": func(m *model.Model, x, y model.Var) {
			m.AddProduct(1, x, y)
			m.AddIndicator("", model.Condition{Var: m.Binary("")}, 0, 0, x.Times(1), y.Times(-1))
		},
	} {
		m := chain(3, 2)
		bend(m, m.Continuous("culprit", -5, 5), m.Continuous("culprit too", -5, 5))
		_, err := bnb.Solve(t.Context(), m, bnb.Options{})
		require.ErrorIs(t, err, bnb.ErrNonconvex, name)
		require.ErrorContains(t, err, "culprit", name)
		assert.EqualError(t, bnb.CheckConvexity(m), err.Error(), name)
	}
}

func TestRefusesToMaximiseAConvexObjective(t *testing.T) {
	m := chain(3, 2)
	require.NoError(t, bnb.CheckConvexity(m))
	m.Maximize = true
	_, err := bnb.NewSolver(m, bnb.Options{})
	assert.ErrorIs(t, err, bnb.ErrNonconvex)
}

func TestRefusesAnEditThatEndsConvexity(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", -1, 1), m.Continuous("y", -1, 1)
	m.AddProduct(1, x, y)
	r := m.AddRow("", 0, 0, x.Times(1), y.Times(-1))
	solver, err := bnb.NewSolver(m, bnb.Options{})
	require.NoError(t, err)
	err = solver.SetRowBounds(r, -2, 2)
	if err == nil {
		_, err = solver.Solve(t.Context())
	}
	require.ErrorIs(t, err, bnb.ErrNonconvex)

	require.NoError(t, solver.SetRowBounds(r, 1, 1))
	got, err := solver.Solve(t.Context())
	require.NoError(t, err)
	assert.InDelta(t, -0.25, got.Objective, 1e-9)
}

func TestRefusesAMalformedModel(t *testing.T) {
	for _, m := range []*model.Model{nil, {Constant: math.NaN()}, {Quadratic: []model.Product{{I: 1}}}} {
		_, err := bnb.Solve(t.Context(), m, bnb.Options{})
		require.ErrorIs(t, err, model.ErrInvalid)
		assert.ErrorIs(t, bnb.CheckConvexity(m), model.ErrInvalid)
	}
}

func TestRefusesSenselessOptionsByName(t *testing.T) {
	for name, opts := range map[string]bnb.Options{
		"Threads": {Threads: -1}, "TimeLimit": {TimeLimit: -1}, "NodeLimit": {NodeLimit: -1}, "MemoryLimit": {MemoryLimit: -1},
		"Gap": {Gap: math.NaN()}, "AbsGap": {AbsGap: -1}, "Start": {Start: []float64{1}},
	} {
		_, err := bnb.Solve(t.Context(), chain(3, 2), opts)
		require.ErrorIs(t, err, bnb.ErrOptions, name)
		assert.ErrorContains(t, err, name)
	}
}

func TestARefusedEditChangesNothing(t *testing.T) {
	m, nan := chain(3, 2), math.NaN()
	solver, err := bnb.NewSolver(m, bnb.Options{})
	require.NoError(t, err)
	for k, err := range []error{
		solver.SetCost(3, 1), solver.SetCost(-1, 1), solver.SetCost(0, nan), solver.SetCost(0, inf), solver.SetConstant(nan),
		solver.SetBounds(3, 0, 1), solver.SetBounds(0, 5, nan), solver.SetBounds(0, inf, inf),
		solver.SetRowBounds(2, 0, 1), solver.SetRowBounds(-1, 0, 1), solver.SetRowBounds(0, nan, -5),
		solver.SetStart([]float64{1}), solver.SetStart([]float64{0, inf, 0}),
		solver.SetShift([]model.Var{0}, []int{0, 1}), solver.SetShift([]model.Var{0, 1, 3}, []int{0, 1}),
		solver.SetShift([]model.Var{0, 1, 2}, []int{0, 2}),
	} {
		require.Error(t, err, "edit %d", k)
	}
	got, err := solver.Solve(t.Context())
	require.NoError(t, err)
	requireSameOptimum(t, solveWith(t, m, setting{}), got)
}
