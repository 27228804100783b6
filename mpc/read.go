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
func Read(r io.Reader, name string) (*Plant, error) {
	doc, root, err := document.Read(r)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	p := new(reader).plant(root)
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
	scope      expr.Scope
	sampleTime float64
	states     int
	usesOrder  bool // a matrix or vector has relied on the order of the signals
}

func (r *reader) plant(root document.Node) *Plant {
	checkVersion(root)
	field := root.Fields("version", "name", "parameters", "sample_time", "sampling", "horizon", "control_horizon", "steps",
		"states", "inputs", "auxiliaries", "outputs", "disturbances", "dynamics", "switches", "constraints", "Q", "R", "terminal")
	p := &Plant{Name: field("name").Text(), Parameters: r.parameters(field("parameters"))}
	if n := field("sample_time"); n.Present() {
		r.sampleTime = r.number(n)
	}
	p.SampleTime, p.Sampling = r.sampleTime, Sampling(choice(field("sampling"), "zoh", "euler"))
	p.Horizon, p.ControlHorizon, p.Steps = r.count(field("horizon")), r.count(field("control_horizon")), r.count(field("steps"))

	p.States = r.signals(field("states"), "type", "initial", "noise")
	p.Inputs = r.signals(field("inputs"), "type", "initial", "rate")
	p.Auxiliaries = r.signals(field("auxiliaries"), "type")
	p.Outputs = r.signals(field("outputs"), "equals")
	p.Disturbances = r.disturbances(field("disturbances"))

	r.states = len(p.States)
	p.Dynamics, p.Switches = r.dynamics(field("dynamics")), r.switches(field("switches"))
	p.Constraints = r.constraints(field("constraints"))
	p.Q, p.R = r.weight(field("Q"), len(p.States)), r.weight(field("R"), len(p.Inputs))
	p.Terminal = r.terminal(field("terminal"), len(p.States))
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

// parameters may use each other in any order, since a writer may have sorted them.
func (r *reader) parameters(n document.Node) map[string]float64 {
	r.scope = expr.NewScope(nil)
	parameters, entries := map[string]float64{}, n.Entries()
	waiting := make(map[string]int, len(entries)) // the entries that have not been begun
	for i, entry := range entries {
		entry.Fail(checkName(entry.Key))
		waiting[entry.Key] = i
	}
	const deepest = 1000
	var define func(name string, depth int)
	define = func(name string, depth int) {
		i, ok := waiting[name]
		if !ok || depth > deepest {
			return
		}
		delete(waiting, name)
		for _, used := range expr.Names(formulaText(entries[i])) {
			define(used, depth+1)
			if _, defined := r.scope[used]; !defined {
				if n.Entry(used).Present() {
					entries[i].Failf("the parameter depends on itself, through %q, or on a chain of over %d later ones", used, deepest)
				}
				break
			}
		}
		parameters[name] = r.number(entries[i])
		r.scope[name] = expr.Affine{Constant: parameters[name]}
	}
	for _, entry := range entries {
		define(entry.Key, 0)
	}
	return parameters
}

func (r *reader) signals(n document.Node, ownKeys ...string) []Signal {
	keys := slices.Concat(ownKeys, []string{"min", "max", "soft", "weight", "cost", "reference", "preview", "unit"})
	var signals []Signal
	for _, entry := range n.Named() {
		if n.Key == "outputs" && !entry.IsMap() {
			signals = append(signals, Signal{Name: entry.Key, Equals: formulaText(entry)})
			continue
		}
		field := entry.Fields(keys...)
		signals = append(signals, Signal{
			Name: entry.Key, Unit: field("unit").Text(), Equals: formulaText(field("equals")),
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
	for _, entry := range n.Named() {
		field := entry.Fields("value", "preview", "unit")
		disturbances = append(disturbances, Disturbance{
			Name: entry.Key, Unit: field("unit").Text(),
			Value: r.profile(field("value")), Preview: optional(field("preview"), r.whole),
		})
	}
	return disturbances
}
