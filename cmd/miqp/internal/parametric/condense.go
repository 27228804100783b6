package parametric

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/model"
)

// condenser eliminates the variables of a horizon that the others determine.
// It writes each quantity as a form: its coefficients on the free variables, on 1, and on the parameters.
type condenser struct {
	base   *model.Model
	units  []*model.Model // the model at each unit vector of the parameters
	free   []int          // the variables that remain
	define map[int]int    // the equality that gives each other variable, unless it is fixed
	forms  *mat.Dense     // of every variable
}

// condense fills in the QP of p, keeping as variables at least those that are named in inputs and not fixed.
func (p *Problem) condense(base *model.Model, units []*model.Model, inputs map[string]bool) error {
	sparse, err := Dense(base)
	if err != nil {
		return err
	}
	c := &condenser{base: base, units: units}
	c.chooseFree(inputs)
	if len(c.free) == 0 {
		return errors.New("the controller has nothing to decide")
	}
	c.substitute()
	c.addObjective(p, sparse)
	for _, j := range c.free {
		v := base.Variables[j]
		p.VariableNames = append(p.VariableNames, v.Name)
		p.Base.Lower, p.Base.Upper = append(p.Base.Lower, v.Lower), append(p.Base.Upper, v.Upper)
	}
	c.addRows(p)
	return nil
}

func (c *condenser) fixed(j int) bool { return c.base.Variables[j].Lower == c.base.Variables[j].Upper }

// chooseFree lets each equality define its last variable, inputs apart. The variables are
// in the order of time, so that is the next state of a row of the dynamics.
func (c *condenser) chooseFree(inputs map[string]bool) {
	c.define = map[int]int{}
	for r, row := range c.base.Rows {
		last := -1
		for _, t := range row.Terms {
			if j := int(t.Var); !c.fixed(j) && !inputs[c.base.VarName(t.Var)] && coefficient(row, j) != 0 {
				last = max(last, j)
			}
		}
		if _, taken := c.define[last]; row.Lower == row.Upper && last >= 0 && !taken {
			c.define[last] = r
		}
	}
	for j := range c.base.Variables {
		if _, defined := c.define[j]; !defined && !c.fixed(j) {
			c.free = append(c.free, j)
		}
	}
}

func coefficient(row model.Row, j int) (sum float64) {
	for _, t := range row.Terms {
		if int(t.Var) == j {
			sum += t.Coef
		}
	}
	return sum
}

func (c *condenser) width() int { return len(c.free) + 1 + len(c.units) }

// datum returns the form of one number of the model. An infinite one does not move.
func (c *condenser) datum(read func(*model.Model) float64) []float64 {
	form, atZero := make([]float64, c.width()), read(c.base)
	form[len(c.free)] = atZero
	for k, unit := range c.units {
		if !math.IsInf(atZero, 0) {
			form[len(c.free)+1+k] = read(unit) - atZero
		}
	}
	return form
}

func (c *condenser) sum(terms []model.Term) []float64 {
	form := make([]float64, c.width())
	for _, t := range terms {
		floats.AddScaled(form, t.Coef, c.forms.RawRowView(int(t.Var)))
	}
	return form
}

func (c *condenser) substitute() {
	c.forms = mat.NewDense(len(c.base.Variables), c.width(), nil)
	for k, j := range c.free {
		c.forms.Set(j, k, 1)
	}
	for j := range c.base.Variables {
		if c.fixed(j) {
			c.forms.SetRow(j, c.datum(func(m *model.Model) float64 { return m.Variables[j].Lower }))
		}
	}
	for j := range c.base.Variables {
		if r, defined := c.define[j]; defined {
			// The variable's own form is still zero, so the sum is that of the other terms.
			form := c.datum(func(m *model.Model) float64 { return m.Rows[r].Lower })
			floats.Sub(form, c.sum(c.base.Rows[r].Terms))
			floats.ScaleTo(c.forms.RawRowView(j), 1/coefficient(c.base.Rows[r], j), form)
		}
	}
}

func (c *condenser) addObjective(p *Problem, sparse daqp.Problem) {
	var gradient, reduced mat.Dense
	gradient.Mul(sparse.H, c.forms)
	for j := range c.base.Variables {
		floats.Add(gradient.RawRowView(j), c.datum(func(m *model.Model) float64 { return m.Variables[j].Cost }))
	}
	n := len(c.free)
	reduced.Mul(c.forms.Slice(0, len(c.base.Variables), 0, n).T(), &gradient)
	var gains [][]float64
	h := mat.NewSymDense(n, nil)
	for i, form := range Rows(&reduced) {
		for j := i; j < n; j++ {
			h.SetSym(i, j, form[j])
		}
		p.Base.F, gains = append(p.Base.F, form[n]), append(gains, form[n+1:])
	}
	p.Base.H, p.Gains.F = h, matrixOf(gains)
}

// addRows states the bounds of the defined variables, and the rows that define none.
func (c *condenser) addRows(p *Problem) {
	n := len(c.free)
	var a, lowerGains, upperGains [][]float64
	add := func(name string, form []float64, lowerOf, upperOf func(*model.Model) float64) {
		lower, upper := c.datum(lowerOf), c.datum(upperOf)
		if math.IsInf(lower[n], -1) && math.IsInf(upper[n], 1) {
			return
		}
		floats.Sub(lower, form)
		floats.Sub(upper, form)
		p.RowNames, a = append(p.RowNames, name), append(a, form[:n])
		p.Base.RowLower, lowerGains = append(p.Base.RowLower, lower[n]), append(lowerGains, lower[n+1:])
		p.Base.RowUpper, upperGains = append(p.Base.RowUpper, upper[n]), append(upperGains, upper[n+1:])
	}
	defining := slices.Collect(maps.Values(c.define))
	for _, j := range slices.Sorted(maps.Keys(c.define)) {
		add(c.base.VarName(model.Var(j)), c.forms.RawRowView(j),
			func(m *model.Model) float64 { return m.Variables[j].Lower }, func(m *model.Model) float64 { return m.Variables[j].Upper })
	}
	for r, row := range c.base.Rows {
		if !slices.Contains(defining, r) {
			add(c.base.RowName(r), c.sum(row.Terms),
				func(m *model.Model) float64 { return m.Rows[r].Lower }, func(m *model.Model) float64 { return m.Rows[r].Upper })
		}
	}
	p.Base.A, p.Gains.RowLower, p.Gains.RowUpper = matrixOf(a), matrixOf(lowerGains), matrixOf(upperGains)
}
