package instances

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

// horizon builds one step of MPC, a stage at a time. A plant is written once, in affine
// expressions, and only advance knows whether the states are condensed or kept.
type horizon struct {
	m          *model.Model
	keepStates bool
	stage      int      // appended to every name
	x          []affine // the state at this stage
	stateNames []string // one for each entry of x
	quadratic  []affine // quadratic[j] multiplies x_j, and has no later variable
}

func newHorizon(spec Spec, stateNames []string, initial []float64) *horizon {
	return &horizon{m: model.New(), keepStates: spec.States, x: constants(initial...), stateNames: stateNames}
}

// newSparseHorizon is for a family whose states depend on Spec.Count, and are always kept.
func newSparseHorizon() *horizon { return &horizon{m: model.New(), keepStates: true} }

func (h *horizon) label(name string) string { return fmt.Sprintf("%s_%d", name, h.stage) }

func (h *horizon) variable(v model.Variable) affine {
	j := h.m.AddVariable(v)
	h.quadratic = append(h.quadratic, affine{})
	return affine{first: int(j), coefs: []float64{1}}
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
		h.x[i] = h.state(name, least, h.x[i], most)
	}
}

// state limits a state of this stage that has the given value. It returns that value, or a new variable equal to it.
func (h *horizon) state(name string, lower float64, value affine, upper float64) affine {
	if !h.keepStates {
		h.within(name+"_limit", lower, value, upper)
		return value
	}
	state := h.continuous(name, lower, upper)
	h.within(name+"_update", 0, state.plus(-1, value), 0)
	return state
}

// addCost adds weight * a to the objective.
func (h *horizon) addCost(weight float64, a affine) {
	h.m.Constant += weight * a.constant
	for k, coef := range a.coefs {
		h.m.Variables[a.first+k].Cost += weight * coef
	}
}

// addSquares adds weight * a² to the objective, for each a.
func (h *horizon) addSquares(weight float64, all ...affine) {
	for _, a := range all {
		h.addCost(weight*a.constant, affine{first: a.first, coefs: a.coefs}.times(2).shifted(a.constant))
		for k, coef := range a.coefs {
			if coef == 0 {
				continue
			}
			column := &h.quadratic[a.first+k]
			column.add(weight*coef, affine{first: a.first + k, coefs: a.coefs[k : k+1]})
			column.add(2*weight*coef, affine{first: a.first, coefs: a.coefs[:k]})
		}
	}
}

func (h *horizon) finish() *model.Model {
	for j, column := range h.quadratic {
		for _, t := range column.terms() {
			h.m.AddProduct(t.Coef, t.Var, model.Var(j))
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
