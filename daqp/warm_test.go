package daqp_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/daqp"
)

// varied returns p with other costs and bounds. Equalities open, inequalities close, and bounds vanish.
func (p qp) varied(random *rand.Rand) qp {
	vary := func(lower, upper []float64) ([]float64, []float64) {
		lower, upper = slices.Clone(lower), slices.Clone(upper)
		for i := range lower {
			switch step := float64(random.IntN(5) - 2); random.IntN(12) {
			case 0, 1:
				lower[i], upper[i] = lower[i]+step, upper[i]+step
			case 2:
				lower[i] = -inf
			case 3:
				upper[i] = inf
			case 4:
				lower[i], upper[i] = step, step
			}
		}
		return lower, upper
	}
	p.F = slices.Clone(p.F)
	p.F[random.IntN(len(p.F))] *= float64(random.IntN(5) - 2)
	p.Lower, p.Upper = vary(p.Lower, p.Upper)
	p.RowLower, p.RowUpper = vary(p.RowLower, p.RowUpper)
	p.name += ", varied"
	return p
}

func (p qp) load(t *testing.T, solver *daqp.Solver) {
	t.Helper()
	require.NoError(t, solver.SetLinear(p.F))
	require.NoError(t, solver.SetBounds(p.Lower, p.Upper))
	require.NoError(t, solver.SetRowBounds(p.RowLower, p.RowUpper))
}

func TestResolvesAgreeWithTheOracle(t *testing.T) {
	for p, random := range smallQPs {
		solver := newSolver(t, p, daqp.Settings{})
		solve(t, solver)
		for range 3 {
			next := p.varied(random)
			next.load(t, solver)
			next.requireRight(t, solve(t, solver))
		}
	}
}

func TestAnyWarmStartIsHarmless(t *testing.T) {
	for p, random := range smallQPs {
		var start []daqp.Active
		for _, i := range random.Perm(p.constraints())[:random.IntN(p.constraints()+1)] {
			_, lower, upper, _ := p.constraint(i)
			if atUpper := random.IntN(2) == 0; atUpper && upper < inf || !atUpper && lower > -inf {
				start = append(start, daqp.Active{Index: i, Upper: atUpper})
			}
		}
		solver := newSolver(t, p, daqp.Settings{})
		require.NoError(t, solver.WarmStart(start), "%v", p)
		p.requireRight(t, solve(t, solver))
	}
}

func TestASnapshotServesAnyLaterData(t *testing.T) {
	for p, random := range smallQPs {
		solver := newSolver(t, p, daqp.Settings{})
		solve(t, solver)
		snapshot := solver.Snapshot()
		for range 2 {
			next := p.varied(random)
			next.load(t, solver)
			solve(t, solver)
			require.NoError(t, solver.Restore(snapshot))
			next.requireRight(t, solve(t, solver))
		}
	}
}

func TestTheOptimalWorkingSetNeedsNoPivots(t *testing.T) {
	p := dense(25, 60, 3)
	solver := newSolver(t, p, daqp.Settings{})
	cold := solve(t, solver)
	optimal, snapshot := slices.Clone(cold.WorkingSet), solver.Snapshot()
	requirePivots := func(want int, after string) {
		got := solve(t, solver)
		require.Equal(t, want, got.Iterations, after)
		require.ElementsMatch(t, optimal, got.WorkingSet, after)
		p.requireKKT(t, got)
	}
	wander := func() {
		dense(25, 60, 4).load(t, solver)
		require.Positive(t, solve(t, solver).Iterations)
		p.load(t, solver)
	}
	requirePivots(0, "a solve")
	for range 2 {
		wander()
		require.NoError(t, solver.Restore(snapshot))
		requirePivots(0, "Restore")
	}
	wander()
	require.NoError(t, solver.WarmStart(optimal))
	requirePivots(0, "WarmStart")
	solver.Reset()
	requirePivots(cold.Iterations, "Reset")
}

// Thousands of updates of one factor must not let rounding pile up.
func TestALongRunOfResolvesStaysAccurate(t *testing.T) {
	p := dense(20, 50, 5)
	solver := newSolver(t, p, daqp.Settings{})
	for seed := range 200 {
		other := dense(20, 50, seed)
		other.H, other.A = p.H, p.A
		other.load(t, solver)
		got := solve(t, solver)
		require.Equal(t, daqp.Optimal, got.Status)
		other.requireKKT(t, got)
	}
}

func TestAResolveAllocatesNothing(t *testing.T) {
	ctx, definite := context.Background(), dense(20, 50, 6)
	linear := definite
	linear.H = nil
	for name, p := range map[string]qp{"definite": definite, "linear": linear} {
		solver, data, pivots := newSolver(t, p, daqp.Settings{}), []qp{dense(20, 50, 7), p}, 0
		allocations := testing.AllocsPerRun(5, func() {
			for _, next := range data {
				_, _, _ = solver.SetLinear(next.F), solver.SetBounds(next.Lower, next.Upper), solver.SetRowBounds(next.RowLower, next.RowUpper)
				got, _ := solver.Solve(ctx)
				pivots += got.Iterations
			}
		})
		assert.Zero(t, allocations, name)
		assert.Greater(t, pivots, 100, name)
	}
}

func TestAStoppedSolveHasAValidBound(t *testing.T) {
	p := dense(30, 90, 8)
	full := solve(t, newSolver(t, p, daqp.Settings{}))

	got := solve(t, newSolver(t, p, daqp.Settings{MaxIterations: 5}))
	assert.Equal(t, daqp.IterationLimit, got.Status)
	assert.LessOrEqual(t, got.Iterations, 5)
	assert.Less(t, got.Bound, full.Objective)
}

func TestCancellationIsSeenInsideASolve(t *testing.T) {
	p := dense(150, 450, 9)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	solver := newSolver(t, p, daqp.Settings{OnPivot: func(daqp.Pivot) { cancel() }})
	stopped, err := solver.Solve(ctx)
	require.NoError(t, err)
	require.Equal(t, daqp.Interrupted, stopped.Status)

	resumed := solve(t, solver)
	require.Equal(t, daqp.Optimal, resumed.Status)
	p.requireKKT(t, resumed)
	assert.Less(t, stopped.Bound, resumed.Objective)
}
