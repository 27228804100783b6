package reshape

import (
	"errors"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/condense"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// family is a dense QP plus any multiples of some vanishing terms.
type family struct {
	reduction *presolve.Reduction
	shape     Shape
	terms     []presolve.Vanishing
	stop      engine.Stopper
	treatment equalities

	// The QP is the reduction's, or what is left of it without its equalities.
	condensed *condense.Reduction // or nil
	qp        qp.Matrices
	data      *engine.Data
	constant  float64
	offsets   []float64 // of its constraints, or nil
}

// equalities says what a family does with its equalities.
type equalities uint8

const (
	eliminateIfSound equalities = iota
	eliminateAll
	keepSparse // forms nothing dense, and so serves only to make the QP convex
)

// newFamily reduces m without an addend. It fails with engine.ErrStopped or engine.ErrTooLarge.
func newFamily(m *model.Model, options presolve.Options, treatment equalities) (*family, error) {
	options.Addend, options.Arena = nil, nil
	r := presolve.Reduce(m, &options)
	switch {
	case r == nil:
		return nil, engine.ErrStopped
	case treatment == keepSparse:
		f := &family{reduction: r, stop: options.Stop, treatment: treatment}
		f.addTerms(f.shape.binaries(r, &options))
		return f, nil
	case r.Problem.N > qp.MaxVariables || r.Problem.A.Rows() > qp.MaxRows:
		return nil, engine.ErrTooLarge
	}
	r.Load(options.Lower, options.Upper)
	f := &family{reduction: r, stop: options.Stop, data: &r.Data, constant: r.Objective.Constant}
	var err error
	f.condensed, err = condense.Reduce(&r.Problem, r.Kinds, treatment == eliminateAll, &engine.Setup{Stop: options.Stop})
	if err != nil {
		return nil, err
	}
	p := &r.Problem
	if f.condensed != nil {
		loaded := f.condensed.NewLoaded(nil)
		f.condensed.Load(&loaded, &r.Data)
		p, f.data, f.constant, f.offsets = &f.condensed.Problem, &loaded.Data, f.constant+loaded.Constant, loaded.Offset
	}
	f.qp = qp.Matrices{N: p.N, H: p.DenseHessian(nil), A: p.A}
	f.addTerms(f.shape.binaries(r, &options))
	return f, nil
}

// addTerms passes over a term in a variable that the equalities have left no place.
func (f *family) addTerms(terms []presolve.Vanishing) {
	for _, t := range terms {
		if first, second := f.factors(&t); first.index >= 0 && second.index >= 0 {
			f.terms = append(f.terms, t)
		}
	}
}

// variable returns the model's variable behind variable j of the QP.
func (f *family) variable(j int) model.Var {
	if f.condensed != nil {
		j = f.condensed.Source(j)
	}
	return f.reduction.Variable(j)
}

// factor is one of a term's two factors: a constraint's value plus an offset.
type factor struct {
	index  int
	offset float64
}

func (f *family) factor(j model.Var, root float64) factor {
	column := int(f.reduction.Column[j])
	if f.condensed == nil {
		return factor{column, -root}
	}
	index := int(f.condensed.Index[column])
	if index < 0 {
		return factor{index: -1}
	}
	return factor{index, f.offsets[index] - root}
}

func (f *family) factors(t *presolve.Vanishing) (first, second factor) {
	return f.factor(t.First, t.FirstRoot), f.factor(t.Second, t.SecondRoot)
}

func (f *family) row(index int) ([]int32, []float64) {
	if index < f.qp.N {
		return []int32{int32(index)}, []float64{1}
	}
	return f.qp.A.Row(index - f.qp.N)
}

// at returns the QP's objective for the given multiples of the terms.
func (f *family) at(weights []float64) (m qp.Matrices, linear []float64, constant float64) {
	m, linear, constant = f.qp, slices.Clone(f.data.F), f.constant
	m.H = slices.Clone(m.H)
	padded := kernel.Pad(f.qp.N)
	for k := range f.terms {
		a, b := f.factors(&f.terms[k])
		constant += weights[k] * a.offset * b.offset
		for range 2 {
			aIndex, aValue := f.row(a.index)
			bIndex, bValue := f.row(b.index)
			for p, i := range aIndex {
				scaled := weights[k] * aValue[p]
				linear[i] += scaled * b.offset
				for q, j := range bIndex {
					m.H[int(i)*padded+int(j)] += scaled * bValue[q]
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
		if ofBinary(&f.terms[k]) {
			weights[k] = curvature
		}
	}
	return weights
}

// typicalCoefficient returns the mean size of the objective's coefficients on the binaries, or one.
func (f *family) typicalCoefficient() float64 {
	var sum, count float64
	isBinary := make([]bool, len(f.reduction.Roles))
	for _, t := range f.terms {
		if ofBinary(&t) {
			isBinary[t.First] = true
			sum, count = sum+math.Abs(f.reduction.Model.Variables[t.First].Cost), count+1
		}
	}
	for _, p := range f.reduction.Model.Quadratic {
		if isBinary[p.I] || isBinary[p.J] {
			sum += math.Abs(p.Coef)
		}
	}
	if sum == 0 {
		p := &f.reduction.Problem
		if f.condensed != nil {
			p = &f.condensed.Problem
		}
		for j := range p.N {
			sum += math.Abs(p.Diagonal(j)) / float64(p.N) * count / 100
		}
	}
	if sum == 0 {
		return 1
	}
	return sum / count
}

// checkConvex returns nil if a uniform curvature makes the QP convex.
func (f *family) checkConvex(curvature float64) error {
	if f.treatment == keepSparse {
		r := f.reduction
		h := sparse.Symmetric(nil, r.Problem.N, func(visit func(i, j int32, coef float64)) {
			for i := range r.Problem.N {
				r.Problem.EachHessianEntry(i, func(j int, value float64) { visit(int32(i), int32(j), value/2) })
			}
			for _, t := range f.terms {
				visit(r.Column[t.First], r.Column[t.Second], curvature)
			}
		})
		return convexity.Semidefinite(&h, 0, f.stop)
	}
	m, _, _ := f.at(f.uniform(curvature))
	return convexity.DenseSemidefinite(nil, m.H, m.N, tolerance.Curvature, f.stop)
}

// leastConvex returns a uniform curvature that makes the QP convex, within a quarter of the least that does.
func (f *family) leastConvex() (curvature float64, err error) {
	const first, last = 1.0 / 256, 1 << 16 // as multiples of the typical coefficient
	typical := f.typicalCoefficient()
	for curvature = first * typical; ; curvature *= 4 {
		err = f.checkConvex(curvature)
		if err == nil {
			break
		}
		if errors.Is(err, engine.ErrStopped) || len(f.terms) == 0 || curvature >= last*typical {
			return 0, err
		}
	}
	for _, share := range [...]float64{0.5, 0.7, 0.85} {
		if curvature > first*typical && f.checkConvex(share*curvature) == nil {
			curvature *= share
		}
	}
	return curvature, nil
}
