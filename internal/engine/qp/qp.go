// Package qp is the dense problem as the paper states it, with soft rows.
// Constraints are numbered as in package engine.
package qp

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/sparse"
)

// The limits of the dense solver: at these sizes M alone takes half a gigabyte.
const (
	MaxVariables = 4000
	MaxRows      = 12000
)

// Matrices is the part of a problem that stays the same from solve to solve.
type Matrices struct {
	N int
	H []float64 // symmetric, with kernel.Pad(N) rows and columns
	A sparse.Matrix
	// Softness is nil, or has an entry for each constraint. A constraint with softness s > 0
	// may be violated, at a cost of violation²/2s.
	Softness []float64
}

// Constraints returns the number of bounds and rows.
func (m *Matrices) Constraints() int { return m.N + m.A.Rows() }

// Value returns the product of constraint j with x.
func (m *Matrices) Value(j int, x []float64) float64 {
	if j < m.N {
		return x[j]
	}
	return m.A.Dot(j-m.N, x)
}

// AddRow adds a multiple of constraint j to dst.
func (m *Matrices) AddRow(dst []float64, j int, scale float64) {
	if j < m.N {
		dst[j] += scale
		return
	}
	m.A.AddScaled(dst, j-m.N, scale)
}

// SoftnessOf returns the softness of constraint j.
func (m *Matrices) SoftnessOf(j int) float64 {
	if m.Softness == nil {
		return 0
	}
	return m.Softness[j]
}

// LeastSlope returns the smallest nonzero |f_j|, at most one. It sets the scale below which
// a gradient with no terms of its own is rounding error.
func LeastSlope(f []float64) float64 {
	least := 1.0
	for _, v := range f {
		if size := math.Abs(v); size < least && size > 0 {
			least = size
		}
	}
	return least
}
