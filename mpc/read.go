package mpc

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/expr"
)

const fileVersion = 1

// ReadFile reads a plant from a YAML or JSON file.
func ReadFile(path string) (*Plant, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return Read(file, path)
}

// Read reads a plant in YAML or JSON. The name is for messages. It checks the form of the file;
// [New] checks what it says. The errors of both are [*FieldError], and give the line.
func Read(r io.Reader, name string) (*Plant, error) { return ReadWith(r, name, nil) }

// ReadWith is [Read] with other values for some of the file's parameters. All that depends on them follows.
func ReadWith(r io.Reader, name string, parameters map[string]float64) (*Plant, error) {
	doc, root, err := document.Read(r)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	p := (&reader{changed: parameters}).plant(root)
	if e := doc.Err; e != nil {
		return nil, &FieldError{File: name, Line: e.Line, Field: e.Path, Err: e.Err}
	}
	p.source = source{file: name, lines: doc.Lines}
	for _, warning := range doc.Warnings() {
		warning.File = name
		p.source.warnings = append(p.source.warnings, warning.String())
	}
	return p, nil
}

// Warnings returns the places in the plant's file that may not say what was meant, each with its line.
func (p *Plant) Warnings() []string { return slices.Clone(p.source.warnings) }

// reader holds what the file's later values may depend on.
type reader struct {
	changed         map[string]float64
	scope           expr.Scope
	sampleTime      float64
	horizon, states int
	formulaWork     float64 // the length of the profiles' formulas, times the horizon
	usesOrder       bool    // a matrix or vector has relied on the order of the signals
}

func (r *reader) plant(root document.Node) *Plant {
	checkVersion(root)
	root = r.repeated(root)
	field := root.Fields("version", "name", "parameters", "repeat", "sample_time", "sampling", "horizon", "control_horizon", "steps",
		"states", "inputs", "auxiliaries", "outputs", "disturbances", "dynamics", "switches", "constraints", "Q", "R", "terminal", "history")
	p := &Plant{Name: field("name").Text(), Parameters: r.parameters(field("parameters"))}
	if n := field("sample_time"); n.Present() {
		r.sampleTime = r.number(n)
	}
	p.SampleTime, p.Sampling = r.sampleTime, Sampling(choice(field("sampling"), "zoh", "euler"))
	p.Horizon, p.Steps = r.count(field("horizon")), r.count(field("steps"))
	p.ControlHorizon, p.Blocks = r.moves(field("control_horizon"))
	r.horizon = p.Horizon

	p.States = r.signals(field("states"), "type", "initial", "noise")
	p.Inputs = r.signals(field("inputs"), "type", "initial", "rate", "control_horizon", "discrete_horizon")
	p.Auxiliaries = r.signals(field("auxiliaries"), "type")
	p.Outputs = r.signals(field("outputs"), "equals")
	p.Disturbances = r.disturbances(field("disturbances"))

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
