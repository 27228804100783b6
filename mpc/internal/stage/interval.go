package stage

import (
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
)

// Interval is the numbers from Min to Max.
type Interval struct{ Min, Max float64 }

// Some intervals that recur.
var (
	Everything  = Interval{math.Inf(-1), math.Inf(1)}
	NotNegative = Interval{0, math.Inf(1)}
	NotPositive = Interval{math.Inf(-1), 0}
	Unit        = Interval{0, 1}
)

// Far is the size from which a number is taken for an offset, such as a map coordinate, that must cancel before it is multiplied.
const Far = 1e4

// Hull returns the least interval that holds both.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Min, b.Min), max(a.Max, b.Max)} }

// Within returns the part of a that lies in b.
func (a Interval) Within(b Interval) Interval { return Interval{max(a.Min, b.Min), min(a.Max, b.Max)} }

// Mended returns a, or its upper end alone if only rounding has put the lower one above that, as in [3*0.1, 0.3].
func (a Interval) Mended() Interval {
	if a.Min > a.Max && expr.Same(a.Min, a.Max) {
		a.Min = a.Max
	}
	return a
}

// Times returns the interval of the products.
func (a Interval) Times(b Interval) Interval {
	times := func(x, y float64) float64 {
		if x == 0 || y == 0 { // an infinite end is never reached
			return 0
		}
		return x * y
	}
	p, q, r, s := times(a.Min, b.Min), times(a.Min, b.Max), times(a.Max, b.Min), times(a.Max, b.Max)
	return Interval{min(p, q, r, s), max(p, q, r, s)}
}

// Range returns an interval that holds every value of a.
func (s *System) Range(a Affine) Interval {
	sum := Interval{a.Constant, a.Constant}
	for _, t := range a.Terms {
		term := s.factorRange(t).Times(s.Signals[t.Signal].Range)
		sum.Min, sum.Max = sum.Min+term.Min, sum.Max+term.Max
	}
	if !(sum.Min <= sum.Max) { // overflow
		return Everything
	}
	return sum
}

func (s *System) factorRange(t Term) Interval {
	return s.Signals[t.By.Signal].Range.Times(Interval{t.Coef, t.Coef})
}

// wholeTerms reports whether a less its constant is always a whole number.
func (s *System) wholeTerms(a Affine) bool {
	return s.IsWhole(Affine{Terms: a.Terms}) && !s.isRelaxed(a)
}

func (s *System) isRelaxed(a Affine) bool {
	return s.uses(a, func(signal *Signal) bool { return signal.DiscreteHorizon > 0 })
}

// IsWhole reports whether a is a whole number at the stages at which no signal is relaxed.
func (s *System) IsWhole(a Affine) bool {
	return a.Constant == math.Round(a.Constant) && !slices.ContainsFunc(a.Terms, func(t Term) bool {
		return t.Coef != math.Round(t.Coef) || !s.Signals[t.Signal].Whole || !s.Signals[t.By.Signal].Whole
	})
}

// IsBinary reports whether a is always 0 or 1.
func (s *System) IsBinary(a Affine) bool {
	r := s.Range(a)
	return r.Min >= 0 && r.Max <= 1 && s.IsWhole(a) && !s.isRelaxed(a)
}

// functionRange bounds a function of known values. Signs decide which side of abs, min or max needs binaries,
// and finite ends give big-M constants.
func functionRange(name string, a, b Interval) Interval {
	switch name {
	case "sin", "cos", "sign":
		return Interval{-1, 1}
	case "exp":
		return Interval{math.Exp(a.Min), math.Exp(a.Max)}
	case "sqrt":
		return NotNegative
	case "abs":
		return Interval{0, max(-a.Min, a.Max)}
	case "min":
		return Interval{min(a.Min, b.Min), min(a.Max, b.Max)}
	case "max":
		return Interval{max(a.Min, b.Min), max(a.Max, b.Max)}
	case "+":
		return Interval{a.Min + b.Min, a.Max + b.Max}
	case "*":
		return a.Times(b)
	case "/", "^":
		if a.Min >= 0 && (name == "^" || b.Min >= 0) {
			return NotNegative
		}
	case "<=", ">=", "=", "<", ">", "and", "or":
		return Unit
	}
	return Everything
}
