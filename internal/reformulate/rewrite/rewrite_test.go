package rewrite_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/reformulate/rewrite"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

// found returns what each pass found in m, after checking with the exact oracle that the optimum is the same.
func found(t *testing.T, m *model.Model, around []float64) map[string]int {
	t.Helper()
	before := m.Clone()
	r := rewrite.Of(m, around, nil)
	require.Equal(t, before, m)
	want, err := oracle.Solve(m)
	require.NoError(t, err)
	got, err := oracle.Solve(r.Model)
	require.NoError(t, err)
	require.Equal(t, oracle.Optimal, got.Status)
	require.InDelta(t, want.Objective, got.Objective, 1e-9)
	require.NoError(t, r.Model.Check(r.Forward(want.X), 1e-12))
	r.Recover(got.X)
	x := got.X[:len(m.Variables)]
	require.NoError(t, m.Check(x, 1e-12))
	require.InDelta(t, want.Objective, m.Objective(x), 1e-9)
	counts := map[string]int{}
	for _, c := range r.Counts {
		counts[c.Name] = c.Found
	}
	return counts
}

var inf = math.Inf(1)

func TestALayeredBestSubsetBecomesThePlainOne(t *testing.T) {
	m := model.New()
	var x, count []model.Term
	for range 2 {
		weight, size, on := m.Continuous("", -inf, inf), m.Continuous("", -inf, inf), m.Binary("")
		m.AddRow("", 0, inf, size.Times(1))
		m.AddRow("", -inf, 0, weight.Times(1), size.Times(-1))
		m.AddRow("", -inf, 0, weight.Times(-1), size.Times(-1))
		m.AddRow("", -inf, 0, size.Times(1), on.Times(-3))
		x, count = append(x, weight.Times(1)), append(count, on.Times(1))
	}
	m.AddRow("", -inf, 1, count...)
	intercept := m.Continuous("", -inf, inf)
	for _, row := range [][3]float64{{0.3, 1.1, 2}, {-0.7, 0.2, 1.3}, {1.9, -0.4, -0.6}, {0.1, 0.8, 0.9}} {
		r := m.Continuous("", -inf, inf)
		m.AddRow("", row[2], row[2], x[0].Var.Times(row[0]), x[1].Var.Times(row[1]), intercept.Times(0.1), r.Times(-1))
		m.AddProduct(1, r, r)
	}
	require.Equal(t, map[string]int{"rows that are bounds": 2, "helper variables": 2, "residuals": 4}, found(t, m, nil))

	r, point := rewrite.Of(m, nil, nil), make([]float64, len(m.Variables))
	require.True(t, r.Resolves(point, 1e-6))
	require.False(t, r.Resolves(point, 1e-14), "the gap is below the rounding")
	point[intercept] = 1e4
	require.False(t, r.Resolves(point, 1e-6), "the intercept is larger than was assumed")
}

func TestAChainOfShiftedAndScaledCopiesCollapses(t *testing.T) {
	m := model.New()
	m.Maximize = true
	w, on := m.Continuous("", -inf, inf), m.Binary("")
	a, b := m.Continuous("", -inf, 0.05), m.Continuous("", -inf, inf)
	m.AddRow("", -inf, 0, w.Times(1), on.Times(-0.15))
	m.AddRow("", 0, inf, w.Times(1), on.Times(-0.01))
	m.AddRow("", -inf, 0.07, w.Times(1), a.Times(-1))
	m.AddRow("", -inf, -0.07, w.Times(-1), a.Times(1))
	m.AddRow("", 0.3, 0.3, a.Times(100), b.Times(-1))
	m.AddProduct(-0.7, b, b)
	m.AddProduct(0.1, b, a)
	m.AddCost(9, b)
	counts := found(t, m, nil)
	require.Equal(t, 2, counts["copies of variables"])
	require.Equal(t, 1, counts["split equalities"])
}

func TestSecantsAreExactAtEveryWholeNumberWhereverTheyAreCentred(t *testing.T) {
	for _, target := range []float64{-4.2, -1.4, 0.3, 2.6, 5.5} {
		m := model.New()
		n := m.Integer("", -4, 5)
		m.AddProduct(0.7, n, n)
		m.AddCost(-1.4*target, n)
		require.Equal(t, map[string]int{"squares of integers": 1}, found(t, m, []float64{0.5}))
	}
}

func TestTheHoursThatFillOneStoreAreCounted(t *testing.T) {
	m := model.New()
	level := m.Continuous("", 0, 0)
	for hour := range 6 {
		on, next := m.Binary(""), m.Continuous("", 0, 10)
		m.AddCost(float64(1+hour), on)
		m.AddRow("", 0, 0, level.Times(-1), on.Times(-0.75), next.Times(1))
		level = next
	}
	m.Variables[level].Lower = 2
	require.Equal(t, 1, found(t, m, make([]float64, len(m.Variables)))["counts of alike integers"])
}
