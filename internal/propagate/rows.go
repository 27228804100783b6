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
	// watchers[watchEnd[e-1]:watchEnd[e]] are the sides that care about event e.
	watchers []side
	watchEnd []int32

	model      *model.Model
	wanted     []bool
	candidates []int32 // the model's rows with two wanted variables or more
}

// Select finds the rows of m that tie wanted variables together, which must be integers. It keeps m and wanted,
// and passes over the rows that skip names. Load must follow.
func (r *Rows) Select(memory *arena.Arena, m *model.Model, wanted []bool, skip func(row int) bool) {
	r.model, r.wanted, r.candidates = m, wanted, arena.Room(memory, r.candidates, len(m.Rows))
	entries := 0
	for i := range m.Rows {
		if m.Rows[i].If != nil || skip(i) {
			continue
		}
		count := 0
		for _, t := range m.Rows[i].Terms {
			if wanted[t.Var] {
				count++
			}
		}
		if count > 1 {
			r.candidates, entries = append(r.candidates, int32(i)), entries+count
		}
	}
	r.List, r.terms = arena.Objects[model.Row](memory, len(r.candidates))[:0], arena.Room(memory, r.terms, entries)
	r.watchers = arena.Room(memory, r.watchers, 2*entries)
}

// Load takes those of the selected rows that can bind within the root's bounds. It reuses its memory.
func (r *Rows) Load(memory *arena.Arena, lower, upper []float64) {
	r.List, r.terms = r.List[:0], r.terms[:0]
	for _, i := range r.candidates {
		r.add(&r.model.Rows[i], lower, upper)
	}
	r.watchEnd = arena.Zeros(memory, r.watchEnd, 2*len(lower))
	if len(r.List) == 0 {
		return
	}
	r.eachWatch(func(event int, _ side) { r.watchEnd[event]++ })
	var total int32
	for event, count := range r.watchEnd {
		r.watchEnd[event], total = total, total+count
	}
	r.watchers = r.watchers[:total]
	r.eachWatch(func(event int, s side) {
		r.watchers[r.watchEnd[event]] = s
		r.watchEnd[event]++
	})
}

func (r *Rows) add(row *model.Row, lower, upper []float64) {
	terms := r.terms[len(r.terms):]
	var above, below activity // of the other terms
	for _, t := range row.Terms {
		from, to := lower[t.Var], upper[t.Var]
		switch {
		case from < to && r.wanted[t.Var]:
			terms = append(terms, t)
		case from < to && len(row.Terms) > longRow:
			return
		case from != 0 || to != 0:
			above, below = above.plus(t.Coef, from, to), below.plus(-t.Coef, from, to)
		}
	}
	least, most := math.Inf(-1), math.Inf(1)
	if above.infinite == 0 {
		most = above.roomBelow(row.Upper, len(row.Terms))
	}
	if below.infinite == 0 {
		least = -below.roomBelow(-row.Lower, len(row.Terms))
	}
	if len(terms) > 1 && !(holds(terms, 1, most, lower, upper) && holds(terms, -1, -least, lower, upper)) {
		r.List, r.terms = append(r.List, model.Row{Terms: terms, Lower: least, Upper: most}), r.terms[:len(r.terms)+len(terms)]
	}
}

func (r *Rows) eachWatch(visit func(event int, s side)) {
	for s := range side(2 * len(r.List)) {
		row := &r.List[s.row()]
		if sign, limit := s.of(row); limit <= math.MaxFloat64 {
			for _, t := range row.Terms {
				visit(threat(t.Var, sign*t.Coef), s)
			}
		}
	}
}

func (r *Rows) watching(c Change) []side {
	event := c.Event()
	if event == 0 {
		return r.watchers[:r.watchEnd[0]]
	}
	return r.watchers[r.watchEnd[event-1]:r.watchEnd[event]]
}
