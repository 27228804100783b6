package restate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// storageError is the relative error of an entry that was stored in single precision or to six digits, as by %g, twice over.
// Such errors in n coupled variables move an eigenvalue by about √n times that share of the diagonal.
const storageError = 1e-5

// hessian returns H in the minimised sense, over the variables that are neither fixed nor, if so asked, binary.
func hessian(m *model.Model, withBinaries bool) sparse.Matrix {
	counts := func(j model.Var) bool {
		v := &m.Variables[j]
		return v.Lower != v.Upper && (withBinaries || !isBinary(v))
	}
	return sparse.Symmetric(nil, len(m.Variables), func(visit func(i, j int32, coef float64)) {
		for _, p := range m.Quadratic {
			if counts(p.I) && counts(p.J) {
				visit(int32(p.I), int32(p.J), sense(m)*p.Coef)
			}
		}
	})
}

func sense(m *model.Model) float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

// leastThat returns, to within the given ratio, the least value between from and to that passes. The last must.
func leastThat(from, to, ratio float64, passes func(float64) bool) float64 {
	for to > ratio*from {
		if middle := math.Sqrt(from) * math.Sqrt(to); passes(middle) {
			to = middle
		} else {
			from = middle
		}
	}
	return to
}

// Repair makes the objective convex outside its binaries, if the way in which H was stored can explain why it is not.
// It raises the diagonal of H by a small share, and returns that share, or zero if it changed nothing.
func (r *Restated) Repair(stop engine.Stopper) (share float64) {
	h := hessian(r.Model, false)
	var coupled []int
	for j := range h.Rows() {
		if index, _ := h.Row(j); len(index) > 1 {
			coupled = append(coupled, j)
		}
	}
	passes := func(shift float64) bool { return convexity.Semidefinite(&h, shift, stop) == nil }
	limit := storageError * math.Sqrt(float64(len(coupled)))
	if len(coupled) == 0 || passes(tolerance.Curvature) || !passes(limit) {
		return 0
	}
	const ratio = 1.5
	share = ratio * leastThat(tolerance.Curvature, limit, ratio, passes)
	m, whole := r.edit(), engine.Problem{N: h.Rows(), H: engine.Hessian{Sparse: h}}
	for _, j := range coupled {
		m.AddProduct(sense(m)*share*whole.Diagonal(j)/2, model.Var(j), model.Var(j))
	}
	return share
}

// WrongCurvature returns, to about two digits, the size of the most negative eigenvalue of the minimised
// objective's H: among the variables that are not binary, or if those have none, among all.
func WrongCurvature(m *model.Model, stop engine.Stopper) float64 {
	h := hessian(m, false)
	if convexity.Semidefinite(&h, tolerance.Curvature, stop) == nil {
		h = hessian(m, true)
	}
	largest := tolerance.Vanishing
	for i := range h.Rows() {
		_, row := h.Row(i)
		largest = max(largest, floats.Norm(row, 1))
	}
	const ratio, smallest = 1.01, 1e-20
	return leastThat(smallest*largest, largest, ratio, func(shift float64) bool {
		shifted := sparse.Symmetric(nil, h.Rows(), func(visit func(i, j int32, coef float64)) {
			for i := range int32(h.Rows()) {
				visit(i, i, shift/2)
				index, row := h.Row(int(i))
				for k, j := range index {
					visit(i, j, row[k]/2)
				}
			}
		})
		return convexity.Semidefinite(&shifted, tolerance.Curvature, stop) == nil
	})
}
