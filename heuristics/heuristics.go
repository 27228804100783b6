// Package heuristics finds good integer points early, so that the search can discard more nodes.
//
// The solver runs [Rounding], [Diving] and [LocalSearch] by itself once a tree has shown that it needs them.
// To add knowledge of your own, implement [Heuristic] and list it in bnb.Options.Heuristics.
// A heuristic cannot make an answer wrong: every point is checked on the model before it counts.
package heuristics

import (
	"math"

	"github.com/miqp/miqp/model"
)

// Heuristic looks for good points. It is called after the root's relaxation, and then at
// intervals that grow with the tree. Calls never overlap within one solve.
type Heuristic interface {
	Improve(search Search)
}

// Func is a function that is a Heuristic.
type Func func(search Search)

// Improve calls f.
func (f Func) Improve(search Search) { f(search) }

// Search is what a heuristic may ask of the solver, during its call only. Points are indexed by model.Var.
// They and the model belong to the solver and must not be changed. Later versions may add methods.
type Search interface {
	// Model returns the model being solved.
	Model() *model.Model
	// Relaxed returns the solution of a recent node's relaxation.
	Relaxed() []float64
	// Best returns the best point so far, or nil.
	Best() []float64
	// Try fixes each integer variable whose entry is not NaN at the nearest whole number, and solves for the rest.
	// Entries of continuous variables are ignored.
	Try(values []float64) Attempt
}

// Attempt is the outcome of [Search.Try].
type Attempt struct {
	// Improved says that the attempt gave a new best point.
	Improved bool
	// Relaxed is the solution of the relaxation, if it was fractional and a better point may lie
	// within the fixings. Otherwise it is nil. The next Try overwrites it.
	Relaxed []float64
}

// fractionality returns the distance to the nearest whole number, or zero if that is only rounding error.
func fractionality(v float64) float64 {
	if distance := math.Abs(v - math.Round(v)); distance > model.Tolerance {
		return distance
	}
	return 0
}
