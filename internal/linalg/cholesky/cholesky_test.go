package cholesky

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// symmetric builds a matrix from the pairs that edges gives it.
func symmetric(n int, edges func(add func(i, j int, v float64))) *sparse.Matrix {
	rows := make([]map[int]float64, n)
	for i := range rows {
		rows[i] = map[int]float64{}
	}
	edges(func(i, j int, v float64) { rows[i][j], rows[j][i] = v, v })
	var a sparse.Matrix
	for _, row := range rows {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			a.Add(j, row[j])
		}
		a.EndRow()
	}
	return &a
}

func random(rng *rand.Rand, n, entries, band int) *sparse.Matrix {
	return symmetric(n, func(add func(i, j int, v float64)) {
		for range entries {
			i := rng.IntN(n)
			add(i, (i+rng.IntN(band))%n, rng.NormFloat64())
		}
	})
}

// quasiDefinite returns a diagonal with random signs that dominates each of the two blocks, but not their coupling.
func quasiDefinite(rng *rand.Rand, a *sparse.Matrix) []float64 {
	d := make([]float64, a.Rows())
	for i := range d {
		d[i] = float64(2*rng.IntN(2) - 1)
	}
	for i := range d {
		index, value := a.Row(i)
		for k, j := range index {
			if d[i]*d[j] > 0 {
				d[i] += math.Copysign(value[k], d[i])
			}
		}
	}
	return d
}

func requireSolves(t *testing.T, rng *rand.Rand, a *sparse.Matrix) *Pattern {
	t.Helper()
	p, err := Analyse(a, nil, nil)
	require.NoError(t, err)
	f := p.NewFactor(nil)
	for range 2 {
		d, want, x := quasiDefinite(rng, a), make([]float64, a.Rows()), make([]float64, a.Rows())
		for i := range want {
			want[i] = rng.NormFloat64()
		}
		for i := range x {
			x[i] = d[i] * want[i]
			index, value := a.Row(i)
			for k, j := range index {
				if int(j) != i {
					x[i] += value[k] * want[j]
				}
			}
		}
		require.NoError(t, f.Factorise(a.Value, d, nil))
		repairs, _ := f.Repairs()
		require.Zero(t, repairs)
		f.Solve(x)
		require.InDeltaSlice(t, want, x, 1e-9)
	}
	return p
}

func TestSolvesQuasiDefiniteSystems(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	requireSolves(t, rng, &sparse.Matrix{})
	var fronts, leaves, thin int
	for range 300 {
		n := 1 + rng.IntN(200)
		p := requireSolves(t, rng, random(rng, n, rng.IntN(1+n*(1+rng.IntN(12))), 1+rng.IntN(n)))
		fronts, thin = fronts+len(p.fronts), thin+len(p.targets)
		for _, f := range p.fronts {
			leaves += len(f.leaves)
		}
	}
	require.Positive(t, min(fronts, leaves, thin))
}

func TestSolvesWithFrontsLargerThanABlock(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	require.Greater(t, requireSolves(t, rng, random(rng, 1200, 9000, 1200)).tallest, blockHeight)
}

func TestFillOfABandIsLinear(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	short, long := requireSolves(t, rng, random(rng, 500, 10_000, 25)), requireSolves(t, rng, random(rng, 5000, 100_000, 25))
	require.Less(t, long.Entries(), 11*short.Entries())
}

func TestRepairsPivotsOfTheWrongSign(t *testing.T) {
	for _, n := range []int{2, 40} {
		ones := symmetric(n, func(add func(i, j int, v float64)) {
			for k := range n * n {
				add(k/n, k%n, 1)
			}
		})
		p, err := Analyse(ones, nil, nil)
		require.NoError(t, err)
		f := p.NewFactor(nil)
		for diagonal, definite := range map[float64]bool{1 + 1e-9: true, 1: false, 1 - 1e-9: false} {
			require.NoError(t, f.Factorise(ones.Value, slices.Repeat([]float64{diagonal}, n), nil))
			count, first := f.Repairs()
			require.Equal(t, definite, count == 0)
			require.Equal(t, definite, first == none)
		}
	}
}

func TestStopsAtEveryStage(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	a := random(rng, 1000, 6000, 1000)
	d, asked := quasiDefinite(rng, a), 0
	run := func(allowed int) error {
		asked = 0
		stopped := func() bool { asked++; return asked > allowed }
		p, err := Analyse(a, nil, stopped)
		if err != nil {
			return err
		}
		return p.NewFactor(nil).Factorise(a.Value, d, stopped)
	}
	require.NoError(t, run(math.MaxInt))
	questions := asked
	require.Greater(t, questions, 20)
	for allowed := 0; allowed < questions; allowed += 3 {
		require.ErrorIs(t, run(allowed), ErrStopped)
	}
}

func TestRefusesTooMuchFill(t *testing.T) {
	// An arrow that is eliminated from its head fills in completely.
	const n = 15_000
	arrow, order := symmetric(n, func(add func(i, j int, v float64)) {
		for i := range n {
			add(0, i, 1)
		}
	}), make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	_, err := newTree(arrow, order, nil, &poll.Poller{})
	require.ErrorIs(t, err, ErrTooLarge)
	p, err := Analyse(arrow, nil, nil)
	require.NoError(t, err)
	require.Less(t, p.Entries(), 2*n)
}
