package oracle

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Chains of operations carry values across the word size in both directions.
func TestRationalAgreesWithBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (rational, *big.Rat) {
		whole := random.Int64N(1<<random.IntN(54)) * (1 - 2*random.Int64N(2))
		f := math.Ldexp(float64(whole), random.IntN(3)*(random.IntN(60)-30))
		return exactly(f), new(big.Rat).SetFloat64(f)
	}
	var smalls, larges int
	for range 3000 {
		a, wantA := draw()
		b, wantB := draw()
		for range 6 {
			c, wantC := a.add(b), new(big.Rat).Add(wantA, wantB)
			switch operation := random.IntN(4); {
			case operation == 0:
				c, wantC = a.sub(b), wantC.Sub(wantA, wantB)
			case operation == 1:
				c, wantC = a.mul(b), wantC.Mul(wantA, wantB)
			case operation == 2 && !b.isZero():
				c, wantC = a.div(b), wantC.Quo(wantA, wantB)
			}
			require.Equal(t, wantC.String(), c.big().String())
			require.Equal(t, wantC.Sign(), c.sign())
			require.Equal(t, wantC.Cmp(wantA) < 0, c.less(a))
			if c.large == nil {
				smalls++
			} else {
				larges++
			}
			a, wantA, b, wantB = b, wantB, c, wantC
		}
	}
	assert.Greater(t, min(smalls, larges), 3000)
}

func TestFloorRoundsDown(t *testing.T) {
	for _, f := range []float64{-2.5, -2, -0.25, 0, 0.75, 3, 1e9 + 0.5} {
		assert.Equal(t, math.Floor(f), exactly(f).floor())
	}
}
