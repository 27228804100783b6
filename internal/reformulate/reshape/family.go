package reshape

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/model"
)

// family is a reduced QP plus any multiples of some vanishing terms.
type family struct {
	*presolve.Reduction
	Shape
	terms []vanishing
	stop  activeset.Stopper
}

// newFamily reduces m without an addend. It returns nil if stopped.
func newFamily(m *model.Model, options presolve.Options, withPairs bool) *family {
	options.Addend, options.Arena = presolve.Addend{}, nil
	f := &family{Reduction: presolve.Reduce(m, &options), stop: options.Stop}
	if f.Reduction == nil {
		return nil
	}
	f.Load(options.Lower, options.Upper)
	if f.terms = f.binaries(f.Reduction, &options); withPairs {
		f.terms = append(f.terms, f.onOffPairs(f.Reduction, &options)...)
	}
	return f
}

// factor is one of a term's two factors, as Scale times a constraint's value plus Offset.
func (f *family) factor(j model.Var, root float64) presolve.Image {
	image := f.Variables[j]
	image.Offset -= root
	return image
}

func (f *family) factors(t *vanishing) (first, second presolve.Image) {
	return f.factor(t.first, t.firstRoot), f.factor(t.second, t.secondRoot)
}

func (f *family) row(index int) ([]int32, []float64) {
	if index < f.N {
		return []int32{int32(index)}, []float64{1}
	}
	return f.A.Row(index - f.N)
}

// at returns the QP's objective for the given multiples of the terms.
func (f *family) at(weights []float64) (m qp.Matrices, linear []float64, constant float64) {
	m, linear, constant = f.Matrices, slices.Clone(f.F), f.Constant
	m.H = slices.Clone(m.H)
	padded := kernel.Pad(f.N)
	for k := range f.terms {
		a, b := f.factors(&f.terms[k])
		constant += weights[k] * a.Offset * b.Offset
		for range 2 {
			aIndex, aValue := f.row(a.Index)
			bIndex, bValue := f.row(b.Index)
			for p, i := range aIndex {
				scaled := weights[k] * a.Scale * aValue[p]
				linear[i] += scaled * b.Offset
				for q, j := range bIndex {
					m.H[int(i)*padded+int(j)] += scaled * b.Scale * bValue[q]
				}
			}
			a, b = b, a
		}
	}
	return m, linear, constant
}

// uniform returns the weights that give each binary the same curvature.
func (f *family) uniform(curvature float64) []float64 {
	weights := make([]float64, len(f.terms))
	for k := range f.terms {
		if f.terms[k].ofBinary() {
			weights[k] = curvature
		}
	}
	return weights
}

// typicalCoefficient returns the mean size of the objective's coefficients on the binaries, or one.
func (f *family) typicalCoefficient() float64 {
	var sum, count float64
	isBinary := make([]bool, len(f.Roles))
	for _, t := range f.terms {
		if t.ofBinary() {
			isBinary[t.first] = true
			sum, count = sum+math.Abs(f.Model.Variables[t.first].Cost), count+1
		}
	}
	for _, p := range f.Model.Quadratic {
		if isBinary[p.I] || isBinary[p.J] {
			sum += math.Abs(p.Coef)
		}
	}
	if sum == 0 {
		for j := range f.N {
			sum += math.Abs(f.H[j*kernel.Pad(f.N)+j]) / float64(f.N) * count / 100
		}
	}
	if sum == 0 {
		return 1
	}
	return sum / count
}

// leastConvex returns a uniform curvature that makes the QP convex, within a quarter of the least that does.
func (f *family) leastConvex() (curvature float64, err error) {
	const first, last = 1.0 / 256, 1 << 16 // as multiples of the typical coefficient
	check := func(curvature float64) error {
		m, _, _ := f.at(f.uniform(curvature))
		return activeset.CheckConvex(m.H, m.N, f.stop)
	}
	typical := f.typicalCoefficient()
	for curvature = first * typical; ; curvature *= 4 {
		if err = check(curvature); err == nil {
			break
		}
		if err == activeset.ErrStopped || len(f.terms) == 0 || curvature >= last*typical { //nolint:errorlint // never wrapped
			return 0, err
		}
	}
	for _, share := range [...]float64{0.5, 0.7, 0.85} {
		if curvature > first*typical && check(share*curvature) == nil {
			curvature *= share
		}
	}
	return curvature, nil
}
