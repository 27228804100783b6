package matrices

import (
	"cmp"
	"math"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/model"
)

// symmetryTolerance is the relative difference between H[i,j] and H[j,i] that is put down to rounding.
const symmetryTolerance = 1e-9

// eachEntry visits the nonzeros of a matrix that has the given rows, and a column for each variable.
func (a *assembler) eachEntry(m *matrix, rows int, things string, visit func(i, j int, value float64)) {
	n, g := len(a.b.Variables), &m.dense
	if !a.affords(g.Line, 0, 0, nonzeros(g.Values)+len(m.values.Values)) {
		return
	}
	if m.sparse {
		a.checkFinite(&m.values)
		is, js, values := a.indices(&m.rows, rows, things), a.indices(&m.columns, n, "variables"), a.vector(&m.values)
		if len(is) != len(values) || len(js) != len(values) {
			a.fail(g.Line, `"rows", "columns" and "values" of %q differ in length`, g.Key)
			return
		}
		for k, value := range values {
			visit(is[k], js[k], value)
		}
		return
	}
	a.checkFinite(g)
	switch givenRows, givenColumns := g.Dims(rows); {
	case len(g.Values) == 0, givenRows == rows && givenColumns == n:
	case g.IsFlat():
		a.fail(g.Line, "%q must be %d by %d, an array of rows, but is a flat array of %d", g.Key, rows, n, len(g.Values))
	default:
		a.fail(g.Line, "%q must be %d by %d, but is %d by %d", g.Key, rows, n, g.Rows, g.Columns)
	}
	for k, value := range g.Values {
		if value != 0 && a.err == nil {
			visit(k/n, k%n, value)
		}
	}
}

func nonzeros(values []float64) (count int) {
	for _, v := range values {
		if v != 0 {
			count++
		}
	}
	return count
}

// addHessian demands both triangles: given one, solvers differ on whether to mirror it or to halve it.
func (a *assembler) addHessian() {
	diagonal := make([]float64, len(a.b.Variables))
	var above, below []model.Product
	a.eachEntry(&a.h, len(diagonal), "variables", func(i, j int, value float64) {
		switch entry := (model.Product{I: model.Var(i), J: model.Var(j), Coef: value}); {
		case i < j:
			above = append(above, entry)
		case i > j:
			below = append(below, entry)
		default:
			diagonal[i] += value
		}
	})
	for j, value := range diagonal {
		a.b.AddProduct(value/2, model.Var(j), model.Var(j))
	}
	above, below = build.MergeProducts(above), build.MergeProducts(below)
	for len(above)+len(below) > 0 && a.err == nil {
		var upper, lower model.Product
		order := compareHeads(above, below)
		if order <= 0 {
			upper, above = above[0], above[1:]
		}
		if order >= 0 {
			lower, below = below[0], below[1:]
		}
		p := cmp.Or(upper, lower)
		scale := max(math.Abs(upper.Coef), math.Sqrt(math.Abs(diagonal[p.I]))*math.Sqrt(math.Abs(diagonal[p.J])))
		if math.Abs(upper.Coef-lower.Coef) > symmetryTolerance*scale {
			a.fail(a.h.dense.Line, `"H" is not symmetric: the entries for (%s, %s) are %v and %v; give both triangles`,
				a.b.VarName(p.I), a.b.VarName(p.J), upper.Coef, lower.Coef)
		}
		a.b.AddProduct(upper.Coef+(lower.Coef-upper.Coef)/2, p.I, p.J)
	}
}

// compareHeads orders the first products of two lists. An empty list comes last.
func compareHeads(a, b []model.Product) int {
	if len(a) == 0 || len(b) == 0 {
		return len(b) - len(a)
	}
	return int(cmp.Or(a[0].I-b[0].I, a[0].J-b[0].J))
}
