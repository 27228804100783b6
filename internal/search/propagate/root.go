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
	// visitsPerRow limits, on average, how often a row is looked at again for a narrower continuous variable.
	visitsPerRow = 8
	// worthTelling is the share of a variable's range that must go before its rows are looked at again.
	worthTelling = 0.1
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

// Root tightens the bounds of all variables from the rows. It keeps its memory, and the model's pattern.
type Root struct {
	Memory *arena.Arena // may be nil

	m            *model.Model
	lower, upper []float64
	rowsOf       []int32 // the rows of variable j are rowsOf[start[j]:start[j+1]]
	start        []int32
	pending      []uint64 // a bit for each row
	first        int      // no earlier word of pending has a bit set
	visits       int
	row          int
}

func (s *Root) index(m *model.Model) {
	n := len(m.Variables)
	s.m, s.start, s.pending = m, arena.Make[int32](s.Memory, n+2), arena.Make[uint64](s.Memory, (len(m.Rows)+63)/64)
	for i := range m.Rows {
		for _, t := range m.Rows[i].Terms {
			s.start[t.Var+2]++
		}
		if when := m.Rows[i].If; when != nil {
			s.start[when.Var+2]++
		}
	}
	for j := range n {
		s.start[j+2] += s.start[j+1]
	}
	s.rowsOf = arena.Make[int32](s.Memory, int(s.start[n+1]))
	next := s.start[1:]
	for i := range m.Rows {
		for _, t := range m.Rows[i].Terms {
			s.rowsOf[next[t.Var]] = int32(i)
			next[t.Var]++
		}
		if when := m.Rows[i].If; when != nil {
			s.rowsOf[next[when.Var]] = int32(i)
			next[when.Var]++
		}
	}
}

// Tighten narrows the bounds, and reports whether any point may remain. It always takes the first row that is due,
// so along a horizon each stage settles before the next begins.
func (s *Root) Tighten(m *model.Model, lower, upper []float64, stop engine.Stopper) bool {
	if len(m.Rows) == 0 {
		return true
	}
	if s.m != m {
		s.index(m)
	}
	s.lower, s.upper, s.first, s.visits = lower, upper, 0, 0
	for i := range m.Rows {
		s.pending[i/64] |= 1 << (i % 64)
	}
	for s.first < len(s.pending) {
		word := s.pending[s.first]
		if word == 0 {
			s.first++
			continue
		}
		s.row, s.pending[s.first] = 64*s.first+bits.TrailingZeros64(word), word&(word-1)
		s.visits++
		if s.visits%256 == 0 && stop != nil && stop.Stopped() {
			return true
		}
		feasible := s.visit(&m.Rows[s.row])
		if !feasible {
			return false
		}
	}
	return true
}

// tell makes the rows of variable j due. Only a fixed integer makes the present row due again.
func (s *Root) tell(j model.Var, fixed bool) {
	if !fixed && s.visits > visitsPerRow*len(s.m.Rows) {
		return
	}
	rows := s.rowsOf[s.start[j]:s.start[j+1]]
	for _, i := range rows {
		if fixed || int(i) != s.row {
			s.pending[i>>6] |= 1 << (i & 63)
		}
	}
	s.first = min(s.first, int(rows[0]>>6))
}

func (s *Root) visit(row *model.Row) bool {
	binds := true
	if row.If != nil {
		canBe, mustBe := s.upper[row.If.Var] == 1, s.lower[row.If.Var] == 1
		if !row.If.Value {
			canBe, mustBe = !mustBe, !canBe
		}
		if !canBe {
			return true
		}
		binds = mustBe
	}
	span := spanOf(row.Terms, s.lower, s.upper)
	above, below := span.above(row.Upper), span.below(row.Lower)
	if above.broken() || below.broken() {
		if !binds {
			s.ruleOut(row.If)
		}
		return !binds
	}
	changed := binds && span.narrowedBy(above) && s.tighten(row.Terms, above)
	if changed && !math.IsInf(row.Lower, -1) {
		span = spanOf(row.Terms, s.lower, s.upper)
		below = span.below(row.Lower)
	}
	if binds && span.narrowedBy(below) {
		s.tighten(row.Terms, below)
	}
	return true
}

func (s *Root) ruleOut(when *model.Condition) {
	s.tell(when.Var, true)
	if when.Value {
		s.upper[when.Var] = 0
	} else {
		s.lower[when.Var] = 1
	}
}

func (s *Root) tighten(terms []model.Term, side side) (changed bool) {
	for _, t := range terms {
		integer := s.m.Variables[t.Var].Kind == model.Integer
		bound, isUpper, ok := side.implied(t.Coef, s.lower[t.Var], s.upper[t.Var], integer)
		if !ok || math.Abs(bound) > hugeBound {
			continue
		}
		target, span := &s.lower[t.Var], s.upper[t.Var]-s.lower[t.Var]
		if isUpper {
			target = &s.upper[t.Var]
		}
		moved := math.Abs(bound - *target)
		*target, changed = bound, true
		if integer || (moved >= worthTelling*span && moved > tolerance.Slack) {
			s.tell(t.Var, integer && s.lower[t.Var] == s.upper[t.Var])
		}
	}
	return changed
}
