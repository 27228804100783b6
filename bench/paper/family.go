package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
)

// family is a sequence of QPs that share H and A, as those of one controller do.
type family struct {
	h, a  *mat.Dense
	steps []step
}

// step holds the vectors of one QP. The bounds on the variables come first, then those on the rows.
type step struct {
	f, lower, upper []float64
}

func (fam *family) problem(s step) daqp.Problem {
	n := len(s.f)
	return daqp.Problem{
		H: fam.h, F: s.f, A: fam.a,
		Lower: s.lower[:n], Upper: s.upper[:n], RowLower: s.lower[n:], RowUpper: s.upper[n:],
	}
}

// violation returns by how much x breaks its worst bound or row.
func (fam *family) violation(s step, x []float64) float64 {
	worst := 0.0
	for i := range s.lower {
		var value float64
		if i < len(x) {
			value = x[i]
		} else {
			value = accurateDot(0, fam.a.RawRowView(i-len(x)), x)
		}
		worst = max(worst, s.lower[i]-value, value-s.upper[i])
	}
	return worst
}

// excess returns J(x) - J(y) as (x-y)'(∇J(x) + ∇J(y))/2. With cond(H) at 1e13, rounding
// would swamp the difference of the two values themselves.
func (fam *family) excess(s step, x, y []float64) float64 {
	difference, slope := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		row := fam.h.RawRowView(i)
		difference[i] = x[i] - y[i]
		slope[i] = (accurateDot(s.f[i], row, x) + accurateDot(s.f[i], row, y)) / 2
	}
	return accurateDot(0, difference, slope)
}

// accurateDot returns start + a·b as if computed in twice the precision (Ogita, Rump and Oishi).
func accurateDot(start float64, a, b []float64) float64 {
	sum, lost := start, 0.0
	for i := range a {
		product := float64(a[i] * b[i]) // the conversion forbids fusing it with the sum
		next := sum + product
		taken := next - sum
		lost += math.FMA(a[i], b[i], -product) + (sum - (next - taken)) + (product - taken)
		sum = next
	}
	return sum + lost
}

func infinities(sign, count int) []float64 { return slices.Repeat([]float64{math.Inf(sign)}, count) }
