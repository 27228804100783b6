package bnb_test

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/internal/clock"
	"github.com/miqp/miqp/model"
)

func commitment(t *testing.T) *model.Model {
	t.Helper()
	return familyInstance(t, instances.Spec{Family: "commitment", Size: 24, Count: 8, Seed: 1})
}

func TestANeighbourhoodGivesAGoodPointBeforeTheFirstSplit(t *testing.T) {
	m := commitment(t)
	best, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1})
	require.NoError(t, err)
	var lines []string
	options := bnb.Options{Threads: 1, NodeLimit: 1, Engine: bnb.Sparse, Log: func(line string) { lines = append(lines, line) }}
	got, err := bnb.Solve(t.Context(), m, bnb.Eager(options))
	require.NoError(t, err)
	assert.InEpsilon(t, best.Objective, got.Objective, 0.01)
	for _, want := range []string{"presolve left", "the engine is sparse", "the root's bound is", "cuts from Gomory", "a search around the relaxation found"} {
		assert.Contains(t, strings.Join(lines, "\n"), want)
	}

	options.Disable = bnb.Heuristics
	got, err = bnb.Solve(t.Context(), m, bnb.Eager(options))
	require.NoError(t, err)
	assert.Nil(t, got.X)
}

func TestAScoutOnAnotherCoreEndsWithTheSolve(t *testing.T) {
	m, before := commitment(t), runtime.NumGoroutine()
	for _, nodes := range []int64{1, 20} {
		_, err := bnb.Solve(t.Context(), m, bnb.Eager(bnb.Options{Threads: 2, NodeLimit: nodes, Progress: func(bnb.Progress) {}}))
		require.NoError(t, err)
		requireGoroutines(t, before)
	}
}

func TestAStopAmongTheRoundsOfCutsKeepsTheirBound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var logged float64
	got, err := bnb.Solve(ctx, commitment(t), bnb.Options{Threads: 1, Engine: bnb.Sparse, Log: func(line string) {
		if _, err := fmt.Sscanf(line, "the root's bound is %g after 1 rounds", &logged); err == nil {
			cancel()
		}
	}})
	require.NoError(t, err)
	require.Equal(t, bnb.Interrupted, got.Status)
	require.Zero(t, got.Stats.Nodes)
	assert.InEpsilon(t, logged, got.Bound, 1e-9)
}

func TestProgressIsReportedDuringTheRoot(t *testing.T) {
	reports := 0
	ctx := clock.With(t.Context(), clock.Simulated(time.Second/4))
	_, err := bnb.Solve(ctx, commitment(t), bnb.Options{Threads: 1, NodeLimit: 1, Engine: bnb.Sparse, Progress: func(p bnb.Progress) {
		if p.Nodes == 0 {
			reports++
		}
	}})
	require.NoError(t, err)
	assert.Greater(t, reports, 3)
}
