package front

// The interface as a whole is tested from C and from Python. These tests are of what those cannot reach or see.

import (
	"context"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

type faulty struct{ problem }

func (*faulty) run(context.Context) (bnb.Status, error) { panic("a fault") }

func TestAPanicIsAnErrorAndSpoilsOnlyItsHandle(t *testing.T) {
	h := register(&faulty{})
	err := Guard(func() error {
		_, err := runAs[*faulty](h, nil)
		return err
	})
	require.ErrorIs(t, err, ErrInternal)
	require.ErrorContains(t, err, "a fault")
	require.ErrorIs(t, h.Reset(), ErrInternal)
	require.NoError(t, h.Free())
}

// balanced is the problem of the point nearest zero with x0 + x1 = 2, whose objective is 1.
func balanced(t *testing.T) (Handle, *problem) {
	t.Helper()
	h, err := New(2, 1)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, h.Free()) })
	for name, values := range map[string][]float64{"H": {1, 0, 0, 1}, "A": {1, 1}, "row_lower": {2}, "row_upper": {2}} {
		require.NoError(t, h.Set(name, values))
	}
	require.NoError(t, h.Prepare())
	e, err := h.find()
	require.NoError(t, err)
	return h, e.object.(*problem)
}

func TestWhichChangesKeepTheSolver(t *testing.T) {
	for _, c := range []struct {
		name      string
		values    []float64
		kept      bool
		objective float64
	}{
		{"H", []float64{2, 0, 0, 2}, true, 2},
		{"H", []float64{2, 1, 1, 2}, false, 3},
		{"A", []float64{1, 0}, true, 2},
		{"upper", []float64{0, 9}, true, 2},
		{"constant", []float64{5}, true, 6},
		{"time_limit", []float64{100}, true, 1},
		{"gap", []float64{0}, false, 1},
		{"is_integer", []float64{1, 1}, false, 1},
		{"is_integer", []float64{0, 0}, true, 1},
	} {
		h, p := balanced(t)
		before := p.lasting
		require.NoError(t, h.Set(c.name, c.values))
		_, err := h.Solve()
		require.NoError(t, err)
		assert.Equal(t, c.kept, p.lasting == before, c)
		assert.InDelta(t, c.objective, p.result.Objective, 1e-9, c)
	}
}

// A solver that saw the equality with only one side moved would set itself up again, which allocates.
func TestMovingAnEqualityAndSolvingAllocatesNothing(t *testing.T) {
	h, _ := balanced(t)
	require.NoError(t, h.Set("threads", []float64{1}))
	side, x := []float64{2}, make([]float64, 2)
	var errs [4]error
	allocations := testing.AllocsPerRun(50, func() {
		side[0]++
		errs[0], errs[1] = h.Set("row_lower", side), h.Set("row_upper", side)
		_, errs[2] = h.Solve()
		errs[3] = h.Get("x", x)
	})
	assert.Equal(t, [4]error{}, errs)
	assert.InDelta(t, side[0]/2, x[0], 1e-9)
	assert.Zero(t, allocations)
}

// The products take one and a half times the bytes of the matrix.
func TestADenseHessianTakesLittleMoreThanItsProducts(t *testing.T) {
	const n = 203
	values, columns := make([]float64, n*n), Columns{Starts: []int32{0}}
	for k := range values {
		i, j := k/n, k%n
		if values[k] = float64(i*j%97) * (1 + 1e-12*float64(i)); values[k] != 0 {
			columns.Indices, columns.Values = append(columns.Indices, int32(j)), append(columns.Values, values[k])
		}
		if j == n-1 {
			columns.Starts = append(columns.Starts, int32(len(columns.Values)))
		}
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	dense, err := denseProducts(n, values)
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	assert.Less(t, float64(after.TotalAlloc-before.TotalAlloc), 1.7*8*n*n)

	a, err := sparseMatrix("H", n, columns)
	require.NoError(t, err)
	sparse, err := a.products()
	require.NoError(t, err)
	assert.Equal(t, sparse, dense)
	x, want := make([]float64, n), 0.0
	for k, v := range values {
		x[k%n] = float64(k%n%5 - 1)
		want += v * float64(k/n%5-1) * x[k%n] / 2
	}
	assert.InEpsilon(t, want, (&model.Model{Variables: make([]model.Variable, n), Quadratic: dense}).Objective(x), 1e-12)

	values[200*n+40]++
	_, err = denseProducts(n, values)
	require.ErrorContains(t, err, "H[40,200]")
}
