package rewrite

import (
	"math"
	"math/bits"
	"slices"

	"github.com/miqp/miqp/model"
)

// boundRows makes a bound of each row with one real variable, if that takes no rounding.
func (w *rewriter) boundRows() (found int) {
	for i := range w.Model.Rows {
		row := &w.Model.Rows[i]
		if len(row.Terms) != 1 || !plain(row) || w.locked[row.Terms[0].Var] || w.RowDoubts[i] > 0 {
			continue
		}
		t := row.Terms[0]
		exact := func(side float64) bool { return math.Abs(t.Coef) == 1 || side == 0 || math.IsInf(side, 0) }
		v, from, to := &w.Model.Variables[t.Var], row.Lower/t.Coef+0, row.Upper/t.Coef+0
		if t.Coef < 0 {
			from, to = to, from
		}
		if from, to = max(from, v.Lower), min(to, v.Upper); exact(row.Lower) && exact(row.Upper) && from <= to {
			v.Lower, v.Upper = from, to
			w.dropRow(int32(i))
			found++
		}
	}
	return found
}

// joinEqualities makes one row of two inequalities that leave the same terms, or their negatives, only one value.
func (w *rewriter) joinEqualities() (found int) {
	rows, seen := w.Model.Rows, map[uint64]int{}
	for i := range rows {
		row := &rows[i]
		if len(row.Terms) < 2 || !plain(row) || row.Lower == row.Upper {
			continue
		}
		const mix = 0x9e3779b97f4a7c15
		var hash uint64
		sign := math.Copysign(1, row.Terms[0].Coef)
		for _, t := range row.Terms {
			hash = bits.RotateLeft64((hash+uint64(t.Var))*mix, 29) + math.Float64bits(sign*t.Coef) //nolint:gosec // it is not negative
		}
		k, ok := seen[hash]
		seen[hash] = i
		if !ok {
			continue
		}
		other := &rows[k]
		sign *= math.Copysign(1, other.Terms[0].Coef)
		lower, upper := other.Lower, other.Upper
		if sign < 0 {
			lower, upper = -upper, -lower
		}
		lower, upper = max(lower, row.Lower), min(upper, row.Upper)
		if lower == upper && slices.EqualFunc(row.Terms, other.Terms, func(a, b model.Term) bool { return a == b.Var.Times(sign*b.Coef) }) {
			row.Lower, row.Upper, w.RowDoubts[i] = lower, upper, max(w.RowDoubts[i], w.RowDoubts[k])
			w.dropRow(int32(k))
			found++
		}
	}
	return found
}

// declareBounds gives its implied bounds to each curved variable that has none, but that an integer switches.
// An equality would otherwise be free to eliminate it, and its perspective would be lost.
func (w *rewriter) declareBounds() (found int) {
	m := w.Model
	for j := range model.Var(len(m.Variables)) {
		v := &m.Variables[j]
		if math.IsInf(v.Lower, -1) && math.IsInf(v.Upper, 1) && w.removable(j) && w.reach(j) < far && w.curved(j) && w.switched(j) {
			v.Lower, v.Upper = w.lower[j], w.upper[j]
			if slices.ContainsFunc(w.uses[j], func(i int32) bool { return equality(&m.Rows[i]) }) {
				found++
			}
		}
	}
	return found
}
