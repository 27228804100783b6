package presolve

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// Objective is the minimised objective beside H and F, and the user's own statement of it for the proof.
type Objective struct {
	// Sense is -1 if the model maximises, else 1.
	Sense float64
	// Constant is its value where the QP's variables and the gates are zero.
	Constant float64
	// GateCost is, for each gate among the model's variables, the cost of being one, rounded down.
	GateCost []float64

	reduction *Reduction
	addend    []Vanishing
	// outside lists the products that have a factor outside the QP. Building H finds them.
	outside       []int32
	linearError   []float64 // nil if F is exact
	constantError float64
}

func (o *Objective) init(r *Reduction, addend []Vanishing) {
	*o = Objective{Sense: 1, GateCost: arena.Make[float64](r.arena, len(r.Roles)), reduction: r, addend: addend}
	if r.Model.Maximize {
		o.Sense = -1
	}
	if r.Problem.N < len(r.Roles) {
		o.outside = arena.Dirty[int32](r.arena, len(r.Model.Quadratic))[:0]
	}
}

// load computes the linear term f, the constant and the gates' costs, with a running bound on their errors.
func (o *Objective) load(f []float64) {
	r := o.reduction
	o.Constant, o.constantError = o.Sense*r.Model.Constant, 0
	clear(o.linearError)
	for j, role := range r.Roles {
		switch cost := o.Sense * r.Model.Variables[j].Cost; role {
		case Kept:
			f[r.Column[j]] = cost
		case Gate:
			o.GateCost[j] = cost
		case Fixed:
			o.addConstant(cost * r.origin[j])
		}
	}
	products, origin := r.Model.Quadratic, r.origin
	for _, k := range o.outside {
		switch p := &products[k]; {
		case origin[p.I] != 0:
			o.addLinear(f, p.J, o.Sense*p.Coef*origin[p.I])
		case origin[p.J] != 0:
			o.addLinear(f, p.I, o.Sense*p.Coef*origin[p.J])
		case p.I == p.J && r.Roles[p.I] == Gate: // A gate is in no other product.
			o.GateCost[p.I] = wide.Of(o.GateCost[p.I]).Plus(wide.Of(o.Sense * p.Coef)).Down(0)
		}
	}
	for _, t := range o.addend {
		first, second := r.origin[t.First]-t.FirstRoot, r.origin[t.Second]-t.SecondRoot
		o.addConstant(t.Weight * first * second)
		o.addVanishing(f, t.First, t.Weight, second)
		o.addVanishing(f, t.Second, t.Weight, first)
	}
	// A slope that is only noise would make a flat direction unbounded.
	for j, e := range o.linearError {
		if size := math.Abs(f[j]); size <= e {
			f[j], o.linearError[j] = 0, e+size
		}
	}
}

func (o *Objective) addConstant(term float64) {
	if term != 0 {
		o.Constant += term
		o.constantError += tolerance.Epsilon * (math.Abs(term) + math.Abs(o.Constant))
	}
}

// addLinear adds coef times a variable of the model.
func (o *Objective) addLinear(f []float64, j model.Var, coef float64) {
	column := o.reduction.Column[j]
	if column < 0 {
		o.addConstant(coef * o.reduction.origin[j])
		return
	}
	f[column] += coef
	o.linearError[column] += tolerance.Epsilon * (math.Abs(coef) + math.Abs(f[column]))
}

// addVanishing adds a vanishing term's slope along one factor. Its weight may also have cancelled a part of H,
// whose rounding then acts like a slope over the unit by which the other factor ranges.
func (o *Objective) addVanishing(f []float64, j model.Var, weight, other float64) {
	if column := o.reduction.Column[j]; column >= 0 {
		o.addLinear(f, j, weight*other)
		o.linearError[column] += 2 * tolerance.Epsilon * math.Abs(weight) * (1 + math.Abs(other))
	}
}

// Errors returns how far each entry of F may be from the truth, or nil if none is, and how far Constant may be.
func (o *Objective) Errors() (linear []float64, constant float64) {
	return o.linearError, o.constantError
}

// Evaluate returns the model's own objective at a point of the QP, with the addend and without the gates or Constant.
// It overwrites gradient, and sizes with the size of each entry's terms.
func (o *Objective) Evaluate(x, gradient []wide.Number, sizes []float64) (value wide.Number, size float64) {
	r := o.reduction
	clear(gradient)
	clear(sizes)
	at := func(j model.Var) wide.Number {
		if column := r.Column[j]; column >= 0 {
			return x[column]
		}
		return wide.Of(r.origin[j])
	}
	slope := func(j model.Var, term wide.Number) {
		if column := r.Column[j]; column >= 0 {
			gradient[column], sizes[column] = gradient[column].Plus(term), sizes[column]+math.Abs(term.Hi)
		}
	}
	add := func(term wide.Number) { value, size = value.Plus(term), size+math.Abs(term.Hi) }
	product := func(i, j model.Var, first, second wide.Number, coef float64) {
		slope(i, second.Scaled(coef))
		slope(j, first.Scaled(coef))
		add(first.Scaled(coef).Times(second))
	}
	add(wide.Of(o.Sense * r.Model.Constant).Minus(wide.Of(o.Constant)))
	for j := range model.Var(len(r.Roles)) {
		cost := o.Sense * r.Model.Variables[j].Cost
		slope(j, wide.Of(cost))
		add(at(j).Scaled(cost))
	}
	for _, p := range r.Model.Quadratic {
		product(p.I, p.J, at(p.I), at(p.J), o.Sense*p.Coef)
	}
	for _, t := range o.addend {
		product(t.First, t.Second, at(t.First).Minus(wide.Of(t.FirstRoot)), at(t.Second).Minus(wide.Of(t.SecondRoot)), t.Weight)
	}
	return value, size
}
