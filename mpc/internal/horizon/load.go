package horizon

import (
	"errors"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
)

// ErrNotFinite says that the data of a step make a number of its MIQP infinite or NaN.
var ErrNotFinite = errors.New("the data are not finite, or too large")

// dependence says how the model moves with the timeline.
type dependence struct {
	fixed          []fixing
	costs, entries []number // of the objective and of the rows
}

// fixing is a variable that takes a measured value.
type fixing struct {
	v    model.Var
	cell int
}

type numberKind uint8

const (
	objectiveConstant numberKind = iota
	linearCost                   // of v
	productCost                  // Model.Quadratic[index]
	rowCoefficient               // of v in row index
	rowShift                     // the known part of the sum of row index, so its bounds move the other way
)

// number is one of the model's numbers that is base plus a function of the data.
type number struct {
	kind  numberKind
	index int
	v     model.Var
	base  float64
	polynomial
}

// Target receives the changes to the model. A bnb.Solver is one.
type Target interface {
	SetBounds(v model.Var, lower, upper float64) error
	SetRowBounds(row int, lower, upper float64) error
	SetCoefficient(row int, v model.Var, value float64) error
	SetCost(v model.Var, cost float64) error
	SetProduct(index int, value float64) error
	SetConstant(constant float64) error
}

// Loader keeps a target up to date with the steps.
type Loader struct {
	*Problem
	target Target
	loaded []float64 // what the target has for each number; NaN where that is in doubt
}

// NewLoader returns a loader for a target that has the pattern of p's model.
func (p *Problem) NewLoader(t Target) *Loader {
	return &Loader{Problem: p, target: t, loaded: slices.Repeat([]float64{math.NaN()}, len(p.costs)+len(p.entries))}
}

// Load writes the measured values and the data of a timeline.
func (l *Loader) Load(cells []float64) error {
	for _, f := range l.fixed {
		value := cells[f.cell]
		if l.Model.Variables[f.v].Kind == model.Integer {
			value = math.Round(value)
		}
		if !numeric.Finite(value) {
			return ErrNotFinite
		}
		if err := l.target.SetBounds(f.v, value, value); err != nil {
			return err
		}
	}
	if err := l.load(l.costs, l.loaded, cells); err != nil {
		return err
	}
	return l.load(l.entries, l.loaded[len(l.costs):], cells)
}

func (l *Loader) load(numbers []number, loaded, cells []float64) error {
	for i := range numbers {
		value := numbers[i].base + numbers[i].value(cells)
		if value == loaded[i] {
			continue
		}
		if err := l.set(&numbers[i], value); err != nil {
			return err
		}
		loaded[i] = value
	}
	return nil
}

func (l *Loader) set(n *number, value float64) error {
	if n.kind == rowShift {
		return l.shiftRow(n.index, value)
	}
	switch {
	case !numeric.Finite(value):
		return ErrNotFinite
	case n.kind == rowCoefficient:
		return l.target.SetCoefficient(n.index, n.v, value)
	case n.kind == linearCost:
		return l.target.SetCost(n.v, value)
	case n.kind == productCost:
		return l.target.SetProduct(n.index, value)
	}
	return l.target.SetConstant(value)
}

// shiftRow takes an infinite shift that lifts the row's only limit.
func (l *Loader) shiftRow(r int, shift float64) error {
	lower, upper := l.rows[r].Lower, l.rows[r].Upper
	if numeric.Finite(lower) {
		lower -= shift
	}
	if numeric.Finite(upper) {
		upper -= shift
	}
	if !numeric.UsableBounds(lower, upper) {
		return ErrNotFinite
	}
	return l.target.SetRowBounds(r, lower, upper)
}

// HasMovingMatrices reports whether the data change any coefficient of a row or of a product.
func (p *Problem) HasMovingMatrices() bool {
	inMatrix := func(n number) bool { return n.kind == rowCoefficient || n.kind == productCost }
	return slices.ContainsFunc(p.costs, inMatrix) || slices.ContainsFunc(p.entries, inMatrix)
}

// Instance returns a copy of the model with a timeline loaded.
func (p *Problem) Instance(cells []float64) (*model.Model, error) {
	e := editor{p.Model.Clone()}
	if err := p.NewLoader(e).Load(cells); err != nil {
		return nil, err
	}
	return e.Model, e.Validate()
}

// Typical returns the model with the coefficients that a timeline gives it, if it can. Its bounds stay open, as a set-up needs.
func (p *Problem) Typical(cells []float64) *model.Model {
	m, err := p.Instance(cells)
	if err != nil {
		return p.Model
	}
	copy(m.Variables, p.Model.Variables)
	for r, row := range p.Model.Rows {
		m.Rows[r].Lower, m.Rows[r].Upper = row.Lower, row.Upper
	}
	return m
}

// editor is the Target that changes a model in place.
type editor struct{ *model.Model }

func (e editor) SetBounds(v model.Var, lower, upper float64) error {
	e.Variables[v].Lower, e.Variables[v].Upper = lower, upper
	return nil
}

func (e editor) SetRowBounds(row int, lower, upper float64) error {
	e.Rows[row].Lower, e.Rows[row].Upper = lower, upper
	return nil
}

func (e editor) SetCoefficient(row int, v model.Var, value float64) error {
	terms := e.Rows[row].Terms
	terms[slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == v })].Coef = value
	return nil
}

func (e editor) SetCost(v model.Var, cost float64) error {
	e.Variables[v].Cost = cost
	return nil
}

func (e editor) SetProduct(index int, value float64) error {
	e.Quadratic[index].Coef = value
	return nil
}

func (e editor) SetConstant(constant float64) error {
	e.Constant = constant
	return nil
}

// Store writes the solution x to a timeline.
func (p *Problem) Store(cells, x []float64) { store(p.slots, cells, x) }

func store(slots []slot, cells, x []float64) {
	for _, s := range slots {
		if s.Value {
			cells[s.cell] = x[s.Var] + 0 // turns -0 into 0
		} else {
			cells[s.cell] = 1 - x[s.Var]
		}
	}
}

// Variable returns the variable of a signal that is not a mode at stage k.
func (p *Problem) Variable(signal, k int) model.Var { return p.planned[signal][k].Var }
