package front

// The interface as a whole is tested from C and from Python. These tests are of what those cannot reach or see.

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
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
