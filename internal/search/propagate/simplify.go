package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"
)

// Simplify marks the rows that can never bind, and fixes each variable that neither the objective
// nor any other row wants away from one of its bounds. It keeps an optimal point, not every feasible one.
// The bounds are those from Root.Tighten.
func Simplify(memory *arena.Arena, m *model.Model, lower, upper []float64) (redundant []bool) {
	// A row may seem redundant only thanks to a bound that it implied itself,
	// so an unfixed continuous variable counts with its declared bounds.
	n := len(lower)
	bounds := arena.Make[float64](memory, 2*n)
	from, to := bounds[:n], bounds[n:]
	for j := range m.Variables {
		from[j], to[j] = lower[j], upper[j]
		if m.Variables[j].Kind == model.Continuous && lower[j] < upper[j] {
			from[j], to[j] = m.Variables[j].Lower, m.Variables[j].Upper
		}
	}
	flags := arena.Make[bool](memory, len(m.Rows)+2*n)
	redundant = flags[:len(m.Rows)]
	noFall, noRise := flags[len(m.Rows):][:n], flags[len(m.Rows)+n:]
	for i := range m.Rows {
		row := &m.Rows[i]
		span := spanOf(row.Terms, from, to)
		fromBelow, fromAbove := !span.holds(row.Lower, math.Inf(1)), !span.holds(math.Inf(-1), row.Upper)
		redundant[i] = !fromBelow && !fromAbove
		if redundant[i] {
			continue
		}
		for _, t := range row.Terms {
			if t.Coef > 0 {
				noFall[t.Var], noRise[t.Var] = noFall[t.Var] || fromBelow, noRise[t.Var] || fromAbove
			} else {
				noFall[t.Var], noRise[t.Var] = noFall[t.Var] || fromAbove, noRise[t.Var] || fromBelow
			}
		}
		if row.If != nil {
			noFall[row.If.Var], noRise[row.If.Var] = noFall[row.If.Var] || !row.If.Value, noRise[row.If.Var] || row.If.Value
		}
	}
	for _, p := range m.Quadratic {
		noFall[p.I], noRise[p.I], noFall[p.J], noRise[p.J] = true, true, true, true
	}
	for j := range m.Variables {
		cost := m.Variables[j].Cost
		if m.Maximize {
			cost = -cost
		}
		if cost >= 0 && !noFall[j] && math.Abs(from[j]) < hugeBound {
			lower[j], upper[j] = from[j], from[j]
		} else if cost <= 0 && !noRise[j] && math.Abs(to[j]) < hugeBound {
			lower[j], upper[j] = to[j], to[j]
		}
	}
	return redundant
}
