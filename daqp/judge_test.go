package daqp_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

const (
	// accuracy is what an objective or a KKT condition may be off by, relative to its terms.
	accuracy = 1e-7
	// rayAccuracy is the same for the equations that a ray meets.
	rayAccuracy = 1e-6
)

var inf = math.Inf(1)

// qp is a Problem in which no slice is absent.
type qp struct {
	daqp.Problem
	name string
}

func fromModel(m *model.Model, name string) qp {
	n, sense := len(m.Variables), 1.0
	if m.Maximize {
		sense = -1
	}
	h := mat.NewDense(n, n, nil)
	p := qp{daqp.Problem{H: h}, name}
	for _, t := range m.Quadratic {
		i, j := int(t.I), int(t.J)
		h.Set(i, j, h.At(i, j)+sense*t.Coef)
		h.Set(j, i, h.At(j, i)+sense*t.Coef)
	}
	for _, v := range m.Variables {
		p.F, p.Lower, p.Upper = append(p.F, sense*v.Cost), append(p.Lower, v.Lower), append(p.Upper, v.Upper)
	}
	var a []float64
	for r, row := range m.Rows {
		a = append(a, make([]float64, n)...)
		for _, t := range row.Terms {
			a[r*n+int(t.Var)] += t.Coef
		}
		p.RowLower, p.RowUpper = append(p.RowLower, row.Lower), append(p.RowUpper, row.Upper)
	}
	if a != nil {
		p.A = mat.NewDense(len(m.Rows), n, a)
	}
	return p
}

// model states a soft row with a free variable for its violation.
func (p qp) model(t *testing.T) *model.Model {
	t.Helper()
	m, err := model.FromMatrices(model.Matrices{
		H: p.H, F: p.F, A: p.A, RowLower: p.RowLower, RowUpper: p.RowUpper, Lower: p.Lower, Upper: p.Upper,
	})
	require.NoError(t, err)
	for r, softness := range p.Softness {
		if softness > 0 {
			violation := m.Continuous("", -inf, inf)
			m.AddProduct(1/(2*softness), violation, violation)
			m.Rows[r].Terms = append(m.Rows[r].Terms, violation.Times(-1))
		}
	}
	return m
}

func (p qp) exact(t *testing.T) oracle.Answer {
	t.Helper()
	answer, err := oracle.Solve(p.model(t))
	require.NoError(t, err)
	return answer
}

func (p qp) constraints() int { return len(p.F) + len(p.RowLower) }

// constraint returns row i of [I; A], its bounds and its softness.
func (p qp) constraint(i int) (row []float64, lower, upper, softness float64) {
	n := len(p.F)
	if i < n {
		row = make([]float64, n)
		row[i] = 1
		return row, p.Lower[i], p.Upper[i], 0
	}
	if p.Softness != nil {
		softness = p.Softness[i-n]
	}
	return mat.Row(nil, i-n, p.A), p.RowLower[i-n], p.RowUpper[i-n], softness
}

// dot also returns the sum of the terms' magnitudes.
func dot(a, b []float64) (sum, size float64) {
	for k := range a {
		sum, size = sum+a[k]*b[k], size+math.Abs(a[k]*b[k])
	}
	return sum, size
}

// combine returns [I; A]'y, and the size of its terms.
func (p qp) combine(y []float64) (sum, size []float64) {
	sum, size = make([]float64, len(p.F)), make([]float64, len(p.F))
	for i := range p.constraints() {
		row, _, _, _ := p.constraint(i)
		for j, a := range row {
			sum[j], size[j] = sum[j]+a*y[i], size[j]+math.Abs(a*y[i])
		}
	}
	return sum, size
}

// slack is what an objective near the optimum may be off by.
func (p qp) slack(exact oracle.Answer) float64 {
	if exact.X == nil {
		return 0
	}
	size := 0.0
	for j := range p.F {
		_, terms := dot(mat.Row(nil, j, p.H), exact.X)
		size += (terms + math.Abs(p.F[j])) * math.Abs(exact.X[j])
	}
	return accuracy*(1+math.Abs(exact.Objective)) + 1e-13*size
}

func (p qp) String() string {
	text := fmt.Sprintf("%s\nH %v\nF %v in %v to %v", p.name, rowsOf(p.H), p.F, p.Lower, p.Upper)
	if p.A != nil {
		text += fmt.Sprintf("\nA %v in %v to %v, softness %v", rowsOf(p.A), p.RowLower, p.RowUpper, p.Softness)
	}
	return text
}

