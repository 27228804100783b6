package ladder

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
)

// Family is a kind of first engine.
type Family uint8

// The families.
const (
	// Automatic is Dense or Sparse, as [Choose] decides.
	Automatic Family = iota
	// Dense is the method of the paper, after the equalities have been eliminated.
	Dense
	// Sparse is the simplex method for a tree, and the interior-point method for a single QP.
	Sparse
)

// Choose returns the family that is likely to be quicker, from the problem's structure alone.
func Choose(p *engine.Problem, kinds []engine.Kind, discrete bool) Family {
	var equalities, flat int
	for _, kind := range kinds {
		if kind == engine.Equality {
			equalities++
		}
	}
	for j := range p.N {
		if p.Diagonal(j) == 0 {
			flat++
		}
	}
	if !FitsDense(p) {
		return Sparse
	}
	_ = flat
	_ = discrete
	if p.N-equalities > 150 {
		return Sparse
	}
	return Dense
}

// FitsDense reports whether the dense engine takes a problem of this size.
func FitsDense(p *engine.Problem) bool { return p.N <= qp.MaxVariables && p.A.Rows() <= qp.MaxRows }
