package convexity

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/tolerance"
)

func compress(h mat.Symmetric) *sparse.Matrix {
	var m sparse.Matrix
	for i := range h.SymmetricDim() {
		for j := range h.SymmetricDim() {
			if h.At(i, j) != 0 {
				m.Add(j, h.At(i, j))
			}
		}
		m.EndRow()
	}
	return &m
}

func problemOf(h mat.Symmetric) *engine.Problem {
	return &engine.Problem{N: h.SymmetricDim(), H: engine.Hessian{Sparse: *compress(h)}}
}

func derive(h mat.Symmetric, stop engine.Stopper) ([]float64, error) {
	c, err := Derive(problemOf(h), &engine.Setup{Stop: stop})
	return c.spare, err
}

// leastEigenvalue is that of H - diag(c), scaled as if H had a unit diagonal.
func leastEigenvalue(t *testing.T, h *mat.SymDense, c []float64) float64 {
	t.Helper()
	scaled := mat.NewSymDense(len(c), nil)
	for i := range c {
		for j := range i + 1 {
			v := h.At(i, j)
			if i == j {
				v -= c[i]
			}
			if v != 0 {
				scaled.SetSym(i, j, v/math.Sqrt(math.Abs(h.At(i, i)*h.At(j, j))+1e-200))
			}
		}
	}
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(scaled, false))
	return eigen.Values(nil)[0]
}

func TestAgreesWithTheEigenvalues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var convex, nonconvex int
	for range 600 {
		n := 1 + rng.IntN(40)
		h := mat.NewSymDense(n, nil)
		for range rng.IntN(2 * n) {
			v, sign := mat.NewVecDense(n, nil), 1.0
			for range 1 + rng.IntN(4) {
				j := rng.IntN(n)
				v.SetVec(j, math.Ldexp(float64(rng.IntN(9)-4), 5*(j%7)-15))
			}
			if rng.IntN(2*n) == 0 {
				sign = -1.0 / 64
			}
			h.SymRankOne(h, sign, v)
		}
		least := leastEigenvalue(t, h, make([]float64, n))
		c, err := derive(h, nil)
		require.Equal(t, err == nil, Semidefinite(compress(h), 0, nil) == nil)
		claimed, size := make([]float64, n), math.Pow(10, 1-7*rng.Float64())
		for j := range claimed {
			claimed[j] = size * h.At(j, j) * []float64{1, 1, 1, 0, -1, math.NaN()}[rng.IntN(6)]
		}
		confirmed, denseErr := Confirm(problemOf(h), claimed, &engine.Setup{})
		if least < -1e-8 {
			var cause *engine.NonconvexError
			require.ErrorAs(t, err, &cause)
			require.ErrorAs(t, denseErr, &cause)
			nonconvex++
		} else if least > -1e-12 {
			require.NoError(t, err)
			require.Greater(t, leastEigenvalue(t, h, c), -1e-12)
			require.NoError(t, denseErr)
			require.Greater(t, leastEigenvalue(t, h, confirmed.spare), -tolerance.Curvature)
			for _, v := range c {
				require.True(t, v > 0 || (v == 0 && least < 1e-5))
			}
			convex++
		}
	}
	require.Greater(t, min(convex, nonconvex), 50)
}

func TestEachBlockHasItsOwnCurvature(t *testing.T) {
	c, err := derive(mat.NewSymDense(6, []float64{
		3, 0, 0, 0, 0, 0,
		0, 1, 0, -1, 0, 0,
		0, 0, 1, 0, 0, 2,
		0, -1, 0, 1, 0, 0,
		0, 0, 0, 0, 0, 0,
		0, 0, 2, 0, 0, 8,
	}), nil)
	require.NoError(t, err)
	require.Equal(t, []float64{3, 0, share / 2, 0, 0, 4 * share}, c)
}

func TestAClaimIsTakenOnlyIfItHolds(t *testing.T) {
	p := problemOf(mat.NewSymDense(3, []float64{2, 1, 0, 1, 2, 0, 0, 0, 5}))
	for claim, want := range map[float64]float64{0.99: 0.99, 1.01: 0, math.Inf(1): 0} {
		c, err := Confirm(p, []float64{claim, claim, 100}, &engine.Setup{})
		require.NoError(t, err)
		require.Equal(t, []float64{want, want, 5}, c.spare)
	}
}

func TestShiftForgivesThatMuch(t *testing.T) {
	h := compress(mat.NewSymDense(3, []float64{5, 0, 0, 0, 1, 2.002, 0, 2.002, 4}))
	require.NoError(t, Semidefinite(h, 2e-3, nil))
	var cause *engine.NonconvexError
	require.ErrorAs(t, Semidefinite(h, 5e-4, nil), &cause)
	require.Contains(t, []int{1, 2}, cause.Variable)
}

type always struct{}

func (always) Stopped() bool { return true }

func TestStops(t *testing.T) {
	ones := mat.NewVecDense(300, nil)
	for i := range ones.Len() {
		ones.SetVec(i, 1)
	}
	var h mat.SymDense
	h.SymOuterK(1, ones)
	_, err := derive(&h, always{})
	require.ErrorIs(t, err, engine.ErrStopped)
	require.ErrorIs(t, Semidefinite(compress(&h), 0, always{}), engine.ErrStopped)
}
