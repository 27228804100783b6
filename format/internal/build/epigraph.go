package build

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// QuadraticRow holds the products of a row.
type QuadraticRow struct {
	Row, Line int
	Products  []model.Product
}

// AddQuadraticRow records the products of a row, which must not have any yet.
func (b *Builder) AddQuadraticRow(q QuadraticRow) {
	q.Products = MergeProducts(q.Products)
	if len(q.Products) > 0 {
		b.Memory.Spend(noteBytes)
		b.quadratic = append(b.quadratic, &q)
	}
}

// foldQuadraticRows refuses every quadratic row but an objective in disguise. SCIP has linear
// objectives only, so it writes "minimise q(x)" as "minimise t subject to q(x) <= t". When t occurs
// nowhere else and no bound holds it back, the row is tight at every optimum and t can be substituted.
func (b *Builder) foldQuadraticRows() error {
	if len(b.quadratic) == 0 {
		return nil
	}
	uses, implied := b.countUses(), b.impliedBox()
	work := int64(4 << 30) // multiplications, for all rows together
	goneRows, goneVariables := make([]bool, len(b.Rows)), make([]bool, len(b.Variables))
	for _, q := range b.quadratic {
		t, side, ok := b.findEpigraph(&b.Rows[q.Row], uses)
		if !ok {
			return diag.Unsupported(q.Line, "row %q is quadratic; only the objective may be", b.RowName(q.Row))
		}
		if !b.cannotBind(q, t, side, implied, &work) {
			v := &b.Variables[t.Var]
			return diag.Unsupported(q.Line, "row %q is quadratic, and could be moved into the objective but that the bounds [%v, %v] of %q may bind; if they cannot, make it free",
				b.RowName(q.Row), v.Lower, v.Upper, v.Name)
		}
		b.substitute(q, t, side)
		goneRows[q.Row], goneVariables[t.Var] = true, true
		b.Add(q.Line, "quadratic row %q only defines the objective term %q; the row is moved into the objective and the variable is dropped",
			b.RowName(q.Row), b.VarName(t.Var))
	}
	b.Quadratic, b.quadratic = MergeProducts(b.Quadratic), nil
	b.Rows = without(b.Rows, goneRows)
	b.dropVariables(goneVariables)
	return nil
}

// findEpigraph returns the term of t, and the side of the row that the objective pushes it against.
func (b *Builder) findEpigraph(row *model.Row, uses []int) (t model.Term, side float64, ok bool) {
	if row.If != nil {
		return t, 0, false
	}
	for _, candidate := range row.Terms {
		v := &b.Variables[candidate.Var]
		if uses[candidate.Var] != 1 || v.Cost == 0 || v.Kind != model.Continuous {
			continue
		}
		pushed := row.Lower
		if rises := (v.Cost > 0) == b.Maximize; rises == (candidate.Coef > 0) {
			pushed = row.Upper
		}
		// Of several, the one with the widest bounds is the likeliest to be held by the row alone.
		if best := &b.Variables[t.Var]; !math.IsInf(pushed, 0) && row.Lower <= row.Upper && (!ok || isWider(v, best)) {
			t, side, ok = candidate, pushed, true
		}
	}
	return t, side, ok
}

func isWider(a, b *model.Variable) bool {
	return a.Lower <= b.Lower && a.Upper >= b.Upper && (a.Lower < b.Lower || a.Upper > b.Upper)
}

// cannotBind reports whether the value that the row gives t can be shown to lie within the bounds of t, wherever the other variables are.
func (b *Builder) cannotBind(q *QuadraticRow, t model.Term, side float64, implied box, work *int64) bool {
	rest := slices.DeleteFunc(slices.Clone(b.Rows[q.Row].Terms), func(other model.Term) bool { return other.Var == t.Var })
	v := &b.Variables[t.Var]
	return newQuadratic(implied, -1/t.Coef, -side, rest, q.Products).staysAbove(v.Lower, work) &&
		newQuadratic(implied, 1/t.Coef, -side, rest, q.Products).staysAbove(-v.Upper, work)
}

// substitute replaces t in the objective by (side - the rest of the row) / t.Coef.
func (b *Builder) substitute(q *QuadraticRow, t model.Term, side float64) {
	scale := -b.Variables[t.Var].Cost / t.Coef
	b.Constant -= scale * side
	for _, term := range b.Rows[q.Row].Terms {
		b.AddCost(scale*term.Coef, term.Var)
	}
	for _, p := range q.Products {
		b.AddProduct(scale*p.Coef, p.I, p.J)
	}
}
