package presolve

import (
	"slices"

	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/model"
)

// denseAdvantage is how many entries of a dense H cost as much to multiply as one product of a sparse one.
const denseAdvantage = 24

// buildHessian gives H the form in which it is cheaper to multiply.
func (r *Reduction) buildHessian() {
	n, products := r.Problem.N, len(r.Model.Quadratic)+len(r.Objective.addend)
	if n <= qp.MaxVariables && denseAdvantage*products >= n*n && products > n {
		r.Problem.H.Dense = r.denseHessian()
	} else {
		r.Problem.H.Sparse = r.sparseHessian()
	}
	if o := &r.Objective; len(o.outside)+len(o.addend) > 0 {
		o.linearError = arena.Make[float64](r.arena, n)
	}
}

// eachProduct visits the objective's products of two variables of the QP.
func (r *Reduction) eachProduct(visit func(i, j int32, coef float64)) {
	columns, sense := r.Column, r.Objective.Sense
	for _, p := range r.Model.Quadratic {
		if i, j := columns[p.I], columns[p.J]; i|j >= 0 {
			visit(i, j, sense*p.Coef)
		}
	}
	for _, t := range r.Objective.addend {
		if i, j := columns[t.First], columns[t.Second]; i|j >= 0 {
			visit(i, j, t.Weight)
		}
	}
}

func (r *Reduction) denseHessian() []float64 {
	padded := kernel.Pad(r.Problem.N)
	h := arena.Make[float64](r.arena, padded*padded)
	r.Objective.outside = addProducts(h, padded, r.Model.Quadratic, r.Column, r.Objective.outside)
	// So far each square is there once, and nothing has the objective's sense.
	for j := range r.Problem.N {
		h[j*padded+j] *= 2
	}
	if r.Objective.Sense < 0 {
		for k, v := range h {
			h[k] = 0 - v
		}
	}
	columns := r.Column
	for _, t := range r.Objective.addend {
		if i, j := int(columns[t.First]), int(columns[t.Second]); i|j >= 0 {
			h[i*padded+j] += t.Weight
			h[j*padded+i] += t.Weight
		}
	}
	return h
}

// addProducts adds each product to both triangles of h, or its number to outside, which must have room.
// This loop is a good part of a small problem's set-up, so it does without eachProduct.
func addProducts(h []float64, padded int, products []model.Product, columns, outside []int32) []int32 {
	outside, count := outside[:cap(outside)], 0
	for k := range products {
		p := &products[k]
		if i, j := int(columns[p.I]), int(columns[p.J]); i|j >= 0 {
			sum := h[i*padded+j] + p.Coef
			h[i*padded+j], h[j*padded+i] = sum, sum
		} else {
			outside[count] = int32(k)
			count++
		}
	}
	return outside[:count]
}

func (r *Reduction) sparseHessian() sparse.Matrix {
	for k := 0; r.Problem.N < len(r.Roles) && k < len(r.Model.Quadratic); k++ {
		if p := &r.Model.Quadratic[k]; r.Column[p.I]|r.Column[p.J] < 0 {
			r.Objective.outside = append(r.Objective.outside, int32(k))
		}
	}
	return sparse.Symmetric(r.arena, r.Problem.N, r.eachProduct)
}

// AddToSquares gives a reduction that has no addend one whose terms are each about a single variable of the QP.
// H must have an entry on the diagonal for each, and keep it.
func (r *Reduction) AddToSquares(addend []Vanishing) {
	r.Objective.addend = addend
	if len(addend) > 0 && r.Objective.linearError == nil {
		r.Objective.linearError = arena.Make[float64](r.arena, r.Problem.N)
	}
	for _, t := range addend {
		j := r.Column[t.First]
		if dense := r.Problem.H.Dense; dense != nil {
			dense[int(j)*(kernel.Pad(r.Problem.N)+1)] += 2 * t.Weight
			continue
		}
		index, value := r.Problem.H.Sparse.Row(int(j))
		value[slices.Index(index, j)] += 2 * t.Weight
	}
}
