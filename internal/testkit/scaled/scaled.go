// Package scaled generates sparse, badly scaled QPs of some hundred variables whose verdict is known by construction.
// They have free variables, narrow ranges, degenerate vertices and little or no curvature.
package scaled

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/miqp/miqp/model"
)

// Verdict is what a model is built to be.
type Verdict string

// The verdicts, spelt as the solver spells them.
const (
	Optimal    Verdict = "optimal"
	Infeasible Verdict = "infeasible"
	Unbounded  Verdict = "unbounded"
)

// Case is a model with its answer.
type Case struct {
	Model   *model.Model
	Verdict Verdict
	// Point meets the KKT conditions of the model as it was before it was made infeasible or unbounded.
	Point []float64
}

// builder draws small whole numbers times powers of two, so that the construction is exact.
type builder struct {
	*rand.Rand
	Case
	unit, gradient []float64
	// ray is the direction in which an unbounded model falls. It is zero in any other.
	ray []float64
	// spread is the largest exponent by which the entries of a row differ in a way that no scaling undoes.
	spread int
}

// Draw returns the same case for the same seed and number of variables, which must be at least twenty.
func Draw(seed uint64, n int) Case {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, uint64(n))), unit: make([]float64, n), gradient: make([]float64, n), ray: make([]float64, n)} //nolint:gosec // n is positive
	b.Model, b.Verdict = model.New(), []Verdict{Optimal, Optimal, Infeasible, Unbounded}[seed%4]
	b.Model.Name = fmt.Sprintf("scaled-%d-%d", n, seed)
	b.spread = 2 * b.IntN(3)
	free := []float64{0.1, 0.5}[b.IntN(2)]
	for j := range n {
		b.addVariable(j, free)
	}
	b.addCurvature()
	equalities, terms, banded := []float64{0, 0.2}[b.IntN(2)], 3+b.IntN(3), b.IntN(2) == 0
	for range n/2 + b.IntN(2*n) {
		b.addRow(b.sparseRow(terms, banded), equalities)
	}
	slope, length := 0.0, 0.0
	for j, g := range b.gradient {
		slope, length = slope-g*b.ray[j], length+math.Abs(b.ray[j]/b.unit[j])
	}
	for j, g := range b.gradient {
		b.Model.Variables[j].Cost = -g - b.ray[j]/(b.unit[j]*b.unit[j])*math.Ceil(math.Abs(slope)/max(length, 1)+1)
	}
	if b.Verdict == Infeasible {
		b.contradict()
	}
	return b.Case
}

func (b *builder) power(limit int) float64 { return math.Ldexp(1, b.IntN(2*limit+1)-limit) }

func (b *builder) small() float64 { return float64((1+b.IntN(12))*(2*b.IntN(2)-1)) / 4 }

// sides returns bounds around a value that the ray moves at the given rate, and a multiplier that suits them.
func (b *builder) sides(value, unit, rate, equal, free float64) (lower, upper, multiplier float64) {
	lower, upper, multiplier = value, value+unit*math.Abs(b.small()), -float64(b.IntN(20))/unit
	switch draw := b.Float64(); {
	case draw < equal:
		upper, multiplier = value, b.small()/unit
	case draw < equal+free:
		return math.Inf(-1), math.Inf(1), 0
	case b.IntN(2) == 0:
		lower, multiplier = value-unit*math.Abs(b.small()), 0
	}
	if lower < upper && b.IntN(2) == 0 {
		upper = math.Inf(1)
	}
	if b.IntN(2) == 0 {
		lower, upper, multiplier = 2*value-upper, 2*value-lower, -multiplier
	}
	if rate > 0 {
		upper = math.Inf(1)
	} else if rate < 0 {
		lower = math.Inf(-1)
	}
	return lower, upper, multiplier
}

func (b *builder) addVariable(j int, free float64) {
	b.unit[j] = b.power(4)
	b.Point = append(b.Point, b.unit[j]*float64(b.IntN(513)-256))
	if b.Verdict == Unbounded && (j == 0 || b.IntN(10) == 0) {
		b.ray[j] = b.unit[j] * float64(2*b.IntN(2)-1)
	}
	lower, upper, multiplier := b.sides(b.Point[j], b.unit[j], b.ray[j], 0.03, free)
	b.Model.Continuous("", lower, upper)
	b.gradient[j] = multiplier
}

func (b *builder) sparseRow(count int, banded bool) (terms []model.Term) {
	n, scale := len(b.unit), b.power(4)
	j, reach := b.IntN(n), n/count
	if banded {
		reach = 3
	}
	for range count {
		j = (j + 1 + b.IntN(reach)) % n
		terms = append(terms, model.Var(j).Times(scale*b.power(b.spread)*b.small()/b.unit[j]))
	}
	return terms
}

func dot(terms []model.Term, x []float64) (sum float64) {
	for _, t := range terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}

// addCurvature adds squares that the ray does not move: none, slight ones, those of half the variables, or of short sums.
func (b *builder) addCurvature() {
	kind := b.IntN(4)
	for j, unit := range b.unit {
		weight, terms := 1.0, []model.Term{model.Var(j).Times(1 / unit)}
		switch {
		case kind == 0 || (kind > 1 && b.IntN(2) == 0):
			continue
		case kind == 1:
			weight = 0x1p-24 * unit * unit
		case kind == 3:
			weight, terms = 0x1p-4, b.sparseRow(2, false)
		}
		if dot(terms, b.ray) != 0 {
			continue
		}
		for _, t := range terms {
			b.gradient[t.Var] += 2 * weight * t.Coef * dot(terms, b.Point)
			for _, u := range terms {
				b.Model.AddProduct(weight*t.Coef*u.Coef, t.Var, u.Var)
			}
		}
	}
}

func (b *builder) addRow(terms []model.Term, equalities float64) {
	unit := math.Ldexp(1, math.Ilogb(terms[0].Coef*b.unit[terms[0].Var]))
	lower, upper, multiplier := b.sides(dot(terms, b.Point), unit, dot(terms, b.ray), equalities, 0.05)
	b.Model.AddRow("", lower, upper, terms...)
	for _, t := range terms {
		b.gradient[t.Var] += multiplier * t.Coef
	}
}

// contradict adds a row that asks for more than a sum of others allows.
func (b *builder) contradict() {
	var terms []model.Term
	most, share := 0.0, []int{2, 20}[b.IntN(2)]
	for _, row := range b.Model.Rows {
		if math.IsInf(row.Upper, 1) || (terms != nil && b.IntN(share) > 0) {
			continue
		}
		most += row.Upper
		terms = append(terms, row.Terms...)
	}
	b.Model.AddRow("", most+math.Ldexp(1, -b.IntN(8)), math.Inf(1), terms...)
}
