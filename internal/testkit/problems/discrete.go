package problems

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// wideIntegers has integers with huge or no bounds. They are either strictly weighted,
// fenced in by rows, or left to run away.
func wideIntegers(b *builder) {
	wide := b.several(1, 3, func() model.Var {
		at := b.sign() * b.number(0, 40)
		return b.variable(model.Integer, pick(b, -inf, at-2, -1e6), pick(b, inf, at+12, 1e9), at)
	})
	b.several(0, 2, b.real)
	b.complete(3)
	switch b.between(0, 5) {
	case 0, 1, 2:
		b.definite(wide)
	case 3, 4:
		for k, v := range wide {
			terms := append(b.terms(wide[:k]), v.Times(b.coefficient()))
			b.AddRow("", b.activity(terms)-b.number(0, 5), b.activity(terms)+b.number(0, 5), terms...)
		}
	}
}

// semiVariable may lie above, below or around zero, and may have no far bound.
func (b *builder) semiVariable() model.Var {
	lower := b.number(-1, 4)
	upper := pick(b, lower+2, lower+3, lower, inf)
	kind, planted := model.SemiContinuous, lower*b.number(0, 1)
	if b.oneIn(3) {
		kind, upper = model.SemiInteger, min(upper, lower+3)
	}
	if b.oneIn(5) {
		lower, upper, planted = -upper, -lower, -planted
	}
	return b.variable(kind, lower, upper, planted)
}

func semi(b *builder) {
	b.several(1, 3, b.semiVariable)
	b.several(0, 2, b.real)
	b.several(0, 1, b.integer)
	b.complete(4)
}

// indicator admits the planted point if its condition holds there, and otherwise tends to exclude it.
func (b *builder) indicator(when model.Var, over []model.Var) {
	var r int
	if b.oneIn(4) {
		r = b.equality(b.terms(over))
	} else {
		r = b.inequality(b.terms(over), 1)
	}
	b.Rows[r].If = &model.Condition{Var: when, Value: b.oneIn(2)}
	if b.Rows[r].If.Value != (b.planted[when] == 1) {
		b.shift(r, b.coefficient())
	}
}

func indicators(b *builder) {
	reals := b.several(1, 3, b.real)
	b.complete(2)
	switches := b.several(1, 4, b.binary)
	for range b.between(2, 6) {
		b.indicator(pick(b, switches...), pick(b, reals, reals, b.all()))
	}
	b.decorate(switches)
}

// decorate sometimes gives switches a cost, a weight, or rows among themselves.
func (b *builder) decorate(switches []model.Var) {
	if b.oneIn(3) {
		b.costs(b.some(switches, 1, 4))
	}
	if b.oneIn(8) {
		b.squares(b.all(), 1)
	}
	if b.oneIn(2) {
		b.inequality(pick(b, sum(switches), b.terms(switches)), 1)
	}
}

// set must come before any row, since it moves the planted point into the set where the bounds allow.
func (b *builder) set(from []model.Var) {
	set := model.SOS{Type: b.between(1, 2), Members: b.some(from, 2, 5)}
	first := b.between(0, len(set.Members)-1)
	for k, v := range set.Members {
		if bounds := &b.Variables[v]; (k < first || k >= first+set.Type) && !b.oneIn(12) {
			b.planted[v] = 0
			if !bounds.Kind.Semi() {
				bounds.Lower, bounds.Upper = min(bounds.Lower, 0), max(bounds.Upper, 0)
			}
		}
	}
	b.Sets = append(b.Sets, set)
}

func specialOrderedSets(b *builder) {
	b.several(3, 5, b.real)
	b.several(0, 1, b.integer)
	for range b.between(1, 2) {
		b.set(b.all())
	}
	b.complete(3)
}

func (b *builder) binaryRow() {
	r := b.equality(b.terms(b.all()))
	row := &b.Rows[r]
	row.Binary = true
	if width := b.number(0, 5); b.oneIn(2) {
		row.Lower -= width
	} else {
		row.Upper += width
	}
}

func binaryRows(b *builder) {
	b.several(2, 4, b.real)
	b.several(0, 1, b.integer)
	b.complete(2)
	for range b.between(1, 3) {
		b.binaryRow()
	}
}

// anyM is a big M from 8 to 1e9.
func (b *builder) anyM() float64 {
	return pick(b, b.powerOfTwo(3, 7), math.Pow10(b.between(2, 9)), b.powerOfTwo(8, 29))
}

// switched adds Σ terms <= upper, loosened by m unless the binary has the given value.
func (b *builder) switched(binary model.Var, value, m, upper float64, terms ...model.Term) {
	terms = append(slices.Clone(terms), binary.Times(m*(2*value-1)))
	upper += m * value
	if b.oneIn(3) {
		b.AddRow("", -upper, inf, scaled(terms, -1)...)
	} else {
		b.AddRow("", -inf, upper, terms...)
	}
}

