package propagate_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/model"
)

type never struct{}

func (never) Stopped() bool { return false }

func TestBoundsTravelBothWaysAlongAChainWhateverTheOrderOfItsRows(t *testing.T) {
	m := model.New()
	const stages = 30
	for range stages + 1 {
		m.Continuous("", -100, 100)
	}
	m.Variables[0].Lower, m.Variables[0].Upper = 0, 0
	far := m.Binary("far")
	m.AddIndicator("", model.Condition{Var: far, Value: true}, stages+1, math.Inf(1), model.Var(stages).Times(1))
	for k := model.Var(stages); k > 0; k-- {
		m.AddRow("", -1, 1, k.Times(1), (k - 1).Times(-1))
	}
	lower, upper := make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
	require.True(t, propagate.Declared(m, lower, upper))
	require.True(t, new(propagate.Root).Tighten(m, lower, upper, never{}))
	for k := range stages + 1 {
		require.InDelta(t, -k, lower[k], 1e-9)
		require.InDelta(t, k, upper[k], 1e-9)
		require.GreaterOrEqual(t, upper[k], float64(k), "a bound may err only outwards")
	}
	require.Zero(t, upper[far])
}

func TestCommonDivisor(t *testing.T) {
	require.Equal(t, 1.5, propagate.CommonDivisor(4.5, -6))
	require.Equal(t, 6.0, propagate.CommonDivisor(0, -6))
	require.Zero(t, propagate.CommonDivisor(1, math.Pi))
}
