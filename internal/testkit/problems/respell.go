package problems

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/miqp/miqp/model"
)

// Respelled returns a model with the same optimum as m, written as a modelling layer might: the objective and some rows
// act on shifted, scaled and negated copies of the real variables, some bounds are rows, some equalities are two
// inequalities, and the rows are shuffled. A point of m becomes one of it through extend.
func Respelled(m *model.Model, random *rand.Rand) (respelled *model.Model, extend func(x []float64) []float64) {
	r, n := m.Clone(), len(m.Variables)
	// Variable j is (its copy - shift) / scale.
	type copyOf struct {
		copy         model.Var
		scale, shift float64
	}
	copies := make([]copyOf, n)
	for j := range model.Var(n) {
		copies[j] = copyOf{j, 1, 0}
		v := m.Variables[j]
		if v.Kind != model.Continuous || random.IntN(4) == 0 {
			continue
		}
		c := copyOf{r.Continuous("", math.Inf(-1), math.Inf(1)), []float64{1, -1, 4, -0.5}[random.IntN(4)], float64(random.IntN(5)-2) / 8}
		copies[j] = c
		r.AddRow("", c.shift, c.shift, c.copy.Times(1), j.Times(-c.scale))
		if random.IntN(2) == 0 {
			r.AddRow("", v.Lower, v.Upper, j.Times(1))
			r.Variables[j].Lower, r.Variables[j].Upper = math.Inf(-1), math.Inf(1)
		}
	}
	for k, p := range m.Quadratic {
		a, b := copies[p.I], copies[p.J]
		coef := p.Coef / (a.scale * b.scale)
		r.Quadratic[k] = model.Product{I: a.copy, J: b.copy, Coef: coef}
		r.AddCost(-coef*b.shift, a.copy)
		r.AddCost(-coef*a.shift, b.copy)
		r.Constant += coef * a.shift * b.shift
	}
	for i := range r.Rows {
		row := &r.Rows[i]
		for k, t := range row.Terms {
			if i < len(m.Rows) && copies[t.Var].shift == 0 && random.IntN(2) == 0 {
				row.Terms[k] = copies[t.Var].copy.Times(t.Coef / copies[t.Var].scale)
			}
		}
		if row.Lower == row.Upper && row.If == nil && !row.Binary && random.IntN(3) == 0 {
			row.Lower = math.Inf(-1)
			r.AddRow("", row.Upper, math.Inf(1), row.Terms...)
		}
	}
	random.Shuffle(len(r.Rows), func(a, b int) { r.Rows[a], r.Rows[b] = r.Rows[b], r.Rows[a] })
	return r, func(x []float64) []float64 {
		extended := append(slices.Clone(x), make([]float64, len(r.Variables)-n)...)
		for j, c := range copies {
			extended[c.copy] = c.scale*x[j] + c.shift
		}
		return extended
	}
}
