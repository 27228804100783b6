package planted

import (
	"math"
	"math/big"
	"slices"

	"github.com/miqp/miqp/model"
)

// The objective is a sum of pieces. Each is convex and bounded below on the feasible set, and a piece is left out
// if adding it would round any coefficient, so the same holds of the sum. If each is least at the planted point,
// that point is optimal.

// objective adds a zero, linear, singular or definite objective, and reports whether the planted point is optimal.
func (b *builder) objective() (optimal bool) {
	optimal = b.oneIn(2)
	all := b.all()
	switch b.between(0, 6) {
	case 0:
		return true
	case 1, 2:
		b.linear(optimal)
		return optimal
	case 3, 4:
		for range b.between(1, 1+len(all)/2) {
			b.square(b.mixture(all), optimal)
		}
	default:
		for _, v := range all {
			b.square([]model.Term{v.Times(1)}, optimal)
		}
		for range pick(b, 0, len(all)/2) {
			b.square(b.mixture(all), optimal)
		}
	}
	if b.oneIn(2) {
		b.linear(optimal)
	}
	return optimal
}

// linear adds costs that press variables and rows against their sides: any sides, or those that the point touches.
func (b *builder) linear(optimal bool) {
	share, inUnits := pick(b, 0.2, 1), b.oneIn(2)
	press := func(terms []model.Term, lower, upper float64) {
		below, above := b.activity(terms)
		price, side := b.whole(1, 9), lower
		if b.oneIn(2) {
			price, side = -price, upper
		}
		if !inUnits {
			price /= powerOfTwo(b.reach(terms))
		}
		touches := below == side && above == side
		if b.random.Float64() < share && !math.IsInf(side, 0) && (touches || !optimal) {
			b.addPiece(price, terms, nil)
		}
	}
	for _, v := range b.all() {
		press([]model.Term{v.Times(1)}, b.Variables[v].Lower, b.Variables[v].Upper)
	}
	if b.oneIn(2) {
		return
	}
	for _, row := range b.Rows {
		if row.If == nil {
			press(row.Terms, row.Lower, row.Upper)
		}
	}
}

// square adds a multiple of (terms - centre)², with the centre at the planted point or else near it.
func (b *builder) square(terms []model.Term, optimal bool) {
	centre, above := b.activity(terms)
	if centre != above {
		return
	}
	reach := powerOfTwo(b.reach(terms))
	if !optimal {
		centre += reach * b.whole(-4, 4) / 8
	}
	weight := math.Ldexp(1, b.between(-2, 6)) / (reach * reach)
	var products []model.Product
	for k, s := range terms {
		products = append(products, model.Product{I: s.Var, J: s.Var, Coef: weight * s.Coef * s.Coef})
		for _, t := range terms[:k] {
			products = append(products, model.Product{I: min(s.Var, t.Var), J: max(s.Var, t.Var), Coef: 2 * weight * s.Coef * t.Coef})
		}
	}
	if b.addPiece(-2*weight*centre, terms, products) {
		b.Constant += weight * centre * centre
	}
}

// addPiece adds factor times the terms, and the products, unless that would round. No variable or pair may repeat.
func (b *builder) addPiece(factor float64, terms []model.Term, products []model.Product) bool {
	exact := true
	plus := func(old, factor, coef float64) float64 {
		sum := new(big.Float).SetPrec(ampleBits).Mul(big.NewFloat(factor), big.NewFloat(coef))
		nearest, accuracy := sum.Add(sum, big.NewFloat(old)).Float64()
		exact = exact && accuracy == big.Exact
		return nearest
	}
	costs, quadratic := make([]float64, len(terms)), slices.Clone(b.Quadratic)
	for k, t := range terms {
		costs[k] = plus(b.Variables[t.Var].Cost, factor, t.Coef)
	}
	for _, p := range products {
		k := slices.IndexFunc(quadratic, func(q model.Product) bool { return q.I == p.I && q.J == p.J })
		if k < 0 {
			quadratic = append(quadratic, p)
		} else {
			quadratic[k].Coef = plus(quadratic[k].Coef, 1, p.Coef)
		}
	}
	if exact {
		b.Quadratic = quadratic
		for k, t := range terms {
			b.Variables[t.Var].Cost = costs[k]
		}
	}
	return exact
}
