package instances

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

// affine is constant + Σ coefs[k] x[first+k]. Only that window of the variables is stored,
// so a horizon that keeps its states is built in time and memory linear in its length.
type affine struct {
	constant float64
	first    int
	coefs    []float64
}

func constants(values ...float64) []affine {
	all := make([]affine, len(values))
	for i, v := range values {
		all[i].constant = v
	}
	return all
}

func (a affine) end() int { return a.first + len(a.coefs) }

// covers reports whether a's window holds b's.
func (a affine) covers(b affine) bool {
	return len(b.coefs) == 0 || a.first <= b.first && b.end() <= a.end()
}

// widened returns a copy of a whose window holds b's.
func (a affine) widened(b affine) affine {
	if len(a.coefs) == 0 {
		a.first = b.first
	}
	first, end := a.first, a.end()
	if len(b.coefs) > 0 {
		first, end = min(first, b.first), max(end, b.end())
	}
	coefs := make([]float64, end-first)
	copy(coefs[a.first-first:], a.coefs)
	return affine{a.constant, first, coefs}
}

// add adds scale * b in place, so a must not share its coefficients.
func (a *affine) add(scale float64, b affine) {
	if !a.covers(b) {
		*a = a.widened(b)
	}
	a.constant += scale * b.constant
	if len(b.coefs) > 0 {
		floats.AddScaled(a.coefs[b.first-a.first:b.end()-a.first], scale, b.coefs)
	}
}

// plus returns a + scale * b.
func (a affine) plus(scale float64, b affine) affine {
	a = a.widened(b)
	a.add(scale, b)
	return a
}

func (a affine) times(scale float64) affine { return affine{}.plus(scale, a) }

func (a affine) shifted(by float64) affine { return affine{a.constant + by, a.first, a.coefs} }

func (a affine) terms() []model.Term {
	var terms []model.Term
	for k, coef := range a.coefs {
		if coef != 0 {
			terms = append(terms, model.Var(a.first+k).Times(coef))
		}
	}
	return terms
}

func total(all ...affine) (result affine) {
	for _, a := range all {
		result.add(1, a)
	}
	return result
}

// product returns the matrix times the vector v.
func product(matrix mat.Matrix, v []affine) []affine {
	rows, _ := matrix.Dims()
	result := make([]affine, rows)
	for i := range result {
		for j := range v {
			result[i].add(matrix.At(i, j), v[j])
		}
	}
	return result
}
