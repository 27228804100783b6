package bnb_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

// tangled ties the blocks of a large model together with squares, which puts it beyond the oracle.
func tangled(seed int) *model.Model {
	m, random := problems.Large()[0].Example(seed), seeded(seed)
	for range 6 {
		i, j := model.Var(random.IntN(len(m.Variables))), model.Var(random.IntN(len(m.Variables)))
		m.AddProduct(senseOf(m), i, i)
		m.AddProduct(senseOf(m)*oneOf(random, -2.0, 2), i, j)
		m.AddProduct(senseOf(m), j, j)
	}
	return m
}

func solveWith(t *testing.T, m *model.Model, s setting) bnb.Result {
	t.Helper()
	got, err := bnb.Solve(t.Context(), m, s.options())
	require.NoError(t, err)
	require.Equal(t, verdict{}, judgePoint(m, got))
	return got
}

// requireSameOptimum allows each result its gap, and as much again for what the feasibility tolerance is worth.
func requireSameOptimum(t *testing.T, want, got bnb.Result, context ...any) {
	t.Helper()
	require.Contains(t, []bnb.Status{bnb.Optimal, bnb.Infeasible, bnb.Unbounded}, want.Status, context...)
	require.Equal(t, want.Status.String(), got.Status.String(), context...)
	if want.Status == bnb.Optimal {
		require.InDelta(t, want.Objective, got.Objective, 4*defaultGap*(1+math.Abs(want.Objective)), context...)
	}
}

func TestRewritingAModelLeavesItsOptimumAlone(t *testing.T) {
	for seed := range 8 {
		m := tangled(seed)
		want := solveWith(t, m, setting{Threads: 1})
		for _, rewrite := range problems.Rewrites() {
			got := solveWith(t, rewrite.Of(m).Example(seed), setting{Threads: 1})
			requireSameOptimum(t, want, got, "seed %d, %s", seed, rewrite.Name)
		}
	}
}

func TestRewrittenSmallModelsAgreeWithTheOracle(t *testing.T) {
	for k, m := range examples(30000, 3, 0) {
		for _, rewrite := range problems.Rewrites() {
			requireRight(t, exercise{Model: rewrite.Of(m).Example(k), Setting: setting{Threads: 1}})
		}
	}
}

func TestThreadsLeaveTheOptimumAlone(t *testing.T) {
	for seed := 100; seed < 108; seed++ {
		m := tangled(seed)
		want := solveWith(t, m, setting{Threads: 1})
		for _, s := range []setting{{Threads: 2}, {Threads: 8, Eager: true}, {Threads: 3, Eager: true, Deterministic: true}} {
			requireSameOptimum(t, want, solveWith(t, m, s), "seed %d, %+v", seed, s)
		}
	}
}

func TestAnEditedSolverAgreesWithAFreshSolve(t *testing.T) {
	for seed := 200; seed < 206; seed++ {
		ex := exercise{Model: tangled(seed), Setting: setting{Threads: 1 + seed%2, Eager: seed%3 == 0}}.withRounds(seeded(seed), 4)
		solver, err := bnb.NewSolver(ex.Model, ex.Setting.options())
		require.NoError(t, err)
		if ex.ShiftVariables != nil {
			require.NoError(t, solver.SetShift(ex.ShiftVariables, ex.ShiftRows))
		}
		for k, round := range ex.Rounds {
			for _, e := range round {
				e.onModel(ex.Model)
				require.NoError(t, e.onSolver(solver))
			}
			got, err := solver.Solve(t.Context())
			require.NoError(t, err)
			require.Equal(t, verdict{}, judgePoint(ex.Model, got))
			requireSameOptimum(t, solveWith(t, ex.Model, setting{Threads: 1}), got, "seed %d, round %d", seed, k)
		}
	}
}

func TestRunsRepeatExactly(t *testing.T) {
	for name, s := range map[string]setting{
		"one thread":        {Threads: 1},
		"one thread, eager": {Threads: 1, Eager: true},
		"two threads":       {Threads: 2, Deterministic: true},
		"eight, eager":      {Threads: 8, Deterministic: true, Eager: true},
		"stopped early":     {Threads: 4, Deterministic: true, Eager: true, NodeLimit: 150},
	} {
		for _, m := range examples(31000, 0, 2) {
			first, second := solveWith(t, m, s), solveWith(t, m, s)
			first.Stats.Elapsed, second.Stats.Elapsed = 0, 0
			require.Equal(t, first, second, "%s on %s", name, m.Name)
		}
	}
}
