// Package propagate tightens variables' bounds from the rows that they appear in. [Leeway] makes every deduction.
// [Root] schedules it for all variables, [Domain] for the integers at a node, and package cuts for probing.
// Each deduction keeps every point that meets the rows as they were typed.
package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// side names one of a row's two bounds: 2i for the upper one of row i, and 2i+1 for its lower one.
type side int32

func (s side) row() int { return int(s >> 1) }

// of returns the side of a row as sign * value <= limit.
func (s side) of(row *model.Row) (sign, limit float64) {
	if s&1 == 0 {
		return 1, row.Upper
	}
	return -1, -row.Lower
}

// activity is the least that a sum of terms can be. Terms that are infinite are counted, not added.
type activity struct {
	least, size float64
	infinite    int
}

func (a activity) plus(coef, lower, upper float64) activity {
	term := coef * lower
	if coef < 0 {
		term = coef * upper
	}
	if term >= -math.MaxFloat64 {
		a.least, a.size = a.least+term, a.size+math.Abs(term)
	} else if coef != 0 {
		a.infinite++
	}
	return a
}

// roomBelow returns how far the finite terms, of count at most, may rise before they pass the limit as it was typed.
func (a activity) roomBelow(limit float64, count int) float64 {
	size := a.size + math.Abs(limit)
	// The last part is for a row that has been rewritten. Without it where all is zero, a bound of zero stays exact.
	return limit - a.least + tolerance.Summed(size, count) + min(size, tolerance.Unseen(tolerance.Pivot))
}

// holds reports whether sign * value <= limit throughout the bounds.
func holds(terms []model.Term, sign, limit float64, lower, upper []float64) bool {
	if limit > math.MaxFloat64 {
		return true
	}
	most, upper := 0.0, upper[:len(lower)]
	for _, t := range terms {
		if coef := sign * t.Coef; coef > 0 {
			most += coef * upper[t.Var]
		} else if coef < 0 {
			most += coef * lower[t.Var]
		}
		if most > math.MaxFloat64 {
			return false
		}
	}
	return most <= limit && most >= -math.MaxFloat64
}

// Leeway is what the bounds leave of one side of a row.
type Leeway struct {
	room     float64 // how far sign * value may rise above its least, rounding included
	widest   float64 // the largest range of a term whose least is finite
	infinite int     // the terms that make the least infinite; with two, nothing else is known
}

// LeewayOf returns the leeway of sign * terms <= limit.
func LeewayOf(terms []model.Term, sign, limit float64, lower, upper []float64) Leeway {
	var a activity
	var widest float64
	upper = upper[:len(lower)]
	for _, t := range terms {
		coef, near, far := sign*t.Coef, lower[t.Var], upper[t.Var]
		if coef < 0 {
			near, far = far, near
		}
		term, reach := coef*near, coef*(far-near)
		if !(term >= -math.MaxFloat64) || coef == 0 {
			if coef != 0 {
				a.infinite++
			}
			if a.infinite > 1 {
				break
			}
			continue
		}
		a.least, a.size = a.least+term, a.size+math.Abs(term)
		if reach > widest {
			widest = reach
		}
	}
	return Leeway{a.roomBelow(limit, len(terms)), widest, a.infinite}
}

func (l Leeway) broken() bool { return l.infinite == 0 && l.room < -tolerance.Slack }

// narrows reports whether the side may tighten some variable by more than the given part of a term.
func (l Leeway) narrows(by float64) bool {
	return l.infinite == 1 || (l.infinite == 0 && l.widest > l.room+by)
}

// Deduce passes on each bound that the side tightens by more than the given part of a term, while narrow accepts them.
// It reports whether any point may remain. Terms may be only some of the side's.
func (l Leeway) Deduce(terms []model.Term, sign, by float64, lower, upper []float64, integer func(model.Var) bool, narrow func(Change) bool) bool {
	if !l.narrows(by) || l.broken() {
		return !l.broken()
	}
	for _, t := range terms {
		coef, from, to := sign*t.Coef, lower[t.Var], upper[t.Var]
		if !l.limits(coef, from, to) {
			continue
		}
		bound, useful := l.implied(coef, from, to, integer(t.Var))
		if useful && !narrow(Change{Variable: int32(t.Var), Upper: coef > 0, Value: bound}) {
			return false
		}
	}
	return true
}

// limits reports whether the side may tighten the variable of a term, whose coefficient has the side's sign.
func (l Leeway) limits(coef, lower, upper float64) bool {
	if l.infinite > 0 {
		return (coef > 0 && lower < -math.MaxFloat64) || (coef < 0 && upper > math.MaxFloat64)
	}
	return math.Abs(coef)*(upper-lower) > l.room && lower < upper && coef != 0
}

// implied returns the bound that the side puts on a variable that it limits, and whether that is of any use.
// It is an upper bound if coef is positive.
func (l Leeway) implied(coef, lower, upper float64, integer bool) (bound float64, useful bool) {
	if integer {
		l.room += tolerance.Slack
	}
	bound = l.room / coef
	if coef > 0 {
		if l.infinite == 0 {
			bound += lower
		}
		if integer {
			bound = math.Floor(bound + tolerance.Typed(math.Abs(bound)))
		}
		if bound < lower {
			bound = lower
		}
		return bound, bound < upper && math.Abs(bound) < hugeBound
	}
	if l.infinite == 0 {
		bound += upper
	}
	if integer {
		bound = math.Ceil(bound-tolerance.Typed(math.Abs(bound))) + 0 // never a negative zero
	}
	if bound > upper {
		bound = upper
	}
	return bound, bound > lower && math.Abs(bound) < hugeBound
}

// threat returns the event that leaves less room to a side with this term, whose coefficient has the side's sign.
func threat(j model.Var, coef float64) int { return 2*int(j) + int(math.Float64bits(coef)>>63) }
