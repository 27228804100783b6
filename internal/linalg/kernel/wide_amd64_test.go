//go:build !purego

package kernel

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// TestMain runs every test again without AVX-512, on a processor that has it.
func TestMain(m *testing.M) {
	code := m.Run()
	if code == 0 && wide {
		wide = false
		code = m.Run()
	}
	os.Exit(code)
}

// A solve takes the same steps on every x86-64 processor with AVX2.
func TestBothWidthsGiveTheSameBits(t *testing.T) {
	if !wide {
		t.Skip("AVX-512 is off")
	}
	defer func() { wide = true }()
	rng := rand.New(rand.NewPCG(13, 14))
	for n := Lanes; n <= widest; n += Lanes {
		from, rows, coef := randomVector(rng, Lanes*n), randomVector(rng, 3*n), randomVector(rng, 3*Lanes)
		run := func(useWide bool) []float64 {
			wide = useWide
			c := slices.Clone(from)
			SubtractFour(c, n, n, rows, n, coef, Lanes, 3)
			return c
		}
		require.Equal(t, run(false), run(true))
	}
}
