// Package restate adds variables and rows that say a model's special features in plain terms.
// The user's variables and rows keep their numbers, and the model itself is never changed.
package restate

import (
	"slices"

	"github.com/miqp/miqp/model"
)

// Restated is a model with the same optimum as its user's.
type Restated struct {
	// Model is the user's own until a step has something to add.
	Model *model.Model
	// FromBounds says that what was added follows from the bounds, so it does not outlive a change of them.
	FromBounds bool
	Chains     []Chain
	// The named sums are the Sums variables from FirstSum on.
	FirstSum, Sums int
	// Drifts says that some integers plainly can move together at no cost.
	Drifts bool

	copied bool
	// definitions has for each added variable its value, given those of the variables before it.
	definitions []func(x []float64) float64
}

// Of returns m as it is.
func Of(m *model.Model) Restated { return Restated{Model: m} }

// Extend returns a feasible point of the user's model, with the values that it gives the added variables.
func (r *Restated) Extend(x []float64) []float64 {
	x = slices.Clone(x[:len(r.Model.Variables)-len(r.definitions)])
	for _, value := range r.definitions {
		x = append(x, value(x))
	}
	return x
}

// edit returns a model that may be added to. It shares its rows' terms with the user's.
func (r *Restated) edit() *model.Model {
	if !r.copied {
		m := *r.Model
		m.Variables, m.Rows, m.Quadratic = slices.Clone(m.Variables), slices.Clone(m.Rows), slices.Clip(m.Quadratic)
		r.Model, r.copied = &m, true
	}
	return r.Model
}

func (r *Restated) define(v model.Variable, value func(x []float64) float64) model.Var {
	r.definitions = append(r.definitions, value)
	return r.edit().AddVariable(v)
}

// defineBinary adds a binary that is one when the condition holds.
func (r *Restated) defineBinary(priority int, holds func(x []float64) bool) model.Var {
	return r.define(model.Variable{Upper: 1, Kind: model.Integer, Priority: priority}, func(x []float64) float64 {
		if holds(x) {
			return 1
		}
		return 0
	})
}

func sumOf(terms []model.Term, x []float64) (sum float64) {
	for _, t := range terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}

func isBinary(v *model.Variable) bool { return v.Kind == model.Integer && v.Lower > -1 && v.Upper < 2 }
