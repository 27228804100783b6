package problems

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/miqp/miqp/model"
)

// Rewrite is a named way to state a model differently, with exactly the same optimal value.
type Rewrite struct {
	Name   string
	change func(*builder)
}

// Rewrites returns them all.
func Rewrites() []Rewrite {
	return []Rewrite{
		{"permute", (*builder).permute},
		{"scale-rows", func(b *builder) { b.scaleRows(-3, 10) }},
		{"scale-columns", func(b *builder) { b.scaleColumns(-5, 5) }},
		{"repeat-rows", (*builder).repeatRows},
		{"split-terms", (*builder).splitTerms},
	}
}

// Of generates rewritten copies of m.
func (r Rewrite) Of(m *model.Model) *rapid.Generator[*model.Model] {
	return rapid.Custom(func(t *rapid.T) *model.Model {
		b := &builder{Model: m.Clone(), t: t}
		b.sign() // rapid insists on a draw, and a model without rows may need none
		r.change(b)
		return b.Model
	})
}

// Without returns a copy of m from which v and every mention of it are gone.
func Without(m *model.Model, v model.Var) *model.Model {
	m = m.Clone()
	m.Variables = slices.Delete(m.Variables, int(v), int(v)+1)
	m.Quadratic = slices.DeleteFunc(m.Quadratic, func(p model.Product) bool { return p.I == v || p.J == v })
	m.Rows = slices.DeleteFunc(m.Rows, func(row model.Row) bool { return row.If != nil && row.If.Var == v })
	for r := range m.Rows {
		m.Rows[r].Terms = slices.DeleteFunc(m.Rows[r].Terms, func(t model.Term) bool { return t.Var == v })
	}
	for s := range m.Sets {
		m.Sets[s].Members = slices.DeleteFunc(m.Sets[s].Members, func(member model.Var) bool { return member == v })
	}
	renumber(m, func(other model.Var) model.Var {
		if other > v {
			return other - 1
		}
		return other
	})
	return m
}

// renumber changes every mention of a variable, and leaves m.Variables to the caller.
func renumber(m *model.Model, to func(model.Var) model.Var) {
	for k, p := range m.Quadratic {
		m.Quadratic[k].I, m.Quadratic[k].J = to(p.I), to(p.J)
	}
	for _, row := range m.Rows {
		for k, t := range row.Terms {
			row.Terms[k].Var = to(t.Var)
		}
		if row.If != nil {
			row.If.Var = to(row.If.Var)
		}
	}
	for _, set := range m.Sets {
		for k, v := range set.Members {
			set.Members[k] = to(v)
		}
	}
}

func (b *builder) permute() {
	to := rapid.Permutation(b.all()).Draw(b.t, "columns")
	for j, v := range slices.Clone(b.Variables) {
		b.Variables[to[j]] = v
	}
	renumber(b.Model, func(v model.Var) model.Var { return to[v] })
	b.Rows = rapid.Permutation(b.Rows).Draw(b.t, "rows")
}

func (b *builder) scaleRows(least, most int) {
	for r := range b.Rows {
		row, factor := &b.Rows[r], b.sign()*b.powerOfTwo(least, most)
		row.Terms, row.Lower, row.Upper = scaled(row.Terms, factor), row.Lower*factor, row.Upper*factor
		if factor < 0 {
			row.Lower, row.Upper = row.Upper, row.Lower
		}
	}
}

// scaleColumns changes the unit of each variable that is not integral.
func (b *builder) scaleColumns(least, most int) {
	units := make([]float64, len(b.Variables))
	for j := range b.Variables {
		v := &b.Variables[j]
		units[j] = 1
		if !v.Kind.Integral() {
			units[j] = b.sign() * b.powerOfTwo(least, most)
		}
		v.Lower, v.Upper, v.Cost = v.Lower/units[j], v.Upper/units[j], v.Cost*units[j]
		if units[j] < 0 {
			v.Lower, v.Upper = v.Upper, v.Lower
		}
	}
	for k, p := range b.Quadratic {
		b.Quadratic[k].Coef *= units[p.I] * units[p.J]
	}
	for _, row := range b.Rows {
		for k, t := range row.Terms {
			row.Terms[k].Coef *= units[t.Var]
		}
	}
}

func (b *builder) scaleObjective(factor float64) {
	b.Constant *= factor
	for j := range b.Variables {
		b.Variables[j].Cost *= factor
	}
	for k := range b.Quadratic {
		b.Quadratic[k].Coef *= factor
	}
}

func (b *builder) negate() {
	b.scaleObjective(-1)
	b.Maximize = !b.Maximize
}

func (b *builder) repeatRows() {
	for _, row := range b.Clone().Rows {
		if b.oneIn(2) {
			b.Rows = append(b.Rows, row)
		}
	}
}

// splitTerms states some terms and products as two halves, the second product with its factors swapped.
func (b *builder) splitTerms() {
	for k, p := range b.Quadratic {
		if b.oneIn(2) {
			b.Quadratic[k].Coef /= 2
			b.AddProduct(p.Coef/2, p.J, p.I)
		}
	}
	for r := range b.Rows {
		if row := &b.Rows[r]; len(row.Terms) > 0 {
			row.Terms[0].Coef /= 2
			row.Terms = append(row.Terms, row.Terms[0])
		}
	}
}
