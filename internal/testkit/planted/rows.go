package planted

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/miqp/miqp/model"
)

const (
	// ampleBits holds any sum of products of float64s without rounding.
	ampleBits = 4400
	// An equality's coefficients lose bits, so many at a time, until its right-hand side is a float64.
	fullBits, bitsAtATime, leastBits = 53, 3, 14
)

// activity returns the float64s next below and next above the terms' sum at the planted point.
// They are the same if that sum is a float64, and in a typed model, where both are what the sum would be read as.
func (b *builder) activity(terms []model.Term) (below, above float64) {
	if b.typed {
		read := typedSum(terms, b.point)
		return read, read
	}
	sum, product := new(big.Float).SetPrec(ampleBits), new(big.Float).SetPrec(ampleBits)
	for _, t := range terms {
		sum.Add(sum, product.Mul(big.NewFloat(t.Coef), big.NewFloat(b.point[t.Var])))
	}
	nearest, accuracy := sum.Float64()
	switch accuracy {
	case big.Below:
		return nearest, math.Nextafter(nearest, inf)
	case big.Above:
		return math.Nextafter(nearest, -inf), nearest
	default:
		return nearest, nearest
	}
}

// typedSum adds up terms in exact decimal arithmetic, and returns the nearest float64.
func typedSum(terms []model.Term, x []float64) float64 {
	decimal := func(v float64) *big.Rat {
		r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'g', -1, 64))
		return r
	}
	sum := new(big.Rat)
	for _, t := range terms {
		term := decimal(t.Coef)
		sum.Add(sum, term.Mul(term, decimal(x[t.Var])))
	}
	nearest, _ := sum.Float64()
	return nearest
}

// shortened rounds v to that many significant bits.
func shortened(v float64, bits int) float64 {
	fraction, exponent := math.Frexp(v)
	return math.Ldexp(math.Round(math.Ldexp(fraction, bits)), exponent-bits)
}

// equality adds a row through the planted point. Where no float64 is the right-hand side, the coefficients give
// up their last bits until one is. If they would lose too many, the row gets the two neighbouring sides instead.
func (b *builder) equality(terms ...model.Term) {
	short := slices.Clone(terms)
	for bits := fullBits; bits >= leastBits; bits -= bitsAtATime {
		for k, t := range terms {
			short[k].Coef = shortened(t.Coef, bits)
		}
		below, above := b.activity(short)
		if below == above {
			b.AddRow("", below, above, short...)
			return
		}
	}
	below, above := b.activity(terms)
	b.AddRow("", below, above, terms...)
}

// reach is how much the terms' sum changes when one variable moves by its scale.
func (b *builder) reach(terms []model.Term) (most float64) {
	for _, t := range terms {
		most = max(most, math.Abs(t.Coef)*b.scale[t.Var])
	}
	return most
}

// inequality adds a row with one or two sides, each of which may touch the planted point.
func (b *builder) inequality(terms []model.Term) {
	slack := func() float64 { return pick(b, 0, 0, 1e-9, 1e-3, 0.5) * b.reach(terms) }
	lower, upper := b.activity(terms)
	lower, upper = lower-slack(), upper+slack()
	switch b.between(0, 4) {
	case 0, 1:
		lower = -inf
	case 2, 3:
		upper = inf
	}
	b.AddRow("", lower, upper, terms...)
}

// combination gives each variable a whole coefficient of size at most limit.
func (b *builder) combination(variables []model.Var, limit float64) []model.Term {
	terms := make([]model.Term, len(variables))
	for k, v := range variables {
		terms[k] = v.Times(b.nonzero(limit))
	}
	return terms
}

// mixture combines a few variables so that each matters about equally, and the largest has a coefficient near one.
func (b *builder) mixture(from []model.Var) []model.Term {
	terms := b.combination(b.some(from, b.between(1, 4)), 4)
	least := inf
	for _, t := range terms {
		least = min(least, b.scale[t.Var])
	}
	for k, t := range terms {
		terms[k].Coef *= least / b.scale[t.Var]
	}
	return terms
}

func times(factor float64, terms []model.Term) []model.Term {
	terms = slices.Clone(terms)
	for k := range terms {
		terms[k].Coef *= factor
	}
	return terms
}

// output adds a variable that an equality ties to a few others.
func (b *builder) output() {
	terms := b.mixture(b.all())
	reach := powerOfTwo(b.reach(terms))
	b.equality(append(terms, b.continuous(-reach, reach*b.whole(-4, 4)/4, reach).Times(-1))...)
}

// bigM returns a constant of at least the size needed: just that, a round number, or far too much.
func (b *builder) bigM(needed float64) float64 {
	needed = max(needed, 1e-4)
	return max(needed, pick(b, needed, math.Pow10(int(math.Ceil(math.Log10(needed)))), math.Pow10(b.between(3, 9))))
}

// onOff adds a binary that holds some variable at zero while it is off, and perhaps above a least value while on.
func (b *builder) onOff() {
	v := pick(b, b.all()...)
	at := b.point[v]
	on := b.binary(1)
	if at == 0 {
		b.point[on] = b.whole(0, 1)
	}
	limit := b.bigM(math.Abs(at) + pick(b, 0, b.scale[v]))
	b.AddRow("", -inf, 0, v.Times(1), on.Times(-limit))
	switch {
	case at > 0 && b.oneIn(2):
		b.AddRow("", 0, inf, v.Times(1), on.Times(-pick(b, at, at/3)))
	case b.Variables[v].Lower < 0:
		b.AddRow("", 0, inf, v.Times(1), on.Times(limit))
	}
}

// implication adds a binary that enforces a row, as an indicator or by a big-M. If it is off, the row does not hold.
func (b *builder) implication() {
	terms := b.mixture(b.all())
	on, reach := b.binary(b.whole(0, 1)), b.reach(terms)
	lower, upper := b.activity(terms)
	if b.point[on] == 0 {
		lower, upper = lower-reach/2, upper-reach/2
	}
	if b.oneIn(3) {
		b.AddIndicator("", model.Condition{Var: on, Value: true}, pick(b, lower, -inf), upper, terms...)
		return
	}
	limit := b.bigM(reach)
	terms = append(terms, on.Times(limit))
	_, least := b.activity(terms)
	b.AddRow("", -inf, max(least, upper+limit), terms...)
}
