package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/numeric"
)

// ErrInvalid is wrapped by every error that reports a malformed model or point.
var ErrInvalid = errors.New("invalid model")

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// Validate reports the first malformed item: a NaN, a coefficient beyond 1e60, or an
// index that names no variable. It says nothing of feasibility or convexity.
func (m *Model) Validate() error {
	if m == nil {
		return invalid("the model is nil")
	}
	if !numeric.Finite(m.Constant) {
		return invalid("the objective's constant is %v", m.Constant)
	}
	for j := range m.Variables {
		if v := &m.Variables[j]; v.Kind > SemiInteger || !usable(v.Cost) || !numeric.UsableBounds(v.Lower, v.Upper) {
			return m.faultOfVariable(Var(j))
		}
	}
	n := uint(len(m.Variables))
	if k := firstUnusable(m.Quadratic, n); k >= 0 {
		p := m.Quadratic[k]
		if uint(p.I) >= n || uint(p.J) >= n {
			return invalid("objective term %d uses variables %d and %d, but there are %d", k, p.I, p.J, len(m.Variables))
		}
		return invalid("the objective coefficient of %q * %q is %v", m.VarName(p.I), m.VarName(p.J), p.Coef)
	}
	for r := range m.Rows {
		if row := &m.Rows[r]; row.If == nil && !row.Binary && numeric.UsableBounds(row.Lower, row.Upper) && usableTerms(row.Terms, n) {
			continue
		}
		if err := m.validateRow(r); err != nil {
			return err
		}
	}
	for s := range m.Sets {
		if err := m.validateSet(s); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) faultOfVariable(j Var) error {
	switch v := &m.Variables[j]; {
	case v.Kind > SemiInteger:
		return invalid("variable %q has unknown kind %d", m.VarName(j), v.Kind)
	case !usable(v.Cost):
		return invalid("variable %q has cost %v", m.VarName(j), v.Cost)
	default:
		return invalid("variable %q has bounds [%v, %v]", m.VarName(j), v.Lower, v.Upper)
	}
}

func (m *Model) validateRow(r int) error {
	row := &m.Rows[r]
	if !numeric.UsableBounds(row.Lower, row.Upper) {
		return invalid("row %q has bounds [%v, %v]", m.RowName(r), row.Lower, row.Upper)
	}
	for _, t := range row.Terms {
		if !m.has(t.Var) {
			return invalid("row %q uses variable %d, but there are %d", m.RowName(r), t.Var, len(m.Variables))
		}
		if !usable(t.Coef) {
			return invalid("row %q has coefficient %v on %q", m.RowName(r), t.Coef, m.VarName(t.Var))
		}
	}
	if row.Binary && (row.If != nil || !numeric.Finite(row.Lower) || !numeric.Finite(row.Upper)) {
		return invalid("binary row %q needs two finite bounds and no condition", m.RowName(r))
	}
	if row.If == nil {
		return nil
	}
	if !m.has(row.If.Var) {
		return invalid("row %q depends on variable %d, but there are %d", m.RowName(r), row.If.Var, len(m.Variables))
	}
	if v := &m.Variables[row.If.Var]; v.Kind != Integer || v.Lower <= -1 || v.Upper >= 2 {
		return invalid("row %q depends on %q, which is not binary", m.RowName(r), m.VarName(row.If.Var))
	}
	return nil
}

func (m *Model) validateSet(s int) error {
	set := &m.Sets[s]
	if set.Type != 1 && set.Type != 2 {
		return invalid("set %q has type %d, not 1 or 2", m.setName(s), set.Type)
	}
	seen := make(map[Var]bool, len(set.Members))
	for _, v := range set.Members {
		if !m.has(v) {
			return invalid("set %q uses variable %d, but there are %d", m.setName(s), v, len(m.Variables))
		}
		if seen[v] {
			return invalid("set %q lists %q twice", m.setName(s), m.VarName(v))
		}
		seen[v] = true
	}
	return nil
}

// usable rules out NaN, and sizes whose squares and products would overflow in a solver.
// Without the sign, the bits are ordered as the magnitudes are, with NaN last.
func usable(coef float64) bool { return math.Float64bits(coef)<<1 <= math.Float64bits(1e60)<<1 }

// usableTerms keeps its loop clear of the registers that reporting an error needs.
//
//go:noinline
func usableTerms(terms []Term, variables uint) bool {
	for _, t := range terms {
		if uint(t.Var) >= variables || !usable(t.Coef) {
			return false
		}
	}
	return true
}

// firstUnusable is the same for products, and returns the number of the first that is at fault, or -1.
//
//go:noinline
func firstUnusable(products []Product, variables uint) int {
	for k := range products {
		if p := &products[k]; uint(p.I) >= variables || uint(p.J) >= variables || !usable(p.Coef) {
			return k
		}
	}
	return -1
}
