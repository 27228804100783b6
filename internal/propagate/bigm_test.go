package propagate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/model"
)

func TestTheBindingSideLosesNoDigitsToTheOldCoefficient(t *testing.T) {
	m := model.New()
	m.AddRow("", math.Inf(-1), 1e6+3, m.Continuous("x", 0, 7.3).Times(1), m.Binary("on").Times(1e6))
	row := propagate.TightenBigMs(m, []float64{0, 0}, []float64{7.3, 1}, false).Rows[0]
	require.InDelta(t, 4.3, row.Terms[1].Coef, 1e-6)
	require.InDelta(t, 3, row.Upper-row.Terms[1].Coef, 1e-14)
}

func TestTighteningKeepsExactlyTheSameIntegerPoints(t *testing.T) {
	rng, changed := rand.New(rand.NewPCG(1, 1)), 0
	for range 500 {
		m := model.New()
		terms := []model.Term{m.Integer("x", -4, 6).Times(float64(rng.IntN(7) - 3))}
		for range 2 {
			terms = append(terms, m.Binary("").Times(float64(rng.IntN(201)-100)))
		}
		if limit := float64(rng.IntN(161) - 80); rng.IntN(2) == 0 {
			m.AddRow("", math.Inf(-1), limit, terms...)
		} else {
			m.AddRow("", limit, math.Inf(1), terms...)
		}
		original := m.Clone()
		tightened := propagate.TightenBigMs(m, []float64{-4, 0, 0}, []float64{6, 1, 1}, false)
		require.Equal(t, original, m)
		if tightened != m {
			changed++
		}
		for k := range 44 {
			x := []float64{float64(k/4 - 4), float64(k & 1), float64(k >> 1 & 1)}
			require.Equal(t, m.Check(x, 1e-9) == nil, tightened.Check(x, 1e-9) == nil, "%v at %v", m.Rows, x)
		}
	}
	require.Greater(t, changed, 100)
}
