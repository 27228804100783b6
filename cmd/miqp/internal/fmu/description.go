package fmu

import (
	"cmp"
	"encoding/xml"
	"slices"

	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/mpc"
)

// element is a piece of XML.
type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []element
}

// tag takes names and values in turn, and leaves out the attributes whose values are empty.
func tag(name string, attributes ...string) element {
	e := element{XMLName: xml.Name{Local: name}}
	for pair := range slices.Chunk(attributes, 2) {
		if pair[1] != "" {
			e.Attributes = append(e.Attributes, xml.Attr{Name: xml.Name{Local: pair[0]}, Value: pair[1]})
		}
	}
	return e
}

func (e element) with(children ...element) element {
	e.Children = children
	return e
}

// variables collects the elements that are about the unit's variables.
type variables struct{ all, outputs, units []element }

func (v *variables) add(name string, reference int, causality, about string, value element) {
	variability, initial := "discrete", ""
	switch {
	case causality == "parameter":
		variability = "tunable"
	case causality == "output":
		initial = "exact"
		v.outputs = append(v.outputs, tag("Unknown", "index", number.Format(float64(len(v.all)+1))))
		// An output changes only in a step. An empty list says so, where none would say that it depends on every input.
		last := &v.outputs[len(v.outputs)-1]
		last.Attributes = append(last.Attributes, xml.Attr{Name: xml.Name{Local: "dependencies"}})
	case value.XMLName.Local == "Real":
		variability = "continuous"
	}
	v.all = append(v.all, tag("ScalarVariable", "name", name, "valueReference", number.Format(float64(reference)), "description", about,
		"causality", causality, "variability", variability, "initial", initial).with(value))
}

// variablesOf numbers the integers and the Booleans as unit.c does.
func variablesOf(l layout) (v variables) {
	defined := map[string]bool{"": true}
	for i, p := range l.ports {
		causality := "input"
		if i >= l.Input {
			causality = "output"
		}
		v.add(p.name, i, causality, p.about, tag("Real", "start", number.Format(p.start), "unit", p.unit))
		if !defined[p.unit] {
			defined[p.unit], v.units = true, append(v.units, tag("Unit", "name", p.unit))
		}
	}
	zero, off := tag("Integer", "start", "0"), tag("Boolean", "start", "false")
	v.add("solver.work_limit", 0, "parameter", "The units of work that a sample may take, or 0 for no limit", zero)
	v.add("solver.status", 1, "output", "0 optimal, 1 feasible, 2 no plan within the limit, 3 infeasible, 4 bad data", zero)
	v.add("solver.work", 2, "output", "The units of work that the last sample took", zero)
	v.add("solver.overridden", 0, "input", "The plant did not get the controller's inputs, but those called applied", off)
	v.add("solver.ignore_profiles", 1, "parameter", "Take every reference and disturbance from its input, even at its start value", off)
	return v
}

// describe returns modelDescription.xml.
func describe(p *mpc.Plant, l layout) ([]byte, error) {
	const defaultSteps = 50
	var sources []element
	for _, name := range sourceFiles(l.Name) {
		sources = append(sources, tag("File", "name", name))
	}
	parts := []element{
		tag("CoSimulation", "modelIdentifier", l.Name, "canHandleVariableCommunicationStepSize", "true", "canGetAndSetFMUstate", "true").
			with(tag("SourceFiles").with(sources...)),
	}
	v, step := variablesOf(l), cmp.Or(p.SampleTime, 1)
	if len(v.units) > 0 {
		parts = append(parts, tag("UnitDefinitions").with(v.units...))
	}
	parts = append(parts,
		tag("LogCategories").with(tag("Category", "name", "logStatusWarning"), tag("Category", "name", "logStatusError")),
		tag("DefaultExperiment", "startTime", "0", "stopTime", number.Format(step*float64(cmp.Or(p.Steps, defaultSteps))), "stepSize", number.Format(step)),
		tag("ModelVariables").with(v.all...),
		tag("ModelStructure").with(tag("Outputs").with(v.outputs...)),
	)
	root := tag("fmiModelDescription", "fmiVersion", "2.0", "modelName", l.Name, "guid", l.GUID,
		"description", "The model predictive controller for "+cmp.Or(p.Name, "a plant"), "generationTool", "miqp", "variableNamingConvention", "flat")
	text, err := xml.MarshalIndent(root.with(parts...), "", "  ")
	return slices.Concat([]byte(xml.Header), text, []byte("\n")), err
}
