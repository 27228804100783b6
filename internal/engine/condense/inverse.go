package condense

import (
	"github.com/miqp/miqp/internal/linalg/kernel"
)

const (
	// A triangular solve costs about this many vectorised multiply-adds for each of its entries, and for each row.
	solveEntryCost, solveRowCost = 30, 120
	// largestInverse keeps an inverse within the second-level cache.
	largestInverse = 1 << 16
)

// inverse is the elimination multiplied out, for an engine that solves many times. A product with it takes a fraction
// of the time of a triangular solve, and leaves the equalities a little less exactly met, so only quick solves use it.
type inverse struct {
	// bySide has a row for each pivot, and byKept for each kept variable: minus what one unit of it does to all variables.
	bySide, byKept []float64
	stride         int
}

// Invert multiplies the elimination out, if that makes later solves quicker. It must come before any engine is made.
func (r *Reduction) Invert() {
	f, stride := &r.equalities, kernel.Pad(r.stated.N)
	count := len(f.pivots)
	if count*stride > min(largestInverse, solveEntryCost*(len(f.upper.Index)+len(f.lower.Index))+solveRowCost*count) {
		return
	}
	v := &inverse{bySide: make([]float64, kernel.Pad(count)*stride), byKept: make([]float64, r.Problem.N*stride), stride: stride}
	sides, rhs := make([]float64, count), make([]float64, count)
	for k := range sides {
		sides[k] = -1
		f.forward(rhs, sides)
		f.backward(v.bySide[k*stride:], rhs)
		sides[k] = 0
	}
	for j, variable := range r.source[:r.Problem.N] {
		row := v.byKept[j*stride:]
		row[variable] = -1
		f.backward(row, nil)
	}
	r.inverse = v
}

// origin writes the point at which the equalities have these sides, one for each pivot, and the kept variables are zero.
func (v *inverse) origin(x, sides []float64) {
	clear(x)
	kernel.SubtractRows(x, v.bySide, v.stride, sides, 1, len(sides), 1)
}

// expand writes all variables into x, given the origin and the kept ones.
func (v *inverse) expand(x, origin, kept []float64) {
	copy(x, origin)
	kernel.SubtractRows(x, v.byKept, v.stride, kept, 1, len(kept), 1)
}

// balance writes, for each pivot, the multiplier with which the equalities cancel a gradient on the eliminated variables.
func (v *inverse) balance(multipliers, gradient []float64) {
	kernel.DotRows(multipliers, v.bySide, v.stride, gradient)
}
