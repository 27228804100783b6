// Package reader turns a YAML or JSON file into the description of a plant. It checks the form, and not the meaning.
package reader

import (
	"fmt"
	"io"

	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
)

const fileVersion = 1

// Read reads a plant, with other values for some of its parameters. The name is for messages.
func Read(r io.Reader, name string, parameters map[string]float64) (*spec.Plant, error) {
	doc, root, err := document.Read(r)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	source := spec.Source{File: name}
	p := (&reader{changed: parameters, source: &source}).plant(root)
	if e := doc.Err; e != nil {
		return nil, &spec.FieldError{File: name, Line: e.Line, Field: e.Path, Err: e.Err}
	}
	source.Lines = doc.Lines
	for _, warning := range doc.Warnings() {
		warning.File = name
		source.Warnings = append(source.Warnings, warning.String())
	}
	p.Source = source
	return p, nil
}

// reader holds what the file's later values may depend on.
type reader struct {
	source          *spec.Source
	changed         map[string]float64
	scope           expr.Scope
	sampleTime      float64
	horizon, states int
	formulaWork     float64 // the length of the profiles' formulas, times the horizon
	usesOrder       bool    // a matrix or vector has relied on the order of the signals
}

func (r *reader) plant(root document.Node) *spec.Plant {
	checkVersion(root)
	root = r.repeated(root)
	field := root.Fields("version", "name", "parameters", "repeat", "sample_time", "sampling", "horizon", "control_horizon", "steps",
		"states", "inputs", "auxiliaries", "outputs", "disturbances", "measurements", "dynamics", "switches", "constraints",
		"Q", "R", "terminal", "history")
	p := &spec.Plant{Name: field("name").Text(), Parameters: r.parameters(field("parameters"))}
	if n := field("sample_time"); n.Present() {
		r.sampleTime = r.number(n)
	}
	p.SampleTime, p.Sampling = r.sampleTime, spec.Sampling(choice(field("sampling"), "zoh", "euler"))
	p.Horizon, p.Steps = r.count(field("horizon")), r.count(field("steps"))
	p.ControlHorizon, p.Blocks = r.moves(field("control_horizon"))
	r.horizon = p.Horizon

	p.States = r.signals(field("states"), "type", "initial", "noise", "process_noise", "uncertainty")
	p.Inputs = r.signals(field("inputs"), "type", "initial", "rate", "control_horizon", "discrete_horizon", "safe")
	p.Auxiliaries = r.signals(field("auxiliaries"), "type")
	p.Outputs = r.signals(field("outputs"), "equals")
	p.Disturbances = r.disturbances(field("disturbances"))
	p.Measurements = r.measurements(field("measurements"))

	r.states = len(p.States)
	p.Dynamics, p.Switches = r.dynamics(field("dynamics")), r.switches(field("switches"))
	p.Constraints = r.constraints(field("constraints"))
	p.Q, p.R = r.weight(field("Q"), len(p.States)), r.weight(field("R"), len(p.Inputs))
	p.Terminal = r.terminal(field("terminal"), p.States)
	p.History = r.history(field("history"))
	r.warnIfSorted(root)
	return p
}

// checkVersion comes before the other keys, which a later version may have changed.
func checkVersion(root document.Node) {
	version := root.Entry("version")
	if !version.Present() {
		root.Failf(`a plant file needs the line "version: %d"`, fileVersion)
	} else if text := version.Text(); text != "1" && text != "1.0" {
		version.Failf("this program reads version %d, not %q", fileVersion, text)
	}
}
