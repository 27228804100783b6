package nl

import (
	"encoding/binary"

	"github.com/miqp/miqp/format/internal/nlhead"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// header is the ten lines of text with which every file begins.
type header struct {
	// The answer repeats the options, and the tolerance that comes with some of them.
	options   []int
	tolerance []float64

	variables, constraints, objectives int
	rowNonzeros, objectiveNonzeros     int
	hasNames                           bool
	wantsSuffixes                      bool
	// The variables come in groups, each of which ends with its integers.
	groups   [4]group
	binaries group
}

type group struct{ end, integers int }

const (
	mostOptions   = 9
	withTolerance = 3 // as the second option
	bigEndian     = 2 // as the kind of arithmetic
)

func (p *parser) readHeader() {
	if !nlhead.Is(p.rest) {
		p.fail(diag.Syntax(1, "this is not an .nl file, which starts with a line such as g3 1 1 0 and then its sizes"))
		return
	}
	p.next()
	isBinary := p.letter() == 'b'
	p.readOptions()
	sizes, nonlinear := p.counts(3), p.counts(2)
	p.variables, p.constraints, p.objectives = sizes[0], sizes[1], sizes[2]
	p.counts(2) // of network constraints, which are rows like any other
	nonlinearVariables, settings, discrete := p.counts(2), p.counts(2), p.counts(2)
	p.layOut(nonlinearVariables, discrete)
	nonzeros, nameLengths := p.counts(2), p.counts(2)
	p.counts(1) // of named expressions
	p.rowNonzeros, p.objectiveNonzeros = nonzeros[0], nonzeros[1]
	p.hasNames, p.wantsSuffixes = nameLengths[0] > 0 || nameLengths[1] > 0, settings[3]&1 != 0
	switch {
	case sizes[5] > 0:
		p.fail(diag.Unsupported(2, "there are logical constraints, such as ==> or alldiff, which are not supported; state them with binary variables"))
	case nonlinear[2] > 0 || nonlinear[3] > 0:
		p.fail(diag.Unsupported(3, "there are complementarity constraints, which are not supported"))
	case max(p.variables, p.constraints) > len(p.rest):
		p.fail(diag.Syntax(2, "the header gives more variables or constraints than the file has room for; it may have been cut short"))
	case isBinary && settings[2] > bigEndian:
		p.fail(diag.Unsupported(6, "the numbers of this binary file are not IEEE's; write it as text"))
	case isBinary && settings[2] == bigEndian:
		p.order, p.line = binary.BigEndian, 0
	case isBinary:
		p.order, p.line = binary.LittleEndian, 0
	}
}

func (p *parser) readOptions() {
	if p.fields == "" {
		return
	}
	for range min(p.integer(), mostOptions) {
		p.options = append(p.options, p.integer())
	}
	if len(p.options) > 1 && p.options[1] == withTolerance {
		p.tolerance = []float64{p.real()}
	}
	p.fields = ""
}

// counts reads a line of the header. Older writers leave out its last numbers, which are then zero.
func (p *parser) counts(least int) (counts [6]int) {
	p.next()
	for k := 0; k < len(counts) && p.err == nil && (k < least || p.fields != ""); k++ {
		if counts[k] = p.integer(); counts[k] < 0 {
			p.fail(diag.Syntax(p.line, "expected a count, found %d", counts[k]))
		}
	}
	return counts
}

// layOut finds the groups of variables: those that are nonlinear in both the constraints and the objectives,
// in the constraints alone, and in the objectives alone; and the linear ones, whose binaries come before their other integers.
func (p *parser) layOut(nonlinear, discrete [6]int) {
	inConstraints, inObjectives, inBoth := nonlinear[0], nonlinear[1], nonlinear[2]
	p.groups = [...]group{
		{inBoth, discrete[2]}, {inConstraints, discrete[3]}, {max(inConstraints, inObjectives), discrete[4]},
		{p.variables, discrete[0] + discrete[1]},
	}
	p.binaries = group{p.variables - discrete[1], discrete[0]}
	// JuMP, which writes no comments, leaves the second group out of its count of the third.
	if !p.commented && inConstraints > inBoth && discrete[4] > 0 {
		p.fail(diag.Unsupported(5, "JuMP and AMPL disagree on which variables are integers when a constraint is written as nonlinear; "+
			"the constraints must be linear, so write them as such"))
	}
	start := 0
	for _, g := range p.groups {
		if g.integers < 0 || g.end-start < g.integers {
			p.fail(diag.Syntax(p.line, "the header's counts of nonlinear and discrete variables do not fit its %d variables", p.variables))
		}
		start = g.end
	}
}

func (h *header) markIntegers(variables []model.Variable) {
	for _, g := range h.groups {
		for j := g.end - g.integers; j < g.end; j++ {
			variables[j].Kind = model.Integer
		}
	}
	for j := h.binaries.end - h.binaries.integers; j < h.binaries.end; j++ {
		x := &variables[j]
		x.Lower, x.Upper = max(x.Lower, 0), min(x.Upper, 1)
	}
}
