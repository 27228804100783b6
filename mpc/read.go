package mpc

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/expr"
)

const (
	fileVersion  = 1
	maxFileBytes = 16 << 20
)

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
func Read(r io.Reader, name string) (*Plant, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxFileBytes+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	if len(text) > maxFileBytes {
		return nil, &FieldError{File: name, Err: fmt.Errorf("the file is larger than %d MiB", maxFileBytes>>20)}
	}
	doc, root := document.Parse(text)
	p := new(reader).plant(root)
	if e := doc.Err; e != nil {
		return nil, &FieldError{File: name, Line: e.Line, Field: e.Path, Err: e.Err}
	}
	p.source = source{file: name, lines: doc.Lines}
	return p, nil
}

// reader holds what the file's later values may depend on.
type reader struct {
	scope      expr.Scope
	sampleTime float64
}

func (r *reader) plant(root document.Node) *Plant {
	checkVersion(root)
	field := root.Fields("version", "name", "parameters", "sample_time", "sampling", "horizon", "control_horizon", "steps",
		"states", "inputs", "auxiliaries", "outputs", "disturbances", "dynamics", "switches", "constraints", "Q", "R", "terminal")
	p := &Plant{Name: field("name").Text(), Parameters: r.parameters(field("parameters"))}
	r.sampleTime = r.number(field("sample_time"))
	p.SampleTime, p.Sampling = r.sampleTime, Sampling(choice(field("sampling"), "zoh", "euler"))
	p.Horizon, p.ControlHorizon, p.Steps = r.count(field("horizon")), r.count(field("control_horizon")), r.count(field("steps"))

	p.States = r.signals(field("states"), "type", "initial", "noise")
	p.Inputs = r.signals(field("inputs"), "type", "initial", "rate")
	p.Auxiliaries = r.signals(field("auxiliaries"), "type")
	p.Outputs = r.signals(field("outputs"), "equals")
	p.Disturbances = r.disturbances(field("disturbances"))

	p.Dynamics, p.Switches = r.dynamics(field("dynamics")), r.switches(field("switches"))
	p.Constraints = r.constraints(field("constraints"))
	p.Q, p.R = r.weight(field("Q"), len(p.States)), r.weight(field("R"), len(p.Inputs))
	p.Terminal = r.terminal(field("terminal"), len(p.States))
	return p
}

// checkVersion comes before the other keys, which a later version may have changed.
func checkVersion(root document.Node) {
	if root.IsMap() {
		for _, entry := range root.Entries() {
			if entry.Key != "version" {
				continue
			}
			if text := entry.Text(); text != "1" && text != "1.0" {
				entry.Failf("this program reads version %d, not %q", fileVersion, text)
			}
			return
		}
	}
	root.Failf(`a plant file needs the line "version: %d"`, fileVersion)
}

// parameters may each use those before it.
func (r *reader) parameters(n document.Node) map[string]float64 {
	r.scope = expr.NewScope(nil)
	parameters := map[string]float64{}
	for _, entry := range n.Entries() {
		entry.Fail(checkName(entry.Key))
		parameters[entry.Key] = r.number(entry)
		r.scope[entry.Key] = expr.Affine{Constant: parameters[entry.Key]}
	}
	return parameters
}

func (r *reader) signals(n document.Node, ownKeys ...string) []Signal {
	keys := slices.Concat(ownKeys, []string{"min", "max", "soft", "weight", "cost", "reference", "preview", "unit"})
	var signals []Signal
	for _, entry := range n.Entries() {
		if n.Key == "outputs" && !entry.IsMap() {
			signals = append(signals, Signal{Name: entry.Key, Equals: entry.Text()})
			continue
		}
		field := entry.Fields(keys...)
		signals = append(signals, Signal{
			Name: entry.Key, Unit: field("unit").Text(), Equals: field("equals").Text(),
			Type:    Type(choice(field("type"), "continuous", "binary", "integer")),
			Initial: r.number(field("initial")), Noise: optional(field("noise"), r.number),
			Min: optional(field("min"), r.limit), Max: optional(field("max"), r.limit), Soft: optional(field("soft"), r.penalty),
			Weight: r.number(field("weight")), Cost: r.number(field("cost")), Rate: optional(field("rate"), r.rate),
			Reference: r.profile(field("reference")), Preview: optional(field("preview"), r.whole),
		})
	}
	return signals
}

func (r *reader) rate(n document.Node) Rate {
	field := n.Fields("min", "max", "soft", "weight", "cost")
	return Rate{
		Min: optional(field("min"), r.limit), Max: optional(field("max"), r.limit), Soft: optional(field("soft"), r.penalty),
		Weight: r.number(field("weight")), Cost: r.number(field("cost")),
	}
}

func (r *reader) penalty(n document.Node) Penalty {
	if !n.IsMap() {
		return Penalty{Weight: r.number(n)}
	}
	field := n.Fields("weight", "cost", "shared")
	return Penalty{Weight: r.number(field("weight")), Cost: r.number(field("cost")), Shared: choice(field("shared"), "false", "true") == 1}
}

func (r *reader) disturbances(n document.Node) []Disturbance {
	var disturbances []Disturbance
	for _, entry := range n.Entries() {
		field := entry.Fields("value", "preview", "unit")
		disturbances = append(disturbances, Disturbance{
			Name: entry.Key, Unit: field("unit").Text(),
			Value: r.profile(field("value")), Preview: optional(field("preview"), r.whole),
		})
	}
	return disturbances
}
