package bnb_test

import (
	"context"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

func TestSeparateSolversShareOneModel(t *testing.T) {
	for _, m := range examples(51000, 1, 1) {
		var group sync.WaitGroup
		for k := range 4 {
			group.Go(func() {
				v, _ := exercise{Model: m, Setting: setting{Threads: 1 + k%2, Eager: k >= 2}}.run()
				assert.Less(t, v.grade, honest, "%s: %v", m.Name, v)
			})
		}
		group.Wait()
	}
}

func TestTheCallersDataAreNeitherChangedNorKept(t *testing.T) {
	for _, m := range examples(52000, 3, 1) {
		original, start := m.Clone(), slices.Repeat([]float64{0.75}, len(m.Variables))
		want := solveWith(t, m, setting{Threads: 1, Start: start})
		solver, err := bnb.NewSolver(m, bnb.Options{Threads: 1, Start: start})
		require.NoError(t, err)
		require.NoError(t, solver.SetCost(0, 99))
		require.NoError(t, solver.SetBounds(0, 0, 0))
		require.Equal(t, original, m)
		require.Equal(t, slices.Repeat([]float64{0.75}, len(start)), start)

		require.NoError(t, solver.SetCost(0, m.Variables[0].Cost))
		require.NoError(t, solver.SetBounds(0, m.Variables[0].Lower, m.Variables[0].Upper))
		for _, row := range m.Rows {
			clear(row.Terms)
		}
		clear(m.Variables)
		clear(m.Quadratic)
		got, err := solver.Solve(t.Context())
		require.NoError(t, err)
		requireSameOptimum(t, want, got, describe(original))
	}
}

func TestAWarmSolverAllocatesNothing(t *testing.T) {
	ctx := context.Background()
	for _, family := range problems.Small() {
		m := family.Example(1)
		solver, err := bnb.NewSolver(m, bnb.Options{Threads: 1})
		require.NoError(t, err)
		var got bnb.Result
		cycle := func() {
			for step := range 3 {
				_ = solver.SetCost(0, m.Variables[0].Cost*float64(1+step))
				got, err = solver.Solve(ctx)
			}
		}
		for range 10 {
			cycle()
		}
		allocations := testing.AllocsPerRun(5, cycle)
		require.NoError(t, err)
		if got.Status != bnb.Unbounded { // a ray is confirmed in extended precision, which allocates
			assert.Zero(t, allocations, "%s: %+v\n%s", family.Name, got.Stats, describe(m))
		}
	}
}

func TestTheEmptyModelIsWorthItsConstant(t *testing.T) {
	got, err := bnb.Solve(t.Context(), &model.Model{Constant: 3}, bnb.Options{})
	require.NoError(t, err)
	assert.Equal(t, bnb.Optimal, got.Status)
	assert.Equal(t, []float64{3, 3, 0}, []float64{got.Objective, got.Bound, got.Gap})
}
