package propagate

import (
	"math"
	"math/bits"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

const (
	// visitsPerRow limits, on average, how often the sides of a row are looked at again for a narrower continuous variable.
	visitsPerRow = 12
	// worthTelling is the share of a variable's range that must go before its rows are looked at again.
	worthTelling = 0.3
	// hugeBound is the size past which an implied bound is of no use and a danger to the arithmetic.
	hugeBound = 1e12
)

// Rounded returns a variable's bounds, rounded inwards if it is an integer.
func Rounded(v *model.Variable) (lower, upper float64) {
	const nearlyWhole = 1e-9
	if v.Kind == model.Integer {
		return math.Ceil(v.Lower - nearlyWhole), math.Floor(v.Upper + nearlyWhole)
	}
	return v.Lower, v.Upper
}

// Declared writes the model's own bounds, rounded. It reports whether none cross.
func Declared(m *model.Model, lower, upper []float64) bool {
	ok := true
	for j := range m.Variables {
		from, to := Rounded(&m.Variables[j])
		if from > to {
			ok = ok && from-to <= tolerance.Slack
			from = to
		}
		lower[j], upper[j] = from, to
	}
	return ok
}

// Root tightens the bounds of all variables from the rows. It keeps its memory.
type Root struct {
	Memory *arena.Arena // may be nil

	m            *model.Model
	lower, upper []float64
	pending      []uint64 // a bit for each side
	first        int      // no earlier word of pending has a bit set
	visits       int
	present      side
	// spare is, for each side, about how much room it can still lose before another visit could find anything.
	// It only schedules visits, so its rounding proves nothing. It is +Inf for a side that always holds.
	spare []float64

	// The sides before visited have had their first visit, and those before watched have their watches. The others
	// are due anyway, so a side is watched only once a bound moves after its visit, and on what is then unfixed.
	visited, watched side
	watches          []watch // the first is unused
	lastWatch        []int32 // for each event, as in [Change.Event]
}

// watch says that an event takes room from a side, in proportion to the move of its bound.
type watch struct {
	side     side
	previous int32 // of the same event, or zero
	weight   float32
}

// Tighten narrows the bounds, and reports whether any point may remain. It always takes the first row that is due,
// so along a horizon each stage settles before the next begins.
func (s *Root) Tighten(m *model.Model, lower, upper []float64, stop engine.Stopper) bool {
	if len(m.Rows) == 0 {
		return true
	}
	s.begin(m, lower, upper)
	for s.first < len(s.pending) {
		word := s.pending[s.first]
		if word == 0 {
			s.first++
			continue
		}
		s.present, s.pending[s.first] = side(64*s.first+bits.TrailingZeros64(word)), word&(word-1)
		s.visited = max(s.visited, s.present+1)
		s.visits++
		if s.visits%1024 == 0 && stop != nil && stop.Stopped() {
			return true
		}
		feasible := s.visit()
		if !feasible {
			return false
		}
	}
	return true
}

// begin makes every finite side due.
func (s *Root) begin(m *model.Model, lower, upper []float64) {
	s.m, s.lower, s.upper, s.first, s.visits, s.visited, s.watched = m, lower, upper, 0, 0, 0, 0
	sides, watches := 2*len(m.Rows), 1
	s.pending, s.lastWatch = arena.Zeros(s.Memory, s.pending, (sides+63)/64), arena.Zeros(s.Memory, s.lastWatch, 2*len(lower))
	s.spare = arena.Room(s.Memory, s.spare, sides)[:sides]
	for i := range m.Rows {
		row, due := &m.Rows[i], uint64(0)
		if row.Upper <= math.MaxFloat64 {
			due = 1
		}
		if row.Lower >= -math.MaxFloat64 {
			due |= 2
		}
		s.pending[i>>5] |= due << (2 * (i & 31))
		s.spare[2*i], s.spare[2*i+1] = math.Inf(1), math.Inf(1)
		watches += 2 * (len(row.Terms) + 1)
	}
	s.watches = arena.Room(s.Memory, s.watches, watches)[:1]
}

func (s *Root) visit() (feasible bool) {
	row, binds := &s.m.Rows[s.present.row()], true
	if row.If != nil {
		canBe, mustBe := s.upper[row.If.Var] == 1, s.lower[row.If.Var] == 1
		if !row.If.Value {
			canBe, mustBe = !mustBe, !canBe
		}
		if !canBe {
			s.spare[s.present] = math.Inf(1)
			return true
		}
		binds = mustBe
	}
	sign, limit := s.present.of(row)
	left := leewayOf(row.Terms, sign, limit, s.lower, s.upper)
	switch spare := &s.spare[s.present]; {
	case left.broken() && binds:
		return false
	case left.broken():
		*spare = math.Inf(1)
		s.ruleOut(row.If)
	case binds && left.narrows(0):
		*spare = 0
		s.tighten(row.Terms, sign, left)
	case left.infinite > 0:
		*spare = math.MaxFloat64 // Only a bound that becomes finite can matter.
	case left.width <= left.room:
		*spare = math.Inf(1)
	case binds:
		*spare = left.room - left.widest
	default:
		*spare = left.room
	}
	return true
}

func (s *Root) ruleOut(when *model.Condition) {
	if when.Value {
		s.move(when.Var, true, 0)
	} else {
		s.move(when.Var, false, 1)
	}
}

func (s *Root) tighten(terms []model.Term, sign float64, left leeway) {
	lowers := s.lower
	uppers := s.upper[:len(lowers)]
	for _, t := range terms {
		coef, lower, upper := sign*t.Coef, lowers[t.Var], uppers[t.Var]
		if !left.limits(coef, lower, upper) {
			continue
		}
		if bound, useful := left.implied(coef, lower, upper, s.m.Variables[t.Var].Kind == model.Integer); useful {
			s.move(t.Var, coef > 0, bound)
		}
	}
}

// move tightens a bound, and makes the sides due that may gain by it. A fixed integer makes all of its sides due,
// and nothing else does that to the present row.
func (s *Root) move(j model.Var, isUpper bool, bound float64) {
	for ; s.watched < s.visited; s.watched++ {
		if s.spare[s.watched] <= math.MaxFloat64 {
			s.watch(s.watched)
		}
	}
	target, event, moved, span := &s.lower[j], 2*j, bound-s.lower[j], s.upper[j]-s.lower[j]
	if isUpper {
		target, event, moved = &s.upper[j], 2*j+1, s.upper[j]-bound
	}
	*target = bound
	integer := s.m.Variables[j].Kind == model.Integer
	fixed := integer && s.lower[j] == s.upper[j]
	worthwhile := integer || (moved >= worthTelling*span && moved > tolerance.Slack)
	if !fixed && (!worthwhile || s.visits > visitsPerRow*len(s.m.Rows)) {
		return
	}
	for k := s.lastWatch[event]; k != 0; {
		w := &s.watches[k]
		spare := s.spare[w.side] - float64(w.weight)*moved
		s.spare[w.side], k = spare, w.previous
		if (fixed && spare <= math.MaxFloat64) || (spare < 0 && w.side.row() != s.present.row()) {
			s.pending[w.side>>6] |= 1 << (w.side & 63)
			s.first = min(s.first, int(w.side>>6))
		}
	}
}

// watch lists a side under the events that can take room from it, or make it bind.
func (s *Root) watch(which side) {
	row := &s.m.Rows[which.row()]
	sign, _ := which.of(row)
	watches, last, lower := s.watches, s.lastWatch, s.lower
	upper := s.upper[:len(lower)]
	add := func(event int, weight float64) {
		watches = append(watches, watch{which, last[event], float32(weight)})
		last[event] = int32(len(watches) - 1)
	}
	for _, t := range row.Terms {
		if lower[t.Var] < upper[t.Var] && t.Coef != 0 {
			add(threat(t.Var, sign*t.Coef), math.Abs(t.Coef))
		}
	}
	if row.If != nil {
		add(Change{Variable: int32(row.If.Var), Upper: !row.If.Value}.Event(), 0)
	}
	s.watches = watches
}
