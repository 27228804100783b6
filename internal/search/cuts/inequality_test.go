package cuts

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func exactProduct(a, b float64) *big.Rat {
	return new(big.Rat).Mul(new(big.Rat).SetFloat64(a), new(big.Rat).SetFloat64(b))
}

// cancellingSum returns a sum of products whose largest terms nearly cancel, as computed and as it is.
func cancellingSum(random *rand.Rand) (e estimate, exact *big.Rat) {
	exact = new(big.Rat)
	large := math.Pow(10, 12*random.Float64())
	for _, pair := range [][2]float64{{large, 0.3}, {random.NormFloat64(), random.NormFloat64()}, {-large / 10, 3}} {
		e.add(pair[0], pair[1])
		exact.Add(exact, exactProduct(pair[0], pair[1]))
	}
	return e, exact
}

func TestASettledCoefficientIsPaidForOverTheWholeRange(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		e, exact := cancellingSum(random)
		require.LessOrEqual(t, exact.Cmp(exactProduct(e.above(), 1)), 0)
		for _, bounds := range [][2]float64{{-3, 1e6}, {-1e6, -2}, {-7, inf}, {-inf, 7}, {5, 1e20}, {-1e20, 1e12}} {
			var q inequality
			coefficient, ok := q.settle(e, bounds[0], bounds[1])
			require.True(t, ok)
			for _, x := range []float64{max(bounds[0], -1e100), min(bounds[1], 1e100)} {
				rise := new(big.Rat).Sub(exactProduct(coefficient, x), new(big.Rat).Mul(exact, exactProduct(x, 1)))
				require.LessOrEqual(t, rise.Cmp(exactProduct(q.limit.above(), 1)), 0, "%v at %v", e, x)
			}
		}
	}
}

func TestAFreeVariableKeepsOnlyAnExactCoefficient(t *testing.T) {
	var q inequality
	var e estimate
	e.add(0.1, 4)
	e.add(-0.4, 1)
	coefficient, ok := q.settle(e, -inf, inf)
	require.True(t, ok)
	require.Zero(t, coefficient)
	e.add(0.1, 3)
	_, ok = q.settle(e, -inf, inf)
	require.False(t, ok)
}
