package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"
)

// Simplify follows [Root.Tighten], and m is its model or one with smaller big-Ms. It returns the rows that cannot bind,
// and fixes each variable that neither the objective nor a remaining row wants away from a bound. Some optimum survives.
func (s *Root) Simplify(m *model.Model) (redundant []bool) {
	flags := arena.Make[bool](s.Arena, len(m.Rows)+2*len(m.Variables))
	// Feared marks the events, as in [Change.Event], that something stands against.
	redundant, feared := flags[:len(m.Rows)], flags[len(m.Rows):]
	for which, idle := range s.idle {
		if idle {
			continue
		}
		row := &m.Rows[side(which).row()]
		sign, limit := side(which).of(row)
		if side(which) < s.stale && s.ends.holds(row.Terms, sign, limit) {
			s.idle[which] = true
			continue
		}
		for _, t := range row.Terms {
			feared[threat(t.Var, sign*t.Coef)] = true
		}
		if row.If != nil {
			feared[Change{Variable: int32(row.If.Var), Upper: !row.If.Value}.Event()] = true
		}
	}
	for i := range redundant {
		redundant[i] = s.idle[2*i] && s.idle[2*i+1]
	}
	s.fixUnopposed(m, feared)
	return redundant
}

func (s *Root) fixUnopposed(m *model.Model, feared []bool) {
	var curved []bool // found on first need
	for j := range m.Variables {
		if s.lower[j] == s.upper[j] || (feared[2*j] && feared[2*j+1]) {
			continue
		}
		cost, from, to := m.Variables[j].Cost, s.ends.bySign[2*j+1].most, s.ends.bySign[2*j].most
		if m.Maximize {
			cost = -cost
		}
		falls := cost >= 0 && !feared[2*j+1] && math.Abs(from) < hugeBound
		rises := cost <= 0 && !feared[2*j] && math.Abs(to) < hugeBound
		if !falls && !rises {
			continue
		}
		if curved == nil {
			curved = inProducts(s.Arena, m)
		}
		switch {
		case curved[j]:
		case falls:
			s.lower[j], s.upper[j] = from, from
		default:
			s.lower[j], s.upper[j] = to, to
		}
	}
}

func inProducts(memory *arena.Arena, m *model.Model) []bool {
	marked := arena.Make[bool](memory, len(m.Variables))
	for _, p := range m.Quadratic {
		marked[p.I], marked[p.J] = true, true
	}
	return marked
}
