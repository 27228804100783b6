package certify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
)

// maxMagnitude keeps the products and squares of the scaled data finite.
const maxMagnitude = 1e100

var errSingular = fmt.Errorf(
	"%w: H is singular to working precision, and a certificate needs it positive definite", daqp.ErrNonconvex)

// side is one finite bound of a constraint, as normal·u <= limit in the variables u = Rx + v of (4).
type side struct {
	daqp.Active
	normal    []float64 // ±M_i/|M_i|
	limit     affine    // d_i/|M_i|
	tolerance float64   // the solver's, divided by |M_i|
	equality  bool
}

// dual is the problem as the solver sees it: minimise |u|²/2 subject to the sides.
type dual struct {
	variables, constraints int
	sides                  []*side
	// The solver reports infeasibility without a pivot wherever one of these is positive.
	contradictions []affine
}

func newDual(p Problem, d *domain, tolerance float64) (*dual, error) {
	n, m := len(p.Base.F), rowCount(p.Base.A)
	factor, err := cholesky(p.Base.H, n)
	if err != nil {
		return nil, err
	}
	cost := d.functions(p.Base.F, p.Gains.F, n)
	v := mat.NewDense(n, d.dimension+1, slices.Concat(cost...))
	blas64.Trsm(blas.Left, blas.Trans, 1, factor, v.RawMatrix())
	lower := append(d.functions(p.Base.Lower, p.Gains.Lower, n), d.functions(p.Base.RowLower, p.Gains.RowLower, m)...)
	upper := append(d.functions(p.Base.Upper, p.Gains.Upper, n), d.functions(p.Base.RowUpper, p.Gains.RowUpper, m)...)

	q := &dual{variables: n, constraints: n + m}
	for i := range n + m {
		row := mat.NewVecDense(n, nil)
		if i < n {
			row.SetVec(i, 1)
		} else {
			mat.Row(row.RawVector().Data, i-n, p.Base.A)
		}
		blas64.Trsv(blas.Trans, factor, row.RawVector())
		var shift mat.VecDense
		shift.MulVec(v.T(), row)
		q.addConstraint(i, row.RawVector().Data, shift.RawVector().Data, lower[i], upper[i], tolerance)
	}
	return q, q.checkMagnitudes()
}

// addConstraint adds lower + shift <= row·u <= upper + shift, where a nil bound is absent.
func (q *dual) addConstraint(index int, row []float64, shift, lower, upper affine, tolerance float64) {
	equality := lower != nil && slices.Equal(lower, upper)
	if lower != nil && upper != nil && !equality {
		q.contradictions = append(q.contradictions, lower.minus(upper))
	}
	length := floats.Norm(row, 2)
	for _, s := range []struct {
		sign  float64
		bound affine
	}{{-1, lower}, {1, upper}} {
		switch {
		case s.bound == nil:
		case length == 0:
			q.contradictions = append(q.contradictions, s.bound.times(-s.sign).plus(-tolerance))
		default:
			q.sides = append(q.sides, &side{
				Active:    daqp.Active{Index: index, Upper: s.sign > 0},
				normal:    floats.ScaleTo(make([]float64, len(row)), s.sign/length, row),
				limit:     affine(floats.AddTo(make(affine, len(shift)), s.bound, shift)).times(s.sign / length),
				tolerance: tolerance / length,
				equality:  equality,
			})
		}
	}
}

func (q *dual) checkMagnitudes() error {
	functions := slices.Clone(q.contradictions)
	for _, s := range q.sides {
		functions = append(functions, s.limit)
	}
	if slices.ContainsFunc(functions, func(f affine) bool { return !(f.size() < maxMagnitude) }) {
		return invalid("the cost or a bound exceeds %v over the parameter set; rescale it, or leave a bound infinite", maxMagnitude)
	}
	return nil
}

// functions returns the entries of base + gain·θ as functions of z, with nil for an absent bound.
func (d *domain) functions(base []float64, gain mat.Matrix, size int) []affine {
	functions := make([]affine, size)
	row := make([]float64, d.dimension)
	for i, constant := range base {
		if math.IsInf(constant, 0) {
			continue
		}
		if gain != nil {
			mat.Row(row, i, gain)
		}
		functions[i] = d.scaled(constant, row)
	}
	return functions
}

// cholesky returns the R of H = R'R.
func cholesky(h mat.Matrix, n int) (blas64.Triangular, error) {
	var factor mat.Cholesky
	if h == nil || !factor.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(h).RawMatrix().Data)) {
		return blas64.Triangular{}, errSingular
	}
	var r mat.TriDense
	factor.UTo(&r)
	return r.RawTriangular(), nil
}
