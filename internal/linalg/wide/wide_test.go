package wide

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func exact(a Number) *big.Rat {
	hi := new(big.Rat).SetFloat64(a.Hi)
	return hi.Add(hi, new(big.Rat).SetFloat64(a.Lo))
}

func errorOf(got Number, want *big.Rat) float64 {
	difference, _ := new(big.Rat).Sub(exact(got), want).Float64()
	return math.Abs(difference)
}

func random(rng *rand.Rand) Number {
	hi := math.Ldexp(rng.NormFloat64(), rng.IntN(60)-30)
	return renormalise(hi, math.Ldexp(hi*rng.NormFloat64(), -54))
}

// A compiler that fused a product with a sum in the wrong place, as Go may on arm64, would break these.
func TestOperationsAgreeWithExactFractions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		a, b := random(rng), random(rng)
		require.LessOrEqual(t, errorOf(a.Plus(b), new(big.Rat).Add(exact(a), exact(b))), Noise*(math.Abs(a.Hi)+math.Abs(b.Hi)))
		require.LessOrEqual(t, errorOf(a.Times(b), new(big.Rat).Mul(exact(a), exact(b))), Noise*math.Abs(a.Hi*b.Hi))
		require.LessOrEqual(t, errorOf(a.Over(b), new(big.Rat).Quo(exact(a), exact(b))), Noise*math.Abs(a.Hi/b.Hi))
		require.LessOrEqual(t, exact(Of(a.Down(0))).Cmp(exact(a)), 0)
		require.GreaterOrEqual(t, exact(Of(a.Up(0))).Cmp(exact(a)), 0)

		x, y := Of(a.Hi), Of(b.Hi)
		product := new(big.Rat).Mul(exact(x), exact(y))
		require.Zero(t, errorOf(x.Plus(y), new(big.Rat).Add(exact(x), exact(y))))
		require.Zero(t, errorOf(x.Times(y), product))
		require.LessOrEqual(t, errorOf(x.Times(y).Plus(x), product.Add(product, exact(x))), Noise*(math.Abs(x.Hi*y.Hi)+math.Abs(x.Hi)))
	}
}
