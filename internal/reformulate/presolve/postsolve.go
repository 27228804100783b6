package presolve

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/model"
)

// Postsolve writes into x every variable but the gates, given the QP's variables.
func (r *Reduction) Postsolve(x, z []float64) {
	for j, column := range r.Column {
		if column >= 0 {
			x[j] = z[column]
		} else if r.Roles[j] == Fixed {
			x[j] = r.origin[j]
		}
	}
}

// Duals maps the multipliers of a model without integers at its optimum x to the rates at which its
// objective changes with the bounds of its rows and variables. It overwrites scratch,
// which has an entry for each constraint of the QP.
func (r *Reduction) Duals(rowDuals, reducedCosts, x []float64, multipliers []engine.Multiplier, scratch []float64) {
	clear(scratch)
	for _, m := range multipliers {
		scratch[m.Index] += m.Value
	}
	for column, j := range r.kept {
		v := &r.Model.Variables[j]
		reducedCosts[j] = r.claim(&Image{Index: int32(column), Scale: 1}, v.Lower, v.Upper, scratch)
	}
	for i := range r.Rows {
		im, row := &r.Rows[i], &r.Model.Rows[i]
		if !im.InQP() || scratch[im.Index] == 0 {
			continue
		}
		var known offset
		if im.hasFixed {
			r.addFixed(&known, i)
		}
		from, to := im.interval(row.Lower, row.Upper, &known)
		rowDuals[i] = r.claim(im, from, to, scratch)
	}
	if r.Problem.N < len(r.Roles) {
		r.fixedDuals(rowDuals, reducedCosts, x)
	}
}

// claim takes a constraint's multiplier, in the model's sense, if the given bounds are the ones that it acts on.
func (r *Reduction) claim(im *Image, from, to float64, multipliers []float64) float64 {
	multiplier := multipliers[im.Index]
	if multiplier == 0 || (multiplier > 0 && to > r.Data.Upper[im.Index]) || (multiplier < 0 && from < r.Data.Lower[im.Index]) {
		return 0
	}
	multipliers[im.Index] = 0
	return -r.Objective.Sense * multiplier / im.Scale
}

// fixedDuals gives the fixed variables the reduced costs that balance the gradient.
func (r *Reduction) fixedDuals(rowDuals, reducedCosts, x []float64) {
	add := func(j model.Var, term float64) {
		if r.Roles[j] == Fixed {
			reducedCosts[j] += term
		}
	}
	for j := range r.Roles {
		add(model.Var(j), r.Model.Variables[j].Cost)
	}
	for _, k := range r.Objective.outside {
		p := r.Model.Quadratic[k]
		add(p.I, p.Coef*x[p.J])
		add(p.J, p.Coef*x[p.I])
	}
	for i, dual := range rowDuals {
		if dual != 0 && r.Rows[i].hasFixed {
			for _, t := range r.Model.Rows[i].Terms {
				add(t.Var, -dual*t.Coef)
			}
		}
	}
}
