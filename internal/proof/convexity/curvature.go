// Package convexity establishes what the proof needs to know of H: that it is positive semidefinite, and how much
// of its diagonal it can spare. It makes its own factorisations of the stated H, and uses no engine's.
package convexity

import (
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// Curvature has an entry c_j >= 0 for each variable, such that H - diag(c) is semidefinite. Only this package makes one,
// so no number of an engine's can become one unchecked. The zero value is zero for every variable.
type Curvature struct{ spare []float64 }

// Known is false for the zero value.
func (c Curvature) Known() bool { return c.spare != nil }

// Of returns c_j.
func (c Curvature) Of(j int) float64 {
	if c.spare == nil {
		return 0
	}
	return c.spare[j]
}

// WithSquares returns the curvature once H has been given further variables, tied to no other, with this diagonal.
func (c Curvature) WithSquares(diagonal []float64) Curvature {
	return Curvature{slices.Concat(c.spare, diagonal)}
}

// Isolated returns the diagonal of a semidefinite H for the variables that it ties to no other, and zero for the rest.
// Memory may be nil.
func Isolated(h *sparse.Matrix, memory *arena.Arena) Curvature {
	spare := arena.Make[float64](memory, h.Rows())
	for j := range spare {
		if index, value := h.Row(j); len(index) == 1 && int(index[0]) == j {
			spare[j] = max(value[0], 0)
		}
	}
	return Curvature{spare}
}

// isDiagonal reports whether a sparse H has only positive entries, all on its diagonal.
func isDiagonal(p *engine.Problem) bool {
	h := &p.H.Sparse
	if p.H.Dense != nil || len(h.Index) > p.N {
		return false
	}
	for j := range h.Rows() {
		if index, value := h.Row(j); len(index) > 1 || (len(index) == 1 && (int(index[0]) != j || !(value[0] > 0))) {
			return false
		}
	}
	return true
}
