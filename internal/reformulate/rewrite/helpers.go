package rewrite

import (
	"math"

	"github.com/miqp/miqp/model"
)

// longestHelperRow limits the terms of the rows that a helper is projected out of.
const longestHelperRow = 3

// projectHelpers removes each variable without a cost that only stands between a few short inequalities, as t does in
// |x| <= t <= M z. It pairs each limit below the variable with each above, if that makes no more rows (Fourier and Motzkin).
func (w *rewriter) projectHelpers() (found int) {
	m := w.Model
	stale := make([]bool, len(m.Variables)) // its rows have changed in this pass
	for j := range model.Var(len(m.Variables)) {
		v := m.Variables[j]
		if stale[j] || v.Cost != 0 || !w.removable(j) || w.curved(j) {
			continue
		}
		below, above := w.limitsOf(j)
		if len(below) == 0 || len(above) == 0 || len(below)*len(above) > len(below)+len(above) {
			continue
		}
		for _, i := range w.uses[j] {
			for _, t := range m.Rows[i].Terms {
				stale[t.Var] = true
			}
		}
		for _, f := range below {
			w.limitBy(j, f, math.Inf(-1), v.Upper, above)
		}
		for _, f := range above {
			w.limitBy(j, f, v.Lower, math.Inf(1), nil)
		}
		for _, i := range w.uses[j] {
			w.dropRow(i)
		}
		w.remove(j, func(x []float64) float64 {
			least := v.Lower
			for _, f := range below {
				least = max(least, f.at(x))
			}
			return least
		})
		found++
	}
	return found
}

// limitsOf returns what each of a variable's rows keeps it above or below, or nothing if one is not fit for that.
func (w *rewriter) limitsOf(j model.Var) (below, above []*formula) {
	const mostRows = 6
	if len(w.uses[j]) > mostRows {
		return nil, nil
	}
	for _, i := range w.uses[j] {
		row := &w.Model.Rows[i]
		onlyUpper := math.IsInf(row.Lower, -1)
		if len(row.Terms) > longestHelperRow || onlyUpper == math.IsInf(row.Upper, 1) {
			return nil, nil
		}
		side := row.Lower
		if onlyUpper {
			side = row.Upper
		}
		switch f := w.solved(i, j, side); {
		case !w.tame(f):
			return nil, nil
		case onlyUpper == (coefficientOf(row.Terms, j) > 0):
			above = append(above, f)
		default:
			below = append(below, f)
		}
	}
	return below, above
}

// limitBy adds the rows that keep f, which is a limit on helper j, within bounds and below the ceilings.
func (w *rewriter) limitBy(j model.Var, f *formula, lower, upper float64, ceilings []*formula) {
	add := func(row model.Row, ceiling *formula) {
		row, doubt := w.substituted(row, 0, func(k model.Var) *formula {
			if k == j {
				return f
			}
			return ceiling
		})
		w.Model.Rows, w.RowDoubts = append(w.Model.Rows, row), append(w.RowDoubts, doubt)
	}
	if !math.IsInf(lower, -1) || !math.IsInf(upper, 1) {
		add(model.Row{Terms: []model.Term{j.Times(1)}, Lower: lower, Upper: upper}, nil)
	}
	const standIn = model.Var(-1) // for the ceiling
	for _, ceiling := range ceilings {
		add(model.Row{Terms: []model.Term{j.Times(1), standIn.Times(-1)}, Lower: math.Inf(-1)}, ceiling)
	}
}
