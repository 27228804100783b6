package front

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

// controller is a plant with its options, the data for its next step, and its last plan.
type controller struct {
	file     plantFile
	plant    *mpc.Plant
	options  mpc.Options
	prepared *mpc.Controller
	next     observation
	plan     mpc.Plan
	outcome  outcome
	clash    []string // a line for each limit, once the last step has been explained
}

func (c *controller) set(name string, values []float64) error {
	if known, err := c.next.set(name, values); known {
		return err
	}
	if parameter, found := strings.CutPrefix(name, "parameters."); found {
		return c.setParameter(parameter, values)
	}
	if name == "deadline" {
		return c.setDeadline(values)
	}
	return c.changeOptions(name, func(o *mpc.Options) (err error) {
		var v float64
		switch name {
		case "setup_time":
			v, err = seconds.read(name, values, math.NaN())
			o.Setup = duration(min(v, longestSetup))
		case "start":
			o.Start, err = stagesOf(values, len(c.plant.Inputs))
		case "cold":
			v, err = flag.read(name, values, 0)
			o.Cold = v == 1
		default:
			err = setOption(&o.Solver, name, values, observationNames+", parameters.NAME, deadline, setup_time, start, cold")
		}
		return err
	})
}

// longestSetup stands for no limit, in seconds, since a limit of none would ask for the default.
const longestSetup = 1e9

func stagesOf(values []float64, inputs int) ([][]float64, error) {
	switch {
	case len(values) == 0:
		return nil, nil
	case inputs == 0 || len(values)%inputs != 0:
		return nil, fmt.Errorf("start has %d entries, but must have %d for each stage", len(values), inputs)
	}
	return slices.Collect(slices.Chunk(slices.Clone(values), inputs)), nil
}

func (c *controller) setDeadline(values []float64) error {
	v, err := seconds.read("deadline", values, math.NaN())
	if err == nil && c.prepared != nil {
		err = c.prepared.SetDeadline(duration(v))
	}
	if err == nil {
		c.options.Deadline = duration(v)
	}
	return err
}

func (c *controller) setText(name, text string) error {
	if name != "memory" {
		return c.changeOptions(name, func(o *mpc.Options) error { return setWord(&o.Solver, name, text) })
	}
	if err := c.prepare(); err != nil {
		return err
	}
	return c.prepared.Restore(strings.NewReader(text))
}

// memory is empty until the controller is prepared.
func (c *controller) memory() []string {
	var text strings.Builder
	if c.prepared == nil || c.prepared.Save(&text) != nil {
		return nil
	}
	return []string{text.String()}
}

func errTooLate(name string) error {
	return fmt.Errorf("%s must be set before the controller is prepared or takes a step", name)
}

func (c *controller) changeOptions(name string, change func(*mpc.Options) error) error {
	options := c.options
	if err := change(&options); err != nil {
		return err
	}
	if c.prepared != nil {
		return errTooLate(name)
	}
	c.options = options
	return nil
}

func (c *controller) prepare() (err error) {
	if c.prepared == nil {
		c.prepared, err = mpc.New(c.plant, c.options)
	}
	return err
}

func (c *controller) run(ctx context.Context) (bnb.Status, error) {
	plan, err := c.step(ctx)
	c.plan, c.clash, c.outcome = plan, nil, outcome{plan.Status, plan.Objective, plan.Bound, plan.Gap, plan.Stats}
	return plan.Status, err
}

func (c *controller) step(ctx context.Context) (mpc.Plan, error) {
	if err := c.prepare(); err != nil {
		return mpc.Plan{}, err
	}
	switch {
	case len(c.next.state) > 0 || len(c.next.measurement) > 0:
	case len(c.plant.Measurements) > 0:
		return mpc.Plan{}, errors.New("measurement or state must be set before each step")
	default:
		return mpc.Plan{}, errors.New("state must be set before each step")
	}
	return c.prepared.Step(ctx, c.next.forStep())
}

func (c *controller) explain(ctx context.Context) error {
	if c.prepared == nil {
		return errors.New("there has been no step, so there is nothing to explain")
	}
	clash, err := c.prepared.Explain(ctx)
	if err == nil {
		c.clash = strings.Split(strings.TrimSpace(clash.String()), "\n")
	}
	return err
}

