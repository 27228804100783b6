package fmu

import (
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/mpc"
)

// port is a real variable of the unit. Its place among them is its value reference.
type port struct {
	name, unit, about string
	start             float64
}

// layout is what the wrapper and the description must agree on.
type layout struct {
	Name, GUID, SampleTime string
	Observes               bool // the unit is given measurements, and not the state
	// Each group of ports begins where the one before it ends. The first is what the controller senses.
	Given, Applied, Input, Estimate, Objective int
	ports                                      []port
}

func layOut(p *mpc.Plant, code *mpc.Code) layout {
	l := layout{Name: code.Name, SampleTime: number.Format(p.SampleTime), Observes: len(p.Measurements) > 0}
	addSignals := func(signals []mpc.Signal, prefix, about string) {
		for _, s := range signals {
			l.ports = append(l.ports, port{prefix + s.Name, s.Unit, about, s.Initial})
		}
	}
	for _, m := range p.Measurements {
		l.ports = append(l.ports, port{name: "measurement." + m.Name, unit: m.Unit, about: "A sensor's reading, or NaN if there is none"})
	}
	if !l.Observes {
		addSignals(p.States, "", "A measured state")
	}
	l.Given = len(l.ports)
	for _, name := range code.Given {
		l.ports = append(l.ports, givenPort(p, name))
	}
	l.Applied = len(l.ports)
	addSignals(p.Inputs, "applied.", "What was really applied since the last sample; used while solver.overridden is true")
	l.Input = len(l.ports)
	addSignals(p.Inputs, "", "An input to apply to the plant")
	l.Estimate = len(l.ports)
	if l.Observes {
		addSignals(p.States, "estimate.", "The estimate of a state")
	}
	l.Objective = len(l.ports)
	l.ports = append(l.ports, port{name: "solver.objective", about: "The cost of the last plan that was found"})
	return l
}

// givenPort starts at the value that the file gives at step 0.
func givenPort(p *mpc.Plant, name string) port {
	given, profile := port{name: name, about: "Replaces the file's profile once it differs from its start value"}, mpc.Profile(nil)
	for _, d := range p.Disturbances {
		if name == "disturbance."+d.Name {
			given.unit, profile = d.Unit, d.Value
		}
	}
	for _, s := range slices.Concat(p.States, p.Inputs, p.Auxiliaries, p.Outputs) {
		if name == "reference."+s.Name {
			given.unit, profile = s.Unit, s.Reference
		}
	}
	if profile != nil {
		given.start = profile(0)
	}
	return given
}

// Starts returns the start values as C.
func (l layout) Starts() string {
	texts := make([]string, len(l.ports))
	for i, p := range l.ports {
		texts[i] = number.Format(p.start)
	}
	return strings.Join(texts, ", ")
}
