package mpc

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/spelling"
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

// StageDynamics is the dynamics of one stage, in discrete or continuous time like the plant's own. What is nil stays the plant's.
type StageDynamics struct {
	Matrices
	Offset []float64
}

func refuse(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrObservation, fmt.Sprintf(format, args...))
}

// measure checks the measured values of o, and writes them to a timeline that has the past.
func (c *compiled) measure(t stage.Timeline, o *Observation) error {
	if err := checkValues("state", o.State, c.states, true); err != nil {
		return err
	}
	for name := range o.History {
		if err := c.checkHistory(name, o.History); err != nil {
			return refuse("the history of %q: %v", name, err)
		}
	}
	c.remember(t, o.History)
	for i, d := range c.states {
		*t.At(d.index, 0) = o.State[i]
	}
	if o.LastInput == nil {
		return nil
	}
	if err := checkValues("input", o.LastInput, c.inputs, false); err != nil {
		return err
	}
	for i, d := range c.inputs {
		*t.At(d.index, -1) = o.LastInput[i]
	}
	return nil
}

// checkValues asks only for finite values unless typed.
func checkValues(what string, values []float64, signals []declared, typed bool) error {
	if len(values) != len(signals) {
		return refuse("%d values for %d %ss", len(values), len(signals), what)
	}
	for i, v := range values {
		t := Continuous
		if typed {
			t = signals[i].kind
		}
		if err := t.check(v); err != nil {
			return refuse("%s %q: %v", what, signals[i].name, err)
		}
	}
	return nil
}

func (c *compiled) checkHistory(name string, history map[string][]float64) error {
	index, values := c.remembered[name], history[name]
	switch {
	case index == 0:
		return fmt.Errorf("only a state, input, auxiliary, disturbance or mode, as switch.mode, has one%s",
			spelling.Hint(name, slices.Sorted(maps.Keys(c.remembered))))
	case len(values) == 0:
		return errors.New("it has no values")
	}
	t := Continuous
	if signal := &c.system.Signals[index]; signal.Range == stage.Unit {
		t = Binary
	} else if signal.Whole {
		t = Integer
	}
	for _, v := range values {
		if err := t.check(v); err != nil {
			return err
		}
	}
	for _, sibling := range c.siblings(index) {
		other := history[c.system.Signals[sibling].Name]
		for i := 0; sibling != index && len(other) > 0 && i < max(len(values), len(other)); i++ {
			if series(values).at(i) == 1 && series(other).at(i) == 1 {
				return fmt.Errorf("%q is on at the same step", c.system.Signals[sibling].Name)
			}
		}
	}
	return nil
}

// siblings returns the modes of the switch that has this one, or nil if the signal is not a mode.
func (c *compiled) siblings(signal int) []int {
	name, _, _ := strings.Cut(c.system.Signals[signal].Name, ".")
	for _, sw := range c.switches {
		if sw.Name == name && slices.Contains(sw.Modes, signal) {
			return sw.Modes
		}
	}
	return nil
}

// remember writes a history that has been checked. Where a mode was on, its siblings were off; one of two was on where the other was off.
func (c *compiled) remember(t stage.Timeline, history map[string][]float64) {
	for name, values := range history {
		index, latest := c.remembered[name], -1
		siblings := c.siblings(index)
		if siblings != nil {
			latest = c.system.Signals[index].First() - 1
		}
		for k := latest; k >= -c.system.Depth; k-- {
			value := series(values).at(latest - k)
			for _, sibling := range siblings {
				if (value == 1 || len(siblings) == 2) && history[c.system.Signals[sibling].Name] == nil {
					*t.At(sibling, k) = 1 - value
				}
			}
			*t.At(index, k) = value
		}
	}
}
