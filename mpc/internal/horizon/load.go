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

// DataMap gives the numbers of the model that change from step to step, as functions of the cells of a timeline.
type DataMap struct {
	Fixings        []Fixing
	Costs, Entries []Number // of the objective and of the rows
}

// Fixing is a variable that takes a measured value.
type Fixing struct {
	Var  model.Var
	Cell int
}

// NumberKind says where a number stands in the model.
type NumberKind uint8

// The kinds of number.
const (
	ObjectiveConstant NumberKind = iota
	LinearCost                   // of Var
	ProductCost                  // Model.Quadratic[Index]
	RowCoefficient               // of Var in row Index
	RowShift                     // the known part of the sum of row Index, so its bounds move the other way
)

// Number is one of the model's numbers that is Base plus a function of the data.
type Number struct {
	Kind  NumberKind
	Index int
	Var   model.Var
	Base  float64
	Polynomial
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
	target  Target
	loaded  []float64 // what the target has for each number; NaN where that is in doubt
	origin  *Origin
	centred *centred // nil while the origin is zero
}

// NewLoader returns a loader for a target that has the pattern of p's model. The origin may be nil.
func (p *Problem) NewLoader(t Target, origin *Origin) *Loader {
	return &Loader{Problem: p, target: t, origin: origin, loaded: slices.Repeat([]float64{math.NaN()}, len(p.Costs)+len(p.Entries))}
}

// Load writes the measured values and the data of a timeline.
func (l *Loader) Load(cells []float64) error {
	if moves := l.origin.Moves(); moves > 0 && (l.centred == nil || l.centred.moves != moves) {
		if err := l.recentre(); err != nil {
			return err
		}
	}
	for _, f := range l.Fixings {
		value := cells[f.Cell]
		if l.centred != nil {
			value -= l.centred.offsets[f.Var]
		}
		if l.Model.Variables[f.Var].Kind == model.Integer {
			value = math.Round(value)
		}
		if !numeric.Finite(value) {
			return ErrNotFinite
		}
		if err := l.target.SetBounds(f.Var, value, value); err != nil {
			return err
		}
	}
	if err := l.load(l.Costs, l.loaded, cells); err != nil {
		return err
	}
	if err := l.load(l.Entries, l.loaded[len(l.Costs):], cells); err != nil || l.centred == nil {
		return err
	}
	if err := l.loadCentredCosts(cells); err != nil {
		return err
	}
	return l.loadCentredRows(cells)
}

func (l *Loader) load(numbers []Number, loaded, cells []float64) error {
	for i := range numbers {
		if l.centred != nil && l.dependsOnOrigin(&numbers[i]) {
			continue
		}
		value := numbers[i].Base + numbers[i].Value(cells)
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

func (l *Loader) set(n *Number, value float64) error {
	if n.Kind == RowShift {
		return l.shiftRow(n.Index, value)
	}
	switch {
	case !numeric.Finite(value):
		return ErrNotFinite
	case n.Kind == RowCoefficient:
		return l.target.SetCoefficient(n.Index, n.Var, value)
	case n.Kind == LinearCost:
		return l.target.SetCost(n.Var, value)
	case n.Kind == ProductCost:
		return l.target.SetProduct(n.Index, value)
	}
	return l.target.SetConstant(value)
}

// shiftRow takes an infinite shift that lifts the row's only limit.
func (l *Loader) shiftRow(r int, shift float64) error {
	lower, upper := l.Rows[r].Lower, l.Rows[r].Upper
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
	inMatrix := func(n Number) bool { return n.Kind == RowCoefficient || n.Kind == ProductCost }
	return slices.ContainsFunc(p.Costs, inMatrix) || slices.ContainsFunc(p.Entries, inMatrix)
}

// Instance returns a copy of the model with a timeline loaded.
func (p *Problem) Instance(cells []float64) (*model.Model, error) {
	e := editor{p.Model.Clone()}
	if err := p.NewLoader(e, nil).Load(cells); err != nil {
		return nil, err
	}
	return e.Model, e.Validate()
}

// ForSetUp returns the model from which to make a solver. It has the coefficients that a timeline gives it, if there
// is one, and the bounds for an origin. What the steps will fix or shift stays open.
func (p *Problem) ForSetUp(cells []float64, origin *Origin) *model.Model {
	if cells == nil || !p.HasMovingMatrices() && origin.Moves() == 0 {
		return p.Model
	}
	m := p.Model.Clone()
	if p.NewLoader(editor{m}, origin).Load(cells) != nil || m.Validate() != nil {
		return p.Model
	}
	for i, variable := range p.Model.Variables {
		if offset := origin.Of(p.Places[i].Signal); variable.Kind == model.Integer || !p.IsMeasured(model.Var(i)) {
			variable.Lower, variable.Upper = variable.Lower-offset, variable.Upper-offset
		}
		m.Variables[i] = variable
	}
	for r := 0; r < len(m.Rows) && origin.Moves() == 0; r++ {
		m.Rows[r].Lower, m.Rows[r].Upper = p.Model.Rows[r].Lower, p.Model.Rows[r].Upper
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
func (p *Problem) Store(cells, x []float64) { store(p.Slots, cells, x) }

func store(slots []Slot, cells, x []float64) {
	for _, s := range slots {
		if s.Value {
			cells[s.Cell] = x[s.Var] + 0 // turns -0 into 0
		} else {
			cells[s.Cell] = 1 - x[s.Var]
		}
	}
}

// Variable returns the variable of a signal that is not a mode at stage k.
func (p *Problem) Variable(signal, k int) model.Var { return p.planned[signal][k].Var }
