package peer

import (
	"flag"
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/model"
)

var installed = flag.Bool("peers", false, "test the driver on the real peers; run it under bench/with-peers")

func TestAStepIsAMinimisationThatRepeatsNoMatrices(t *testing.T) {
	m := &model.Model{Maximize: true, Constant: 1}
	x := m.Integer("x", 0.5, math.Inf(1))
	m.AddCost(2, x)
	m.AddProduct(-3, x, x)
	m.AddRow("", math.Inf(-1), 5, x.Times(4))
	var s Sequence
	s.Add(m, nil)
	s.Add(m, nil)
	m.Rows[0].Terms[0].Coef = 6
	s.Add(m, nil)
	assert.Equal(t, step{
		Matrices: &matrices{Products: [][3]float64{{0, 0, 3}}, Rows: [][3]float64{{0, 0, 4}}},
		Cost:     []float64{-2}, Constant: -1, Lower: []float64{1, -infinity}, Upper: []float64{infinity, 5},
	}, s.Steps[0])
	assert.Nil(t, s.Steps[1].Matrices)
	assert.Equal(t, [][3]float64{{0, 0, 6}}, s.Steps[2].Matrices.Rows)
}

// ask gives a real peer the problem of each spec as a step.
func ask(t *testing.T, job Job, specs ...instances.Spec) []Outcome {
	t.Helper()
	if !*installed {
		t.Skip("needs -peers")
	}
	s := &Sequence{Path: filepath.Join(t.TempDir(), "problem.mps")}
	for _, spec := range specs {
		m, err := instances.Generate(spec)
		require.NoError(t, err)
		require.NoError(t, format.WriteFile(s.Path, m))
		result, err := bnb.Solve(t.Context(), m, bnb.Options{})
		require.NoError(t, err)
		s.Add(m, result.X)
	}
	job.Sequences, job.Threads, job.Gap = []*Sequence{s}, 1, 1e-6
	reply, err := Ask(t.Context(), "python3", job)
	require.NoError(t, err, job.Peer)
	require.Empty(t, reply.Skipped, job.Peer)
	require.Len(t, reply.Runs[0].Steps, len(specs), job.Peer)
	return reply.Runs[0].Steps
}

func TestEveryPeerSolvesAQP(t *testing.T) {
	for _, name := range []string{"daqp", "gurobi", "cplex", "scip", "piqp", "qpoases", "hpipm"} {
		assert.True(t, ask(t, Job{Peer: name}, instances.Spec{Family: "kkt", Size: 5})[0].Right, name)
	}
	// OSQP's default tolerances are wider than the driver's check.
	assert.Equal(t, "optimal", ask(t, Job{Peer: "osqp"}, instances.Spec{Family: "kkt", Size: 5})[0].Status)
}

func TestHiGHSSolvesALinearModel(t *testing.T) {
	assert.True(t, ask(t, Job{Peer: "highs"}, instances.Spec{Family: "microgrid", Size: 12, States: true, Singular: true, Seed: 1})[0].Right)
}

func TestDAQPIsDrivenAtItsBest(t *testing.T) {
	for _, spec := range []instances.Spec{
		{Family: "afti16", Size: 30, Seed: 1}, // wrong at its default zero_tol
		{Family: "random", Size: 5, Seed: 1},
		{Family: "cartpole", Size: 5, Singular: true},
	} {
		assert.True(t, ask(t, Job{Peer: "daqp", TimeLimit: 10}, spec)[0].Right, spec.Family)
	}
}

func TestASearchThatIsCutShortIsNotOptimal(t *testing.T) {
	outcome := ask(t, Job{Peer: "daqp", TimeLimit: 0.05}, instances.Spec{Family: "vehicle", Size: 36, Seed: 1})[0]
	assert.Equal(t, "time_limit", outcome.Status)
	assert.False(t, outcome.Right)
}

func TestAClosedLoopKeepsItsOptimaInEveryForm(t *testing.T) {
	for _, name := range []string{"daqp", "gurobi"} {
		steps := []instances.Spec{{Family: "converter", Size: 3, States: true, Seed: 1}, {Family: "converter", Size: 3, States: true, Seed: 2}}
		for k, outcome := range ask(t, Job{Peer: name, ClosedLoop: true, TimeLimit: 10}, steps...) {
			assert.True(t, outcome.Right, "%s, step %d", name, k)
		}
	}
}
