package stage

import (
	"cmp"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
)

// Symbol is the value of a signal Lag steps before the stage. The zero Symbol is the number 1.
type Symbol struct{ Signal, Lag int }

// Next is the Lag of a state's next value.
const Next = -1

// Term is Coef times a symbol, times the known symbol By.
type Term struct {
	Symbol
	By   Symbol
	Coef float64
}

// Affine is Constant + Σ Terms. Terms are sorted, distinct, nonzero and never modified.
type Affine struct {
	Terms    []Term
	Constant float64
}

// Of returns the expression that is one signal.
func Of(signal int) Affine { return Affine{Terms: []Term{{Symbol: Symbol{Signal: signal}, Coef: 1}}} }

func (s Symbol) expression() Affine {
	if s == (Symbol{}) {
		return Number(1)
	}
	return Affine{Terms: []Term{{Symbol: s, Coef: 1}}}
}

// Number returns the expression that is v.
func Number(v float64) Affine { return Affine{Constant: v} }

// Sum returns the sum of terms in any order, which it takes over.
func Sum(constant float64, terms []Term) Affine {
	slices.SortStableFunc(terms, compareTerms)
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && compareTerms(merged[last], t) == 0 {
			merged[last].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	return Affine{Terms: slices.DeleteFunc(merged, func(t Term) bool { return t.Coef == 0 }), Constant: constant}
}

// compareTerms puts what is decided latest at the end.
func compareTerms(a, b Term) int {
	return cmp.Or(cmp.Compare(b.Lag, a.Lag), cmp.Compare(a.Signal, b.Signal), cmp.Compare(a.By.Signal, b.By.Signal), cmp.Compare(a.By.Lag, b.By.Lag))
}

// Plus returns a + factor*b.
func (a Affine) Plus(factor float64, b Affine) Affine {
	return Sum(a.Constant+factor*b.Constant, appendScaled(slices.Clone(a.Terms), factor, b.Terms))
}

func appendScaled(dst []Term, factor float64, terms []Term) []Term {
	for _, t := range terms {
		t.Coef *= factor
		dst = append(dst, t)
	}
	return dst
}

// Times returns factor*a.
func (a Affine) Times(factor float64) Affine { return Affine{}.Plus(factor, a) }

// Not returns the opposite of a binary expression.
func (a Affine) Not() Affine { return Number(1).Plus(-1, a) }

// Earlier returns the value that a had so many steps before.
func (a Affine) Earlier(steps int) Affine {
	a.Terms = slices.Clone(a.Terms)
	for i := range a.Terms {
		t := &a.Terms[i]
		t.Lag += steps
		if t.By != (Symbol{}) {
			t.By.Lag += steps
		}
	}
	return a
}

// IsConstant reports whether a uses no symbol.
func (a Affine) IsConstant() bool { return len(a.Terms) == 0 }

// Equal reports whether a and b are the same expression.
func (a Affine) Equal(b Affine) bool {
	return a.Constant == b.Constant && slices.Equal(a.Terms, b.Terms)
}

// Finite reports whether every number in a is finite.
func (a Affine) Finite() bool {
	return numeric.Finite(a.Constant) && !slices.ContainsFunc(a.Terms, func(t Term) bool { return !numeric.Finite(t.Coef) })
}