func (c *controller) dropNext() { c.next.clear() }

func (c *controller) reset() {
	if c.prepared != nil {
		c.prepared.Reset()
	}
}

func (c *controller) appendNumbers(to []float64, name string) ([]float64, error) {
	switch p, plan := c.plant, &c.plan; name {
	case "input":
		return appendOrNaN(to, plan.Input, len(p.Inputs)), nil
	case "state":
		return appendOrNaN(to, plan.State, len(p.States)), nil
	case "safe":
		return append(to, asNumber(plan.Safe)), nil
	case "steps":
		if c.prepared == nil {
			return append(to, 0), nil
		}
		return append(to, float64(c.prepared.Steps())), nil
	case "deadline":
		return append(to, cmp.Or(c.options.Deadline.Seconds(), math.Inf(1))), nil
	case "states":
		return appendStages(to, plan.States, p.Horizon+1, len(p.States)), nil
	case "inputs":
		return appendStages(to, plan.Inputs, p.Horizon, len(p.Inputs)), nil
	case "auxiliaries":
		return appendStages(to, plan.Auxiliaries, p.Horizon, len(p.Auxiliaries)), nil
	case "outputs":
		return appendStages(to, plan.Outputs, p.Horizon+1, len(p.Outputs)), nil
	case "disturbances":
		return appendStages(to, plan.Disturbances, p.Horizon+1, len(p.Disturbances)), nil
	case "modes":
		return appendStages(to, plan.Modes, p.Horizon+1, len(p.Switches)), nil
	case "horizon":
		return append(to, float64(p.Horizon)), nil
	case "sample_time":
		return append(to, p.SampleTime), nil
	case "initial_state":
		for i := range p.States {
			to = append(to, p.States[i].Initial)
		}
		return to, nil
	}
	return c.outcome.appendNumber(to, name)
}

func (c *controller) appendReport(to []float64) (report []float64, hasAppendix bool) {
	to = c.outcome.appendSummary(to)
	for _, name := range [...]string{"inputs", "states", "auxiliaries", "outputs", "disturbances", "modes", "input", "state", "safe"} {
		to, _ = c.appendNumbers(to, name)
	}
	if len(c.plan.Warnings) > 0 {
		return append(to, float64(len(c.plan.Warnings))), true
	}
	return to, false
}

func appendStages[T int | float64](to []float64, stages [][]T, count, width int) []float64 {
	if len(stages) == 0 {
		return appendOrNaN(to, nil, count*width)
	}
	for _, stage := range stages {
		for _, v := range stage {
			to = append(to, float64(v))
		}
	}
	return to
}

func (c *controller) list(name string) ([]string, bool) {
	signalName := func(s mpc.Signal) string { return s.Name }
	switch p := c.plant; name {
	case "clash":
		return c.clash, true
	case "engine":
		return []string{c.outcome.stats.Engine.String()}, true
	case "warnings":
		if c.prepared == nil {
			return p.Warnings(), true
		}
		return append(p.Warnings(), c.prepared.Warnings()...), true
	case "step_warnings":
		return c.plan.Warnings, true
	case "memory":
		return c.memory(), true
	case "measurement_names":
		return namesOf(p.Measurements, func(m mpc.Measurement) string { return m.Name }), true
	case "state_names":
		return namesOf(p.States, signalName), true
	case "input_names":
		return namesOf(p.Inputs, signalName), true
	case "auxiliary_names":
		return namesOf(p.Auxiliaries, signalName), true
	case "output_names":
		return namesOf(p.Outputs, signalName), true
	case "disturbance_names":
		return namesOf(p.Disturbances, func(d mpc.Disturbance) string { return d.Name }), true
	case "switch_names":
		return namesOf(p.Switches, func(s mpc.Switch) string { return s.Name }), true
	}
	for _, s := range c.plant.Switches {
		if name == "mode_names."+s.Name {
			return namesOf(s.Modes, func(m mpc.Mode) string { return m.Name }), true
		}
	}
	return nil, false
}

func namesOf[T any](items []T, name func(T) string) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return names
}
