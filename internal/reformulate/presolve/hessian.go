package presolve

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
)

// buildHessian forms Z'HZ, where Z gives the model's variables in terms of the QP's.
func (r *Reduction) buildHessian(options *Options) bool {
	padded := kernel.Pad(r.N)
	r.H = arena.Make[float64](r.arena, padded*padded)
	var mixed []float64 // for each eliminated variable, the row with which it is multiplied
	if r.Eliminates() {
		mixed = arena.Make[float64](r.arena, len(r.equalities.pivots)*padded)
	}
	r.addProducts(r.Model.Quadratic, r.Sense, mixed)
	r.addProducts(r.Addend.Products, 1, mixed)
	if !r.Eliminates() {
		return true
	}
	// Until the last step H is kept as one half of a sum with its transpose.
	kernel.Scale(r.H, 0.5)
	for k := range r.expressions.Rows() {
		if k%16 == 0 && options.stopped() {
			return false
		}
		row := mixed[k*padded:][:padded]
		if numeric.AllZero(row) {
			continue
		}
		index, value := r.expressions.Row(k)
		for at, j := range index {
			coef := [1]float64{-value[at]}
			kernel.SubtractRows(r.H[int(j)*padded:][:padded], row, 0, coef[:], 0, 1, 1)
		}
	}
	for i := range r.N {
		for j := range i + 1 {
			sum := r.H[i*padded+j] + r.H[j*padded+i]
			r.H[i*padded+j], r.H[j*padded+i] = sum, sum
		}
	}
	r.flushHessianNoise()
	return true
}

func (r *Reduction) addProducts(products []model.Product, sense float64, mixed []float64) {
	padded, h, roles, images := kernel.Pad(r.N), r.H, r.Roles, r.Variables
	if r.N == len(roles) {
		for _, p := range products {
			h[int(p.I)*padded+int(p.J)] += sense * p.Coef
			h[int(p.J)*padded+int(p.I)] += sense * p.Coef
		}
		return
	}
	for _, p := range products {
		coef := sense * p.Coef
		if roles[p.I] == Kept && roles[p.J] == Kept {
			i, j := images[p.I].Index, images[p.J].Index
			h[i*padded+j] += coef
			h[j*padded+i] += coef
			continue
		}
		if roles[p.I] != Eliminated {
			p.I, p.J = p.J, p.I
		}
		if roles[p.I] != Eliminated {
			continue
		}
		row := mixed[r.equalities.position[p.I]*padded:][:padded]
		switch roles[p.J] {
		case Kept:
			row[images[p.J].Index] += coef
		case Eliminated:
			r.expressions.AddScaled(row, r.equalities.position[p.J], coef)
		default:
		}
	}
}

// flushHessianNoise zeroes the rows of H in which everything has cancelled, so that they are exactly flat.
func (r *Reduction) flushHessianNoise() {
	roots, padded := r.work, kernel.Pad(r.N)
	for _, products := range [...][]model.Product{r.Model.Quadratic, r.Addend.Products} {
		for _, p := range products {
			if p.I == p.J {
				roots[p.I] += 2 * math.Abs(p.Coef)
			}
		}
	}
	// A product too large for a convex pair has a size of its own.
	extra := r.size
	for _, p := range r.Model.Quadratic {
		if p.I != p.J && p.Coef*p.Coef > 2*roots[p.I]*roots[p.J] {
			extra[p.I], extra[p.J] = extra[p.I]+math.Abs(p.Coef), extra[p.J]+math.Abs(p.Coef)
		}
	}
	for j, v := range extra {
		roots[j], extra[j] = roots[j]+v, 0
	}
	reach := r.size[:r.N]
	for j, curvature := range roots {
		switch r.Roles[j] {
		case Kept:
			reach[r.Variables[j].Index] += math.Sqrt(curvature)
		case Eliminated:
			index, value := r.expressions.Row(r.equalities.position[j])
			for k, i := range index {
				reach[i] += math.Abs(value[k]) * math.Sqrt(curvature)
			}
		default:
		}
	}
	for i := range r.N {
		row, noise := r.H[i*padded:][:r.N], true
		for j := 0; j < r.N && noise; j++ {
			noise = math.Abs(row[j]) <= cancelled*reach[i]*reach[j]
		}
		for j := 0; j < r.N && noise; j++ {
			row[j], r.H[j*padded+i] = 0, 0
		}
	}
	clear(roots)
	clear(reach)
}
