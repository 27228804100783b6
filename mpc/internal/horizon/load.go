package horizon

import (
	"math"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/expr"
)

// Data is what distinguishes one step's MIQP from another's.
type Data struct {
	State, LastInput []float64
	// Known holds stages 0..N of each disturbance, and then of each reference.
	Known []float64
}

// NewData returns the data that [Problem.Model] has.
func (s *System) NewData() Data {
	d := Data{Known: make([]float64, (s.Disturbances+s.References)*(s.Horizon+1))}
	for _, v := range s.States {
		d.State = append(d.State, v.Initial)
	}
	for _, v := range s.Inputs {
		d.LastInput = append(d.LastInput, v.Initial)
	}
	return d
}

// Window returns the part of d.Known that belongs to one disturbance or reference.
func (s *System) Window(d Data, symbol expr.Symbol) []float64 {
	return d.Known[s.knownOffset(symbol):][:s.Horizon+1]
}

// dependence says how the model moves with [Data.Known].
type dependence struct {
	rows             []movingRow
	costs            [][]knownTerm // by variable
	constantTerms    []knownTerm
	constantProducts []knownProduct
}

type movingRow struct {
	row   int
	known []knownTerm // part of the row's sum, so its bounds move the other way
}

type knownProduct struct {
	i, j int
	coef float64
}

// Target receives the changes to the model. A bnb.Solver is one.
type Target interface {
	SetBounds(v model.Var, lower, upper float64) error
	SetRowBounds(row int, lower, upper float64) error
	SetCost(v model.Var, cost float64) error
	SetConstant(constant float64) error
}

// LoadState fixes the measured state and the last input.
func (p *Problem) LoadState(t Target, d Data) error {
	for i, v := range p.states[0] {
		if err := t.SetBounds(v, d.State[i], d.State[i]); err != nil {
			return err
		}
	}
	for i, v := range p.previous {
		if v == none {
			continue
		}
		if err := t.SetBounds(v, d.LastInput[i], d.LastInput[i]); err != nil {
			return err
		}
	}
	return nil
}

// LoadKnown writes the effect of the references and disturbances.
func (p *Problem) LoadKnown(t Target, known []float64) error {
	for _, moving := range p.rows {
		row, shift := &p.Model.Rows[moving.row], sumKnown(moving.known, known)
		if err := t.SetRowBounds(moving.row, row.Lower-shift, row.Upper-shift); err != nil {
			return err
		}
	}
	for v, terms := range p.costs {
		if terms == nil {
			continue
		}
		if err := t.SetCost(model.Var(v), p.Model.Variables[v].Cost+sumKnown(terms, known)); err != nil {
			return err
		}
	}
	constant := p.Model.Constant + sumKnown(p.constantTerms, known)
	for _, product := range p.constantProducts {
		constant += product.coef * known[product.i] * known[product.j]
	}
	return t.SetConstant(constant)
}

// Instance returns a copy of the model with d loaded.
func (p *Problem) Instance(d Data) (*model.Model, error) {
	e := editor{p.Model.Clone()}
	if err := p.LoadState(e, d); err != nil {
		return nil, err
	}
	if err := p.LoadKnown(e, d.Known); err != nil {
		return nil, err
	}
	return e.Model, e.Validate()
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

func (e editor) SetCost(v model.Var, cost float64) error {
	e.Variables[v].Cost = cost
	return nil
}

func (e editor) SetConstant(constant float64) error {
	e.Constant = constant
	return nil
}

// Trajectory is a solution by stage, and then by signal or switch.
type Trajectory struct {
	States, Inputs, Auxiliaries, Outputs [][]float64
	Modes                                [][]int // -1 outside a switch's span
}

// NewTrajectory returns storage for [Problem.Read].
func (s *System) NewTrajectory() Trajectory {
	return Trajectory{
		States:      table[float64](s.Horizon+1, len(s.States)),
		Inputs:      table[float64](s.Horizon, len(s.Inputs)),
		Auxiliaries: table[float64](s.Horizon, len(s.Auxiliaries)),
		Outputs:     table[float64](s.Horizon+1, len(s.Outputs)),
		Modes:       table[int](s.Horizon+1, len(s.Switches)),
	}
}

func table[T any](rows, columns int) [][]T {
	cells, t := make([]T, rows*columns), make([][]T, rows)
	for k := range t {
		t[k] = cells[k*columns : (k+1)*columns : (k+1)*columns]
	}
	return t
}

// Read fills t from the solution x.
func (p *Problem) Read(t *Trajectory, x, known []float64) {
	gather(t.States, p.states, x)
	gather(t.Inputs, p.inputs, x)
	gather(t.Auxiliaries, p.auxiliaries, x)
	for i := range p.system.Inputs {
		// The solver may overstep a limit by its tolerance; an actuator must not be asked to.
		v := &p.system.Inputs[i]
		for _, input := range t.Inputs {
			input[i] = math.Min(math.Max(input[i], v.Min), v.Max)
		}
	}
	for k, outputs := range p.outputs {
		for i := range outputs {
			t.Outputs[k][i] = outputs[i].value(x, known)
		}
	}
	for i, stages := range p.modes {
		for k, conditions := range stages {
			t.Modes[k][i] = holding(conditions, x)
		}
	}
}

func gather(values [][]float64, variables [][]model.Var, x []float64) {
	for k, stage := range variables {
		for i, v := range stage {
			values[k][i] = x[v] + 0 // turns -0 into 0
		}
	}
}

func holding(conditions []model.Condition, x []float64) int {
	for m, c := range conditions {
		if (x[c.Var] > 0.5) == c.Value {
			return m
		}
	}
	return none
}
