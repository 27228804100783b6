package reshape

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

const (
	// takenShare is how much is taken of the curvature that a binary can spare. The rest keeps H definite.
	takenShare = 0.95
	// slightCurvature is the share of the least other curvature below which a binary's is only there to make H definite.
	slightCurvature = 0.01
)

// Flatten turns most of the square of each binary of the QP into a linear cost, as far as that needs no search.
// Under a cost on its square, a binary is nearly free to leave zero, so the relaxation leaves many slightly fractional.
// It changes r, which must have no addend yet. Lasting says that the shape will be asked about new bounds.
func Flatten(r *presolve.Reduction, options *presolve.Options, lasting bool) (shape Shape) {
	terms, other := squaresOfBinaries(r, options)
	if len(terms) == 0 || (r.Problem.H.Dense != nil && !shareOut(r, terms, other, options)) {
		return shape
	}
	shape.Addend = terms[:0]
	for _, term := range terms {
		if worthTaking(term.Weight, other) {
			term.Weight *= -takenShare
			shape.Addend = append(shape.Addend, term)
		}
	}
	if lasting {
		shape.variables = map[model.Var]interval{}
		for _, term := range shape.Addend {
			shape.variables[term.First] = interval{term.FirstRoot, term.SecondRoot}
		}
	}
	r.AddToSquares(shape.Addend)
	return shape
}

func worthTaking(square, other float64) bool {
	return square >= slightCurvature*other || math.IsInf(other, 1)
}

// squaresOfBinaries returns a term for each curved binary, with the coefficient of its square as the weight,
// and the least such coefficient of another variable. In a sparse H, only those count that are tied to nothing.
func squaresOfBinaries(r *presolve.Reduction, options *presolve.Options) (terms []presolve.Vanishing, other float64) {
	p, other := &r.Problem, math.Inf(1)
	for j, column := range r.Column {
		if column < 0 {
			continue
		}
		lower, upper := options.Lower[j], options.Upper[j]
		switch square := p.Diagonal(int(column)) / 2; {
		case !(square > 0):
		case r.Model.Variables[j].Kind != model.Integer || upper-lower != 1:
			other = min(other, square)
		case p.H.Dense != nil || isolated(r, column):
			if terms == nil {
				terms = arena.Make[presolve.Vanishing](options.Arena, p.N-int(column))[:0]
			}
			terms = append(terms, presolve.Vanishing{First: model.Var(j), Second: model.Var(j), FirstRoot: lower, SecondRoot: upper, Weight: square})
		}
	}
	return terms, other
}

func isolated(r *presolve.Reduction, column int32) bool {
	index, _ := r.Problem.H.Sparse.Row(int(column))
	return len(index) == 1
}

// shareOut lowers the weights to one that a dense H can spare on all of the terms, and reports whether there is one.
// The least square is the guess: in a condensed horizon that is the last stage's, which is little but the input's own weight.
func shareOut(r *presolve.Reduction, terms []presolve.Vanishing, other float64, options *presolve.Options) bool {
	least := math.Inf(1)
	for _, term := range terms {
		least = min(least, term.Weight)
	}
	for _, share := range [...]float64{0.97, 0.5} {
		if worthTaking(share*least, other) && canSpare(r, terms, share*least, options) {
			for k := range terms {
				terms[k].Weight = share * least
			}
			return true
		}
	}
	return false
}

// canSpare reports whether a dense H stays semidefinite when each term's square loses the given amount.
func canSpare(r *presolve.Reduction, terms []presolve.Vanishing, amount float64, options *presolve.Options) bool {
	p := &r.Problem
	diagonal := func(term *presolve.Vanishing) *float64 {
		return &p.H.Dense[int(r.Column[term.First])*(kernel.Pad(p.N)+1)]
	}
	for k := range terms {
		*diagonal(&terms[k]) -= 2 * amount
	}
	err := convexity.DenseSemidefinite(options.Arena, p.H.Dense, p.N, tolerance.Concavity(true), options.Stop)
	for k := range terms {
		*diagonal(&terms[k]) = 2 * terms[k].Weight
	}
	return err == nil
}
