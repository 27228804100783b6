package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSubtractFourMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 0; n <= widest; n += Lanes {
		count, stride, cStride, coefStride := rng.IntN(9), n+Lanes, n+2*Lanes, Lanes+rng.IntN(3)
		rows, coef, want := randomVector(rng, count*stride), randomVector(rng, count*coefStride), randomVector(rng, Lanes*cStride)
		got := fenced(t, want)
		subtractFourGo(want, cStride, n, rows, stride, coef, coefStride, count)
		SubtractFour(got, cStride, n, fenced(t, rows), stride, fenced(t, coef), coefStride, count)
		requireClose(t, want, got)
	}
}

func TestSubtractOuterMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for n := Lanes; n <= widest; n += Lanes {
		count, stride, cStride := 1+rng.IntN(9), n+Lanes, n+2*Lanes
		a, d := randomVector(rng, count*stride), randomVector(rng, count)
		want, wantSizes := randomVector(rng, Lanes*cStride), randomVector(rng, Lanes)
		got, gotSizes := slices.Clone(want), slices.Clone(wantSizes)
		scaled := make([]float64, Lanes*count)
		scaleTopGo(a, stride, d, scaled, wantSizes)
		subtractFourGo(want, cStride, n, a[Lanes:], stride, scaled, Lanes, count)
		SubtractOuter(got, cStride, n, a[Lanes:], a, stride, d, make([]float64, Lanes*count), gotSizes)
		requireClose(t, want, got)
		requireClose(t, wantSizes, gotSizes)
	}
}

func TestSolveFourMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for n := 0; n <= 20; n += Lanes {
		var triangle [Lanes][Lanes]float64
		for j := range triangle {
			copy(triangle[j][:], randomVector(rng, Lanes))
		}
		want := randomVector(rng, Lanes*(n+Lanes))
		got := slices.Clone(want)
		solveFourGo(want, n+Lanes, n, &triangle)
		SolveFour(got, n+Lanes, n, &triangle)
		requireClose(t, want, got)
	}
}