func rowsOf(a mat.Matrix) (rows [][]float64) {
	if a != nil {
		count, _ := a.Dims()
		for i := range count {
			rows = append(rows, mat.Row(nil, i, a))
		}
	}
	return rows
}

// requireRight compares a result with the oracle's, and checks the proof that comes with it.
func (p qp) requireRight(t *testing.T, got daqp.Result) {
	t.Helper()
	exact := p.exact(t)
	if got.Status == daqp.Optimal && exact.Status == oracle.Infeasible {
		p.requireKKT(t, got) // feasible within the tolerance is feasible
		return
	}
	want := map[oracle.Status]daqp.Status{oracle.Optimal: daqp.Optimal, oracle.Infeasible: daqp.Infeasible, oracle.Unbounded: daqp.Unbounded}
	require.Equal(t, want[exact.Status].String(), got.Status.String(), "%v", p)
	switch exact.Status {
	case oracle.Optimal:
		require.InDelta(t, exact.Objective, got.Objective, p.slack(exact), "%v", p)
		require.InDelta(t, exact.Objective, got.Bound, p.slack(exact), "bound of %v", p)
		p.requireKKT(t, got)
	case oracle.Infeasible:
		p.requireFarkasRay(t, got.Ray)
	case oracle.Unbounded:
		p.requireDescentRay(t, got.Ray)
	}
}

func (p qp) requireKKT(t *testing.T, got daqp.Result) {
	t.Helper()
	require.Len(t, got.X, len(p.F))
	require.Len(t, got.Multipliers, p.constraints())
	force, forceSize := p.combine(got.Multipliers)
	for j, f := range p.F {
		slope, size := dot(mat.Row(nil, j, p.H), got.X)
		require.InDelta(t, 0, slope+f+force[j], accuracy*(1+size+forceSize[j]), "stationarity in %d of %v", j, p)
	}
	for i, multiplier := range got.Multipliers {
		row, lower, upper, softness := p.constraint(i)
		at, size := dot(row, got.X)
		at, tolerance := at-softness*multiplier, model.Tolerance+1e-12*size
		require.True(t, at >= lower-tolerance && at <= upper+tolerance, "constraint %d is at %v in %v", i, at, p)
		if idle := math.Abs(leansOn(multiplier, lower, upper) - at); idle > tolerance && multiplier != 0 {
			require.Less(t, idle*math.Abs(multiplier), accuracy*(1+math.Abs(got.Objective)), "multiplier %d is %v in %v", i, multiplier, p)
		}
	}
}

func leansOn(multiplier, lower, upper float64) float64 {
	if multiplier > 0 {
		return upper
	}
	return lower
}

// requireFarkasRay checks that the constraints, weighted by y, add up to 0 <= a negative number.
func (p qp) requireFarkasRay(t *testing.T, y []float64) {
	t.Helper()
	for i := range p.constraints() {
		if _, lower, upper, _ := p.constraint(i); lower > upper {
			return // one multiplier cannot lean on both ends
		}
	}
	require.Len(t, y, p.constraints(), "%v", p)
	y = slices.Clone(y)
	for r, softness := range p.Softness {
		if softness > 0 {
			y[len(p.F)+r] = 0 // the proof must stand without soft rows
		}
	}
	sum, size := p.combine(y)
	require.LessOrEqual(t, floats.Norm(sum, inf), rayAccuracy*slices.Max(size), "ray %v of %v", y, p)
	total := 0.0
	for i, weight := range y {
		if _, lower, upper, _ := p.constraint(i); weight != 0 {
			total += weight * leansOn(weight, lower, upper)
		}
	}
	require.Negative(t, total, "ray %v of %v", y, p)
}

// requireDescentRay checks that d is flat, lowers the cost and meets no bound.
func (p qp) requireDescentRay(t *testing.T, d []float64) {
	t.Helper()
	require.Len(t, d, len(p.F), "%v", p)
	require.Negative(t, floats.Dot(p.F, d), "ray %v of %v", d, p)
	along := func(row []float64) (slope, tolerance float64) {
		return floats.Dot(row, d), rayAccuracy * floats.Norm(row, 1) * floats.Norm(d, inf)
	}
	for j := range p.F {
		slope, tolerance := along(mat.Row(nil, j, p.H))
		require.InDelta(t, 0, slope, tolerance, "ray %v of %v", d, p)
	}
	for i := range p.constraints() {
		row, lower, upper, _ := p.constraint(i)
		slope, tolerance := along(row)
		require.False(t, slope > tolerance && upper < inf || slope < -tolerance && lower > -inf, "%d blocks ray %v of %v", i, d, p)
	}
}
