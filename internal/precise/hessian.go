package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/kernel"
	"github.com/miqp/miqp/internal/qp"
)

const (
	// flatCurvature is the curvature, as a share of its terms, that rounding of the data can account for.
	flatCurvature = 3e-16
	// curvedWeight is the proximal weight of a flat direction, as a share of the terms of its curvature.
	curvedWeight = 1e-12
	// lighter is how much lighter the weight of a linear variable is than in ordinary precision.
	lighter = 1e-6
)

// Solver holds the factorisation of H + diag(ε).
type Solver struct {
	*qp.Matrices
	hessian  factor
	proximal []float64 // ε
	roots    []float64 // of the diagonal of H
}

// New factorises m, given the proximal weights used in ordinary precision. It returns nil if stop ends it.
func New(m *qp.Matrices, weights []float64, stop func() bool) *Solver {
	s := &Solver{Matrices: m, proximal: make([]float64, m.N), roots: make([]float64, m.N)}
	for j := range m.N {
		if stop() {
			return nil
		}
		h := s.hessianRow(j)
		s.roots[j] = math.Sqrt(math.Abs(h[j]))
		var row []number
		if slices.ContainsFunc(h[:j], func(v float64) bool { return v != 0 }) {
			row = widen(h[:j])
		}
		pivot := s.hessian.border(row, exactly(h[j]))
		if h[j] == 0 {
			s.proximal[j] = lighter*weights[j] + 2*math.Abs(pivot.hi)
		} else if pivot.hi < 1e-6*math.Abs(h[j]) {
			s.proximal[j] = s.weightIfFlat(j, row, pivot.hi)
		}
		s.hessian.add(row, pivot.plus(exactly(s.proximal[j])))
	}
	return s
}

// weightIfFlat judges a small pivot against the terms of the direction whose curvature it is.
func (s *Solver) weightIfFlat(j int, row []number, pivot float64) float64 {
	direction := slices.Clone(row)
	s.hessian.backward(direction)
	reach := s.roots[j]
	for i, v := range direction {
		reach += math.Abs(v.hi) * s.roots[i]
	}
	if pivot > flatCurvature*reach*reach {
		return 0
	}
	return curvedWeight*reach*reach + 2*math.Abs(pivot)
}

func (s *Solver) hessianRow(j int) []float64 { return s.H[j*kernel.Pad(s.N):][:s.N] }

// curvature returns x'Hx.
func (s *Solver) curvature(x []number) (sum number) {
	for j, xj := range x {
		var row number
		for i, h := range s.hessianRow(j) {
			if h != 0 {
				row = row.plus(x[i].scaled(h))
			}
		}
		sum = sum.plus(row.times(xj))
	}
	return sum
}

// value returns the product of constraint j with x, and the size of its terms.
func (s *Solver) value(j int, x []number) (sum number, magnitude float64) {
	if j < s.N {
		return x[j], math.Abs(x[j].hi)
	}
	index, row := s.A.Row(j - s.N)
	for k, i := range index {
		sum, magnitude = sum.plus(x[i].scaled(row[k])), magnitude+math.Abs(x[i].hi*row[k])
	}
	return sum, magnitude
}

// addRow adds a multiple of constraint j to dst.
func (s *Solver) addRow(dst []number, j int, c number) {
	if j < s.N {
		dst[j] = dst[j].plus(c)
		return
	}
	index, row := s.A.Row(j - s.N)
	for k, i := range index {
		dst[i] = dst[i].plus(c.scaled(row[k]))
	}
}

func widen(v []float64) []number {
	wide := make([]number, len(v))
	for i, x := range v {
		wide[i].hi = x
	}
	return wide
}
