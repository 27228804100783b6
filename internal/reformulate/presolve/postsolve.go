package presolve

import (
	"github.com/miqp/miqp/internal/qp"
)

// Postsolve writes into x every variable but the switches, given the QP's variables.
func (r *Reduction) Postsolve(x, z []float64) {
	for j, role := range r.Roles {
		switch role {
		case Kept:
			x[j] = z[r.Variables[j].Index]
		case Eliminated:
			x[j] = r.origin[j] + r.expressions.Dot(r.equalities.position[j], z)
		case Fixed:
			x[j] = r.origin[j]
		default:
		}
	}
}

// Duals maps the multipliers of a model without integers at its optimum x to the rates at which its
// objective changes with the bounds of its rows and variables. It overwrites scratch,
// which has an entry for each constraint of the QP.
func (r *Reduction) Duals(rowDuals, reducedCosts, x []float64, multipliers []qp.Multiplier, scratch []float64) {
	clear(scratch)
	for _, m := range multipliers {
		scratch[m.Index] += m.Value
	}
	for j := range r.Variables {
		v := &r.Model.Variables[j]
		reducedCosts[j] = r.claim(&r.Variables[j], v.Lower, v.Upper, scratch)
	}
	for i := range r.Rows {
		row := &r.Model.Rows[i]
		rowDuals[i] = r.claim(&r.Rows[i], row.Lower, row.Upper, scratch)
	}
	if r.hasOffsets {
		r.eliminatedDuals(rowDuals, reducedCosts, x)
	}
	if r.Sense < 0 {
		for _, duals := range [...][]float64{rowDuals, reducedCosts} {
			for k, v := range duals {
				duals[k] = 0 - v
			}
		}
	}
}

// claim takes a constraint's multiplier, if the given bounds are the ones that it acts on.
func (r *Reduction) claim(im *Image, lower, upper float64, multipliers []float64) float64 {
	if !im.InQP() || multipliers[im.Index] == 0 {
		return 0
	}
	from, to := im.Interval(lower, upper)
	multiplier := multipliers[im.Index]
	if (multiplier > 0 && to > r.Upper[im.Index]) || (multiplier < 0 && from < r.Lower[im.Index]) {
		return 0
	}
	multipliers[im.Index] = 0
	return -multiplier / im.Scale
}

// eliminatedDuals gives the equalities and fixed variables the duals that balance the gradient.
func (r *Reduction) eliminatedDuals(rowDuals, reducedCosts, x []float64) {
	r.gradient(x)
	rest, e := r.work, &r.equalities
	subtract := func(row int) {
		if dual := rowDuals[row]; dual != 0 {
			for _, t := range r.Model.Rows[row].Terms {
				rest[t.Var] -= dual * t.Coef
			}
		}
	}
	for i := range rowDuals {
		subtract(i)
	}
	// Solve U'w = rest on the pivot columns, then L'y = w. The fixed columns are in neither factor.
	for k, p := range e.pivots {
		e.rhs[k] = (rest[p.variable] - reducedCosts[p.variable]) / p.value
		e.upper.AddScaled(rest, k, -e.rhs[k])
	}
	for k := len(e.pivots) - 1; k >= 0; k-- {
		rowDuals[e.pivots[k].row] = e.rhs[k]
		e.lower.AddScaled(e.rhs, k, -e.rhs[k])
		subtract(e.pivots[k].row)
	}
	for j, role := range r.Roles {
		if role == Fixed {
			reducedCosts[j] = rest[j]
		}
	}
	clear(r.work)
	clear(r.size)
}
