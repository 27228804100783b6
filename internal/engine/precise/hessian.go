package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/qp"
)

const (
	// flatCurvature is the curvature, as a share of its terms, that rounding of the data can account for.
	flatCurvature = 3e-16
	// roundedCurvature is the same for data that came out of an elimination, in which terms have cancelled.
	roundedCurvature = 1e-12
	// curvedWeight is the proximal weight of a flat direction, as a share of the terms of its curvature.
	curvedWeight = 1e-12
	// lighter is how much lighter the weight of a linear variable is than in ordinary precision.
	lighter = 1e-3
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
	columns := s.columnScales()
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
		if math.Abs(h[j]) < 1e-100 {
			s.proximal[j] = lighter*weights[j]*columns[j] + 2*math.Abs(pivot.hi)
		} else if pivot.hi < 1e-6*math.Abs(h[j]) {
			s.proximal[j] = s.weightIfFlat(j, row, pivot.hi)
		}
		s.hessian.add(row, pivot.plus(exactly(s.proximal[j])))
	}
	return s
}

// columnScales returns a factor, from 1 to 100, for how far a variable's coefficients stand out in their rows. One that
// dwarfs the others needs a heavier weight, or its rows would be parallel to its bounds even in 31 digits.
func (s *Solver) columnScales() []float64 {
	scales := slices.Repeat([]float64{1}, s.N)
	for i := range s.A.Rows() {
		index, row := s.A.Row(i)
		least := math.Inf(1)
		for _, a := range row {
			least = min(least, math.Abs(a))
		}
		for k, j := range index {
			scales[j] = max(scales[j], min(math.Abs(row[k])/least/1e4, 100))
		}
	}
	return scales
}

// weightIfFlat judges a small pivot against the terms of the direction whose curvature it is.
func (s *Solver) weightIfFlat(j int, row []number, pivot float64) float64 {
	direction := slices.Clone(row)
	s.hessian.backward(direction)
	reach := s.roots[j]
	for i, v := range direction {
		reach += math.Abs(v.hi) * s.roots[i]
	}
	if pivot > s.flatShare()*reach*reach {
		return 0
	}
	return max(curvedWeight, 100*s.flatShare())*reach*reach + 2*math.Abs(pivot)
}

func (s *Solver) flatShare() float64 {
	if s.Rounded {
		return roundedCurvature
	}
	return flatCurvature
}

func (s *Solver) hessianRow(j int) []float64 { return s.H[j*kernel.Pad(s.N):][:s.N] }

func (s *Solver) hessianTimes(x []number) []number {
	product := make([]number, s.N)
	for j := range product {
		for i, h := range s.hessianRow(j) {
			if h != 0 {
				product[j] = product[j].plus(x[i].scaled(h))
			}
		}
	}
	return product
}

// curvature returns x'Hx.
func (s *Solver) curvature(x []number) number { return dot(s.hessianTimes(x), x) }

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
