package kernel

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// widest covers every panel of every instruction set, alone and after a full one.
const widest = 204

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// fenced returns a copy of v between NaNs, which spoil any result that reads them and must still be there at the end.
func fenced(t *testing.T, v []float64) []float64 {
	const mark = 0x7ff8_0000_0000_beef
	fence := filled(2*Lanes, math.Float64frombits(mark))
	all := slices.Concat(fence, v, fence)
	t.Cleanup(func() {
		for _, post := range slices.Concat(all[:len(fence)], all[len(fence)+len(v):]) {
			require.Equal(t, uint64(mark), math.Float64bits(post), "a kernel wrote outside its vector")
		}
	})
	return all[len(fence):][:len(v):len(v)]
}

func TestAZeroCoefficientSkipsItsRow(t *testing.T) {
	coef := []float64{0, 2, math.Copysign(0, -1)}
	for n := Lanes; n <= widest; n += Lanes {
		rows := slices.Concat(filled(n, math.NaN()), filled(n, 3), filled(n, math.Inf(1)))
		got := fenced(t, filled(n, 1))
		SubtractRows(got, rows, n, coef, 1, len(coef), 1)
		require.Equal(t, filled(n, -5), got)

		if vectorised && runtime.GOARCH == "amd64" {
			continue // its SubtractGathered multiplies every row
		}
		SubtractGathered(got, got, []*float64{&rows[0], &rows[n], &rows[2*n]}, coef)
		require.Equal(t, filled(n, -11), got)
	}
}

func TestTinyResultsAreFlushed(t *testing.T) {
	for n := Lanes; n <= widest; n += Lanes {
		from := slices.Repeat([]float64{1e-140, -1e-310, 1e-100, -1}, n/Lanes)
		want := slices.Repeat([]float64{0, 0, 2e-100, -2}, n/Lanes)

		got := fenced(t, from)
		Scale(got, 2)
		require.Equal(t, want, got)

		got = fenced(t, make([]float64, n))
		SubtractRows(got, fenced(t, from), 0, []float64{-1}, 0, 1, 2)
		require.Equal(t, want, got)

		got = fenced(t, slices.Repeat(from, Lanes))
		SolveFour(got, n, n, &[Lanes][Lanes]float64{{0: 2}, {1: 2}, {2: 2}, {3: 2}})
		require.Equal(t, slices.Repeat(want, Lanes), got)
	}
}

// The callers find a broken factor or iterate by the NaN in a result.
func TestANaNReachesTheResult(t *testing.T) {
	const n = 11 * Lanes
	ones := filled(n, 1)
	for i := range n {
		spoilt := slices.Clone(ones)
		spoilt[i] = math.NaN()
		rows, gathered, squares, dots := slices.Clone(ones), make([]float64, n), make([]float64, n), make([]float64, Lanes)
		SubtractRows(rows, spoilt, 0, ones, 0, 1, 1)
		SubtractGathered(gathered, ones, []*float64{&spoilt[0]}, ones)
		AddSquares(squares, spoilt, 0)
		for _, result := range [][]float64{rows, gathered, squares} {
			require.Equal(t, i, slices.IndexFunc(result, math.IsNaN))
			require.False(t, slices.ContainsFunc(result[i+1:], math.IsNaN))
		}

		SubtractRows(rows, ones, 0, spoilt, 1, n, 1)
		DotRows(dots, ones, 0, spoilt)
		moments := Moments(spoilt, ones, ones, ones)
		square, product := Border(slices.Clone(spoilt), ones, ones)
		for _, v := range slices.Concat(rows, dots, moments[:], []float64{square, product, compensated(spoilt, ones, 0)}) {
			require.True(t, math.IsNaN(v))
		}
	}
}

func TestKernelsStayInsideTheirVectors(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for n := Lanes; n <= widest; n += Lanes {
		random := func(n int) []float64 { return fenced(t, randomVector(rng, n)) }
		x, y, rows, four := random(n), random(n), random(Lanes*n), random(Lanes)
		l, stride, d := randomFactor(rng, n)
		l, d = fenced(t, l[:n*stride]), fenced(t, d[:n])

		SubtractRows(x, rows, n, four, 1, Lanes, 1)
		SubtractGathered(x, y, []*float64{&rows[0], &rows[(Lanes-1)*n]}, four)
		AddSquares(x, rows, n)
		Forward(l, stride, x)
		Backward(l, stride, x)
		square, product := Border(x, d, y)
		Remove(l, stride, d, y, random(stride), rng.IntN(n), n)
		SubtractOuter(rows, n, n, random(3*n), random(2*n+Lanes), n, random(3), random(3*Lanes), four)
		SubtractFour(rows, n, n, random(3*n), n, random(3*Lanes), Lanes, 3)
		dots, moments := random(Lanes), Moments(x, y, d, x)
		DotRows(dots, rows, n, x)
		results := slices.Concat(x, y, l, d, rows, four, dots, moments[:], []float64{square, product, compensated(x, y, 0)})
		require.False(t, slices.ContainsFunc(results, math.IsNaN))
	}
}

// Every product has a twin of the other sign somewhere, so only start is left, far below the rounding of a plain sum.
func TestCompensatedDotCancelsInEveryLane(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for n := Lanes; n <= widest; n += Lanes {
		a, b := randomVector(rng, n), randomVector(rng, n)
		for i := range n / 2 {
			a[n/2+i], b[n/2+i] = -a[i], b[i]
		}
		rng.Shuffle(n, func(i, j int) { a[i], a[j], b[i], b[j] = a[j], a[i], b[j], b[i] })
		require.InDelta(t, 1e-20, compensated(a, b, 1e-20), 1e-28)
	}
}
