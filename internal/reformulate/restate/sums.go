package restate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

const (
	// wideRange is the range from which stepping an integer through its values is slower than branching on a sum.
	wideRange = 8
	// largestMultiple is the largest whole coefficient that a sum may have. Past it the sum's values are too dense to help.
	// Each sum costs a row, so without plain signs of drift only the coarsest are worth naming.
	largestMultiple, largestCoarse = 1e4, 12
	// nearlyWhole is how far a ratio of coefficients may be from a whole number, relatively, as with 0.3 and 0.1.
	nearlyWhole = 1e-9
)

// NameSums adds an integer for each whole combination of wide integers that a row or the objective acts on.
// If such integers can move together at no cost, branching on one only pushes the fraction into another,
// for ever. Branching on their sum does not. Any whole coefficients make a valid sum, so their choice needs no proof.
func (r *Restated) NameSums() {
	m := r.Model
	count := 0
	for j := range m.Variables {
		if IsWide(&m.Variables[j]) {
			count++
		}
	}
	if count < 2 {
		return
	}
	groups, drifting := objectiveGroups(m)
	r.Drifts = len(groups) > 0 || hasParallelColumns(m, drifting)
	for i := range m.Rows {
		if terms := driftingTerms(m, &m.Rows[i], drifting); len(terms) > 1 {
			groups = append(groups, terms)
		}
	}
	r.FirstSum = len(m.Variables)
	limit := float64(largestCoarse)
	if r.Drifts {
		limit = largestMultiple
	}
	named := map[string]bool{}
	for _, terms := range groups {
		terms = inLowestTerms(terms, limit)
		if key := fmt.Sprint(terms); len(terms) > 1 && !named[key] {
			named[key] = true
			r.nameSum(terms)
		}
	}
	r.Sums = len(r.Model.Variables) - r.FirstSum
}

// IsWide reports whether v is an integer with too many values to step through.
func IsWide(v *model.Variable) bool { return v.Kind == model.Integer && v.Upper-v.Lower >= wideRange }

// objectiveGroups returns the sets of wide integers that H sees only through one sum, which makes them parallel
// columns of it. It marks those, and the wide integers that H does not see, as free to drift.
func objectiveGroups(m *model.Model) (groups [][]model.Term, drifting []bool) {
	square, cross := make([]float64, len(m.Variables)), map[[2]model.Var]float64{}
	for _, p := range m.Quadratic {
		if p.I == p.J {
			square[p.I] += p.Coef
		} else if IsWide(&m.Variables[p.I]) && IsWide(&m.Variables[p.J]) {
			cross[[2]model.Var{min(p.I, p.J), max(p.I, p.J)}] += p.Coef
		}
	}
	drifting = make([]bool, len(m.Variables))
	for j := range drifting {
		drifting[j] = square[j] == 0 && IsWide(&m.Variables[j])
	}
	var parallel [][2]model.Var
	for pair, coef := range cross {
		if coef != 0 && math.Abs(coef*coef-4*square[pair[0]]*square[pair[1]]) <= nearlyWhole*coef*coef {
			parallel = append(parallel, pair)
		}
	}
	slices.SortFunc(parallel, func(a, b [2]model.Var) int { return slices.Compare(a[:], b[:]) })
	leader := model.Var(-1)
	for _, pair := range parallel {
		if pair[0] != leader && !drifting[pair[0]] {
			leader, groups = pair[0], append(groups, []model.Term{pair[0].Times(2 * square[pair[0]])})
		}
		if pair[0] == leader {
			groups[len(groups)-1] = append(groups[len(groups)-1], pair[1].Times(cross[pair]))
			drifting[pair[0]], drifting[pair[1]] = true, true
		}
	}
	return groups, drifting
}

// hasParallelColumns reports whether two of the marked variables act alike in every row and in the cost.
// Two projections of such columns have the same ratio.
func hasParallelColumns(m *model.Model, marked []bool) bool {
	first, second := make([]float64, len(marked)), make([]float64, len(marked))
	for i := range m.Rows {
		sin, cos := math.Sincos(float64(i + 1))
		for _, t := range m.Rows[i].Terms {
			first[t.Var], second[t.Var] = first[t.Var]+sin*t.Coef, second[t.Var]+cos*t.Coef
		}
	}
	var ratios []float64
	for j, sum := range second {
		if marked[j] && sum != 0 {
			ratios = append(ratios, (first[j]+m.Variables[j].Cost)/sum)
		}
	}
	slices.Sort(ratios)
	for k := 1; k < len(ratios); k++ {
		if ratios[k]-ratios[k-1] <= nearlyWhole*math.Abs(ratios[k]) {
			return true
		}
	}
	return false
}

// driftingTerms returns a row's terms in such integers. A row that is an equality among them alone needs no sum.
func driftingTerms(m *model.Model, row *model.Row, drifting []bool) (terms []model.Term) {
	others := false
	for _, t := range row.Terms {
		if t.Coef != 0 && drifting[t.Var] {
			terms = append(terms, t)
		} else if t.Coef != 0 && m.Variables[t.Var].Lower < m.Variables[t.Var].Upper {
			others = true
		}
	}
	if !others && row.Lower == row.Upper {
		return nil
	}
	return terms
}

// inLowestTerms scales terms to whole coefficients with no common divisor and a positive first one.
// It returns nil if one would pass the limit.
func inLowestTerms(terms []model.Term, limit float64) []model.Term {
	slices.SortFunc(terms, func(a, b model.Term) int { return cmp.Compare(a.Var, b.Var) })
	var unit, largest float64
	for _, t := range terms {
		largest = max(largest, math.Abs(t.Coef))
	}
	for _, t := range terms {
		for rest := math.Abs(t.Coef); rest > nearlyWhole*largest; {
			unit, rest = rest, math.Abs(math.Remainder(unit, rest))
		}
	}
	if largest > limit*unit {
		return nil
	}
	unit = math.Copysign(unit, terms[0].Coef)
	for k := range terms {
		terms[k].Coef = math.Round(terms[k].Coef / unit)
	}
	return terms
}

func (r *Restated) nameSum(terms []model.Term) {
	priority := math.MinInt
	for _, t := range terms {
		priority = max(priority, r.Model.Variables[t.Var].Priority)
	}
	if priority < math.MaxInt {
		priority++
	}
	v := model.Variable{Kind: model.Integer, Lower: math.Inf(-1), Upper: math.Inf(1), Priority: priority}
	sum := r.define(v, func(x []float64) float64 { return sumOf(terms, x) })
	r.Model.AddRow("", 0, 0, append(slices.Clip(terms), sum.Times(-1))...)
}
