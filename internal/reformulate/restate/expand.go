package restate

import (
	"math"

	"github.com/miqp/miqp/model"
)

// Expand restates semi-continuous variables, special ordered sets and binary rows with new binaries
// and indicator rows, so that the search branches on them directly and no big-M is needed.
func (r *Restated) Expand() {
	m := r.Model
	for j := range m.Variables {
		if m.Variables[j].Kind.Semi() {
			r.expandSemi(model.Var(j))
		}
	}
	for i := range m.Rows {
		if m.Rows[i].Binary {
			r.expandBinaryRow(i)
		}
	}
	for _, set := range m.Sets {
		r.chain(set.Members, set.Type)
		r.edit().Sets = nil
	}
	r.FromBounds = r.FromBounds || r.copied
}

// zeroUnless adds a binary without which v is zero.
func (r *Restated) zeroUnless(v model.Var) model.Var {
	on := r.defineBinary(r.Model.Variables[v].Priority, func(x []float64) bool { return x[v] != 0 })
	r.Model.AddIndicator("", model.Condition{Var: on, Value: false}, 0, 0, v.Times(1))
	return on
}

func (r *Restated) expandSemi(j model.Var) {
	v := &r.edit().Variables[j]
	lower, upper := v.Lower, v.Upper
	v.Lower, v.Upper = min(lower, 0), max(upper, 0)
	if v.Kind == model.SemiInteger {
		v.Kind = model.Integer
	} else {
		v.Kind = model.Continuous
	}
	if lower > 0 || upper < 0 {
		on := r.zeroUnless(j)
		r.Model.AddIndicator("", model.Condition{Var: on, Value: true}, lower, upper, j.Times(1))
	}
}

func (r *Restated) expandBinaryRow(i int) {
	m := r.edit()
	m.Rows[i].Binary = false
	row := m.Rows[i]
	if row.Lower >= row.Upper {
		return
	}
	high := r.defineBinary(0, func(x []float64) bool { return sumOf(row.Terms, x) > row.Lower/2+row.Upper/2 })
	m.AddIndicator(row.Name, model.Condition{Var: high, Value: false}, math.Inf(-1), row.Lower, row.Terms...)
	m.AddIndicator(row.Name, model.Condition{Var: high, Value: true}, row.Upper, math.Inf(1), row.Terms...)
}
