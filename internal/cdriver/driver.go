// Package cdriver compiles a generated controller and runs it through a script, here or on an emulated Cortex-M7.
package cdriver

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Strict are the flags under which generated C must compile without a word.
var Strict = strings.Fields("-std=c99 -pedantic -Wall -Wextra -Wvla -Wshadow -Wdouble-promotion -Werror")

// Program is a compiled controller.
type Program struct {
	target Target
	folder string
}

// Build writes the files of a controller to an empty folder and compiles them. The flags apply to its own C file only.
func Build(ctx context.Context, t Target, folder, name string, files map[string]string, flags ...string) (*Program, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	for file, text := range files {
		if err := os.WriteFile(filepath.Join(folder, file), []byte(text), 0o666); err != nil {
			return nil, err
		}
	}
	if err := extract(folder, "driver.c"); err != nil {
		return nil, err
	}
	if _, err := execute(ctx, folder, slices.Concat(t.Compiler, flags, []string{"-c", name + ".c", "-o", name + ".o"})); err != nil {
		return nil, err
	}
	arguments := []string{"-DCONTROLLER(part)=" + name + "_##part", `-DCONTROLLER_HEADER="` + name + `.h"`, scratchName("driver.c"), name + ".o"}
	for function, macro := range map[string]string{"_observe(": "-DOBSERVES", "_give(": "-DTAKES_SIGNALS"} {
		if strings.Contains(files[name+".h"], name+function) {
			arguments = append(arguments, macro)
		}
	}
	return &Program{t, folder}, t.Link(ctx, folder, arguments...)
}

// Script is a list of calls to a controller. The first must be [Script.Reset].
type Script struct{ text []byte }

func (s *Script) add(command byte, numbers ...float64) {
	s.text = fmt.Appendf(s.text, "%c %d", command, len(numbers))
	for _, v := range numbers {
		s.text = strconv.AppendFloat(append(s.text, ' '), v, 'g', -1, 64)
	}
	s.text = append(s.text, '\n')
}

// Reset calls NAME_reset, and sets the work limit.
func (s *Script) Reset(workLimit int) {
	s.add('r')
	s.Limit(workLimit)
}

// Limit sets the work limit.
func (s *Script) Limit(work int) { s.add('w', float64(work)) }

// Cold makes each step until the next reset start from an empty working set.
func (s *Script) Cold() { s.add('c') }

// Step calls NAME_observe if there is a measurement, and otherwise NAME_step.
func (s *Script) Step(state, measurement []float64) {
	if measurement != nil {
		s.add('o', measurement...)
	} else {
		s.add('s', state...)
	}
}

// Applied calls NAME_applied.
func (s *Script) Applied(input []float64) { s.add('a', input...) }

// Give calls NAME_give.
func (s *Script) Give(signal int, values ...float64) {
	s.add('g', append([]float64{float64(signal)}, values...)...)
}

// Status is what NAME_step returns.
type Status int

// The statuses, as the header has them.
const (
	Optimal Status = iota
	Feasible
	NoPlan
	Infeasible
	BadData
)

func (s Status) String() string {
	return [...]string{"optimal", "feasible", "no plan", "infeasible", "bad data"}[s]
}

// Step is what a controller made of a step.
type Step struct {
	Status           Status
	Work, Iterations int
	Ticks            float64 // nanoseconds on the host, instructions on the board
	Objective        float64
	Input, State     []float64
}

// Run returns the steps of a script. With an error, they are those that were finished before it.
func (p *Program) Run(ctx context.Context, s *Script) (steps []Step, err error) {
	if err := os.WriteFile(filepath.Join(p.folder, "script.txt"), s.text, 0o666); err != nil {
		return nil, err
	}
	output, err := p.target.Start(ctx, p.folder)
	for line := range strings.Lines(output[:strings.LastIndexByte(output, '\n')+1]) {
		const counts = 6
		var numbers []float64
		for word := range strings.FieldsSeq(strings.ReplaceAll(line, "-nan", "nan")) {
			v, bad := strconv.ParseFloat(word, 64)
			if bad != nil {
				return steps, fmt.Errorf("the controller's driver said %q", strings.TrimSpace(line))
			}
			numbers = append(numbers, v)
		}
		if len(numbers) < counts || len(numbers) < counts+int(numbers[4]) {
			return steps, fmt.Errorf("the controller's driver said only %q", strings.TrimSpace(line))
		}
		inputs := counts + int(numbers[4])
		steps = append(steps, Step{Status(numbers[0]), int(numbers[1]), int(numbers[2]), numbers[3], numbers[5], numbers[counts:inputs], numbers[inputs:]})
	}
	return steps, err
}
