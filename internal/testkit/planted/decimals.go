package planted

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// units is the size of one model's quantities, and the reciprocal of their last decimal.
type units struct{ size, perUnit float64 }

func (b *builder) units() units {
	return units{math.Pow10(b.between(0, 6)) * pick(b, 1.0, 3), math.Pow10(b.between(1, 3))}
}

// quantity returns a decimal between two shares of the size.
func (b *builder) quantity(u units, from, to float64) float64 {
	return b.whole(math.Ceil(from*u.size*u.perUnit), math.Floor(to*u.size*u.perUnit)) / u.perUnit
}

// amount adds a real variable whose bounds are often at its planted value.
func (b *builder) amount(u units) model.Var {
	at := pick(b, 0.0, 1, 1, 1, 1) * b.quantity(u, pick(b, -1.0, 0), 1)
	side := func(direction float64) float64 {
		return math.Round((at+direction*pick(b, 0.0, 1, 1)*b.quantity(u, 0, 1))*u.perUnit) / u.perUnit
	}
	v := b.continuous(side(-1), at, side(1))
	b.scale[v] = powerOfTwo(u.size)
	return v
}

// typedTerms gives the variables coefficients as people type them: mostly one on an amount, and often an amount on an integer.
func (b *builder) typedTerms(u units, variables []model.Var) []model.Term {
	terms := make([]model.Term, len(variables))
	for k, v := range variables {
		size := pick(b, 1, 1, 1, b.whole(1, 9), b.whole(1, 30)/10, b.hundredths(0.01, 2))
		if b.Variables[v].Kind == model.Integer && !b.oneIn(3) {
			size = b.quantity(u, 0.05, 1)
		}
		terms[k] = v.Times(b.sign() * size)
	}
	return terms
}

// tightRow adds a row that the planted point is on, perhaps under a condition or behind a big-M.
func (b *builder) tightRow(u units, terms []model.Term, binaries []model.Var) {
	on, kind := pick(b, binaries...), b.between(0, 7)
	if kind == 0 && !slices.ContainsFunc(terms, func(t model.Term) bool { return t.Var == on }) {
		bigM := pick(b, b.quantity(u, 1, 4), 10*u.size, b.quantity(u, 0.05, 1))
		terms = append(terms, on.Times((2*b.point[on]-1)*bigM))
	}
	at, _ := b.activity(terms)
	switch kind {
	case 1:
		b.AddIndicator("", model.Condition{Var: on, Value: b.point[on] == 1}, pick(b, at, -inf), at, terms...)
	case 2, 3, 4:
		b.AddRow("", at, at, terms...)
	default:
		b.AddRow("", -inf, at, terms...)
	}
}

// tight has more rows and bounds through its planted point than it has variables, so that in binary they seldom meet.
func tight(b *builder, variables int) {
	u := b.units()
	var binaries []model.Var
	for range b.between(1, min(1+variables/2, mostChoices/2)) {
		binaries = append(binaries, b.binary(b.whole(0, 1)))
	}
	b.integers(b.between(0, min(2, variables-len(binaries))), 3, func() float64 { return b.whole(-20, 20) })
	for len(b.Variables) < variables {
		b.amount(u)
	}
	for range b.between(1, variables+2) {
		b.tightRow(u, b.typedTerms(u, b.some(b.all(), pick(b, 1, 2, 2, 2, 3, 3, 4))), binaries)
	}
}

// modes has choices of one binary among a few, each of which sets or limits some amounts. Probing and cuts feed on those.
func modes(b *builder, variables int) {
	u := b.units()
	for binaries := 0; len(b.Variables)+2 <= variables; {
		count := min(b.between(1, 3), variables-len(b.Variables)-1, mostChoices-binaries)
		if count == 0 {
			b.amount(u)
			continue
		}
		var choice []model.Var
		var sum []model.Term
		chosen := b.between(0, count)
		for k := range count {
			at := 0.0
			if k == chosen {
				at = 1
			}
			choice = append(choice, b.binary(at))
			sum = append(sum, choice[k].Times(1))
		}
		binaries += count
		if count > 1 {
			b.AddRow("", pick(b, 0, float64(min(count-chosen, 1))), 1, sum...)
		}
		x := b.amount(u)
		for range b.between(1, 3) {
			over := append(b.some(choice, b.between(1, count)), x)
			if other := pick(b, b.all()...); b.oneIn(2) && !slices.Contains(over, other) {
				over = append(over, other)
			}
			b.tightRow(u, b.typedTerms(u, over), choice)
		}
	}
}

// prices adds a separable objective in short decimals. The integers mostly prefer their planted values,
// so that losing that point shows in the answer, but not so strongly that the relaxation is whole.
func (b *builder) prices() {
	curved, size := pick(b, 0, 0.5, 1), slices.Max(b.scale)
	for _, v := range b.all() {
		variable, at := &b.Variables[v], b.point[v]
		cost := b.sign() * b.hundredths(0, 9)
		switch {
		case variable.Kind == model.Integer && at == variable.Lower && !b.oneIn(3):
			cost = math.Abs(cost) * size
		case variable.Kind == model.Integer && at == variable.Upper && !b.oneIn(3):
			cost = -math.Abs(cost) * size
		case variable.Kind == model.Integer:
			cost *= size
		}
		// A cost towards a missing bound needs curvature, or the model might be unbounded.
		if b.random.Float64() < curved || math.IsInf(variable.Upper-variable.Lower, 0) {
			weight := b.whole(1, 30) / 10 * size / (b.scale[v] * b.scale[v])
			b.AddProduct(weight, v, v)
			cost -= 2 * weight * at
		}
		variable.Cost += cost
	}
}
