package bnb_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/internal/proof"
)

func TestTheAuditFollowsTheOptimumThroughATree(t *testing.T) {
	for _, engine := range engines {
		m := familyInstance(t, instances.Spec{Family: "qubo", Size: 16, Seed: 1})
		optimum := solveWith(t, m, setting{Threads: 1})
		audit := proof.NewAudit(m, optimum.X)
		_, err := bnb.Solve(t.Context(), m, bnb.Audited(bnb.Options{Threads: 1, Engine: engine}, audit))
		require.NoError(t, err)
		assert.Greater(t, audit.Steps(), int64(10))
	}
}

func TestTheAuditFailsAtTheStepThatExcludesItsPoint(t *testing.T) {
	m := familyInstance(t, instances.Spec{Family: "qubo", Size: 12, Seed: 1})
	optimum := solveWith(t, m, setting{Threads: 1})
	// To an audit that takes the optimum to be worth less than it is, every true bound around it is a false one.
	audit := proof.NewAudit(m, optimum.X)
	solver := solverFor(t, m, bnb.Options{Threads: 1})
	require.NoError(t, solver.SetConstant(m.Constant+1000))
	solver.SetAudit(audit)
	_, err := solver.Solve(t.Context())
	require.ErrorIs(t, err, bnb.ErrInternal)
	require.ErrorContains(t, err, "the restatement excludes the known point")

	solver.SetAudit(nil)
	assert.InDelta(t, optimum.Objective+1000, solved(t, solver).Objective, 1e-6, "the solver must outlive the fault")
}

// faulty panics when it is asked why it has ended, which only the worker that notices does.
type faulty struct{ context.Context }

func (faulty) Err() error { panic("out of order") }

func TestAPanicInAWorkerComesBackAsAnError(t *testing.T) {
	for options := range threadCounts(t) {
		m, _ := endless()
		ctx, cancel := context.WithCancel(t.Context())
		options.ProgressInterval = time.Millisecond
		options.Progress = func(p bnb.Progress) {
			if p.Nodes > 500 {
				cancel()
			}
		}
		_, err := bnb.Solve(faulty{ctx}, m, options)
		cancel()
		require.ErrorIs(t, err, bnb.ErrInternal)
		assert.ErrorContains(t, err, "out of order")
	}
}
