package rewrite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

const (
	// mostFolded limits the variables of X'X, which is dense.
	mostFolded = 2000
	// blockRows is how many rows are added up in float64 before their sum joins the total in extended precision.
	blockRows = 32
)

// residual is a free variable that an equality defines, and that is otherwise only in the objective, with a square of its own.
type residual struct {
	variable model.Var
	row      int32
	*formula
}

// foldResiduals replaces the squares of r = X x - y by x'X'X x, if X has more rows than columns and X'X is not much larger.
func (w *rewriter) foldResiduals() int {
	residuals, entries := w.findResiduals()
	var variables []model.Var
	place := make([]int, len(w.Model.Variables)) // among those, plus one
	for _, r := range residuals {
		for _, t := range r.terms {
			if place[t.Var] == 0 {
				variables = append(variables, t.Var)
				place[t.Var] = len(variables)
			}
		}
	}
	n := len(variables)
	if n == 0 || n > min(len(residuals), mostFolded) || n*n > 2*entries {
		return 0
	}
	w.assumeBounds(variables)
	products := w.gram(residuals, place, n)
	if products == nil {
		return 0
	}
	m, folded := w.Model, make([]bool, len(place))
	for _, r := range residuals {
		cost, size := m.Variables[r.variable].Cost, w.size(r.formula)
		if cost != 0 {
			w.addLinear(cost, r.formula)
		}
		w.doubt += blur(math.Abs(cost)*size) + tolerance.Summed(w.square[r.variable]*size*size, blockRows/2+4)
		w.dropRow(r.row)
		w.remove(r.variable, r.at)
		folded[r.variable] = true
	}
	m.Quadratic = slices.DeleteFunc(slices.Clone(m.Quadratic), func(p model.Product) bool { return folded[p.I] })
	for a, i := range variables {
		row := products[a*(n+1):][:n+1]
		m.AddProduct(w.sense()*row[a].Hi, i, i)
		for b := a + 1; b < n; b++ {
			if row[b].Hi != 0 {
				m.AddProduct(2*w.sense()*row[b].Hi, i, variables[b])
			}
		}
		w.addCost(i, 2*w.sense()*row[n].Hi, w.reach(i))
	}
	w.addConstant(w.sense() * products[len(products)-1].Hi)
	return len(residuals)
}

func (w *rewriter) findResiduals() (residuals []residual, entries int) {
	m := w.Model
	fits := func(t model.Term) bool {
		v := &m.Variables[t.Var]
		return len(w.uses[t.Var]) == 1 && w.square[t.Var] > 0 && !w.coupled[t.Var] && w.removable(t.Var) &&
			math.IsInf(v.Lower, -1) && math.IsInf(v.Upper, 1)
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		if !equality(row) {
			continue
		}
		if k := slices.IndexFunc(row.Terms, fits); k >= 0 && !slices.ContainsFunc(row.Terms[k+1:], fits) {
			j := row.Terms[k].Var
			residuals, entries = append(residuals, residual{j, int32(i), w.solved(int32(i), j, row.Lower)}), entries+len(row.Terms)
		}
	}
	return residuals, entries
}

// assumeBounds gives those of the variables that have no bounds, such as an intercept, some to charge rounding over.
func (w *rewriter) assumeBounds(variables []model.Var) {
	largest := 1.0
	for _, j := range variables {
		if w.reach(j) < far {
			largest = max(largest, w.reach(j))
		}
	}
	for _, j := range variables {
		if w.reach(j) >= far {
			w.assumed = append(w.assumed, j.Times(assumedReach*largest))
			w.lower[j], w.upper[j], w.locked[j] = -assumedReach*largest, assumedReach*largest, true
		}
	}
}

// gram returns the upper triangle of Σ square a a', where a is a residual's n coefficients and then its constant.
// It returns nil if it is stopped.
func (w *rewriter) gram(residuals []residual, place []int, n int) []wide.Number {
	n++
	total, block, a := make([]wide.Number, n*n), make([]float64, n*n), make([]float64, n)
	for some := range slices.Chunk(residuals, blockRows) {
		for _, r := range some {
			clear(a)
			for _, t := range r.terms {
				a[place[t.Var]-1] = t.Coef
			}
			a[n-1] = r.constant
			for i, coef := range a {
				if coef != 0 {
					floats.AddScaled(block[i*n+i:(i+1)*n], w.square[r.variable]*coef, a[i:])
				}
			}
		}
		for k, sum := range block {
			if sum != 0 {
				total[k], block[k] = total[k].Plus(wide.Of(sum)), 0
			}
		}
		if w.stopped() {
			return nil
		}
	}
	return total
}
