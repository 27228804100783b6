package codegen

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/compiled"
)

// exampleSteps bounds the loop of the example.
const exampleSteps = 20

var (
	notInComment = regexp.MustCompile(`[^A-Za-z0-9 ._-]+`)
	placeholder  = regexp.MustCompile(`\bNAME(\b|_)`)
)

// finish writes the files around the plant's tables and formulas.
func (g *generator) finish(name string) *Code {
	p := g.plant
	working := min(g.sizes["FREE"], g.sizes["ROWS"]) + 1
	data := map[string]any{
		"Title": cmp.Or(notInComment.ReplaceAllString(p.System.Name, "_"), "a plant"), "SampleTime": p.SampleTime, "Steps": min(cmp.Or(p.Steps, exampleSteps), exampleSteps),
		"Cells": g.cells(), "Stages": p.System.Horizon + 1, "Working": working, "Triangle": max(1, working*(working-1)/2),
	}
	for size, value := range g.sizes {
		data[size] = value
	}
	var taken, givable, initial, sensors []string
	enumerate := func(kind, name string) string {
		taken = append(taken, identifier("NAME_"+kind, name, func(name string) bool { return slices.Contains(taken, name) }))
		return taken[len(taken)-1]
	}
	for kind, signals := range map[string][]compiled.Signal{"state": p.States, "input": p.Inputs} {
		var names []string
		for _, d := range signals {
			names = append(names, enumerate(kind, d.Name))
		}
		data[strings.ToUpper(kind[:1])+kind[1:]+"s"] = names
	}
	code := &Code{Name: name, Files: map[string]string{}, Method: g.method(), Warnings: g.warnings}
	feeds, count := g.listFeeds()
	for _, f := range feeds[:count] {
		kind := "reference"
		if slices.ContainsFunc(p.Disturbances, func(d compiled.Feed) bool { return d.Signal == f.Signal }) {
			kind = "disturbance"
		}
		givable, code.Given = append(givable, enumerate(kind, f.Name)), append(code.Given, kind+"."+f.Name)
	}
	for _, m := range p.Measurements {
		sensors = append(sensors, enumerate("measurement", m.Name))
	}
	for _, v := range p.InitialState() {
		initial = append(initial, g.number(v))
	}
	data["Givable"], data["Measurements"], data["Initial"] = givable, sensors, strings.Join(initial, ", ")
	data["FixedOperations"], data["UnitOperations"] = g.work(working)

	header, text := expand("header.h", data), g.assemble()
	code.RAM, code.Flash = g.structBytes(header)+g.stackBytes(), g.flashBytes()
	for file, text := range map[string]string{name + ".h": header, name + ".c": text, "main.c": expand("main.c", data), "CMakeLists.txt": source("CMakeLists.txt")} {
		code.Files[file] = placeholder.ReplaceAllString(text, name+"$1")
	}
	return code
}

func (g *generator) method() string {
	switch {
	case g.sizes["TREE"] != 0:
		return fmt.Sprintf("branch and bound over %d decisions, on a QP of %d variables and %d rows", g.sizes["DECISIONS"], g.sizes["FREE"], g.sizes["ROWS"])
	case g.sizes["QP"] != 0:
		return fmt.Sprintf("a QP of %d variables and %d rows", g.sizes["FREE"], g.sizes["ROWS"])
	}
	return fmt.Sprintf("a forward search over %d decisions", g.sizes["LEVELS"])
}
