package bnb_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/heuristics"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/model"
)

func solved(t *testing.T, solver *bnb.Solver) bnb.Result {
	t.Helper()
	result, err := solver.Solve(t.Context())
	require.NoError(t, err)
	return result
}

func solverFor(t *testing.T, m *model.Model, options bnb.Options) *bnb.Solver {
	t.Helper()
	solver, err := bnb.NewSolver(m, options)
	require.NoError(t, err)
	return solver
}

func TestASolverRecoversFromItsMemoryLimit(t *testing.T) {
	m := familyInstance(t, instances.Spec{Family: "qubo", Size: 40, Seed: 1})
	solver := solverFor(t, m, bnb.Options{Threads: 1, MemoryLimit: 1 << 14, Disable: bnb.Tightening})
	require.Equal(t, bnb.MemoryLimit, solved(t, solver).Status)
	for j := range 37 {
		require.NoError(t, solver.SetBounds(model.Var(j), 0, 0))
	}
	require.Equal(t, bnb.Optimal, solved(t, solver).Status)
}

func TestNodesThatChangeWorkersDoNotPileUpAcrossSolves(t *testing.T) {
	m := familyInstance(t, instances.Spec{Family: "qubo", Size: 24, Seed: 1})
	solver := solverFor(t, m, bnb.Eager(bnb.Options{Threads: 4, Deterministic: true, MemoryLimit: 8 << 20, Disable: bnb.Tightening}))
	first := solved(t, solver).Stats
	require.Zero(t, first.FactorsRebuilt)
	for range 12 {
		solver.Reset()
		again := solved(t, solver).Stats
		require.Equal(t, []int64{first.Nodes, 0}, []int64{again.Nodes, again.FactorsRebuilt})
	}
}

func TestADeterministicRunRepeatsUnderMemoryPressureAndReportsValidBounds(t *testing.T) {
	m := familyInstance(t, instances.Spec{Family: "qubo", Size: 36, Seed: 2})
	var outcomes []bnb.Stats
	for _, every := range []int{1, 3, 7} {
		calls, highest := 0, math.Inf(-1)
		options := bnb.Options{Threads: 4, Deterministic: true, MemoryLimit: 1 << 20, Disable: bnb.Tightening, ProgressInterval: 1}
		options.Progress = func(p bnb.Progress) {
			calls, highest = calls+1, max(highest, p.Bound)
			if calls%every == 0 {
				runtime.Gosched()
			}
		}
		result, err := bnb.Solve(t.Context(), m, options)
		require.NoError(t, err)
		require.LessOrEqual(t, highest, result.Objective)
		require.Positive(t, result.Stats.FactorsRebuilt)
		require.Equal(t, 4, result.Stats.Workers)
		result.Stats.Elapsed = 0
		outcomes = append(outcomes, result.Stats)
	}
	require.Len(t, slices.Compact(outcomes), 1)
}

func TestASearchKeptPastItsCallDoesNothing(t *testing.T) {
	m, _, _ := generator()
	var kept heuristics.Search
	keep := heuristics.Func(func(search heuristics.Search) { kept = search })
	_, err := bnb.Solve(t.Context(), m, bnb.Options{Heuristics: []heuristics.Heuristic{keep}})
	require.NoError(t, err)
	require.Equal(t, heuristics.Attempt{}, kept.Try([]float64{1, math.NaN()}))
	require.Nil(t, kept.Relaxed())
	require.Nil(t, kept.Best())
}

func TestARowAmongSwitchesHoldsOnceAllButOneAreFixed(t *testing.T) {
	m := model.New()
	var switches []model.Term
	for _, gain := range []float64{2, 4} {
		x, on := m.Continuous("", 0, 10), m.Binary("")
		m.AddProduct(1, x, x)
		m.AddCost(-gain, x)
		m.AddRow("", math.Inf(-1), 0, x.Times(1), on.Times(-1e6))
		switches = append(switches, on.Times(1))
	}
	m.AddRow("", math.Inf(-1), 1, switches...)
	for _, disable := range []bnb.Technique{0, bnb.Presolve} {
		solver := solverFor(t, m, bnb.Options{Disable: disable})
		require.NoError(t, solver.SetBounds(switches[0].Var, 1, 1))
		result := solved(t, solver)
		require.Equal(t, bnb.Optimal, result.Status)
		require.InDelta(t, -1, result.Objective, 1e-8)
	}
}

func TestNewCoefficientsKeepTheWarmStart(t *testing.T) {
	m := familyInstance(t, instances.Spec{Family: "kkt", Size: 30, Condition: 100, Seed: 1})
	solver := solverFor(t, m, bnb.Options{Engine: bnb.Dense})
	cold := solved(t, solver).Stats.Iterations
	term := m.Rows[0].Terms[0]
	require.NoError(t, solver.SetCoefficient(0, term.Var, term.Coef*1.0001))
	require.NoError(t, solver.SetProduct(0, m.Quadratic[0].Coef*1.0001))
	require.Less(t, solved(t, solver).Stats.Iterations, cold/3)
}

// H is convex only on the equality, so the dense engine stays in use when the cuts come, and its leaves have multipliers on them.
func TestALeafOutlivesTheCutsThatClosedIt(t *testing.T) {
	m := model.New()
	a, b, c := m.Continuous("a", -1.5, 1.5), m.Continuous("b", 3.25, math.Inf(1)), m.Integer("c", -4, -2)
	d, e, f := m.Continuous("d", -3.5, 1.5), m.Integer("e", -2, 0), m.Integer("f", -3, -1)
	m.Quadratic = []model.Product{
		{I: f, J: f, Coef: 1}, {I: c, J: c, Coef: 0.5}, {I: e, J: e, Coef: -1.75}, {I: a, J: a, Coef: -1.5},
		{I: d, J: d, Coef: -7.5}, {I: b, J: b, Coef: 1}, {I: a, J: d, Coef: -8}, {I: c, J: d, Coef: -4},
		{I: e, J: d, Coef: -8}, {I: c, J: a, Coef: -2}, {I: e, J: a, Coef: -4}, {I: c, J: e, Coef: -2},
	}
	for j, cost := range []float64{-10, 1, 0, 0, 1, -11} {
		m.AddCost(cost, model.Var(j))
	}
	m.AddRow("", math.Inf(-1), -16, c.Times(2), e.Times(-3), d.Times(4), b.Times(-2))
	m.AddRow("", 14, 14, d.Times(-4), a.Times(-2), c.Times(-1), e.Times(-2))
	m.AddRow("", 3.5, math.Inf(1), d.Times(-4))
	solver, err := bnb.NewSolver(m, bnb.Eager(bnb.Options{Threads: 1}))
	require.NoError(t, err)
	require.NoError(t, solver.SetShift([]model.Var{-1, -1, -1, f, a, c}, []int{1, 2, 2}))
	first, err := solver.Solve(t.Context())
	require.NoError(t, err)
	again, err := solver.Solve(t.Context())
	require.NoError(t, err)
	require.Equal(t, bnb.Optimal, again.Status)
	require.InDelta(t, first.Objective, again.Objective, 1e-6)
}
