package lu_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/linalg/lu"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

var pivoting = lu.Pivoting{Threshold: 0.1, Smallest: 1e-9, MaxEntries: 1 << 20}

// randomColumns returns 3*size columns, of which column k has a dominant entry in row k%size.
func randomColumns(random *rand.Rand, size, most int) *sparse.Matrix {
	var columns sparse.Matrix
	for k := range 3 * size {
		others := random.Perm(size)[:random.IntN(min(most, size)+1)]
		columns.Add(k%size, 1)
		for _, i := range others {
			if i != k%size {
				columns.Add(i, (random.Float64()-0.5)/float64(len(others)))
			}
		}
		columns.EndRow()
	}
	return &columns
}

func firstColumns(size int) (basis []int32) {
	for k := range size {
		basis = append(basis, int32(k))
	}
	return basis
}

// solveAndCheck multiplies a column's solution out.
func solveAndCheck(t *testing.T, f *lu.Factor, columns *sparse.Matrix, basis []int32, column int32, solution *lu.Solution) {
	t.Helper()
	f.SolveColumn(column, solution)
	residual := make([]float64, len(basis))
	columns.AddScaled(residual, int(column), -1)
	for _, e := range solution.Entries {
		require.True(t, slices.Contains(basis, e.Index) && f.Has(e.Index))
		columns.AddScaled(residual, int(e.Index), e.Value)
	}
	require.Less(t, max(slices.Max(residual), -slices.Min(residual)), 1e-9)
}

func TestSolvesFollowExchangesAndTheirUndoing(t *testing.T) {
	var f lu.Factor
	for seed := range 40 {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		size := 1 + random.IntN(150)
		columns, basis := randomColumns(random, size, 1+seed%6), firstColumns(size)
		f.Reset(columns, size, nil)
		dependent, err := f.Factorize(basis, pivoting)
		require.NoError(t, err)
		require.Empty(t, dependent)
		var solution lu.Solution
		var history [][]int32
		for range 300 {
			column := int32(random.IntN(3 * size))
			solveAndCheck(t, &f, columns, basis, column, &solution)
			switch {
			case len(history) > 0 && (random.IntN(100) == 0 || f.Room() == 0):
				keep := random.IntN(len(history))
				f.Undo(keep)
				basis, history = history[keep], history[:keep]
			case !f.Has(column):
				leaving := slices.MaxFunc(solution.Entries, func(a, b lu.Entry) int { return int(1e6 * (math.Abs(a.Value) - math.Abs(b.Value))) })
				history = append(history, slices.Clone(basis))
				require.Less(t, f.Exchange(leaving.Index, leaving.Value), 1e-9)
				basis[slices.Index(basis, leaving.Index)] = column
				entered, left := f.Exchanged(len(history) - 1)
				require.Equal(t, [2]int32{column, leaving.Index}, [2]int32{entered, left})
			}
		}
	}
}

func TestFindsDependentColumnsButNoMoreThanTheRankLacks(t *testing.T) {
	for seed := range 40 {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		size, lacking := 10+random.IntN(50), 1+seed%4
		columns, basis := randomColumns(random, size, seed%6), firstColumns(size)
		for k := range lacking {
			sum := make([]float64, size)
			columns.AddScaled(sum, lacking+random.IntN(size-lacking), 0.3)
			columns.AddScaled(sum, lacking+random.IntN(size-lacking), 0.7)
			for i, v := range sum {
				if v != 0 {
					columns.Add(i, v)
				}
			}
			basis[k] = int32(columns.EndRow())
		}
		var f lu.Factor
		f.Reset(columns, size, nil)
		dependent, err := f.Factorize(basis, pivoting)
		require.NoError(t, err)
		require.NotEmpty(t, dependent)
		require.LessOrEqual(t, len(dependent), lacking)
	}
}

type always struct{}

func (always) Stopped() bool { return true }

func TestGivesUpOnFillAndWhenStopped(t *testing.T) {
	const size = 400
	var f lu.Factor
	f.Reset(randomColumns(rand.New(rand.NewPCG(1, 2)), size, 12), size, nil)
	small, stopped := pivoting, pivoting
	small.MaxEntries, stopped.Stop = 8000, always{}
	_, err := f.Factorize(firstColumns(size), small)
	require.ErrorIs(t, err, lu.ErrFill)
	_, err = f.Factorize(firstColumns(size), stopped)
	require.ErrorIs(t, err, lu.ErrStopped)
	_, err = f.Factorize(firstColumns(size), pivoting)
	require.NoError(t, err)
}
