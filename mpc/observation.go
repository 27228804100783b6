package mpc

import (
	"fmt"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/horizon"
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
}

// knownSignal is a disturbance or a reference.
type knownSignal struct {
	name    string
	symbol  expr.Symbol
	profile Profile
	preview int
}

func refuse(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrObservation, fmt.Sprintf(format, args...))
}

// observe checks o and fills d for the current step.
func (c *Controller) observe(d *horizon.Data, o Observation) error {
	if err := checkValues("state", o.State, c.system.States, c.stateTypes); err != nil {
		return err
	}
	last := c.lastInput
	if o.LastInput != nil {
		if err := checkValues("input", o.LastInput, c.system.Inputs, nil); err != nil {
			return err
		}
		last = o.LastInput
	}
	copy(d.State, o.State)
	copy(d.LastInput, last)
	if err := c.fillKnown(d, "disturbance", c.known[:c.system.Disturbances], o.Disturbances); err != nil {
		return err
	}
	return c.fillKnown(d, "reference", c.known[c.system.Disturbances:], o.References)
}

// checkValues asks only for finite values if types is nil.
func checkValues(what string, values []float64, signals []horizon.Variable, types []Type) error {
	if len(values) != len(signals) {
		return refuse("%d values for %d %ss", len(values), len(signals), what)
	}
	for i, v := range values {
		t := Continuous
		if types != nil {
			t = types[i]
		}
		if err := t.check(v); err != nil {
			return refuse("%s %q: %v", what, signals[i].Name, err)
		}
	}
	return nil
}

func (c *Controller) fillKnown(d *horizon.Data, what string, signals []knownSignal, given map[string][]float64) error {
	for name, values := range given {
		if !slices.ContainsFunc(signals, func(k knownSignal) bool { return k.name == name }) {
			return refuse("the plant has no %s for %q", what, name)
		}
		if len(values) == 0 {
			return refuse("the %s for %q has no values", what, name)
		}
	}
	for i := range signals {
		signal := &signals[i]
		window := c.system.Window(*d, signal.symbol)
		seen := copy(window, given[signal.name])
		if seen == 0 && signal.profile == nil {
			clear(window)
			continue
		}
		if seen == 0 {
			for ; seen < len(window) && seen <= signal.preview; seen++ {
				window[seen] = signal.profile(c.step + seen)
			}
		}
		for k := range window {
			if window[k] = window[min(k, seen-1)]; !numeric.Finite(window[k]) {
				return refuse("the %s for %q is %v at step %d", what, signal.name, window[k], c.step+k)
			}
		}
	}
	return nil
}
