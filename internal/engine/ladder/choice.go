package ladder

import (
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
)

// Family is a kind of first engine.
type Family uint8

// The families.
const (
	// Automatic stands for what [Choose] decides. [New] does not take it.
	Automatic Family = iota
	// Dense is the method of the paper, after the equalities have been eliminated.
	Dense
	// Sparse is the simplex method for a tree, and the interior-point method for a single QP.
	Sparse
)

// The effort of a sparse solve from cold, for each constraint and for each entry of the matrices.
const constraintEffort, entryEffort = 1e4, 1.5e3

// How many times dearer the dense engine's first solve may be. It wins that back in a tree, whose nodes are
// cheaper on it, and more so over many solves, which share its set-up,
// and where all binaries are gates, which the sparse engine would have to carry.
const treeAllowance, lastingAllowance, gateAllowance = 3, 4, 3

// proximalCost is how many times more iterations the dense engine takes if many directions are flat.
const proximalCost = 4

// Choose returns the family that is likely to be quicker, from the problem's structure alone.
func Choose(p *engine.Problem, options Options) Family {
	if !FitsDense(p) {
		return Sparse
	}
	var equalities, flat float64
	for _, kind := range options.Kinds {
		if kind == engine.Equality {
			equalities++
		}
	}
	for j := range p.N {
		if p.Diagonal(j) == 0 {
			flat++
		}
	}
	n, m := max(float64(p.N)-equalities, 1), float64(p.Constraints())-equalities
	iterations := n
	if flat > equalities+n/4 {
		iterations *= proximalCost
	}
	dense := n*n*(n+m)/2 + equalities*(equalities+n*n) + iterations*n*m
	sparse := constraintEffort*float64(p.Constraints()) + entryEffort*float64(len(p.A.Index)+len(p.H.Sparse.Index)+len(p.H.Dense))
	if options.Discrete {
		sparse *= treeAllowance
	}
	if options.Discrete && !slices.Contains(options.Kinds, engine.Integer) {
		sparse *= gateAllowance
	}
	if options.Lasting {
		sparse *= lastingAllowance
	}
	if dense > sparse {
		return Sparse
	}
	return Dense
}

// FitsDense reports whether the dense engine takes a problem of this size.
func FitsDense(p *engine.Problem) bool { return p.N <= qp.MaxVariables && p.A.Rows() <= qp.MaxRows }
