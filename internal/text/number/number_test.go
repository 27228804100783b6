package number

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]float64{
		"1": 1, "+.5": 0.5, "-2.": -2, "1.5E+02": 150, "1.5D-1": 0.15, "2d2": 200, "\u22123": -3,
		"1e-999": 0, "1e999": math.Inf(1), "-Inf": math.Inf(-1), "+infinity": math.Inf(1),
	} {
		got, ok := Parse(text)
		assert.True(t, ok, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "-", ".", "e5", "1e", "1,5", "1.2.3", "1_000", "0x1p4", "0X1P4", "NaN", "1 ", "5%"} {
		assert.False(t, Is(text), text)
	}
}

func TestEveryFloatComesBack(t *testing.T) {
	g := rand.New(rand.NewPCG(1, 1))
	for range 10000 {
		for _, v := range []float64{math.Float64frombits(g.Uint64()), g.NormFloat64(), float64(g.Int64N(1e16))} {
			if !math.IsNaN(v) {
				back, _ := Parse(Format(v))
				require.Equal(t, v, back)
			}
		}
	}
}
