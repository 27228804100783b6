package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func randomVector(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		if rng.IntN(5) > 0 {
			v[i] = rng.NormFloat64()
		}
	}
	return v
}

func randomFactor(rng *rand.Rand, k int) (l []float64, stride int, d []float64) {
	stride = Pad(k) + Lanes
	l, d = make([]float64, stride*stride), make([]float64, stride)
	for j := range d {
		d[j] = 0.5 + rng.Float64()
		for i := j + 1; i < k; i++ {
			l[j*stride+i] = rng.NormFloat64() / float64(k)
		}
	}
	return l, stride, d
}

func requireClose(t *testing.T, want, got []float64) {
	t.Helper()
	require.InDeltaSlice(t, want, got, 1e-12)
}

func TestProductsMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := Lanes; n <= widest; n += Lanes {
		count, stride := Pad(1+rng.IntN(12)), n+Lanes
		rows, coef, from := randomVector(rng, count*stride), randomVector(rng, 2*count), randomVector(rng, n)

		want, got := slices.Clone(from), slices.Clone(from)
		subtractRowsGo(want, rows, stride, coef, 2, count-1, -0.5)
		SubtractRows(got, rows, stride, coef, 2, count-1, -0.5)
		requireClose(t, want, got)

		pointers := make([]*float64, count-1)
		for i := range pointers {
			pointers[i] = &rows[rng.IntN(count)*stride]
		}
		subtractGatheredGo(want, from, pointers, coef)
		SubtractGathered(got, from, pointers, coef)
		requireClose(t, want, got)

		addSquaresGo(want, rows, stride)
		subtractRowsGo(want, nil, 0, nil, 0, 0, 3)
		AddSquares(got, rows, stride)
		Scale(got, 3)
		requireClose(t, want, got)

		wantSums, sums := momentsGo(from, want, rows, rows[stride:]), Moments(from, want, rows, rows[stride:])
		require.InDeltaSlice(t, wantSums[:], sums[:], 1e-10)

		want, got = make([]float64, count), make([]float64, count)
		dotRowsGo(want, rows, stride, from)
		DotRows(got, rows, stride, from)
		requireClose(t, want, got)
	}
}

func compensated(a, b []float64, start float64) float64 {
	sum, carry := CompensatedDot(a, b, start)
	return sum + carry
}

func TestPullMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for n := 0; n <= widest; n += Lanes {
		row, x, slope, terms := randomVector(rng, n), randomVector(rng, n), randomVector(rng, n+1), randomVector(rng, n+1)
		wantSlope, wantTerms := slices.Clone(slope), slices.Clone(terms)
		wantDot, wantSize := pullGo(wantSlope, wantTerms, row, x, -0.3)
		dot, size := Pull(slope, terms, row, x, -0.3)
		requireClose(t, slices.Concat(wantSlope, wantTerms, []float64{wantDot, wantSize}), slices.Concat(slope, terms, []float64{dot, size}))
	}
}

func TestCompensatedDotSurvivesCancellation(t *testing.T) {
	const big = 1<<30 + 1 // its square needs 61 bits
	a, b := []float64{big, 3, 0, 1e-9, 0, 0, -(big - 1), 0}, []float64{big, 1, 5, 1, 0, 0, big + 1, 0}
	require.InDelta(t, 6+1e-9, compensated(a, b, 2), 1e-14)
	parts := [2 * Lanes]float64{2}
	compensatedDotGo(a, b, &parts)
	require.InDelta(t, 6+1e-9, parts[0]+parts[Lanes], 1e-14)
}

func TestMostViolatedMatchesItsTwinOnTiesInfinitiesAndNaNs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		n := Pad(1 + rng.IntN(20))
		draw := func(choices ...float64) []float64 {
			v := make([]float64, n)
			for i := range v {
				v[i] = choices[rng.IntN(len(choices))]
			}
			return v
		}
		value, lower, upper := draw(-3, 0, 0, 0, 2, 3), draw(math.Inf(-1), -1, 0), draw(math.Inf(1), 0, 1)
		value[rng.IntN(n)] = draw(0, 0, math.NaN(), math.Inf(1), math.Inf(-1))[0]
		tolerance, weight := draw(0, 1), draw(0, 1, 2)
		wantIndex, wantScore := mostViolatedGo(value, lower, upper, tolerance, weight)
		index, score := MostViolated(value, lower, upper, tolerance, weight)
		require.Equal(t, wantIndex, index)
		require.Equal(t, wantScore, score)
	}
}

func TestTriangularKernelsMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for k := 1; k <= 22; k++ {
		l, stride, d := randomFactor(rng, k)
		z := append(randomVector(rng, k), make([]float64, Pad(k)-k)...)

		want, got := slices.Clone(z), slices.Clone(z)
		forwardGo(l, stride, want)
		Forward(l, stride, got)
		requireClose(t, want, got)
		backwardGo(l, stride, want)
		Backward(l, stride, got)
		requireClose(t, want, got)
		wantSquare, wantDot := borderGo(want, d, z)
		square, product := Border(got, d, z)
		requireClose(t, append(want, wantSquare, wantDot), append(got, square, product))

		for r := range k {
			wantL, wantD, wantZ, w := slices.Clone(l), slices.Clone(d), slices.Clone(z), make([]float64, stride)
			copy(w[r:], l[r*stride+r+1:r*stride+k])
			removeGo(wantL, stride, wantD, wantZ, w, r, k)
			gotL, gotD, gotZ := slices.Clone(l), slices.Clone(d), slices.Clone(z)
			Remove(gotL, stride, gotD, gotZ, randomVector(rng, stride), r, k)
			requireClose(t, slices.Concat(wantL, wantD, wantZ), slices.Concat(gotL, gotD, gotZ))
		}
	}
}

// BenchmarkKernels times each kernel beside its twin.
func BenchmarkKernels(b *testing.B) {
	for _, k := range []int{16, 64, 160} {
		rng := rand.New(rand.NewPCG(7, 8))
		l, stride, _ := randomFactor(rng, k)
		from, x, rows := randomVector(rng, k), make([]float64, k), randomVector(rng, k*k)
		for _, c := range []struct {
			name           string
			dispatch, twin func()
		}{
			{"SubtractRows", func() { SubtractRows(x, rows, k, from, 1, k, 1) }, func() { subtractRowsGo(x, rows, k, from, 1, k, 1) }},
			{"DotRows", func() { DotRows(x, rows, k, from) }, func() { dotRowsGo(x, rows, k, from) }},
			{"Forward", func() { Forward(l, stride, x) }, func() { forwardGo(l, stride, x) }},
			{"Backward", func() { Backward(l, stride, x) }, func() { backwardGo(l, stride, x) }},
		} {
			for i, run := range []func(){c.dispatch, c.twin} {
				b.Run(fmt.Sprintf("%s/n=%d/%s", c.name, k, [...]string{"dispatched", "go"}[i]), func(b *testing.B) {
					for b.Loop() {
						copy(x, from)
						run()
					}
				})
			}
		}
	}
}
