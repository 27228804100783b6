package propagate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// TightenBigMs returns a model with the same feasible points as m, given valid bounds, in which no binary's
// coefficient relaxes its row further than the other terms can reach. If there is none to shrink, it returns m.
// With weightedOnly it passes over the binaries that have no cost, which mostly stay out of the relaxation.
func TightenBigMs(m *model.Model, lower, upper []float64, weightedOnly bool) *model.Model {
	wanted := func(t model.Term) bool {
		v := &m.Variables[t.Var]
		return v.Kind == model.Integer && lower[t.Var] == 0 && upper[t.Var] == 1 && (v.Cost != 0 || !weightedOnly)
	}
	tightened, some := m, false
	for j := range m.Variables {
		some = some || wanted(model.Var(j).Times(1))
	}
	for i := 0; some && i < len(m.Rows); i++ {
		row := m.Rows[i]
		if row.If != nil || math.IsInf(row.Lower, -1) == math.IsInf(row.Upper, 1) {
			continue
		}
		changed := tightenRow(&row, lower, upper, wanted)
		if !changed {
			continue
		}
		if tightened == m {
			shallow := *m
			shallow.Rows = slices.Clone(m.Rows)
			tightened = &shallow
		}
		tightened.Rows[i] = row
	}
	return tightened
}

// tightenRow caps each binary's coefficient at the most by which the one-sided row can be violated.
// It gives the row new terms rather than change the old ones.
func tightenRow(row *model.Row, lower, upper []float64, wanted func(model.Term) bool) (changed bool) {
	sign, limit := 1.0, &row.Upper
	if math.IsInf(row.Upper, 1) {
		sign, limit = -1, &row.Lower
	}
	var reach activity // of the opposite side
	for _, t := range row.Terms {
		reach = reach.plus(-sign*t.Coef, lower[t.Var], upper[t.Var])
	}
	size := reach.size + math.Abs(*limit)
	excess := -reach.least - sign**limit + tolerance.Summed(size, len(row.Terms))
	if reach.infinite > 0 || excess <= tolerance.Slack {
		return false
	}
	excess = max(excess, tolerance.LeastStep(size))
	// The limit must lose the old coefficients exactly, since they may dwarf what remains, and keep what they were uncertain by.
	moved, typed := wide.Of(sign**limit), 0.0
	for k, t := range row.Terms {
		const worthwhile = 1.01
		if math.Abs(t.Coef) <= worthwhile*excess || !wanted(t) {
			continue
		}
		if !changed {
			row.Terms, changed = slices.Clone(row.Terms), true
		}
		row.Terms[k].Coef = math.Copysign(excess, t.Coef)
		if sign*t.Coef > 0 {
			moved = moved.Plus(wide.Of(excess).Minus(wide.Of(math.Abs(t.Coef))))
			typed += tolerance.Typed(tolerance.DecimalSize(t.Coef) + tolerance.DecimalSize(*limit))
		}
	}
	*limit = sign * moved.Up(typed)
	return changed
}
