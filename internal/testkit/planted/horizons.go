package planted

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

// mostIntegerInputs bounds the inputs of a horizon that are integers.
const mostIntegerInputs = 8

// deadbeat is a horizon whose dynamics forget the state in a few steps, so that eliminating it cancels nearly all.
func deadbeat(b *builder, variables int) {
	b.horizon(variables, func() float64 { return 0 })
}

// unstable is a horizon whose dynamics grow by up to three times a step, so that eliminating the state overflows.
func unstable(b *builder, variables int) {
	fastest := pick(b, 1.2, 2, 3)
	first := true
	b.horizon(variables, func() float64 {
		if first || b.oneIn(2) {
			first = false
			return b.sign() * b.hundredths(1.05, fastest)
		}
		return b.hundredths(-1, 1)
	})
}

// dynamics returns a matrix with the eigenvalues drawn, up to rounding: a triangular one in other coordinates.
func (b *builder) dynamics(states int, eigenvalue, entry func() float64) *mat.Dense {
	a := mat.NewDense(states, states, nil)
	for i := range states {
		a.Set(i, i, eigenvalue())
		for j := i + 1; j < states; j++ {
			a.Set(i, j, entry())
		}
	}
	for range b.between(0, 2*(states-1)) {
		// Adding a multiple of one state to another is a row operation, and its inverse on the columns.
		pair, multiple := b.random.Perm(states), pick(b, -1, 1, 2, 0.3)
		i, j := pair[0], pair[1]
		for k := range states {
			a.Set(i, k, a.At(i, k)+multiple*a.At(j, k))
		}
		for k := range states {
			a.Set(k, j, a.At(k, j)-multiple*a.At(k, i))
		}
	}
	return a
}

// horizon adds x⁺ = Ax + Bu + w for as many stages as fit. The disturbance w is what the planted trajectory needs.
// That may come to rest at zero, and from then on w is zero too, and the coefficients keep all their bits.
func (b *builder) horizon(variables int, eigenvalue func() float64) {
	states := b.between(1, min(4, (variables-1)/2))
	inputs := b.between(1, min(2, variables-2*states))
	stages := (variables - states) / (states + inputs)
	entry := pick(b, func() float64 { return b.nonzero(3) }, func() float64 { return b.nonzero(200) / 100 })
	a, gains := b.dynamics(states, eigenvalue, entry), mat.NewDense(states, inputs, nil)
	gains.Apply(func(_, _ int, _ float64) float64 { return entry() }, gains)

	moving, limit := pick(b, 0, 2, stages, stages+1), pick(b, 4.0, 100, 1e6)
	value := func(stage int, size float64) float64 {
		if stage >= moving {
			return 0
		}
		return b.whole(-size, size)
	}
	state := func(stage int, fixed bool) (x []model.Var) {
		for range states {
			at := value(stage, 16) / 4
			v := b.continuous(-limit, at, limit)
			b.scale[v] = 4
			if fixed {
				b.Variables[v].Lower, b.Variables[v].Upper = at, at
			}
			x = append(x, v)
		}
		return x
	}
	integerInputs := b.random.Perm(stages * inputs)[:min(stages*inputs, b.between(1, mostIntegerInputs))]
	x, terminal := state(0, !b.oneIn(4)), b.oneIn(3)
	for k := range stages {
		u := make([]model.Var, inputs)
		for i := range u {
			at := value(k, 1)
			if slices.Contains(integerInputs, k*inputs+i) {
				u[i] = b.variable(model.Integer, min(at, pick(b, 0.0, -1)), at, 1, 1)
			} else {
				u[i] = b.continuous(-1, at*pick(b, 1, 0.5), 1)
			}
		}
		next := state(k+1, terminal && k == stages-1)
		for i, v := range next {
			b.equality(slices.Concat([]model.Term{v.Times(-1)}, product(a.RawRowView(i), x), product(gains.RawRowView(i), u))...)
		}
		x = next
	}
}

func product(coefs []float64, variables []model.Var) (terms []model.Term) {
	for j, coef := range coefs {
		if coef != 0 {
			terms = append(terms, variables[j].Times(coef))
		}
	}
	return terms
}
