package activeset

import (
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// Workers share the columns, so a search is repeatable only if it does not matter which way each was computed.
func TestAnticipatedColumnsHaveTheSameBits(t *testing.T) {
	const n, rows = 49, 101
	rng := rand.New(rand.NewPCG(1, 2))
	m := qp.Matrices{N: n, H: make([]float64, kernel.Pad(n)*kernel.Pad(n))}
	for i := range n {
		for j := range i {
			v := rng.Float64()
			m.H[i*kernel.Pad(n)+j], m.H[j*kernel.Pad(n)+i] = v, v
		}
		m.H[i*kernel.Pad(n)+i] = n
	}
	for range rows {
		for j := range n {
			m.A.Add(j, rng.NormFloat64())
		}
		m.A.EndRow()
	}
	solver := func() *Solver {
		p, err := Prepare(m, Setup{Exact: true})
		require.NoError(t, err)
		return p.NewSolver(nil)
	}
	for _, violated := range [][]int{{7, 60, 48, 149, 3}, {9, 30, 20, 10, 40}} {
		together, alone := solver(), solver()
		for k, j := range violated {
			together.Data.Upper[j] = -float64(len(violated)-k) * together.prepared.norm[j]
		}
		together.anticipate(violated[0])
		require.Nil(t, together.prepared.gram[violated[lanes]].Load())
		for _, j := range violated[:lanes] {
			got := together.prepared.gram[j].Load()
			require.NotNil(t, got)
			require.Equal(t, unsafe.Slice(alone.gram.column(j), n+rows), unsafe.Slice(got, n+rows))
		}
	}
}
