package activeset

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
)

// The problem is min x² - y with y in [0, 1] and x - 1e6 y >= -999998, whose optimum is below -0.99.
func TestABoundHoldsAtAnyPointAndMultipliersHoweverWild(t *testing.T) {
	m := qp.Matrices{N: 2, H: make([]float64, 16)}
	m.H[0] = 2
	m.A.Add(0, 1)
	m.A.Add(1, -1e6)
	m.A.EndRow()
	f, lower, upper := []float64{0, -1}, []float64{math.Inf(-1), 0, -999998}, []float64{math.Inf(1), 1, math.Inf(1)}
	prepared, err := Prepare(m, Setup{F: f, Lower: lower, Upper: upper})
	require.NoError(t, err)
	s := prepared.NewSolver(nil)
	copy(s.Lower, lower)
	copy(s.Upper, upper)
	s.SetLinear(f)

	rng := rand.New(rand.NewPCG(1, 1))
	wild := func(digits float64) float64 { return math.Pow(10, digits*rng.Float64()-3) }
	for range 20000 {
		row, own := -wild(6), wild(20)
		x := []float64{-row / 2, math.Copysign(wild(20), rng.NormFloat64())}
		multipliers := []engine.Multiplier{{Index: 2, Value: row}, {Index: 1, Value: math.Copysign(own, rng.NormFloat64())}}
		require.Less(t, s.confirm(x, &multipliers).bound, -0.99, "x %v, multipliers %v and %v", x, row, own)
	}
}
