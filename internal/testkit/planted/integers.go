package planted

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// mostChoices is the base-two logarithm of the most combinations of a family's bounded integers.
// Alike equalities give a search no guidance, so it may have to try a good part of them.
const mostChoices = 12

// integers adds up to count narrow integers, each starting at what lower returns.
func (b *builder) integers(count int, widest float64, lower func() float64) (added []model.Var) {
	for choices := 0.0; len(added) < count; {
		width := b.whole(1, widest)
		choices += math.Log2(width + 1)
		if choices > mostChoices {
			break
		}
		added = append(added, b.narrow(lower(), width))
	}
	return added
}

// alikeEqualities has rows whose coefficients are near 1e6 to 1e9, and differ only in their last digits.
func alikeEqualities(b *builder, variables int) {
	base, digits := math.Pow10(b.between(6, 9)), pick(b, 2.0, 9, 99, 999)
	if b.oneIn(3) {
		base = math.Round(b.logUniform(1e6, 1e9))
	}
	unit, signed := pick(b, 1, 1, 1, 0.25, 0.1), b.oneIn(4)
	alike := func(over []model.Var) {
		terms := make([]model.Term, len(over))
		for k, v := range over {
			terms[k] = v.Times(base + unit*b.whole(0, digits))
			if signed {
				terms[k].Coef *= b.sign()
			}
		}
		b.equality(terms...)
	}
	offset := pick(b, 0.0, 0, 0, 3, 1000)
	block := b.integers(variables, pick(b, 1.0, 1, 3), func() float64 { return b.whole(-offset, offset) })
	for {
		for range b.between(1, min(3, 1+len(block)/2)) {
			alike(b.some(block, pick(b, len(block), len(block), 1+len(block)/2)))
		}
		if b.oneIn(2) {
			count := make([]model.Term, len(block))
			for k, v := range block {
				count[k] = v.Times(1)
			}
			b.equality(count...)
		}
		if len(b.Variables) == variables {
			return
		}
		// The further blocks are real, and share a few variables with those before.
		block = b.some(b.all(), b.between(1, 2))
		for range min(b.between(2, 8), variables-len(b.Variables)) {
			block = append(block, b.continuous(0, b.whole(0, 16)/4, 4))
		}
	}
}

// largeIntegers has integers of up to 1e9 with a few values each, in equalities with small coefficients.
func largeIntegers(b *builder, variables int) {
	size := math.Pow10(b.between(5, 9))
	all := b.integers(variables, 3, func() float64 { return b.whole(0, size) })
	for range b.between(1, len(all)) {
		b.equality(b.combination(b.some(all, b.between(2, 5)), 30)...)
	}
	room := pick(b, 2, 1000, size)
	for len(all) < variables {
		at := b.whole(0, size)
		v := b.continuous(at-b.whole(1, room), at, at+b.whole(1, room))
		if !b.oneIn(4) {
			b.equality(b.combination(append(b.some(all, b.between(1, 3)), v), 30)...)
		}
		all = append(all, v)
	}
}

// flatIntegers has groups of integers that count only through their sum, so they can move together at no cost.
func flatIntegers(b *builder, variables int) {
	for groups := b.between(1, 5); groups > 0 && len(b.Variables)+3 <= variables; groups-- {
		b.flatGroup(min(b.between(2, 4), variables-len(b.Variables)-1))
	}
	for len(b.Variables) < variables {
		if b.oneIn(3) {
			b.continuous(-8, b.whole(-8, 8), 8)
		} else {
			b.output()
		}
	}
}

// flatGroup adds the row "sum + miss = target" and the cost miss². The sum is a multiple of a step, and the planted
// miss is at most half a step, so no miss is smaller.
func (b *builder) flatGroup(members int) {
	step, room := pick(b, 1.0, 1, 2, 5, 0.25), pick(b, 100, 5e4, 1e6)
	var terms []model.Term
	for range members {
		v := b.variable(model.Integer, pick(b, 0, 0, -room, -inf), b.whole(0, room), pick(b, room, inf), 1)
		b.flat[v] = true
		terms = append(terms, v.Times(step*b.nonzero(pick(b, 1.0, 1, 6))))
	}
	sum, _ := b.activity(terms)
	target := sum + step*b.hundredths(-0.49, 0.49)
	miss := b.variable(model.Continuous, pick(b, -inf, -10*step), target-sum, pick(b, inf, 10*step), step)
	b.equality(append(slices.Clip(terms), miss.Times(1))...)
	b.AddProduct(b.whole(1, 4), miss, miss)
}
