package mpc

import "github.com/miqp/miqp/mpc/internal/compiled"

// Observation is what the controller is told at a step. It is not kept or changed.
type Observation struct {
	// State is the measured state, in the order of the plant. It may lie outside the limits.
	State []float64
	// Measurement, in place of State, has a reading for each of the plant's Measurements, and NaN for one that is missing.
	// A Kalman filter then estimates the state and the disturbances that have an Estimate.
	Measurement []float64
	// LastInput is the input that was really applied at the last step. Nil means the last one returned.
	// The auxiliaries and modes of that step are taken to have followed it.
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

func (o *Observation) check(p *compiled.Plant) (err error) {
	switch {
	case o.Measurement == nil && len(o.State) == 0 && len(p.Measurements) > 0:
		err = compiled.Refuse("there is neither a measurement nor a state")
	case o.Measurement == nil:
		err = compiled.CheckValues("state", o.State, p.States, true)
	case o.State != nil:
		err = compiled.Refuse("give a state or a measurement, not both")
	default:
		err = p.CheckReadings(o.Measurement)
	}
	if err != nil {
		return err
	}
	for name := range o.History {
		if err := p.CheckHistory(name, o.History); err != nil {
			return compiled.Refuse("the history of %q: %v", name, err)
		}
	}
	if o.LastInput == nil {
		return nil
	}
	return compiled.CheckValues("input", o.LastInput, p.Inputs, false)
}

// StageDynamics is the dynamics of one stage, in discrete or continuous time like the plant's own. What is nil stays the plant's.
type StageDynamics struct {
	Matrices
	Offset []float64
}
