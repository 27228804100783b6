package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"
)

// longRow is the number of terms past which a row with continuous variables is not worth propagating at nodes.
const longRow = 24

// Rows holds the rows among integers that can still bind, with the range of their other terms moved
// into their bounds. It is read-only once loaded, so workers share it.
type Rows struct {
	List  []model.Row
	terms []model.Term
	// watchers[watchEnd[e-1]:watchEnd[e]] are the rows that care about event e.
	watchers, watchEnd []int32
}

// Load takes from m the rows for which wanted is true, given the root's bounds. It reuses its memory.
func (r *Rows) Load(memory *arena.Arena, m *model.Model, lower, upper []float64, wanted func(model.Var) bool) {
	r.List, r.terms = r.List[:0], arena.Room(memory, r.terms, 2*len(lower))
	for i := range m.Rows {
		if row := &m.Rows[i]; row.If == nil {
			r.add(m, row, lower, upper, wanted)
		}
	}
	r.watchEnd = arena.Zeros(memory, r.watchEnd, 2*len(lower))
	r.eachWatch(func(event int, _ int32) { r.watchEnd[event]++ })
	var total int32
	for event, count := range r.watchEnd {
		r.watchEnd[event], total = total, total+count
	}
	r.watchers = arena.Zeros(memory, r.watchers, int(total))
	r.eachWatch(func(event int, row int32) {
		r.watchers[r.watchEnd[event]] = row
		r.watchEnd[event]++
	})
}

func (r *Rows) add(m *model.Model, row *model.Row, lower, upper []float64, wanted func(model.Var) bool) {
	start, continuous := len(r.terms), 0
	for _, t := range row.Terms {
		switch {
		case lower[t.Var] == upper[t.Var]:
		case m.Variables[t.Var].Kind == model.Integer && wanted(t.Var):
			r.terms = append(r.terms, t)
		default:
			continuous++
			if len(row.Terms) > longRow {
				r.terms = r.terms[:start]
				return
			}
		}
	}
	terms := r.terms[start:]
	if len(terms) < 2 {
		r.terms = r.terms[:start]
		return
	}
	var rest span
	for _, t := range row.Terms {
		if t.Coef != 0 && (lower[t.Var] == upper[t.Var] || m.Variables[t.Var].Kind != model.Integer || !wanted(t.Var)) {
			rest.least.add(min(t.Coef*lower[t.Var], t.Coef*upper[t.Var]))
			rest.most.add(max(t.Coef*lower[t.Var], t.Coef*upper[t.Var]))
		}
	}
	sides := rest.sides(row.Lower, row.Upper)
	for k := range sides {
		if sides[k].infinite > 0 {
			sides[k].room = math.Inf(1)
		}
	}
	reduced := model.Row{Terms: terms, Lower: -sides[1].room, Upper: sides[0].room}
	if whole := spanOf(terms, lower, upper); whole.holds(reduced.Lower, reduced.Upper) {
		r.terms = r.terms[:start]
		return
	}
	r.List = append(r.List, reduced)
}

func (r *Rows) eachWatch(visit func(event int, row int32)) {
	for i := range r.List {
		row := &r.List[i]
		for _, t := range row.Terms {
			raises, lowers := 2*int(t.Var), 2*int(t.Var)+1
			if t.Coef < 0 {
				raises, lowers = lowers, raises
			}
			if !math.IsInf(row.Upper, 1) {
				visit(raises, int32(i))
			}
			if !math.IsInf(row.Lower, -1) {
				visit(lowers, int32(i))
			}
		}
	}
}

func (r *Rows) watching(c Change) []int32 {
	event := c.Event()
	if event == 0 {
		return r.watchers[:r.watchEnd[0]]
	}
	return r.watchers[r.watchEnd[event-1]:r.watchEnd[event]]
}
