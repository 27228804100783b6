package problems

import (
	"math"

	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

// blocks sets solvable small models side by side. The oracle takes them one by one,
// while a search tree grows with the product of theirs.
func blocks(b *builder) {
	kinds := []func(*builder){
		definite, eitherOr, cardinality, fixedCharge, switchedDynamics, indicators, semi,
		specialOrderedSets, binaryRows, indefiniteInBinaries, withIntegers(rankDeficient),
	}
	for wanted := b.between(6, 10); wanted > 0; {
		block := &builder{Model: model.New(), t: b.t}
		pick(b, kinds...)(block)
		// A block with a huge optimum would hide the others inside the relative gap.
		if answer, err := oracle.Solve(block.Model); err == nil && math.Abs(answer.Objective) < 1000 {
			b.adjoin(block.Model)
			wanted--
		}
	}
}

func (b *builder) adjoin(block *model.Model) {
	offset := model.Var(len(b.Variables))
	renumber(block, func(v model.Var) model.Var { return v + offset })
	b.Variables = append(b.Variables, block.Variables...)
	b.Quadratic = append(b.Quadratic, block.Quadratic...)
	b.Rows = append(b.Rows, block.Rows...)
	b.Sets = append(b.Sets, block.Sets...)
}

// marketSplit halves several sums at once, as nearly as it can. Its relaxation is worthless until deep in the tree.
func marketSplit(b *builder) {
	binaries := b.several(13, 16, b.binary)
	for k := range 3 {
		var shares []model.Term
		var total float64
		for _, v := range binaries {
			shares = append(shares, v.Times(b.number(20, 99)))
			total += shares[len(shares)-1].Coef
		}
		if half := math.Floor(total / 2); k == 0 {
			b.AddRow("", half-b.number(0, 9), half+b.number(0, 9), shares...)
		} else {
			miss := b.free()
			b.addProduct(1, miss, miss)
			b.AddRow("", half, half, append(shares, miss.Times(1))...)
		}
	}
	b.costs(b.some(binaries, 0, 6))
}

// binaryQuadratic has a dense indefinite objective, and a knapsack.
func binaryQuadratic(b *builder) {
	binaries := b.several(12, 14, b.binary)
	var weights []model.Term
	for k, v := range binaries {
		weights = append(weights, v.Times(b.number(1, 9)))
		for _, other := range binaries[:k] {
			b.AddProduct(b.sign()*b.number(1, 9), other, v)
		}
	}
	b.costs(binaries)
	b.inequality(weights, 4)
}

// manyReals has working sets of a dozen members, many of them degenerate.
func manyReals(b *builder) {
	b.several(2, 3, b.integer)
	b.several(8, 13, b.real)
	b.complete(8)
	for range b.between(4, 12) {
		b.inequality(append(b.terms(b.all()), b.terms(b.all())...), b.between(0, 1))
	}
}

// manySwitches has clauses of switched rows on a few shared variables, one of them fixed.
// Most nodes close on an infeasible relaxation, which is what a search learns conflicts from.
func manySwitches(b *builder) {
	reals := b.several(3, 4, b.real)
	b.curvature(reals)
	b.centre()
	b.Variables[reals[0]].Lower, b.Variables[reals[0]].Upper = b.planted[reals[0]], b.planted[reals[0]]
	switches, m := b.several(7, 8, b.binary), b.powerOfTwo(4, 16)
	for _, z := range switches {
		if b.oneIn(5) {
			b.indicator(z, reals)
			continue
		}
		terms := b.terms(reals)
		b.switched(z, 1, m, b.activity(terms)-b.number(-1, 5), terms...)
		if b.oneIn(3) {
			b.switched(z, 0, m, b.number(0, 4)-b.activity(terms), scaled(terms, -1)...)
		}
	}
	for range b.between(2, 4) {
		b.AddRow("", 1, pick(b, inf, 1, 2), sum(b.some(switches, 2, 4))...)
	}
	b.decorate(switches)
}
