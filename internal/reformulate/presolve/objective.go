package presolve

import (
	"math"

	"github.com/miqp/miqp/model"
)

// gradient sets r.work to the gradient of the minimised objective at x, and r.size to the size of
// its terms. The caller clears both. A product of a switch with itself counts as linear.
func (r *Reduction) gradient(x []float64) {
	for j := range r.work {
		r.work[j] = r.Sense * r.Model.Variables[j].Cost
		r.size[j] = math.Abs(r.work[j])
	}
	for _, t := range r.Addend.Linear {
		r.work[t.Var] += t.Coef
	}
	if r.hasOffsets || r.HasSwitches() {
		r.addProductGradients(r.Model.Quadratic, r.Sense, x)
		r.addProductGradients(r.Addend.Products, 1, x)
	}
}

func (r *Reduction) addProductGradients(products []model.Product, sense float64, x []float64) {
	g, size := r.work, r.size
	for _, p := range products {
		xi, xj := x[p.I], x[p.J]
		if xi == 0 && xj == 0 {
			if p.I == p.J && r.Roles[p.I] == Switch {
				g[p.I] += sense * p.Coef
			}
			continue
		}
		toI, toJ := sense*p.Coef*xj, sense*p.Coef*xi
		g[p.I] += toI
		g[p.J] += toJ
		size[p.I] += math.Abs(toI)
		size[p.J] += math.Abs(toJ)
	}
}

// loadObjective computes the linear term, the constant and the switches' costs.
func (r *Reduction) loadObjective() {
	r.gradient(r.origin)
	g, size := r.work, r.size
	r.Constant = r.Sense*r.Model.Constant + r.Addend.Constant
	for j, offset := range r.origin {
		if r.Roles[j] == Switch {
			r.SwitchCost[j] = g[j]
		}
		r.Constant += offset * (g[j] + r.Sense*r.Model.Variables[j].Cost) / 2
	}
	for _, t := range r.Addend.Linear {
		r.Constant += r.origin[t.Var] * t.Coef / 2
	}
	for _, p := range r.equalities.pivots {
		if size[p.variable] == 0 && g[p.variable] == 0 {
			continue
		}
		index, value := r.expressions.Row(r.equalities.position[p.variable])
		for k, j := range index {
			g[r.kept[j]] += value[k] * g[p.variable]
			size[r.kept[j]] += math.Abs(value[k]) * size[p.variable]
		}
	}
	for j, variable := range r.kept {
		// A slope that is only noise would make a flat direction unbounded.
		if r.F[j] = g[variable]; math.Abs(r.F[j]) <= cancelled*size[variable] {
			r.F[j] = 0
		}
	}
	clear(g)
	clear(size)
}