// bigM has rows switched by one binary or by two, some of them parallel, and not all with an M that is big enough.
func bigM(b *builder) {
	reals := b.several(1, 3, b.real)
	b.complete(1)
	switches := b.several(1, 4, b.binary)
	terms := b.terms(reals)
	for range b.between(2, 6) {
		terms = pick(b, b.terms(reals), scaled(terms, b.coefficient()), b.terms(reals))
		z, value, m := pick(b, switches...), b.number(0, 1), b.anyM()
		row := terms
		if b.oneIn(8) {
			row = append(slices.Clone(terms), pick(b, switches...).Times(-m))
		}
		upper := b.activity(row) + b.number(0, 2)
		if b.planted[z] != value {
			upper -= b.number(1, 6)
		}
		b.switched(z, value, m, upper, row...)
	}
	b.decorate(switches)
}

// eitherOr keeps a point out of one or two obstacles, with an unweighted binary for each face.
func eitherOr(b *builder) {
	reals := b.several(2, 3, b.real)
	b.curvature(reals)
	b.centre()
	b.costs(b.some(reals, 0, 2))
	b.rows(reals, 0, 2)
	for range b.between(1, 2) {
		m, value := b.anyM(), b.number(0, 1)
		faces := b.several(2, 3, b.binary)
		terms := b.terms(reals)
		for _, z := range faces {
			terms = pick(b, scaled(terms, -1), b.terms(reals))
			b.switched(z, value, m, b.activity(terms)-b.number(1, 4)/2, terms...)
		}
		if all := float64(len(faces)); value == 1 {
			b.AddRow("", 1, pick(b, 1, inf), sum(faces)...)
		} else {
			b.AddRow("", pick(b, -inf, all-1), all-1, sum(faces)...)
		}
	}
}

func cardinality(b *builder) {
	reals := b.several(2, 4, pick(b, b.free, b.real))
	clear(b.planted[1:])
	b.complete(1)
	m := b.anyM()
	var used []model.Var
	for _, v := range reals {
		bounds := &b.Variables[v]
		bounds.Lower, bounds.Upper = min(bounds.Lower, 0), max(bounds.Upper, 0)
		z := b.binary()
		b.switched(z, 0, m, 0, v.Times(1))
		b.switched(z, 0, m, 0, v.Times(-1))
		used = append(used, z)
	}
	most := b.number(1, len(reals)-1)
	b.AddRow("", pick(b, -inf, most), most, sum(used)...)
}

// fixedCharge meets a demand from units that cost something to switch on and then have a least output.
func fixedCharge(b *builder) {
	outputs := b.several(2, 4, func() model.Var { return b.variable(model.Continuous, 0, pick(b, inf, 8, 4), 0) })
	b.curvature(outputs)
	for _, v := range outputs {
		on := b.binary()
		b.AddCost(b.number(0, 20), on)
		b.AddCost(b.number(-3, 6), v)
		b.switched(on, 0, b.anyM(), 0, v.Times(1))
		if b.oneIn(2) {
			b.AddRow("", 0, inf, v.Times(1), on.Times(-b.number(1, 4)))
		}
	}
	demand := pick(b, b.number(1, 12), b.powerOfTwo(-10, 0))
	b.AddRow("", demand, pick(b, demand, inf), sum(outputs)...)
}

// switchedDynamics is a short horizon of a scalar plant whose dynamics depend on the sign of its state.
func switchedDynamics(b *builder) {
	start, m := b.coefficient()/2, b.anyM()
	state := b.variable(model.Continuous, start, start, start)
	gains := [2]float64{b.coefficient() / 2, b.coefficient() / 2}
	for range b.between(1, 3) {
		input, next, positive := b.variable(model.Continuous, -1, 1, 0), b.free(), b.binary()
		b.addProduct(b.number(0, 2), input, input)
		b.addProduct(1, next, next)
		b.AddCost(b.number(-4, 4), next)
		for mode, gain := range gains {
			value := float64(mode)
			dynamics := []model.Term{next.Times(1), state.Times(-gain), input.Times(-1)}
			b.switched(positive, value, m, 0, state.Times(1-2*value))
			b.switched(positive, value, m, 0, dynamics...)
			b.switched(positive, value, m, 0, scaled(dynamics, -1)...)
		}
		state = next
	}
}

// everything lets the features meet on the same few variables.
func everything(b *builder) {
	b.several(1, 3, b.real)
	b.several(0, 1, b.semiVariable)
	b.several(0, 1, b.integer)
	switches := b.several(1, 2, b.binary)
	if b.oneIn(2) {
		b.set(b.all())
	}
	weighted := b.some(b.all(), 1, 7)
	b.curvature(weighted)
	b.costs(weighted)
	b.rows(b.all(), 0, 2)
	if b.oneIn(3) {
		b.binaryRow()
	}
	if b.oneIn(4) {
		b.product(-1, b.terms(switches), b.terms(switches))
	}
	for _, z := range switches {
		if terms := b.terms(b.all()); b.oneIn(2) {
			b.switched(z, b.number(0, 1), b.anyM(), b.activity(terms)+b.number(-1, 2), terms...)
		} else {
			b.indicator(z, b.all())
		}
	}
}
