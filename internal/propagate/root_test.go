package propagate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/propagate"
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

// plantedModel has short rows of all kinds that the returned point meets exactly, since all its numbers are whole.
func plantedModel(random *rand.Rand) (m *model.Model, x []float64) {
	m = model.New()
	whole := func(most int) float64 { return float64(random.IntN(2*most+1) - most) }
	gap := func() float64 { return [...]float64{0, 1, 3, math.Inf(1)}[random.IntN(4)] }
	const binaries, n = 4, 8
	for range binaries {
		m.Binary("")
		x = append(x, float64(random.IntN(2)))
	}
	for range n - binaries {
		value := whole(3)
		m.AddVariable(model.Variable{Lower: value - gap(), Upper: value + gap(), Kind: model.Kind(random.IntN(2))})
		x = append(x, value)
	}
	for range 6 {
		var row model.Row
		value := 0.0
		for range 1 + random.IntN(4) {
			term := model.Var(random.IntN(n)).Times(whole(4))
			row.Terms, value = append(row.Terms, term), value+term.Coef*x[term.Var]
		}
		if j := random.IntN(3 * binaries); j < binaries {
			row.If = &model.Condition{Var: model.Var(j), Value: random.IntN(2) == 1}
			if row.If.Value != (x[j] == 1) {
				value += whole(20)
			}
		}
		row.Lower, row.Upper = value-gap(), value+gap()
		m.Rows = append(m.Rows, row)
	}
	return m, x
}

func TestPropagationKeepsAFeasiblePoint(t *testing.T) {
	random, moved := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		m, x := plantedModel(random)
		lower, upper, integers := make([]float64, len(x)), make([]float64, len(x)), make([]bool, len(x))
		require.True(t, propagate.Declared(m, lower, upper))
		require.True(t, new(propagate.Root).Tighten(m, lower, upper, nil))
		for j := range x {
			require.True(t, lower[j] <= x[j] && x[j] <= upper[j])
			integers[j] = m.Variables[j].Kind == model.Integer
		}
		var rows propagate.Rows
		rows.Select(nil, m, integers, func(int) bool { return false })
		rows.Load(nil, lower, upper)
		var d propagate.Domain
		d.Start(nil, &rows, lower, upper, 0)
		for j, integer := range integers {
			if integer {
				require.True(t, d.Apply(propagate.Change{Variable: int32(j), Value: x[j]}))
				require.True(t, d.Apply(propagate.Change{Variable: int32(j), Value: x[j], Upper: true}))
				before := len(d.Trail)
				require.True(t, d.Propagate())
				moved += len(d.Trail) - before
			}
		}
	}
	require.Greater(t, moved, 100)
}

func TestAFixedBinaryReachesEveryRowThatWasVisitedBefore(t *testing.T) {
	m := model.New()
	const chain = 100
	for range chain {
		m.Binary("")
	}
	for j := range model.Var(chain - 1) {
		m.AddRow("", 0, math.Inf(1), j.Times(1), (j + 1).Times(-1))
	}
	m.AddRow("", 1, math.Inf(1), model.Var(chain-1).Times(2))
	lower, upper := make([]float64, chain), make([]float64, chain)
	require.True(t, propagate.Declared(m, lower, upper))
	require.True(t, new(propagate.Root).Tighten(m, lower, upper, nil))
	require.Equal(t, upper, lower)
}

func TestSmallMovesAreFollowedOnlyWhileIntegersAreFixed(t *testing.T) {
	for _, fixing := range []bool{true, false} {
		m := model.New()
		x, y := m.Continuous("x", 0, 100), m.Continuous("y", 0, 100)
		m.AddRow("", math.Inf(-1), 0, y.Times(1), x.Times(-1))
		for range 200 {
			limit := 2.0
			if fixing {
				limit = 0.5
			}
			m.AddRow("", math.Inf(-1), limit, m.Binary("").Times(1))
		}
		m.AddRow("", math.Inf(-1), 90, x.Times(1))
		lower, upper := make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
		require.True(t, propagate.Declared(m, lower, upper))
		require.True(t, new(propagate.Root).Tighten(m, lower, upper, nil))
		require.Equal(t, fixing, upper[y] < 91)
	}
}

func TestALongRowIsReadOnceForAllThatItFixes(t *testing.T) {
	// Reading it again for each would take minutes.
	const count = 200_000
	m := model.New()
	var terms []model.Term
	for range count {
		terms = append(terms, m.Binary("").Times(1))
	}
	m.AddRow("", 1, 1, terms...)
	lower, upper := make([]float64, count), slices.Repeat([]float64{1}, count)
	var rows propagate.Rows
	rows.Select(nil, m, slices.Repeat([]bool{true}, count), func(int) bool { return false })
	rows.Load(nil, lower, upper)
	var d propagate.Domain
	d.Start(nil, &rows, lower, upper, 0)
	require.True(t, d.Apply(propagate.Change{Value: 1}) && d.Propagate())
	require.Len(t, d.Trail, count)
}
