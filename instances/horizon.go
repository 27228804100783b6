package instances

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

// affine is constant + Σ coefs[j] x_j. Variables past the end of coefs have no part in it.
type affine struct {
	constant float64
	coefs    []float64
}

func constants(values ...float64) []affine {
	all := make([]affine, len(values))
	for i, v := range values {
		all[i].constant = v
	}
	return all
}

// plus returns a + scale * b.
func (a affine) plus(scale float64, b affine) affine {
	coefs := make([]float64, max(len(a.coefs), len(b.coefs)))
	copy(coefs, a.coefs)
	floats.AddScaled(coefs[:len(b.coefs)], scale, b.coefs)
	return affine{a.constant + scale*b.constant, coefs}
}

func (a affine) times(scale float64) affine { return affine{}.plus(scale, a) }

func (a affine) shifted(by float64) affine { return affine{a.constant + by, a.coefs} }

func (a affine) terms() []model.Term {
	var terms []model.Term
	for j, coef := range a.coefs {
		if coef != 0 {
			terms = append(terms, model.Var(j).Times(coef))
		}
	}
	return terms
}

// product returns the matrix times the vector v.
func product(matrix mat.Matrix, v []affine) []affine {
	rows, _ := matrix.Dims()
	result := make([]affine, rows)
	for i := range result {
		for j := range v {
			result[i] = result[i].plus(matrix.At(i, j), v[j])
		}
	}
	return result
}

// horizon builds one step of MPC, a stage at a time. A plant is written once, in affine
// expressions, and only advance knows whether the states are condensed or kept.
type horizon struct {
	m          *model.Model
	keepStates bool
	stage      int         // appended to every name
	x          []affine    // the state at this stage
	stateNames []string    // one for each entry of x
	quadratic  [][]float64 // quadratic[j][i] multiplies x_i x_j, for i <= j; nil until used
}

func newHorizon(spec Spec, stateNames []string, initial []float64) *horizon {
	return &horizon{m: model.New(), keepStates: spec.States, x: constants(initial...), stateNames: stateNames}
}

func (h *horizon) label(name string) string { return fmt.Sprintf("%s_%d", name, h.stage) }

func (h *horizon) variable(v model.Variable) affine {
	j := h.m.AddVariable(v)
	h.quadratic = append(h.quadratic, nil)
	coefs := make([]float64, j+1)
	coefs[j] = 1
	return affine{coefs: coefs}
}

func (h *horizon) continuous(name string, lower, upper float64) affine {
	return h.variable(model.Variable{Name: h.label(name), Lower: lower, Upper: upper})
}

func (h *horizon) integer(name string, lower, upper float64) affine {
	return h.variable(model.Variable{Name: h.label(name), Lower: lower, Upper: upper, Kind: model.Integer})
}

func (h *horizon) binary(name string) affine { return h.integer(name, 0, 1) }

// within demands lower <= a <= upper. A demand that holds whatever the variables makes no row.
func (h *horizon) within(name string, lower float64, a affine, upper float64) {
	terms := a.terms()
	lower, upper = lower-a.constant, upper-a.constant
	if (lower == -inf && upper == inf) || (terms == nil && lower <= 0 && upper >= 0) {
		return
	}
	h.m.AddRow(h.label(name), lower, upper, terms...)
}

// atMost demands a <= b.
func (h *horizon) atMost(name string, a, b affine) { h.within(name, -inf, a.plus(-1, b), 0) }

// advance moves to the next stage, whose state is dynamics * (x, inputs). Nil limits are none.
func (h *horizon) advance(dynamics mat.Matrix, lower, upper []float64, inputs ...affine) {
	h.x = product(dynamics, append(h.x, inputs...))
	h.stage++
	for i, name := range h.stateNames {
		least, most := -inf, inf
		if lower != nil {
			least, most = lower[i], upper[i]
		}
		if !h.keepStates {
			h.within(name+"_limit", least, h.x[i], most)
			continue
		}
		state := h.continuous(name, least, most)
		h.within(name+"_update", 0, state.plus(-1, h.x[i]), 0)
		h.x[i] = state
	}
}

// addCost adds weight * a to the objective.
func (h *horizon) addCost(weight float64, a affine) {
	h.m.Constant += weight * a.constant
	for j, coef := range a.coefs {
		h.m.Variables[j].Cost += weight * coef
	}
}

// addSquares adds weight * a² to the objective, for each a.
func (h *horizon) addSquares(weight float64, all ...affine) {
	for _, a := range all {
		h.addCost(weight*a.constant, affine{coefs: a.coefs}.times(2).shifted(a.constant))
		for j, coef := range a.coefs {
			if coef == 0 {
				continue
			}
			if h.quadratic[j] == nil {
				h.quadratic[j] = make([]float64, j+1)
			}
			floats.AddScaled(h.quadratic[j][:j], 2*weight*coef, a.coefs[:j])
			h.quadratic[j][j] += weight * coef * coef
		}
	}
}

func (h *horizon) finish() *model.Model {
	for j, column := range h.quadratic {
		for i, coef := range column {
			if coef != 0 {
				h.m.AddProduct(coef, model.Var(i), model.Var(j))
			}
		}
	}
	return h.m
}

// sampled returns [A B] of x+ = Ax + Bu, for x' = rates * (x, u) with u held over each period.
func sampled(rates *mat.Dense, period float64) mat.Matrix {
	states, all := rates.Dims()
	square := mat.NewDense(all, all, nil)
	square.Copy(rates)
	square.Scale(period, square)
	var exp mat.Dense
	exp.Exp(square)
	return exp.Slice(0, states, 0, all)
}

func negated(values []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), -1, values)
}
