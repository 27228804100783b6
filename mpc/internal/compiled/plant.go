// Package compiled holds a plant as plain data: its linear system, its MIQP, and where each step's data go.
// The controller, the exporter and the generator of C all start from it, and none of them changes it.
//
// A step's data reach the problem in two moves. [Plant.Fill] writes them to the cells of a timeline, and
// the problem's [horizon.DataMap] gives each of the model's numbers as a function of those cells.
package compiled

import (
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// DefaultSteps is the length of a run if the plant does not give one.
const DefaultSteps = 50

// Plant is a checked and sampled plant.
type Plant struct {
	System *stage.System
	// Problem is the MIQP as stated, with an indicator row for each rule that is switched.
	Problem *horizon.Problem
	Source  spec.Source
	// Warnings are the places that may not mean what their author thinks, besides those in the form of a file.
	Warnings []string
	// Signals has the states, inputs, auxiliaries and outputs together; the next four are its parts.
	Signals                              []Signal
	States, Inputs, Auxiliaries, Outputs []Signal
	Switches                             []stage.Switch
	Remembered                           map[string]int // the signals whose past can be given
	Feeds
	Measurements []Measurement
	Unknowns     []Unknown      // of the filter, if there are measurements
	HasSafe      bool           // some input has a safe value
	Initial      stage.Timeline // before step 0
	SampleTime   float64
	Steps        int // of a simulation
}

// Signal is one of the plant's signals.
type Signal struct {
	Name, Field  string
	Type         spec.Type
	Value        stage.Affine
	Index        int // in the system, unless it is an output
	Lower, Upper stage.Affine
	Soft         bool
	Values       []spec.Range
	Reference    int // the known signal, or zero if it can have none
	Noise        float64
	Safe         *stage.Affine // of an input, or nil
}

// Errorf returns a mistake in a field, such as "states.speed.weight", with the file and the line that have it.
func (p *Plant) Errorf(field, format string, args ...any) error {
	return p.Source.ErrorAt(field, fmt.Errorf(format, args...))
}

// InitialState returns the state at step 0.
func (p *Plant) InitialState() []float64 {
	state := make([]float64, len(p.States))
	for i, d := range p.States {
		state[i] = *p.Initial.At(d.Index, 0)
	}
	return state
}

// HoldDecisions takes every decision to stay as it last was.
func (p *Plant) HoldDecisions(t stage.Timeline) {
	for i := range p.System.Signals {
		if signal := &p.System.Signals[i]; signal.Span != 0 {
			t.Fill(i, signal.First(), *t.At(i, signal.First()-1))
		}
	}
}

// TakeSafeInput gives the inputs that have a safe value the nearest to it that they may take, in a timeline
// whose decisions are held. One whose formula has no finite value stays held.
func (p *Plant) TakeSafeInput(t stage.Timeline) {
	t.Derive()
	for i := range p.Inputs {
		d := &p.Inputs[i]
		value := *t.At(d.Index, 0)
		if d.Safe != nil && numeric.Finite(t.Value(*d.Safe, 0)) {
			value = t.Value(*d.Safe, 0)
		}
		if d.Type != spec.Continuous {
			value = math.Round(value)
		}
		t.Fill(d.Index, 0, value+0) // turns -0 into 0
		d.Trim(t, p.System.Signals[d.Index].Limits)
	}
}

// Trim puts an input within its hard limits, and the present one on one of its values.
// The solver may overstep them by its tolerance; an actuator must not be asked to.
func (d *Signal) Trim(t stage.Timeline, limits stage.Interval) {
	inputs := t.From(d.Index, 0)
	for k, input := range inputs {
		inputs[k] = min(max(input, limits.Min), limits.Max)
	}
	first := &inputs[0]
	if !d.Soft && d.Type == spec.Continuous {
		*first = min(max(*first, t.Value(d.Lower, 0)), t.Value(d.Upper, 0))
	}
	planned, distance := *first, math.Inf(1)
	for _, r := range d.Values {
		if nearest := min(max(planned, r.Min), r.Max); math.Abs(nearest-planned) < distance {
			*first, distance = nearest, math.Abs(nearest-planned)
		}
	}
}
