package restate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// Linearise replaces each product of a binary with variables that are not binary by a new variable,
// which two indicator rows tie to it. That is the only convex form of such a product when the
// other factor has no curvature of its own. It reports whether there was any such product.
func (r *Restated) Linearise() bool {
	m := r.Model
	var rest []model.Product
	factors := make([][]model.Term, len(m.Variables))
	for _, p := range m.Quadratic {
		switch first, second := isBinary(&m.Variables[p.I]), isBinary(&m.Variables[p.J]); {
		case first == second:
			rest = append(rest, p)
		case first:
			factors[p.I] = append(factors[p.I], p.J.Times(p.Coef))
		default:
			factors[p.J] = append(factors[p.J], p.I.Times(p.Coef))
		}
	}
	if len(rest) == len(m.Quadratic) {
		return false
	}
	r.edit().Quadratic, r.FromBounds = rest, true
	for b, terms := range factors {
		if terms != nil {
			r.addProductVariable(model.Var(b), terms)
		}
	}
	return true
}

func (r *Restated) addProductVariable(b model.Var, terms []model.Term) {
	var lower, upper float64
	for _, t := range terms {
		if v := &r.Model.Variables[t.Var]; t.Coef != 0 {
			lower += min(0, t.Coef*v.Lower, t.Coef*v.Upper)
			upper += max(0, t.Coef*v.Lower, t.Coef*v.Upper)
		}
	}
	// No term cancels another, so this covers the rounding of both sums.
	outwards := 1 + float64(len(terms)+1)*tolerance.Epsilon
	product := r.define(model.Variable{Lower: outwards * lower, Upper: outwards * upper, Cost: 1}, func(x []float64) float64 {
		return math.Round(x[b]) * sumOf(terms, x)
	})
	r.Model.AddIndicator("", model.Condition{Var: b, Value: false}, 0, 0, product.Times(1))
	r.Model.AddIndicator("", model.Condition{Var: b, Value: true}, 0, 0, append(slices.Clip(terms), product.Times(-1))...)
}
