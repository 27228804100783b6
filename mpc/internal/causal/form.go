package causal

import (
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/stage"
)

// Of returns the form that is one cell.
func Of(cell int) Form { return Form{Terms: []Term{{Cell: cell, Coef: 1}}} }

// At returns an expression at stage k. Factors that are the same at every step are multiplied out.
func (c *Problem) At(a stage.Affine, k int) Form {
	f := Form{Constant: a.Constant}
	for _, t := range a.Terms {
		term := Term{c.System.Cell(t.Symbol, k), c.System.Cell(t.By, k), t.Coef}
		if value := c.lasting[term.By]; !math.IsNaN(value) {
			term.By, term.Coef = 0, term.Coef*value
		}
		if value := c.lasting[term.Cell]; !math.IsNaN(value) {
			f.Constant += term.Coef * value
			continue
		}
		f.Add(term)
	}
	return f
}

// Add merges a term into a form that shares its terms with no other.
func (f *Form) Add(t Term) {
	if at := slices.IndexFunc(f.Terms, func(u Term) bool { return u.Cell == t.Cell && u.By == t.By }); at >= 0 {
		f.Terms[at].Coef += t.Coef
	} else {
		f.Terms = append(f.Terms, t)
	}
}

// Last returns the last variable of a form, or None.
func (c *Problem) Last(f Form) int {
	last := None
	for _, t := range f.Terms {
		if t.Coef != 0 {
			last = max(last, c.index[t.Cell])
		}
	}
	return last
}

// Split returns the part of a form that has no variables, and an interval that their limits keep the rest within.
func (c *Problem) Split(f Form) (known Form, rest stage.Interval) {
	known.Constant = f.Constant
	for _, t := range f.Terms {
		if !c.IsVariable(t.Cell) {
			known.Terms = append(known.Terms, t)
			continue
		}
		term := c.Variables[c.index[t.Cell]].Limits.Times(stage.Interval{Min: t.Coef, Max: t.Coef}).Times(c.SignalOf(t.By).Range)
		rest.Min, rest.Max = rest.Min+term.Min, rest.Max+term.Max
	}
	return known, rest
}

// Moves reports whether the data of a step change the coefficient of one of the form's variables.
func (c *Problem) Moves(f Form) bool {
	return slices.ContainsFunc(f.Terms, func(t Term) bool { return t.By != 0 && c.IsVariable(t.Cell) })
}

// IsQuadratic reports whether both factors of a cost have variables.
func (c *Problem) IsQuadratic(cost Cost) bool {
	return c.Last(cost.Left) != None && c.Last(cost.Right) != None
}

// Curves reports whether a cost is quadratic, with the same second derivatives at every step.
func (c *Problem) Curves(cost Cost) bool {
	return c.IsQuadratic(cost) && len(cost.Weight.Terms) == 0 && !c.Moves(cost.Left) && !c.Moves(cost.Right)
}

// Coefficient returns that of a cell, or zero if the cell is absent or data change its coefficient.
func (f Form) Coefficient(cell int) (coef float64) {
	for _, t := range f.Terms {
		switch {
		case t.Cell != cell:
		case t.By != 0:
			return 0
		default:
			coef = t.Coef
		}
	}
	return coef
}

// SolvedFor returns what a cell must be for the form to have a value. Its [Form.Coefficient] must not be zero.
func (f Form) SolvedFor(cell int, value float64) Form {
	coef := f.Coefficient(cell)
	solved := Form{Constant: (value - f.Constant) / coef}
	for _, t := range f.Terms {
		if t.Cell != cell {
			solved.Terms = append(solved.Terms, Term{t.Cell, t.By, -t.Coef / coef})
		}
	}
	return solved
}

// Value returns that of the form for the cells of a timeline.
func (f Form) Value(cells []float64) float64 {
	sum := f.Constant
	for _, t := range f.Terms {
		sum += t.Coef * cells[t.By] * cells[t.Cell]
	}
	return sum
}

// Equal reports whether two forms have the same terms in the same order.
func (f Form) Equal(g Form) bool { return f.Constant == g.Constant && slices.Equal(f.Terms, g.Terms) }
