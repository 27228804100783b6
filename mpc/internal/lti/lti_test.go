package lti

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func square(entries ...float64) *mat.Dense {
	n := int(math.Sqrt(float64(len(entries))))
	return mat.NewDense(n, n, entries)
}

func TestHoldMatchesTheOscillatorInClosedForm(t *testing.T) {
	for _, h := range []float64{1e-6, 0.3, 40} {
		sampler := NewSampler(2)
		sampler.A.Copy(square(0, 1, -1, 0))
		sampled, err := sampler.Hold(h)
		require.NoError(t, err)
		phi, gamma := sampled.Slice(0, 2, 0, 2), sampled.Slice(2, 4, 0, 2)
		s, c := math.Sincos(h)
		assert.True(t, mat.EqualApprox(square(c, s, -s, c), phi, 1e-12), h)
		assert.True(t, mat.EqualApprox(square(s, 1-c, c-1, s), gamma, 1e-12), h)
	}
	sampler := NewSampler(1)
	sampler.A.Set(0, 0, 1e300)
	_, err := sampler.Hold(1e300)
	assert.ErrorContains(t, err, "too fast")
}

func TestRiccatiMatchesThePlainRecursion(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		a, b, q := mat.NewDense(3, 3, nil), mat.NewDense(3, 2, nil), mat.NewDiagDense(3, []float64{1, 0, 2})
		for _, m := range []*mat.Dense{a, b} {
			m.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, m)
		}
		r := mat.NewSymDense(2, []float64{2, 1, 1, 3})
		want := mat.DenseCopyOf(q)
		for range 300 {
			var s, bpa, gain, closed, effort mat.Dense
			s.Product(b.T(), want, b)
			s.Add(&s, r)
			bpa.Product(b.T(), want, a)
			require.NoError(t, gain.Solve(&s, &bpa))
			closed.Mul(b, &gain)
			closed.Sub(a, &closed)
			effort.Product(gain.T(), r, &gain)
			want.Product(closed.T(), mat.DenseCopyOf(want), &closed)
			want.Add(want, &effort)
			want.Add(want, q)
		}
		got, err := Riccati(a, b, q, r)
		require.NoError(t, err)
		assert.True(t, mat.EqualApprox(want, got, 1e-8))
	}
}

func TestRiccatiWithoutASolution(t *testing.T) {
	one := mat.NewSymDense(1, []float64{1})
	for _, pole := range []float64{1, 2, 1e200} {
		_, err := Riccati(square(pole), square(0), one, one)
		require.ErrorContains(t, err, "cannot stabilise")
	}
	_, err := Riccati(square(2), one, one, mat.NewSymDense(1, nil))
	require.ErrorContains(t, err, "positive weight")
	p, err := Riccati(square(0.5), nil, one, nil)
	require.NoError(t, err)
	assert.InDelta(t, 4.0/3, p.At(0, 0), 1e-14)
}

func TestCheckWeight(t *testing.T) {
	for _, w := range []*mat.Dense{square(0), square(1, 1, 1, 1), square(1e12, 0, 0, 1e-12), square(0, 0, 0, 1)} {
		require.NoError(t, CheckWeight(w))
	}
	for _, w := range []*mat.Dense{
		square(1e12, 0, 0, -1e-12), square(0, 1, 1, 1), square(1, 2, 2, 1), square(1, -0.9, -0.9, -0.9, 1, -0.9, -0.9, -0.9, 1),
	} {
		require.ErrorContains(t, CheckWeight(w), "indefinite")
	}
	assert.ErrorContains(t, CheckWeight(square(2, 1, 0, 2)), "not symmetric")
}
