package problems

import (
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

// builder grows a model around a planted point. Most rows admit that point, so most models are feasible.
type builder struct {
	*model.Model
	t       *rapid.T
	planted []float64
}

func (b *builder) between(lower, upper int) int {
	return lower + rapid.IntRange(0, upper-lower).Draw(b.t, "number")
}

func (b *builder) number(lower, upper int) float64 { return float64(b.between(lower, upper)) }

// oneIn avoids the ends of the range, which rapid favours.
func (b *builder) oneIn(n int) bool { return b.between(0, n) == n-1 }

func (b *builder) sign() float64 {
	if rapid.Bool().Draw(b.t, "negative") {
		return -1
	}
	return 1
}

// coefficient is a small whole number other than zero.
func (b *builder) coefficient() float64 { return b.sign() * b.number(1, 4) }

func (b *builder) powerOfTwo(lower, upper int) float64 { return math.Ldexp(1, b.between(lower, upper)) }

func pick[T any](b *builder, from ...T) T { return from[b.between(0, len(from)-1)] }

func (b *builder) all() []model.Var {
	all := make([]model.Var, len(b.Variables))
	for j := range all {
		all[j] = model.Var(j)
	}
	return all
}

// some returns between least and most of the variables, as far as there are any, in any order.
func (b *builder) some(from []model.Var, least, most int) []model.Var {
	return rapid.Permutation(from).Draw(b.t, "order")[:min(len(from), b.between(least, most))]
}

func (b *builder) several(least, most int, add func() model.Var) []model.Var {
	added := make([]model.Var, b.between(least, most))
	for k := range added {
		added[k] = add()
	}
	return added
}

func (b *builder) variable(kind model.Kind, lower, upper, planted float64) model.Var {
	b.planted = append(b.planted, planted)
	return b.AddVariable(model.Variable{Kind: kind, Lower: lower, Upper: upper})
}

func (b *builder) boxed() model.Var {
	at := b.sign() * b.number(0, 6) / 2
	return b.variable(model.Continuous, at-b.number(0, 4), at+b.number(1, 5), at)
}

// real may lack either bound, or both.
func (b *builder) real() model.Var { return b.loosen(b.boxed()) }

func (b *builder) loosen(v model.Var) model.Var {
	if b.oneIn(3) {
		b.Variables[v].Lower = -inf
	}
	if b.oneIn(3) {
		b.Variables[v].Upper = inf
	}
	return v
}

func (b *builder) free() model.Var { return b.variable(model.Continuous, -inf, inf, b.number(-3, 3)) }

func (b *builder) binary() model.Var { return b.binaryAt(b.number(0, 1)) }

func (b *builder) binaryAt(planted float64) model.Var {
	return b.variable(model.Integer, 0, 1, planted)
}

// integer has two to four values, and sometimes fractional bounds.
func (b *builder) integer() model.Var {
	if b.oneIn(2) {
		return b.binary()
	}
	at := b.sign() * b.number(0, 3)
	return b.variable(model.Integer, at-b.number(0, 3)/2, at+b.number(2, 4)/2, at)
}

// terms returns a combination of up to four of the variables.
func (b *builder) terms(from []model.Var) []model.Term {
	var terms []model.Term
	for _, v := range b.some(from, 1+min(1, b.between(0, 3)), 4) {
		terms = append(terms, v.Times(b.coefficient()))
	}
	return terms
}

func sum(variables []model.Var) []model.Term {
	var terms []model.Term
	for _, v := range variables {
		terms = append(terms, v.Times(1))
	}
	return terms
}

func scaled(terms []model.Term, factor float64) []model.Term {
	terms = slices.Clone(terms)
	for k := range terms {
		terms[k].Coef *= factor
	}
	return terms
}

func (b *builder) activity(terms []model.Term) float64 {
	var total float64
	for _, t := range terms {
		total += t.Coef * b.planted[t.Var]
	}
	return total
}

// inequality adds a row with one or two sides, each at most slack from the planted point.
func (b *builder) inequality(terms []model.Term, slack int) int {
	at := b.activity(terms)
	lower, upper := at-b.number(0, 2*slack)/2, at+b.number(0, 2*slack)/2
	switch b.between(0, 4) {
	case 0, 2:
		lower = -inf
	case 1, 3:
		upper = inf
	}
	return b.AddRow("", lower, upper, terms...)
}

func (b *builder) equality(terms []model.Term) int {
	return b.AddRow("", b.activity(terms), b.activity(terms), terms...)
}

func (b *builder) shift(r int, by float64) {
	b.Rows[r].Lower += by
	b.Rows[r].Upper += by
}

// rows adds rows of every sort, a few of which ignore the planted point.
func (b *builder) rows(from []model.Var, least, most int) {
	for range b.between(least, most) {
		if b.oneIn(7) {
			b.equality(b.terms(from))
		} else {
			b.inequality(b.terms(from), 3)
		}
		if b.oneIn(12) {
			b.shift(len(b.Rows)-1, b.coefficient()/2)
		}
	}
}

// product adds weight * left * right to the objective.
func (b *builder) product(weight float64, left, right []model.Term) {
	for _, l := range left {
		for _, r := range right {
			b.addProduct(weight*l.Coef*r.Coef, min(l.Var, r.Var), max(l.Var, r.Var))
		}
	}
}

func (b *builder) addProduct(coef float64, i, j model.Var) {
	if k := slices.IndexFunc(b.Quadratic, func(p model.Product) bool { return p.I == i && p.J == j }); k >= 0 {
		b.Quadratic[k].Coef += coef
	} else {
		b.AddProduct(coef, i, j)
	}
}

// squares adds a positive semidefinite term of at most the given rank.
func (b *builder) squares(from []model.Var, rank int) {
	for range rank {
		terms := b.terms(from)
		b.product(b.powerOfTwo(-2, 0), terms, terms)
	}
}

// definite adds a term that is positive definite in the variables.
func (b *builder) definite(from []model.Var) {
	b.squares(from, b.between(0, len(from)))
	for _, v := range from {
		b.addProduct(b.powerOfTwo(-1, 2), v, v)
	}
}

// curvature adds a convex term of any rank.
func (b *builder) curvature(from []model.Var) {
	if b.oneIn(2) {
		b.definite(from)
	} else {
		b.squares(from, b.between(0, len(from)))
	}
}

func (b *builder) costs(from []model.Var) {
	for _, v := range from {
		b.AddCost(b.sign()*b.number(0, 12), v)
	}
}

// complete adds a convex objective and a few rows over all the variables.
func (b *builder) complete(mostRows int) {
	b.curvature(b.all())
	b.costs(b.all())
	b.rows(b.all(), 0, mostRows)
}
