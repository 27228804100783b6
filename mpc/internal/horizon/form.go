package horizon

import (
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/expr"
)

// knownTerm is coef times an entry of [Data.Known].
type knownTerm struct {
	index int
	coef  float64
}

func sumKnown(terms []knownTerm, known []float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.coef * known[t.index]
	}
	return sum
}

// form is an expression at one stage, split into its variables and what is known before the solve.
type form struct {
	terms    []model.Term
	known    []knownTerm
	constant float64
}

func (f *form) value(x, known []float64) float64 {
	sum := f.constant + sumKnown(f.known, known)
	for _, t := range f.terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}

func (p *Problem) at(a expr.Affine, k int) form {
	f := form{constant: a.Constant}
	for _, t := range a.Terms {
		if t.Role == expr.Disturbance || t.Role == expr.Reference {
			f.known = append(f.known, knownTerm{p.system.knownOffset(t.Symbol) + k, t.Coef})
			continue
		}
		// Beyond the control horizon an input and its previous value are one variable, and may cancel.
		f.terms = plus(f.terms, t.Coef, p.variable(t.Symbol, k).Times(1))
	}
	return f
}

func (s *System) knownOffset(symbol expr.Symbol) int {
	if symbol.Role == expr.Reference {
		return (s.Disturbances + symbol.Index) * (s.Horizon + 1)
	}
	return symbol.Index * (s.Horizon + 1)
}

func (p *Problem) addCosts() {
	p.costs = make([][]knownTerm, len(p.Model.Variables)+len(p.system.Inputs))
	products := map[[2]model.Var]int{}
	for _, c := range p.system.Costs {
		first, last := c.Span.stages(p.system.Horizon)
		for k := first; k <= last; k++ {
			left, right := p.at(c.Left, k), p.at(c.Right, k)
			p.addProducts(c.Weight, left, right, products)
			p.addLinear(c.Weight, left, right)
			p.addLinear(c.Weight, right, left)
			p.Model.Constant += c.Weight * left.constant * right.constant
			for _, a := range left.known {
				for _, b := range right.known {
					p.constantProducts = append(p.constantProducts, knownProduct{a.index, b.index, c.Weight * a.coef * b.coef})
				}
			}
		}
	}
}

// addProducts adds the quadratic part of weight*left*right. positions finds the pairs that the model has already.
func (p *Problem) addProducts(weight float64, left, right form, positions map[[2]model.Var]int) {
	for _, a := range left.terms {
		for _, b := range right.terms {
			pair := [2]model.Var{min(a.Var, b.Var), max(a.Var, b.Var)}
			at, ok := positions[pair]
			if !ok {
				at = len(p.Model.Quadratic)
				positions[pair] = at
				p.Model.AddProduct(0, pair[0], pair[1])
			}
			p.Model.Quadratic[at].Coef += weight * a.Coef * b.Coef
		}
	}
}

// addLinear adds the terms of weight*f*other that are linear in f's variables or known values.
func (p *Problem) addLinear(weight float64, f, other form) {
	for _, t := range f.terms {
		p.Model.AddCost(weight*t.Coef*other.constant, t.Var)
		for _, u := range other.known {
			p.costs[t.Var] = append(p.costs[t.Var], knownTerm{u.index, weight * t.Coef * u.coef})
		}
	}
	if other.constant != 0 {
		for _, t := range f.known {
			p.constantTerms = append(p.constantTerms, knownTerm{t.index, weight * t.coef * other.constant})
		}
	}
}
