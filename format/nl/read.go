// Package nl reads the .nl files of AMPL, Pyomo and JuMP, in text and in binary, and answers them with a .sol file.
//
// Errors and warnings are those of package format. The objective must be quadratic and the constraints linear,
// however they are written; anything else is refused by name.
package nl

import (
	"io"
	"os"

	"github.com/miqp/miqp/format/internal/build"
	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/format/internal/nlhead"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// Problem is what a file asks. The model has the file's variables and constraints, in the file's order.
type Problem struct {
	Model *model.Model
	// Start has the file's initial values, and NaN where it gives none. It is nil if there are none at all.
	Start []float64

	header header
}

// Read reads a problem, which may be compressed. Its variables are called x1, x2, ... and its rows r1, r2, ...
func Read(r io.Reader) (*Problem, []public.Warning, error) { return public.Result(read(r, "")) }

// ReadFile is [Read] for the file at path. If that was written with the names in a .col and a .row file beside it, they are used.
func ReadFile(path string) (*Problem, []public.Warning, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	problem, warnings, err := public.Result(read(file, path))
	return problem, warnings, public.InFile(path, warnings, err)
}

func read(r io.Reader, path string) (*Problem, []diag.Warning, error) {
	text, err := source.LoadUnless(r, nlhead.IsBinary)
	if err != nil {
		return nil, nil, err
	}
	if path == "" {
		path = text.Path
	}
	p := &parser{scanner: scanner{rest: text.Content}, seen: map[segment]bool{}, defined: map[int]polynomial{}}
	if !nlhead.IsBinary(text.Content) {
		p.rest = text.Plain()
	}
	problem, err := p.parse(path)
	if err != nil {
		return nil, nil, err
	}
	return problem, p.List(text.Warnings), nil
}

type parser struct {
	build.Builder
	scanner
	header

	objectiveName string
	seen          map[segment]bool
	defined       map[int]polynomial // the named expressions, by their number as variables
	shifts        []float64          // the constant in each constraint's expression
	start         []float64
	sets, weights map[int]float64 // the suffixes sosno and ref
	// The entries of the J and G segments so far.
	rowEntries, objectiveEntries int
}

func (p *parser) parse(path string) (*Problem, error) {
	p.readHeader()
	if p.err != nil {
		return nil, p.err
	}
	if err := p.Reserve(p.line, p.variables, p.constraints, 0); err != nil {
		return nil, err
	}
	p.Variables, p.Rows = make([]model.Variable, p.variables), make([]model.Row, p.constraints)
	p.shifts = make([]float64, p.constraints)
	p.giveNames(path)
	for p.err == nil && p.more() {
		p.readSegment()
	}
	p.checkComplete()
	if p.err != nil {
		return nil, p.err
	}
	for i, shift := range p.shifts {
		p.Rows[i].Lower -= shift
		p.Rows[i].Upper -= shift
	}
	p.markIntegers(p.Variables)
	if err := p.addSets(); err != nil {
		return nil, err
	}
	m, err := p.Finish()
	if err != nil {
		return nil, err
	}
	return &Problem{Model: m, Start: p.start, header: p.header}, nil
}

// checkComplete finds a file that was cut between two segments, for nothing marks the end of a whole one.
func (p *parser) checkComplete() {
	const cut = "the header promises %s, which the file lacks; it may have been cut short"
	switch {
	case p.variables > 0 && !p.seen[segment{letter: 'b'}]:
		p.fail(diag.Syntax(0, cut, "bounds of variables"))
	case p.constraints > 0 && !p.seen[segment{letter: 'r'}]:
		p.fail(diag.Syntax(0, cut, "bounds of constraints"))
	case p.objectives > 0 && !p.seen[segment{letter: 'O'}]:
		p.fail(diag.Syntax(0, cut, "an objective"))
	case p.rowEntries < p.rowNonzeros:
		p.fail(diag.Syntax(0, cut, "more terms of constraints"))
	case p.objectiveEntries < p.objectiveNonzeros:
		p.fail(diag.Syntax(0, cut, "more terms of the objective"))
	case p.unterminated:
		p.Add(p.line, "the last line has no end, so the file may have been cut short in a number")
	}
	if p.objectives > 1 {
		p.Add(0, "there are %d objectives, and only the first is used, as by AMPL's own solvers", p.objectives)
	}
}
