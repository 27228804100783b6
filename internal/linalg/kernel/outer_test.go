package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSubtractOuterMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for n := Lanes; n <= 60; n += Lanes {
		count, stride, cStride := 1+rng.IntN(9), n+Lanes, n+2*Lanes
		a, d := randomVector(rng, count*stride), randomVector(rng, count)
		want, wantSizes := randomVector(rng, Lanes*cStride), randomVector(rng, Lanes)
		got, gotSizes := slices.Clone(want), slices.Clone(wantSizes)
		subtractOuterGo(want, cStride, n, a[Lanes:], a, stride, d, wantSizes)
		SubtractOuter(got, cStride, n, a[Lanes:], a, stride, d, make([]float64, Lanes*count), gotSizes)
		requireClose(t, want, got)
		requireClose(t, wantSizes, gotSizes)
	}
}
