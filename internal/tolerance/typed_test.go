package tolerance_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/tolerance"
)

func TestMisreadCoversTheDistanceToWhatWasTyped(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		text := fmt.Sprintf("%de%d", random.Int64N(int64(math.Pow10(1+random.IntN(15)))), -random.IntN(25))
		typed, _ := new(big.Rat).SetString(text)
		read, _ := typed.Float64()
		distance, _ := typed.Sub(typed, new(big.Rat).SetFloat64(read)).Float64()
		require.GreaterOrEqual(t, tolerance.Misread(read), math.Abs(distance), text)
		require.LessOrEqual(t, tolerance.Misread(read), tolerance.Epsilon*read, text)
	}
	require.Zero(t, tolerance.Misread(0.375))
	require.Zero(t, tolerance.Misread(math.Pi))
}
