package mpc

import (
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Observation is what the controller is told at a step. It is not kept or changed.
type Observation struct {
	// State is the measured state, in the order of the plant. It may lie outside the limits.
	State []float64
	// LastInput is the input that was really applied at the last step. Nil means the last one planned.
	LastInput []float64
	// References and Disturbances replace, for this step, the profiles of the signals that they name.
	// Entry k is the value k steps from now, and the last entry holds from there on.
	References, Disturbances map[string][]float64
	// History replaces what the controller remembers of the states, inputs, auxiliaries, disturbances and modes
	// that it names, a mode as "switch.mode". Entry 0 is the value one step ago, and the last entry holds for all earlier steps.
	// For a switch that is about states alone, entry 0 is the present mode.
	History map[string][]float64
	// Dynamics replaces, for this step, the matrices of a plant whose [Dynamics.Varying] is set.
	// Entry k leads from the state k steps from now to the next, and the last entry holds from there on.
	Dynamics []StageDynamics
}

// measure checks the measured values of o, and writes them to a timeline that has the past.
func (c *Controller) measure(t stage.Timeline, o *Observation) error {
	if err := compiled.CheckValues("state", o.State, c.plant.States, true); err != nil {
		return err
	}
	for name := range o.History {
		if err := c.plant.CheckHistory(name, o.History); err != nil {
			return compiled.Refuse("the history of %q: %v", name, err)
		}
	}
	c.plant.Remember(t, o.History)
	for i, d := range c.plant.States {
		*t.At(d.Index, 0) = o.State[i]
	}
	if o.LastInput == nil {
		return nil
	}
	if err := compiled.CheckValues("input", o.LastInput, c.plant.Inputs, false); err != nil {
		return err
	}
	for i, d := range c.plant.Inputs {
		*t.At(d.Index, -1) = o.LastInput[i]
	}
	return nil
}

// StageDynamics is the dynamics of one stage, in discrete or continuous time like the plant's own. What is nil stays the plant's.
type StageDynamics struct {
	Matrices
	Offset []float64
}

func (c *Controller) stageDynamics(given []StageDynamics) []spec.StageDynamics {
	c.dynamics = c.dynamics[:0]
	for _, d := range given {
		c.dynamics = append(c.dynamics, spec.StageDynamics{Matrices: spec.Matrices(d.Matrices), Offset: d.Offset})
	}
	return c.dynamics
}
