package rewrite

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// substituteCopies removes one variable of each equality between two, such as a = w - b or p = P on.
func (w *rewriter) substituteCopies() (found int) {
	m := w.Model
	formulas, needed := make([]*formula, len(m.Variables)), make([]bool, len(m.Variables))
	// The rounding of a product can be paid for only if its other factor has bounds.
	for _, p := range m.Quadratic {
		if p.I != p.J && max(w.reach(p.I), w.reach(p.J)) >= far {
			needed[p.I], needed[p.J] = true, true
		}
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		if len(row.Terms) != 2 || !equality(row) {
			continue
		}
		kept, copied := w.original(row.Terms[0].Var, row.Terms[1].Var)
		if !w.removable(copied) || needed[copied] || formulas[copied] != nil || formulas[kept] != nil {
			continue
		}
		if f := w.solved(int32(i), copied, row.Lower); w.tame(f) {
			formulas[copied], needed[kept] = f, true
			found++
			v := &m.Variables[copied]
			*row = model.Row{Terms: []model.Term{copied.Times(1)}, Lower: v.Lower, Upper: v.Upper}
			w.RowDoubts[i] = 0
			if math.IsInf(v.Lower, -1) && math.IsInf(v.Upper, 1) {
				w.dropRow(int32(i))
			}
		}
	}
	if found == 0 {
		return 0
	}
	for i, row := range m.Rows {
		if slices.ContainsFunc(row.Terms, func(t model.Term) bool { return formulas[t.Var] != nil }) {
			m.Rows[i], w.RowDoubts[i] = w.substituted(row, w.RowDoubts[i], func(j model.Var) *formula { return formulas[j] })
		}
	}
	w.substituteInObjective(formulas)
	for j, f := range formulas {
		if f != nil {
			w.remove(model.Var(j), f.at)
		}
	}
	return found
}

// original says which of two variables is better kept: one that must be, that a binary switches, or that is in more rows.
func (w *rewriter) original(a, b model.Var) (kept, copied model.Var) {
	rank := func(j model.Var) []int {
		must, switched := 0, 0
		if !w.removable(j) {
			must = 1
		}
		if w.switched(j) {
			switched = 1
		}
		return []int{must, switched, len(w.uses[j])}
	}
	if slices.Compare(rank(a), rank(b)) < 0 {
		return b, a
	}
	return a, b
}

// switched reports whether one of a variable's first rows ties it to an integer alone.
func (w *rewriter) switched(j model.Var) bool {
	const looked = 16
	return slices.ContainsFunc(w.uses[j][:min(len(w.uses[j]), looked)], func(i int32) bool {
		terms := w.Model.Rows[i].Terms
		return len(terms) == 2 && slices.ContainsFunc(terms, func(t model.Term) bool {
			return t.Var != j && w.Model.Variables[t.Var].Kind == model.Integer
		})
	})
}
