package bnb_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

// Each stage has x+ = a x + gain*on - 0.4, at a cost of x+². The gains drift, and now and then jump.
func TestAnInheritedReshapingGivesTheOptimumOfTheNewMatrices(t *testing.T) {
	const stages, a = 12, 0.95
	m, random := model.New(), rand.New(rand.NewPCG(2, 2))
	x, gains, on := m.Continuous("", 0, 0), make([]float64, stages), make([]model.Var, stages)
	for k := range stages {
		next := m.Continuous("", math.Inf(-1), math.Inf(1))
		gains[k], on[k] = 1, m.Binary("")
		m.AddRow("", 0.4, 0.4, x.Times(a), on[k].Times(1), next.Times(-1))
		m.AddProduct(1, next, next)
		x = next
	}
	var least func(k int, x float64) float64
	least = func(k int, x float64) float64 {
		if k == stages {
			return 0
		}
		low, high := a*x-0.4, a*x+gains[k]-0.4
		return min(low*low+least(k+1, low), high*high+least(k+1, high))
	}
	s, err := bnb.NewSolver(m, bnb.Options{Threads: 1, Engine: bnb.Dense})
	require.NoError(t, err)
	inherited := 0
	for round := range 30 {
		s.SetEager(round%10 == 0)
		result, err := s.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, bnb.Optimal, result.Status)
		assert.InEpsilon(t, least(0, 0), result.Objective, 2e-6, "round %d", round)
		if s.Inherited() {
			inherited++
		}
		for k := range gains {
			gains[k] = 1 + []float64{0.005, 0.05, 0.4}[round%3]*random.NormFloat64()
			require.NoError(t, s.SetCoefficient(k, on[k], gains[k]))
		}
	}
	assert.Positive(t, inherited)
}
