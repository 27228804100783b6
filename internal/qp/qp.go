// Package qp holds the vocabulary that the QP solvers share. The problem is
//
//	minimise ½ x'Hx + f'x + constant  subject to  lower <= [I; A] x <= upper.
//
// Constraint j < N is the bound on variable j, and constraint N+i is row i of A.
package qp

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/sparse"
)

// The limits of the dense core: at these sizes M alone takes half a gigabyte.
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
	// Rounded says that the matrices came out of an elimination, so their last digits prove nothing.
	Rounded bool
}

// Constraints returns the number of bounds and rows.
func (m *Matrices) Constraints() int { return m.N + m.A.Rows() }

// SoftnessOf returns the softness of constraint j.
func (m *Matrices) SoftnessOf(j int) float64 {
	if m.Softness == nil {
		return 0
	}
	return m.Softness[j]
}

// Multiplier is the dual value of one constraint: positive on its upper bound, negative on its lower.
type Multiplier struct {
	Index int
	Value float64
}

// Side returns the bound on which the multiplier acts.
func (m Multiplier) Side(lower, upper []float64) float64 {
	if m.Value > 0 {
		return upper[m.Index]
	}
	return lower[m.Index]
}

// Status says how a solve ended.
type Status uint8

// The ways in which a solve ends.
const (
	Optimal Status = iota + 1
	Infeasible
	Unbounded
	CutOff
	IterationLimit
	Interrupted
	NumericalError
)

// LeastSlope returns the smallest nonzero |f_j|, at most one. It sets the scale below which
// a gradient with no terms of its own is rounding error.
func LeastSlope(f []float64) float64 {
	least := 1.0
	for _, v := range f {
		if v != 0 {
			least = min(least, math.Abs(v))
		}
	}
	return least
}
