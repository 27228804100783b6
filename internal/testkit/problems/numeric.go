package problems

import (
	"slices"

	"github.com/miqp/miqp/model"
)

func definite(b *builder) {
	b.several(1, 4, b.integer)
	b.several(0, 3, b.real)
	b.definite(b.all())
	b.costs(b.all())
	b.rows(b.all(), 1, 5)
}

// degenerate passes more rows through the planted point than there are variables, and often makes
// that point stationary with most multipliers zero.
func degenerate(b *builder) {
	b.several(2, 3, b.real)
	b.curvature(b.all())
	for range len(b.Variables) + b.between(0, 3) {
		terms := b.terms(b.all())
		b.AddRow("", -inf, b.activity(terms), terms...)
		if b.oneIn(4) {
			b.inequality(scaled(terms, b.coefficient()), 0)
		}
		if b.oneIn(3) {
			for _, t := range terms {
				b.AddCost(-t.Coef, t.Var)
			}
		}
	}
	if b.oneIn(2) {
		b.costs(b.all())
		return
	}
	b.centre()
}

// centre adds the costs that make the quadratic term stationary at the planted point.
func (b *builder) centre() {
	for _, p := range b.Quadratic {
		b.AddCost(-p.Coef*b.planted[p.J], p.I)
		b.AddCost(-p.Coef*b.planted[p.I], p.J)
	}
}

func rankDeficient(b *builder) {
	b.several(2, 4, b.real)
	b.squares(b.all(), b.between(1, len(b.Variables)-1))
	if b.oneIn(3) {
		b.centre()
	} else {
		b.costs(b.all())
	}
	b.rows(b.all(), 1, 5)
}

func linear(b *builder) {
	b.several(1, 4, b.real)
	b.costs(b.some(b.all(), 0, 12))
	b.rows(b.all(), 1, 6)
}

// badlyScaled is a tame model in wild units.
func badlyScaled(b *builder) {
	b.several(1, 3, b.real)
	b.complete(5)
	b.scaleColumns(-7, 8)
	b.scaleRows(-12, 19)
	b.scaleObjective(b.powerOfTwo(-4, 8))
}

// mixedMagnitudes has coefficients from 1e-6 to 1e9 that no choice of units evens out.
func mixedMagnitudes(b *builder) {
	b.several(1, 3, b.boxed)
	b.curvature(b.all())
	b.costs(b.all())
	b.Variables[pick(b, b.all()...)].Cost *= b.powerOfTwo(-19, 26)
	for range b.between(1, 4) {
		terms := b.terms(b.all())
		terms[0].Coef *= b.powerOfTwo(-19, 28)
		b.inequality(terms, 2)
	}
}

// illConditioned has the Hessian LDL', with L unit triangular and D spread over up to 2^46.
func illConditioned(b *builder) {
	b.several(2, 3, b.real)
	order, diagonal := b.some(b.all(), 9, 9), b.oneIn(3)
	least, spread := b.between(-19, -16), b.between(20, 41)
	if diagonal {
		spread += 5
	}
	for k, v := range order {
		terms := []model.Term{v.Times(1)}
		if !diagonal {
			for _, other := range b.some(order[k+1:], 1, 2) {
				terms = append(terms, other.Times(b.sign()))
			}
		}
		exponent := least + pick(b, 0, spread, b.between(0, spread))
		b.product(b.powerOfTwo(exponent, exponent), terms, terms)
	}
	if b.oneIn(2) {
		b.centre()
	}
	b.costs(b.some(order, 0, 6))
	b.rows(order, 0, 4)
}

// emptyRows has rows with no terms, with zero or cancelling terms, and with no bounds.
func emptyRows(b *builder) {
	b.several(1, 3, b.real)
	b.complete(2)
	for range b.between(1, 3) {
		v := pick(b, b.all()...)
		r := b.inequality(pick(b, nil, []model.Term{v.Times(0)}, []model.Term{v.Times(2), v.Times(-2)}), 1)
		if b.oneIn(6) {
			b.shift(r, b.coefficient())
		}
	}
	b.AddRow("", -inf, inf, b.terms(b.all())...)
}

// dependentEqualities adds combinations of its equalities, whose right-hand sides sometimes clash.
func dependentEqualities(b *builder) {
	b.several(2, 4, b.real)
	b.complete(2)
	var independent [][]model.Term
	for range b.between(1, 3) {
		independent = append(independent, b.Rows[b.equality(b.terms(b.all()))].Terms)
	}
	for range b.between(1, 3) {
		terms := scaled(pick(b, independent...), b.coefficient())
		if b.oneIn(2) {
			terms = append(terms, scaled(pick(b, independent...), b.coefficient())...)
		}
		if b.oneIn(4) {
			b.inequality(terms, 1)
		} else {
			b.equality(terms)
		}
		if b.oneIn(8) {
			b.shift(len(b.Rows)-1, b.sign()*b.powerOfTwo(-12, 1))
		}
	}
}

func noRows(b *builder) {
	b.several(1, 4, b.real)
	b.complete(0)
}

