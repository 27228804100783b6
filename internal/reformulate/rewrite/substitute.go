package rewrite

import (
	"cmp"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// widestRatio limits a coefficient that a substitution multiplies by, and its reciprocal, since tolerances grow by as much.
const widestRatio = 1e4

// formula is Σ terms + constant.
type formula struct {
	terms    []model.Term
	constant float64
	doubt    float64 // that it has from its row
}

// solved returns the formula for variable y that makes the terms of row i add up to side.
func (w *rewriter) solved(i int32, y model.Var, side float64) *formula {
	terms := w.Model.Rows[i].Terms
	pivot := coefficientOf(terms, y)
	f := &formula{terms: make([]model.Term, 0, len(terms)-1), constant: side / pivot, doubt: w.RowDoubts[i] / math.Abs(pivot)}
	for _, t := range terms {
		if t.Var != y {
			f.terms = append(f.terms, t.Var.Times(-t.Coef/pivot))
		}
	}
	return f
}

func coefficientOf(terms []model.Term, j model.Var) float64 {
	return terms[slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == j })].Coef
}

func (f *formula) at(x []float64) float64 {
	sum := f.constant
	for _, t := range f.terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}

// size returns the most that a formula's terms add up to in size at a feasible point, and enough more
// for its [blur] to cover its doubt.
func (w *rewriter) size(f *formula) float64 {
	size := math.Abs(f.constant) + f.doubt/blur(1)
	for _, t := range f.terms {
		size += math.Abs(t.Coef) * w.reach(t.Var)
	}
	return size
}

// tame reports whether a formula is fit to stand in other rows.
func (w *rewriter) tame(f *formula) bool {
	return w.size(f) < far && !slices.ContainsFunc(f.terms, func(t model.Term) bool {
		return math.Abs(t.Coef) > widestRatio || math.Abs(t.Coef) < 1/widestRatio || w.Model.Variables[t.Var].Kind.Semi()
	})
}

// blur returns how far a formula's value may be from the typed one. It came from two numbers of a row and meets a third.
func blur(size float64) float64 { return 2 * tolerance.Typed(size) }

// substituted returns a row with a formula in place of each variable that has one. With the doubt that is returned,
// it holds wherever the old one did with its own.
func (w *rewriter) substituted(row model.Row, doubt float64, formulaOf func(model.Var) *formula) (model.Row, float64) {
	terms := make([]model.Term, 0, len(row.Terms))
	var shift wide.Number
	var shifts, scaling float64
	for _, t := range row.Terms {
		f := formulaOf(t.Var)
		if f == nil {
			terms = append(terms, t)
			continue
		}
		for _, inner := range f.terms {
			terms = append(terms, inner.Var.Times(t.Coef*inner.Coef))
		}
		shift, shifts = shift.Plus(wide.Of(t.Coef*f.constant)), shifts+math.Abs(t.Coef*f.constant)
		doubt, scaling = doubt+math.Abs(t.Coef)*f.doubt, scaling+blur(math.Abs(t.Coef)*w.size(f))
	}
	var lost float64
	row.Terms, lost = w.merged(terms)
	doubt += lost
	// Where nothing cancels, a coefficient that is a few units off in its last place is no worse than one that was typed.
	if shifts+doubt > 0 {
		doubt += scaling
	}
	for _, side := range [...]*float64{&row.Lower, &row.Upper} {
		if shifts == 0 || math.IsInf(*side, 0) {
			continue
		}
		doubt += tolerance.Typed(math.Abs(*side))
		if *side -= shift.Hi; math.Abs(*side) <= blur(shifts) {
			*side, doubt = 0, doubt+math.Abs(*side)
		}
	}
	if doubt > tolerance.Unseen(tolerance.Pivot) {
		row.Lower, row.Upper, doubt = math.Nextafter(row.Lower-doubt, math.Inf(-1)), math.Nextafter(row.Upper+doubt, math.Inf(1)), 0
	}
	return row, doubt
}

// merged adds up the terms that repeat a variable, and returns how far that may move their sum. What only rounding leaves is dropped.
func (w *rewriter) merged(terms []model.Term) (sums []model.Term, lost float64) {
	slices.SortStableFunc(terms, func(a, b model.Term) int { return cmp.Compare(a.Var, b.Var) })
	sums = terms[:0]
	for k := 0; k < len(terms); {
		sum, size, count := terms[k].Var.Times(0), 0.0, 0
		for ; k < len(terms) && terms[k].Var == sum.Var; k++ {
			sum.Coef, size, count = sum.Coef+terms[k].Coef, size+math.Abs(terms[k].Coef), count+1
		}
		if count > 1 {
			lost += float64(count) * tolerance.Typed(size) * w.reach(sum.Var)
		}
		if math.Abs(sum.Coef) > blur(size) {
			sums = append(sums, sum)
		} else {
			lost += math.Abs(sum.Coef) * w.reach(sum.Var)
		}
	}
	return sums, lost
}

// addCost and addConstant add a term of the objective, and account for the rounding of the sum.
func (w *rewriter) addCost(j model.Var, cost, reach float64) {
	if v := &w.Model.Variables[j]; cost != 0 {
		v.Cost += cost
		w.doubt += tolerance.Epsilon * math.Abs(v.Cost) * reach
	}
}

func (w *rewriter) addConstant(constant float64) {
	if constant != 0 {
		w.Model.Constant += constant
		w.doubt += 2 * tolerance.Epsilon * math.Abs(w.Model.Constant) // twice, for the doubt's own subtraction
	}
}

// addLinear adds a multiple of a formula to the objective.
func (w *rewriter) addLinear(weight float64, f *formula) {
	w.addConstant(weight * f.constant)
	for _, t := range f.terms {
		w.addCost(t.Var, weight*t.Coef, w.reach(t.Var))
	}
}

// substituteInObjective puts formulas of one term each in place of their variables.
func (w *rewriter) substituteInObjective(formulas []*formula) {
	m := w.Model
	for j, f := range formulas {
		if cost := m.Variables[j].Cost; f != nil && cost != 0 {
			w.addLinear(cost, f)
			w.doubt += blur(math.Abs(cost) * w.size(f))
		}
	}
	factor := func(j model.Var) *formula { return cmp.Or(formulas[j], &formula{terms: []model.Term{j.Times(1)}}) }
	m.Quadratic = slices.Clone(m.Quadratic)
	for k, p := range m.Quadratic {
		if formulas[p.I] == nil && formulas[p.J] == nil {
			continue
		}
		first, second := factor(p.I), factor(p.J)
		a, b := first.terms[0], second.terms[0]
		m.Quadratic[k] = model.Product{I: a.Var, J: b.Var, Coef: p.Coef * a.Coef * b.Coef}
		w.addLinear(p.Coef*first.constant, second)
		w.addCost(a.Var, p.Coef*second.constant*a.Coef, w.reach(a.Var))
		w.doubt += 2 * blur(math.Abs(p.Coef)*w.size(first)*w.size(second))
	}
}
