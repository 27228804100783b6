package ldl_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/linalg/ldl"
)

const dimension = 48

// system is G = MM' and b, kept beside its factor.
type system struct {
	rows [][]float64
	rhs  []float64
}

func (s *system) products(row []float64) []float64 {
	products := make([]float64, dimension)
	for i, other := range s.rows {
		products[i] = floats.Dot(row, other)
	}
	return products
}

func (s *system) add(f *ldl.Factor, rng *rand.Rand) {
	row, rhs := make([]float64, dimension), rng.NormFloat64()
	for j := range row {
		row[j] = rng.NormFloat64()
	}
	border := s.products(row)
	pivot, residual := f.Border(border, floats.Dot(row, row), rhs)
	f.Append(border, pivot, residual)
	s.rows, s.rhs = append(s.rows, row), append(s.rhs, rhs)
}

func (s *system) requireSolvedBy(t *testing.T, f *ldl.Factor) {
	t.Helper()
	k := len(s.rows)
	require.Equal(t, k, f.Size())
	if k == 0 {
		return
	}
	g := mat.NewSymDense(k, nil)
	g.SymOuterK(1, mat.NewDense(k, dimension, slices.Concat(s.rows...)))
	var fresh mat.Cholesky
	require.True(t, fresh.Factorize(g))
	var want mat.VecDense
	require.NoError(t, fresh.SolveVecTo(&want, mat.NewVecDense(k, s.rhs)))
	got := make([]float64, dimension)
	f.Solution(got)
	require.InDeltaSlice(t, want.RawVector().Data, got[:k], 1e-10)
	require.Zero(t, floats.Norm(got[k:], 1))
}

func TestUpdatesMatchFreshFactorisations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var f ldl.Factor
	var s, saved system
	var packed []float64
	for step := range 1500 {
		switch k := len(s.rows); {
		case step%97 == 50:
			saved, packed = system{slices.Clone(s.rows), slices.Clone(s.rhs)}, f.Pack(nil)
			require.Len(t, packed, f.PackedLen())
		case step%97 == 70:
			s = saved
			f.Unpack(packed, len(s.rows))
			f.SetRHS(append(slices.Clone(s.rhs), 0, 0, 0))
		case step%400 == 399:
			f.Reset()
			s = system{}
		case k < 40 && (k == 0 || rng.IntN(5) < 3):
			s.add(&f, rng)
		default:
			r := rng.IntN(k)
			f.Remove(r)
			s.rows, s.rhs = slices.Delete(s.rows, r, r+1), slices.Delete(s.rhs, r, r+1)
		}
		s.requireSolvedBy(t, &f)
	}
}

func TestDependentRowGivesZeroPivotAndItsCombination(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var f ldl.Factor
	var s system
	combination, row := []float64{2, 0, -1, 0.5, 3}, make([]float64, dimension)
	for i, c := range combination {
		s.add(&f, rng)
		floats.AddScaled(row, c, s.rows[i])
	}
	border := s.products(row)
	pivot, _ := f.Border(border, floats.Dot(row, row), 0)
	require.InDelta(t, 0, pivot, 1e-10)
	f.Backward(border)
	require.InDeltaSlice(t, combination, border[:len(combination)], 1e-12)
}