func fixedVariables(b *builder) {
	b.several(1, 4, b.real)
	b.complete(4)
	for _, v := range b.some(b.all(), 1, 5) {
		value := b.planted[v]
		if b.oneIn(12) {
			value += 0.5
		}
		b.Variables[v].Lower, b.Variables[v].Upper = value, value
	}
}

// nearlyInfeasible closes some rows with minus their sum, leaving a margin that is negative, zero or thin.
// It may also cross a pair of bounds or ask an even sum to be odd.
func nearlyInfeasible(b *builder) {
	integers := b.all()
	b.several(1, 3, b.real)
	b.complete(2)
	var closing []model.Term
	for range b.between(1, 3) {
		terms := b.terms(b.all())
		b.AddRow("", -inf, b.activity(terms), terms...)
		closing = append(closing, scaled(terms, -b.number(1, 3))...)
	}
	b.AddRow("", -inf, b.activity(closing)+pick(b, -1.0, 0, -1, 1)*b.powerOfTwo(-14, 1), closing...)
	switch b.between(0, 11) {
	case 5:
		v := pick(b, b.all()...)
		b.Variables[v].Lower, b.Variables[v].Upper = 1, 0
	case 6:
		b.AddRow("", 1, 0, b.terms(b.all())...)
	case 7, 8:
		if len(integers) > 0 {
			b.shift(b.equality(scaled(b.terms(integers), 2)), 1)
		}
	}
}

// nearlyUnbounded has a direction that is flat and that no row blocks, along which
// the cost falls, stays level or rises. The model may be infeasible all the same.
func nearlyUnbounded(b *builder) {
	b.several(0, 2, b.real)
	lead := b.free()
	direction := slices.Concat([]model.Term{lead.Times(1)}, scaled(sum(b.several(0, 2, b.free)), b.coefficient()))
	sloped := func(terms []model.Term, slope float64) []model.Term {
		for _, t := range terms {
			for _, d := range direction {
				if d.Var == t.Var {
					slope -= d.Coef * t.Coef
				}
			}
		}
		return append(terms, lead.Times(slope))
	}
	for range b.between(0, 3) {
		flat := sloped(b.terms(b.all()), 0)
		b.product(1, flat, flat)
	}
	for _, t := range sloped(b.terms(b.all()), pick(b, -1.0, 0, 1)*b.powerOfTwo(-8, 2)) {
		b.AddCost(t.Coef, t.Var)
	}
	for range b.between(0, 4) {
		terms := sloped(b.terms(b.all()), -b.number(0, 1))
		b.AddRow("", -inf, b.activity(terms)+b.number(0, 2), terms...)
		if b.oneIn(6) {
			b.AddRow("", b.activity(terms)+b.number(0, 2), inf, terms...)
		}
	}
}

func indefiniteInBinaries(b *builder) {
	binaries := b.several(2, 4, b.binary)
	b.several(0, 3, b.real)
	b.complete(3)
	for range b.between(1, 3) {
		b.product(b.sign(), b.terms(binaries), b.terms(binaries))
	}
}

// indefiniteOffEqualities multiplies each equality by a linear form, which is linear where the equality holds.
func indefiniteOffEqualities(b *builder) {
	b.several(2, 4, b.real)
	b.complete(2)
	for range b.between(1, 2) {
		terms := b.terms(b.all())
		b.equality(terms)
		b.product(-1, terms, pick(b, terms, b.terms(b.all())))
	}
}

// scaledFeatures puts the discrete and the indefinite families in wild units.
func scaledFeatures(b *builder) {
	pick(b, semi, indicators, specialOrderedSets, binaryRows, wideIntegers, indefiniteInBinaries,
		withIntegers(indefiniteOffEqualities), withIntegers(dependentEqualities), withIntegers(degenerate))(b)
	b.scaleColumns(-6, 6)
	b.scaleRows(-10, 16)
}

// farFromOrigin moves variables by up to a million, so that the objective and the rows are small differences of large terms.
func farFromOrigin(b *builder) {
	pick(b, definite, wideIntegers, binaryRows, eitherOr, withIntegers(rankDeficient), withIntegers(dependentEqualities))(b)
	for _, v := range b.some(b.all(), 1, 4) {
		b.translate(v, b.sign()*b.powerOfTwo(8, 20))
	}
}

// translate replaces v by v - offset throughout.
func (b *builder) translate(v model.Var, offset float64) {
	b.Variables[v].Lower += offset
	b.Variables[v].Upper += offset
	b.Constant -= b.Variables[v].Cost * offset
	for _, p := range b.Quadratic {
		if p.I == v {
			b.AddCost(-p.Coef*offset, p.J)
		}
		if p.J == v {
			b.AddCost(-p.Coef*offset, p.I)
		}
		if p.I == v && p.J == v {
			b.Constant += p.Coef * offset * offset
		}
	}
	for r, row := range b.Rows {
		for _, t := range row.Terms {
			if t.Var == v {
				b.shift(r, t.Coef*offset)
			}
		}
	}
}
