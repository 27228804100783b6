package presolve

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// Expand restates semi-continuous variables, special ordered sets and binary rows with new binaries
// and indicator rows, so that the search branches on them directly and no big-M is needed.
// The variables and rows of m keep their numbers. If there is nothing to restate, it returns m itself.
func Expand(m *model.Model) *model.Model {
	if !needsExpansion(m) {
		return m
	}
	e := m.Clone()
	for j, v := range m.Variables {
		if v.Kind.Semi() {
			expandSemi(e, model.Var(j))
		}
	}
	for r, row := range m.Rows {
		if e.Rows[r].Binary = false; row.Binary && row.Lower < row.Upper {
			high := e.Binary("")
			e.AddIndicator(row.Name, model.Condition{Var: high, Value: false}, math.Inf(-1), row.Lower, row.Terms...)
			e.AddIndicator(row.Name, model.Condition{Var: high, Value: true}, row.Upper, math.Inf(1), row.Terms...)
		}
	}
	for _, set := range m.Sets {
		expandSet(e, set)
	}
	e.Sets = nil
	return e
}

func needsExpansion(m *model.Model) bool {
	for j := range m.Variables {
		if m.Variables[j].Kind.Semi() {
			return true
		}
	}
	for r := range m.Rows {
		if m.Rows[r].Binary {
			return true
		}
	}
	return len(m.Sets) > 0
}

// zeroUnless adds a binary without which v is zero.
func zeroUnless(e *model.Model, v model.Var) model.Var {
	on := e.AddVariable(model.Variable{Upper: 1, Kind: model.Integer, Priority: e.Variables[v].Priority})
	e.AddIndicator("", model.Condition{Var: on, Value: false}, 0, 0, v.Times(1))
	return on
}

func expandSemi(e *model.Model, j model.Var) {
	v := &e.Variables[j]
	lower, upper := v.Lower, v.Upper
	v.Lower, v.Upper = min(lower, 0), max(upper, 0)
	if v.Kind == model.SemiInteger {
		v.Kind = model.Integer
	} else {
		v.Kind = model.Continuous
	}
	if lower > 0 || upper < 0 {
		e.AddIndicator("", model.Condition{Var: zeroUnless(e, j), Value: true}, lower, upper, j.Times(1))
	}
}

// expandSet lets one member be nonzero, or for type 2 one of the odd and one of the even places.
// There, a chosen place rules out every place of the other kind but its two neighbours.
func expandSet(e *model.Model, set model.SOS) {
	if len(set.Members) <= set.Type {
		return
	}
	chosen := make([][]model.Term, set.Type)
	for k, v := range set.Members {
		chosen[k%set.Type] = append(chosen[k%set.Type], zeroUnless(e, v).Times(1))
	}
	for _, terms := range chosen {
		e.AddRow(set.Name, math.Inf(-1), 1, terms...)
	}
	if set.Type == 1 {
		return
	}
	even, odd := chosen[0], chosen[1]
	for k, term := range odd {
		e.AddRow(set.Name, math.Inf(-1), 1, slices.Concat([]model.Term{term}, even[:k], even[min(k+2, len(even)):])...)
	}
}

// Linearise replaces each product of a binary with variables that are not binary by a new variable,
// which two indicator rows tie to it. That is the only convex form of such a product when the
// other factor has no curvature of its own. It returns nil if there is no such product.
func Linearise(m *model.Model) *model.Model {
	e := m.Clone()
	e.Quadratic = nil
	factors := make([][]model.Term, len(m.Variables))
	for _, p := range m.Quadratic {
		switch first, second := isBinary(&m.Variables[p.I]), isBinary(&m.Variables[p.J]); {
		case first == second:
			e.Quadratic = append(e.Quadratic, p)
		case first:
			factors[p.I] = append(factors[p.I], p.J.Times(p.Coef))
		default:
			factors[p.J] = append(factors[p.J], p.I.Times(p.Coef))
		}
	}
	if len(e.Quadratic) == len(m.Quadratic) {
		return nil
	}
	for b, terms := range factors {
		if terms != nil {
			addProductVariable(e, model.Var(b), terms)
		}
	}
	return e
}

func addProductVariable(e *model.Model, b model.Var, terms []model.Term) {
	var lower, upper float64
	for _, t := range terms {
		if v := &e.Variables[t.Var]; t.Coef != 0 {
			lower += min(0, t.Coef*v.Lower, t.Coef*v.Upper)
			upper += max(0, t.Coef*v.Lower, t.Coef*v.Upper)
		}
	}
	product := e.AddVariable(model.Variable{Lower: lower, Upper: upper, Cost: 1})
	e.AddIndicator("", model.Condition{Var: b, Value: false}, 0, 0, product.Times(1))
	e.AddIndicator("", model.Condition{Var: b, Value: true}, 0, 0, append(terms, product.Times(-1))...)
}

func isBinary(v *model.Variable) bool { return v.Kind == model.Integer && v.Lower > -1 && v.Upper < 2 }
