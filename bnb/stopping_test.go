package bnb_test

import (
	"context"
	"iter"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/clock"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

// endless is a market split that no search finishes: the misses are zero at one planted point in 2^50.
// Every point is feasible once the misses take up the slack.
func endless() (*model.Model, oracle.Answer) {
	const binaries, sums = 50, 7
	m, random := &model.Model{Constant: 7}, seeded(1)
	var planted []float64
	for range binaries {
		m.Binary("")
		planted = append(planted, float64(random.IntN(2)))
	}
	for range sums {
		miss := m.Continuous("", -inf, inf)
		m.AddProduct(1, miss, miss)
		terms, total := []model.Term{miss.Times(1)}, 0.0
		for j := range binaries {
			share := float64(random.IntN(100))
			terms, total = append(terms, model.Var(j).Times(share)), total+share*planted[j]
		}
		m.AddRow("", total, total, terms...)
	}
	return m, oracle.Answer{Status: oracle.Optimal, Objective: m.Constant}
}

// requireStop solves the endless model, and expects the best point that was reported and a valid bound.
func requireStop(ctx context.Context, t *testing.T, opts bnb.Options, want bnb.Status) bnb.Result {
	t.Helper()
	m, exact := endless()
	best, observe := inf, opts.Progress
	opts.Progress = func(p bnb.Progress) {
		best = min(best, p.Objective)
		if observe != nil {
			observe(p)
		}
	}
	got, err := bnb.Solve(ctx, m, opts)
	require.NoError(t, err)
	v := judge(m, exact, got, defaultGap)
	require.Equal(t, want.String(), v.kind, v.detail)
	assert.LessOrEqual(t, got.Objective, best)
	if got.X != nil && got.Bound > -inf {
		assert.InDelta(t, (got.Objective-got.Bound)/got.Objective, got.Gap, 1e-12)
	}
	return got
}

// threadCounts yields serial and parallel options, and checks after each that no goroutine is left.
func threadCounts(t *testing.T) iter.Seq[bnb.Options] {
	t.Helper()
	return func(yield func(bnb.Options) bool) {
		for _, s := range []setting{{Threads: 1}, {Threads: 4, Eager: true}, {Threads: 4, Eager: true, Deterministic: true}} {
			t.Logf("with %+v", s)
			before := runtime.NumGoroutine()
			if !yield(s.options()) {
				return
			}
			requireGoroutines(t, before)
		}
	}
}

// requireGoroutines allows a moment, since a goroutine is still counted just after it has signalled its end.
func requireGoroutines(t *testing.T, most int) {
	t.Helper()
	for tries := 0; runtime.NumGoroutine() > most && tries < 2000; tries++ {
		time.Sleep(time.Millisecond)
	}
	require.LessOrEqual(t, runtime.NumGoroutine(), most, "a goroutine outlived the solve")
}

func TestStopsAtTheNodeLimit(t *testing.T) {
	for opts := range threadCounts(t) {
		opts.NodeLimit = 3000
		got := requireStop(t.Context(), t, opts, bnb.NodeLimit)
		assert.NotNil(t, got.X)
		assert.Less(t, got.Stats.Nodes, opts.NodeLimit+int64(opts.Threads))
		assert.Greater(t, got.Stats.Nodes, opts.NodeLimit*9/10, "workers in step stop a round short at most")
	}
}

func TestStopsAtTheTimeLimit(t *testing.T) {
	for opts := range threadCounts(t) {
		for _, limit := range []time.Duration{time.Nanosecond, 20 * time.Millisecond} {
			limited := opts
			limited.TimeLimit = limit
			assert.Less(t, requireStop(t.Context(), t, limited, bnb.TimeLimit).Stats.Elapsed, *patience)

			ctx, cancel := context.WithTimeout(t.Context(), limit)
			assert.Less(t, requireStop(ctx, t, opts, bnb.TimeLimit).Stats.Elapsed, *patience)
			cancel()
		}
	}
}

// The clock ticks at each look, so a solve that holds its limit ends a few looks after it.
func TestTheTimeLimitIsHeldToAFewLooksAtTheClock(t *testing.T) {
	const tick = time.Minute
	for opts := range threadCounts(t) {
		for _, looks := range []int{3, 300, 3000} {
			simulated := clock.Simulated(tick)
			opts.TimeLimit = time.Duration(looks) * tick
			got := requireStop(clock.With(t.Context(), simulated), t, opts, bnb.TimeLimit)
			assert.GreaterOrEqual(t, got.Stats.Elapsed, opts.TimeLimit)
			assert.LessOrEqual(t, simulated.Elapsed(), opts.TimeLimit+time.Duration(8*opts.Threads)*tick)
		}
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	for opts := range threadCounts(t) {
		ctx, cancel := context.WithCancel(t.Context())
		opts.ProgressInterval = time.Millisecond
		opts.Progress = func(p bnb.Progress) {
			if p.Nodes > 500 && p.Objective < inf {
				cancel()
			}
		}
		assert.NotNil(t, requireStop(ctx, t, opts, bnb.Interrupted).X)
		assert.Zero(t, requireStop(ctx, t, opts, bnb.Interrupted).Stats.Nodes, "cancelled before it began")
		cancel()
	}
}

func TestStopsAtTheMemoryLimit(t *testing.T) {
	for opts := range threadCounts(t) {
		m, _ := endless()
		opts.MemoryLimit, opts.Start = 1<<10, make([]float64, len(m.Variables))
		for r, row := range m.Rows {
			opts.Start[len(m.Variables)-len(m.Rows)+r] = row.Lower
		}
		got := requireStop(t.Context(), t, opts, bnb.MemoryLimit)
		assert.LessOrEqual(t, got.Objective, m.Objective(opts.Start), "a feasible start must be kept")
	}
}

func TestEveryEarlyStopHasAValidBound(t *testing.T) {
	stops := map[bnb.Status]int{}
	for k, m := range examples(40000, 3, 3) {
		random := seeded(k)
		for range 4 {
			stops[requireRight(t, exercise{Model: m, Setting: anySetting(random).withLimit(random)}).Status]++
		}
	}
	assert.Greater(t, stops[bnb.NodeLimit], 20)
}

// A solve that was cut short must leave nothing behind that misleads the next.
func TestASolverRecoversFromCancellation(t *testing.T) {
	interrupted := 0
	for k, m := range examples(41000, 1, 4) {
		exact, err := oracle.Solve(m)
		require.NoError(t, err)
		ctx, cancel := context.WithCancel(t.Context())
		opts := anySetting(seeded(k)).options()
		opts.Progress = func(bnb.Progress) { cancel() }
		solver, err := bnb.NewSolver(m, opts)
		require.NoError(t, err)

		got, err := solver.Solve(ctx)
		cancel()
		require.NoError(t, err)
		if v := judge(m, exact, got, defaultGap); v.grade != right {
			require.Equal(t, bnb.Interrupted.String(), v.kind, v.detail)
			interrupted++
		}
		got, err = solver.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, verdict{}, judge(m, exact, got, defaultGap), describe(m))
	}
	assert.Positive(t, interrupted)
}

func TestSetTimeLimitHoldsForLaterSolves(t *testing.T) {
	m, exact := endless()
	solver, err := bnb.NewSolver(m, bnb.Options{NodeLimit: 1e7})
	require.NoError(t, err)
	solver.SetTimeLimit(5 * time.Millisecond)
	for range 2 {
		got, err := solver.Solve(t.Context())
		require.NoError(t, err)
		assert.Equal(t, bnb.TimeLimit.String(), judge(m, exact, got, defaultGap).kind)
	}
}

func TestTheHostsLimitLowersTheMemoryLimit(t *testing.T) {
	defer bnb.SetHostAllowance(4096)()
	requireStop(t.Context(), t, bnb.Options{Threads: 1, NodeLimit: 100_000}, bnb.MemoryLimit)
}
