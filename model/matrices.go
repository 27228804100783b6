package model

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/numeric"
)

// symmetryTolerance is the relative difference between H[i,j] and H[j,i] that is put down to rounding.
const symmetryTolerance = 1e-9

// Matrices states the problem
//
//	minimise ½ x'Hx + F'x  subject to  RowLower <= Ax <= RowUpper,  Lower <= x <= Upper.
//
// F sets the number of variables. Any other field may be nil: no such term, or no such bounds.
type Matrices struct {
	H                  mat.Matrix // symmetric
	F                  []float64
	A                  mat.Matrix
	RowLower, RowUpper []float64
	Lower, Upper       []float64
	Integers           []int // indices of the variables that take whole numbers
}

// FromMatrices returns the validated model of p, with variables x1, x2, ... and rows r1, r2, ...
func FromMatrices(p Matrices) (*Model, error) {
	if err := p.checkSizes(); err != nil {
		return nil, err
	}
	m := New()
	for j, cost := range p.F {
		v := m.Continuous(m.VarName(Var(j)), entryOr(p.Lower, j, math.Inf(-1)), entryOr(p.Upper, j, math.Inf(1)))
		m.AddCost(cost, v)
	}
	for _, j := range p.Integers {
		if !m.has(Var(j)) {
			return nil, invalid("Integers holds %d, but there are %d variables", j, len(p.F))
		}
		m.Variables[j].Kind = Integer
	}
	if err := m.addHessian(p.H); err != nil {
		return nil, err
	}
	rows, _ := numeric.Dims(p.A)
	for r := range rows {
		var terms []Term
		for j := range p.F {
			if a := p.A.At(r, j); a != 0 {
				terms = append(terms, Var(j).Times(a))
			}
		}
		m.AddRow(m.RowName(r), entryOr(p.RowLower, r, math.Inf(-1)), entryOr(p.RowUpper, r, math.Inf(1)), terms...)
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return m, nil
}

func (p *Matrices) checkSizes() error {
	n := len(p.F)
	if r, c := numeric.Dims(p.H); r+c > 0 && (r != n || c != n) {
		return invalid("H is %d by %d, but F has %d entries", r, c, n)
	}
	rows, c := numeric.Dims(p.A)
	if rows > 0 && c != n {
		return invalid("A has %d columns, but F has %d entries", c, n)
	}
	for _, b := range []struct {
		name   string
		values []float64
		want   int
	}{{"Lower", p.Lower, n}, {"Upper", p.Upper, n}, {"RowLower", p.RowLower, rows}, {"RowUpper", p.RowUpper, rows}} {
		if b.values != nil && len(b.values) != b.want {
			return invalid("%s has %d entries, not %d", b.name, len(b.values), b.want)
		}
	}
	return nil
}

func (m *Model) addHessian(h mat.Matrix) error {
	n, _ := numeric.Dims(h)
	for i := range n {
		for j := i; j < n; j++ {
			upper, lower := h.At(i, j), h.At(j, i)
			scale := max(math.Abs(upper), math.Sqrt(math.Abs(h.At(i, i)*h.At(j, j))))
			if math.Abs(upper-lower) > symmetryTolerance*scale {
				return invalid("H is not symmetric: H[%d,%d] is %v and H[%d,%d] is %v", i, j, upper, j, i, lower)
			}
			coef := upper/2 + lower/2
			if i == j {
				coef /= 2
			}
			if coef != 0 {
				m.AddProduct(coef, Var(i), Var(j))
			}
		}
	}
	return nil
}

func entryOr(values []float64, i int, absent float64) float64 {
	if values == nil {
		return absent
	}
	return values[i]
}
