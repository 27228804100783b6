package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

const (
	// visitsPerRow limits, on average, how often the sides of a row are looked at again for a narrower continuous variable.
	visitsPerRow = 12
	// worthTelling is the share of a variable's range that must go before its rows are looked at again.
	// The finer share applies while integers are still being tightened: until the visits since the last
	// of them pass leastPatience and a part of the visits before it.
	worthTelling, worthTellingFinely = 0.3, 0.02
	leastPatience, patienceDivisor   = 64, 4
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
	Arena *arena.Arena // may be nil

	m            *model.Model
	lower, upper []float64
	ends         ends
	agenda       agenda
	visits       int
	patience     int // the visits up to which small moves are followed
	// idle marks the sides that hold throughout the enforced bounds. Of the sides before stale, others may by now.
	idle  []bool
	stale side
}

// Tighten narrows the bounds, and reports whether any point may remain. It always takes the first side that is due,
// so along a horizon each stage settles before the next begins.
func (s *Root) Tighten(m *model.Model, lower, upper []float64, stop engine.Stopper) bool {
	if len(m.Rows) == 0 {
		return true
	}
	s.m, s.lower, s.upper, s.visits, s.patience, s.stale = m, lower, upper, 0, leastPatience, 0
	s.idle = arena.Zeros(s.Arena, s.idle, 2*len(m.Rows))
	s.ends.load(s.Arena, lower, upper)
	s.agenda.reset(s.Arena, len(s.idle), 2*len(lower))
	for i := range m.Rows {
		s.idle[2*i], s.idle[2*i+1] = m.Rows[i].Upper > math.MaxFloat64, m.Rows[i].Lower < -math.MaxFloat64
	}
	for which, found := s.agenda.next(s.idle); found; which, found = s.agenda.next(s.idle) {
		s.visits++
		if s.visits%1024 == 0 && stop != nil && stop.Stopped() {
			return true
		}
		feasible := s.visit(which)
		if !feasible {
			return false
		}
	}
	return true
}

func (s *Root) visit(which side) (feasible bool) {
	row, binds := &s.m.Rows[which.row()], true
	if row.If != nil {
		canBe, mustBe := s.upper[row.If.Var] == 1, s.lower[row.If.Var] == 1
		if !row.If.Value {
			canBe, mustBe = !mustBe, !canBe
		}
		if !canBe {
			s.idle[which] = true
			return true
		}
		binds = mustBe
	}
	sign, limit := which.of(row)
	var top spans
	least, size, most := s.ends.sum(row.Terms, sign, &top)
	if most <= limit && most >= -math.MaxFloat64 {
		s.idle[which] = true
		return true
	}
	left := Leeway{room: activity{least: least, size: size}.roomBelow(limit, len(row.Terms)), widest: top.widest}
	if !(size <= math.MaxFloat64) {
		left, top.second = LeewayOf(row.Terms, sign, limit, s.lower, s.upper), math.Inf(1)
	}
	switch spare := &s.agenda.spare[which]; {
	case left.broken() && binds:
		return false
	case left.broken():
		s.idle[which] = true
		s.ruleOut(which, row.If)
	case binds && left.narrows(0):
		*spare = 0
		terms := row.Terms
		if left.infinite == 0 && top.second <= left.room {
			terms = terms[top.at:][:1]
		}
		s.tighten(which, terms, left)
	case left.infinite > 0:
		*spare = math.MaxFloat64 // Only a bound that becomes finite can matter.
	case binds:
		*spare = left.room - left.widest
	default:
		*spare = left.room
	}
	return true
}

func (s *Root) ruleOut(by side, when *model.Condition) {
	value := 1.0
	if when.Value {
		value = 0
	}
	s.tell(by, s.move(when.Var, when.Value, value))
}

// tighten narrows the variables of some of a side's terms.
func (s *Root) tighten(which side, terms []model.Term, left Leeway) {
	row := &s.m.Rows[which.row()]
	sign, limit := which.of(row)
	left.Deduce(terms, sign, 0, s.lower, s.upper, s.integer, func(c Change) bool {
		news := s.move(model.Var(c.Variable), c.Upper, c.Value)
		// A side that has just fixed its one wide variable mostly holds now, and then needs no watching.
		if len(terms) == 1 && s.lower[c.Variable] == s.upper[c.Variable] {
			s.idle[which] = s.ends.holds(row.Terms, sign, limit)
		}
		s.tell(which, news)
		return true
	})
}

func (s *Root) integer(j model.Var) bool { return s.m.Variables[j].Kind == model.Integer }

// move is a bound that has just been tightened.
type move struct {
	event             int
	distance          float64
	worthwhile, fixed bool // fixed is only for an integer
}

func (s *Root) move(j model.Var, isUpper bool, bound float64) move {
	lower, upper := s.lower[j], s.upper[j]
	event, distance, span := 2*int(j), bound-lower, upper-lower
	if isUpper {
		event, distance, upper = 2*int(j)+1, upper-bound, bound
	} else {
		lower = bound
	}
	s.lower[j], s.upper[j] = lower, upper
	s.ends.narrow(j, lower, upper)
	integer := s.integer(j)
	if integer || lower == upper {
		s.ends.enforce(j)
		s.stale = s.agenda.visited
	}
	if integer {
		s.patience = s.visits + leastPatience + s.visits/patienceDivisor
	}
	share := worthTelling
	if s.visits <= s.patience {
		share = worthTellingFinely
	}
	return move{event, distance, integer || (distance >= share*span && distance > tolerance.Slack), integer && lower == upper}
}

// tell makes the sides due that may gain by a move.
func (s *Root) tell(by side, news move) {
	if news.fixed || (news.worthwhile && s.visits <= visitsPerRow*len(s.m.Rows)) {
		s.watchVisited(model.Var(news.event / 2))
		s.agenda.tell(news.event, news.distance, by, news.fixed)
	}
}

// watchVisited lists each side that has had its first visit under the events that can take room from it, or make it bind.
// Most variables that are fixed stay out, but not the one that is moving.
func (s *Root) watchVisited(moving model.Var) {
	a := &s.agenda
	for ; a.watched < a.visited; a.watched++ {
		if s.idle[a.watched] {
			continue
		}
		row := &s.m.Rows[a.watched.row()]
		sign, _ := a.watched.of(row)
		a.reserve(s.Arena, len(row.Terms)+1)
		for _, t := range row.Terms {
			if event := threat(t.Var, sign*t.Coef); s.ends.bySign[event].span != 0 || t.Var == moving {
				a.watch(a.watched, event, t.Coef)
			}
		}
		if row.If != nil {
			a.watch(a.watched, Change{Variable: int32(row.If.Var), Upper: !row.If.Value}.Event(), 0)
		}
	}
}
