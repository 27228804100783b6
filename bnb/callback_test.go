package bnb_test

import (
	"math"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/heuristics"
	"github.com/miqp/miqp/internal/testkit/oracle"
)

func TestAPanicInProgressComesBackAsAnError(t *testing.T) {
	for opts := range threadCounts(t) {
		m, _ := endless()
		for _, after := range []int64{0, 500} {
			opts.ProgressInterval = time.Millisecond
			opts.Progress = func(p bnb.Progress) {
				if p.Nodes >= after {
					panic("out of paper")
				}
			}
			_, err := bnb.Solve(t.Context(), m, opts)
			require.ErrorIs(t, err, bnb.ErrCallback)
			assert.ErrorContains(t, err, "out of paper")
		}
	}
}

func TestProgressIsSerialAndTruthful(t *testing.T) {
	for k, m := range examples(50000, 0, 3) {
		exact, err := oracle.Solve(m)
		require.NoError(t, err)
		var inside atomic.Int32
		sense, best := senseOf(m), inf
		opts := setting{Threads: 1 + 3*(k%2), Eager: true}.options()
		opts.ProgressInterval = 50 * time.Microsecond
		opts.Progress = func(p bnb.Progress) {
			assert.EqualValues(t, 1, inside.Add(1))
			defer inside.Add(-1)
			runtime.Gosched()
			assert.LessOrEqual(t, sense*p.Bound, sense*exact.Objective+defaultGap*(1+math.Abs(exact.Objective)))
			assert.LessOrEqual(t, sense*p.Objective, best)
			if p.Improved {
				best = sense * p.Objective
			}
		}
		got, err := bnb.Solve(t.Context(), m, opts)
		require.NoError(t, err)
		assert.Equal(t, sense*got.Objective, best, "the best point must have been reported")
	}
}

func TestAPanicInAHeuristicComesBackAsAnError(t *testing.T) {
	for opts := range threadCounts(t) {
		m, _ := endless()
		for _, fatal := range []int{1, 3} {
			calls := 0
			opts.Heuristics = []heuristics.Heuristic{heuristics.Func(func(heuristics.Search) {
				calls++
				if calls == fatal {
					panic("out of ideas")
				}
			})}
			_, err := bnb.Solve(t.Context(), m, opts)
			require.ErrorIs(t, err, bnb.ErrCallback)
			assert.ErrorContains(t, err, "out of ideas")
		}
	}
}

func TestASenselessHeuristicIsHarmless(t *testing.T) {
	tries := 0
	for k, m := range examples(60000, 4, 1) {
		exact, err := oracle.Solve(m)
		require.NoError(t, err)
		random := seeded(k)
		opts := anySetting(random).options()
		opts.Heuristics = []heuristics.Heuristic{heuristics.Func(func(search heuristics.Search) {
			wild := anyStart(random, m)
			wild[random.IntN(len(wild))] = oneOf(random, 1e300, -inf, -7)
			for _, values := range [][]float64{anyStart(random, m), wild, nil, append(wild, 1), search.Relaxed(), search.Best()} {
				search.Try(values)
				tries++
			}
		})}
		got, err := bnb.Solve(t.Context(), m, opts)
		require.NoError(t, err, describe(m))
		require.Equal(t, verdict{}, judge(m, exact, got, defaultGap), describe(m))
	}
	assert.Greater(t, tries, 100)
}

func TestASolverRecoversFromAPanickingCallback(t *testing.T) {
	for k, m := range examples(61000, 0, 3) {
		exact, err := oracle.Solve(m)
		require.NoError(t, err)
		armed := true
		opts := anySetting(seeded(k)).options()
		opts.Progress = func(bnb.Progress) {
			if armed {
				panic("out of paper")
			}
		}
		solver, err := bnb.NewSolver(m, opts)
		require.NoError(t, err)
		_, err = solver.Solve(t.Context())
		if exact.Status == oracle.Optimal {
			require.ErrorIs(t, err, bnb.ErrCallback)
		}
		armed = false
		got, err := solver.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, verdict{}, judge(m, exact, got, defaultGap), describe(m))
	}
}
