// Package expr reads the arithmetic of a plant description: constants, affine
// expressions in the plant's signals, relations between them, and formulas in time.
package expr

import (
	"cmp"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
)

// Role says what a symbol stands for within one stage k of the horizon.
type Role uint8

// The first three roles are known when a stage begins; the others are decided during it.
const (
	State       Role = iota // x[k]
	Disturbance             // d[k]
	Reference               // the reference of a weighted signal at k
	Input                   // u[k]
	Auxiliary               // z[k]
	Previous                // u[k-1]
	Next                    // x[k+1]
)

// Symbol is one scalar signal.
type Symbol struct {
	Role  Role
	Index int
}

// Term is Coef times a symbol.
type Term struct {
	Symbol
	Coef float64
}

// Affine is Constant + Σ Terms. Terms are sorted, distinct, nonzero and never modified.
type Affine struct {
	Terms    []Term
	Constant float64
}

// Of returns the expression that is one symbol.
func Of(role Role, index int) Affine {
	return Affine{Terms: []Term{{Symbol{role, index}, 1}}}
}

// Plus returns a + factor*b.
func (a Affine) Plus(factor float64, b Affine) Affine {
	sum := Affine{Terms: slices.Clone(a.Terms), Constant: a.Constant + factor*b.Constant}
	for _, t := range b.Terms {
		at, found := slices.BinarySearchFunc(sum.Terms, t, compareTerms)
		if !found {
			sum.Terms = slices.Insert(sum.Terms, at, Term{Symbol: t.Symbol})
		}
		sum.Terms[at].Coef += factor * t.Coef
	}
	sum.Terms = slices.DeleteFunc(sum.Terms, func(t Term) bool { return t.Coef == 0 })
	return sum
}

func compareTerms(a, b Term) int {
	return cmp.Or(cmp.Compare(a.Role, b.Role), cmp.Compare(a.Index, b.Index))
}

// Times returns factor*a.
func (a Affine) Times(factor float64) Affine { return Affine{}.Plus(factor, a) }

// IsConstant reports whether a uses no symbol.
func (a Affine) IsConstant() bool { return len(a.Terms) == 0 }

// Equal reports whether a and b are the same expression.
func (a Affine) Equal(b Affine) bool {
	return a.Constant == b.Constant && slices.Equal(a.Terms, b.Terms)
}

// Uses reports whether a has a term in any of the roles.
func (a Affine) Uses(roles ...Role) bool {
	return slices.ContainsFunc(a.Terms, func(t Term) bool { return slices.Contains(roles, t.Role) })
}

// Decided reports whether a depends on something chosen during the stage.
func (a Affine) Decided() bool { return a.Uses(Input, Auxiliary, Previous, Next) }

// Finite reports whether every number in a is finite.
func (a Affine) Finite() bool {
	return numeric.Finite(a.Constant) && !slices.ContainsFunc(a.Terms, func(t Term) bool { return !numeric.Finite(t.Coef) })
}
