// Package propagate tightens variables' bounds from the rows that they appear in:
// once for all variables at the root, and for the integers at every node.
// Each deduction allows for its own rounding, so it keeps every point that meets the rows exactly.
package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// roundoff is the share of an activity's terms that rounding may account for. It covers rows of a thousand terms
// at worst, and far longer ones in practice.
const roundoff = 10 * tolerance.SumNoise

// activity is one end of the range of a row's value. Terms that are infinite are counted, not added.
type activity struct {
	finite, size float64
	infinite     int
}

func (a *activity) add(term float64) {
	if size := math.Abs(term); size <= math.MaxFloat64 {
		a.finite, a.size = a.finite+term, a.size+size
	} else {
		a.infinite++
	}
}

// span is the range of a row's value, with the width of its widest term.
type span struct {
	least, most activity
	widest      float64
}

func spanOf(terms []model.Term, lower, upper []float64) (s span) {
	var least, most, leastSize, mostSize, widest float64
	for _, t := range terms {
		from, to := t.Coef*lower[t.Var], t.Coef*upper[t.Var]
		if t.Coef < 0 {
			from, to = to, from
		}
		if width := to - from; width <= math.MaxFloat64 {
			least, most, leastSize, mostSize = least+from, most+to, leastSize+math.Abs(from), mostSize+math.Abs(to)
			if width > widest {
				widest = width
			}
		} else if t.Coef != 0 {
			s.least.add(from)
			s.most.add(to)
			widest = math.Inf(1)
		}
	}
	s.least.finite, s.least.size = s.least.finite+least, s.least.size+leastSize
	s.most.finite, s.most.size = s.most.finite+most, s.most.size+mostSize
	s.widest = widest
	return s
}

// side is a row's bound as sign * value <= limit.
type side struct {
	sign     float64
	room     float64 // how far sign * value may rise above its least, rounding included
	infinite int     // the terms that make the least infinite
}

func (s *span) above(upper float64) side {
	return side{1, upper - s.least.finite + roundoff*(s.least.size+math.Abs(upper)), s.least.infinite}
}

func (s *span) below(lower float64) side {
	return side{-1, s.most.finite - lower + roundoff*(s.most.size+math.Abs(lower)), s.most.infinite}
}

func (s *span) sides(lower, upper float64) [2]side { return [2]side{s.above(upper), s.below(lower)} }

// narrowedBy reports whether the side may tighten some variable.
func (s *span) narrowedBy(by side) bool { return by.infinite <= 1 && s.widest > by.room }

func (s side) broken() bool { return s.infinite == 0 && s.room < -tolerance.Slack }

// holds reports whether every value of the range meets the bounds.
func (s *span) holds(lower, upper float64) bool {
	return (math.IsInf(lower, -1) || (s.least.infinite == 0 && s.least.finite >= lower)) &&
		(math.IsInf(upper, 1) || (s.most.infinite == 0 && s.most.finite <= upper))
}

// implied returns the bound that the side puts on one term's variable, if it is tighter than the one it has.
func (s side) implied(coef, lower, upper float64, integer bool) (bound float64, isUpper, ok bool) {
	coef *= s.sign
	start, room := lower, s.room
	if coef < 0 {
		start = upper
	}
	if s.infinite > 0 {
		if !math.IsInf(start, 0) || coef == 0 {
			return 0, false, false
		}
		start = 0
	} else if !(math.Abs(coef)*(upper-lower) > room) {
		return 0, false, false
	}
	if integer {
		room += tolerance.Slack
	}
	bound = start + room/coef
	switch {
	case coef > 0 && integer:
		bound = math.Floor(bound + roundoff*math.Abs(bound))
	case integer:
		bound = math.Ceil(bound-roundoff*math.Abs(bound)) + 0 // never a negative zero
	}
	if coef > 0 {
		return max(bound, lower), true, bound < upper && lower < upper
	}
	return min(bound, upper), false, bound > lower && lower < upper
}
