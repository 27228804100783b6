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

// roomBelow returns how far the finite terms may rise before they pass the limit, rounding included.
func (a activity) roomBelow(limit float64) float64 {
	return limit - a.least + roundoff*(a.size+math.Abs(limit))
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

// leeway is what the bounds leave of one side of a row.
type leeway struct {
	room     float64 // how far sign * value may rise above its least, rounding included
	widest   float64 // the largest range of a term whose least is finite
	infinite int     // the terms that make the least infinite; with two, nothing else is known
}

func leewayOf(terms []model.Term, sign, limit float64, lower, upper []float64) leeway {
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
	return leeway{a.roomBelow(limit), widest, a.infinite}
}

func (l leeway) broken() bool { return l.infinite == 0 && l.room < -tolerance.Slack }

// narrows reports whether the side may tighten some variable by more than the given part of a term.
func (l leeway) narrows(by float64) bool {
	return l.infinite == 1 || (l.infinite == 0 && l.widest > l.room+by)
}

// limits reports whether the side may tighten the variable of a term, whose coefficient has the side's sign.
func (l leeway) limits(coef, lower, upper float64) bool {
	if l.infinite > 0 {
		return (coef > 0 && lower < -math.MaxFloat64) || (coef < 0 && upper > math.MaxFloat64)
	}
	return math.Abs(coef)*(upper-lower) > l.room && lower < upper && coef != 0
}

// implied returns the bound that the side puts on a variable that it limits, and whether that is of any use.
// It is an upper bound if coef is positive.
func (l leeway) implied(coef, lower, upper float64, integer bool) (bound float64, useful bool) {
	if integer {
		l.room += tolerance.Slack
	}
	bound = l.room / coef
	if coef > 0 {
		if l.infinite == 0 {
			bound += lower
		}
		if integer {
			bound = math.Floor(bound + roundoff*math.Abs(bound))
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
		bound = math.Ceil(bound-roundoff*math.Abs(bound)) + 0 // never a negative zero
	}
	if bound > upper {
		bound = upper
	}
	return bound, bound > lower && math.Abs(bound) < hugeBound
}

// threat returns the event that leaves less room to a side with this term, whose coefficient has the side's sign.
func threat(j model.Var, coef float64) int { return 2*int(j) + int(math.Float64bits(coef)>>63) }
