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
	bounds := arena.Dirty[float64](memory, 2*n)
	from, to := bounds[:n], bounds[n:]
	for j := range m.Variables {
		from[j], to[j] = lower[j], upper[j]
		if m.Variables[j].Kind == model.Continuous && lower[j] < upper[j] {
			from[j], to[j] = m.Variables[j].Lower, m.Variables[j].Upper
		}
	}
	flags := arena.Make[bool](memory, len(m.Rows)+2*n)
	// Feared marks the events, as in [Change.Event], that something stands against.
	redundant, feared := flags[:len(m.Rows)], flags[len(m.Rows):]
	for i := range m.Rows {
		row := &m.Rows[i]
		redundant[i] = true
		for s := range side(2) {
			if sign, limit := s.of(row); limit <= math.MaxFloat64 && !holds(row.Terms, sign, limit, from, to) {
				redundant[i] = false
				for _, t := range row.Terms {
					feared[threat(t.Var, sign*t.Coef)] = true
				}
			}
		}
		if row.If != nil && !redundant[i] {
			feared[Change{Variable: int32(row.If.Var), Upper: !row.If.Value}.Event()] = true
		}
	}
	var curved []bool // found on first need
	for j := range m.Variables {
		cost, value := m.Variables[j].Cost, from[j]
		if m.Maximize {
			cost = -cost
		}
		falls := cost >= 0 && !feared[2*j+1] && math.Abs(from[j]) < hugeBound
		rises := cost <= 0 && !feared[2*j] && math.Abs(to[j]) < hugeBound
		if lower[j] == upper[j] || (!falls && !rises) {
			continue
		}
		if curved == nil {
			curved = inProducts(memory, m)
		}
		if !falls {
			value = to[j]
		}
		if !curved[j] {
			lower[j], upper[j] = value, value
		}
	}
	return redundant
}

func inProducts(memory *arena.Arena, m *model.Model) []bool {
	marked := arena.Make[bool](memory, len(m.Variables))
	for _, p := range m.Quadratic {
		marked[p.I], marked[p.J] = true, true
	}
	return marked
}
