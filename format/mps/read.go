// Package mps reads and writes MPS and QPS files. It reads the fixed and the free layout, and writes the free one.
//
// Errors and warnings are those of package format. The manual's page on formats lists
// the sections, and the points on which solvers disagree.
package mps

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// maxFields is more than any line has before its comment.
const maxFields = 8

// Read reads a model, which may be compressed and in any encoding that package format takes.
func Read(r io.Reader) (*model.Model, []public.Warning, error) { return public.Result(read(r)) }

func read(r io.Reader) (*model.Model, []diag.Warning, error) {
	text, err := source.Load(r)
	if err != nil {
		return nil, nil, err
	}
	content := text.Plain()
	// The two layouts differ only where a name holds a space or is left blank. The free reading
	// then finds too many fields, too few, or a name in place of a number.
	p := newParser(false)
	m, err := p.parse(content)
	if err != nil && !errors.Is(err, diag.ErrTooLarge) && !p.unended {
		freeLine, freeErr := p.line, err
		p = newParser(true)
		m, err = p.parse(content)
		if err != nil && p.line <= freeLine {
			err = freeErr
		}
	}
	if err != nil {
		return nil, nil, err
	}
	return m, p.List(text.Warnings), nil
}

type parser struct {
	build.Builder
	fixed  bool
	line   int
	text   string // of the current line
	buffer [maxFields]string

	section    section
	seen       [sectionCount]bool
	firstSet   [sectionCount]string // the name of the RHS, RANGES or BOUNDS vector in use
	unended    bool                 // every line was read, but there was no ENDATA
	senseGiven bool
	senseNote  int // the line of PuLP's comment that asks for a maximum

	objective     string // the name of the objective row
	objectiveLine int    // of OBJNAME's value
	rowsByName    map[string]int
	rows          []rowState // the rows of the file, N rows included

	columns  []columnState
	column   model.Var // of the last COLUMNS line
	integral bool      // between INTORG and INTEND

	matrix     *matrix
	set        *build.Set   // the last of sets
	sets       []*build.Set // of the section
	setsByName map[string]*build.Set
	general    *general

	curveCosts, slopedCurves curves
}

func newParser(fixed bool) *parser {
	return &parser{fixed: fixed, rowsByName: map[string]int{}, setsByName: map[string]*build.Set{}, column: -1}
}

func (p *parser) parse(content string) (*model.Model, error) {
	for content != "" {
		p.text, content, _ = strings.Cut(content, "\n")
		p.line++
		if p.text == "" {
			continue
		}
		if err := cmp.Or(p.readLine(), p.CheckSize(p.line)); err != nil {
			return nil, err
		}
	}
	p.unended = p.section != endSection
	switch {
	case !p.seen[rowsSection]:
		return nil, diag.Syntax(0, "there is no ROWS section: this is not an MPS file")
	case p.section != endSection:
		return nil, p.syntax("the file ends without ENDATA; it may have been cut short")
	}
	if p.senseNote > 0 && !p.senseGiven {
		p.Maximize = true
		p.Add(p.senseNote, "maximising, as PuLP's *SENSE comment asks; other solvers skip it and minimise")
	}
	if err := cmp.Or(p.finishRows(), p.finishCurves()); err != nil {
		return nil, err
	}
	p.finishColumns()
	return p.Finish()
}

func (p *parser) readLine() error {
	fields := source.AppendFields(p.buffer[:0], p.text, maxFields)
	if len(fields) == 0 {
		return nil
	}
	if p.isComment(fields) {
		p.readComment(strings.TrimSpace(p.text)[1:])
		return nil
	}
	indented := source.IsSpace(p.text[0])
	if !indented || len(fields) == 1 || p.section < rowsSection {
		if isHeader, err := p.readHeader(p.dropComment(fields, 1), indented); isHeader {
			return err
		}
	}
	if p.fixed && p.section >= rowsSection && p.section != endSection {
		var err error
		fields, err = p.fixedFields()
		if err != nil {
			return err
		}
	}
	err := p.readData(p.dropComment(fields, 2))
	if err != nil && !indented && p.section >= rowsSection && p.looksLikeHeader(fields[0]) {
		return diag.Unsupported(p.line, "unknown section %q", fields[0])
	}
	return err
}

// isComment tells an indented comment from data whose first name starts with a star.
func (p *parser) isComment(fields []string) bool {
	mark := fields[0][0]
	switch {
	case mark != '*' && mark != '$' && mark != '#':
		return false
	case p.text[0] == '*':
		return true
	case len(fields) == 1:
		return p.section != generalSection || !p.isName(fields[0])
	}
	for _, field := range fields[:2] {
		if p.isName(field) {
			if mark != '$' || p.text[0] == '$' {
				p.Add(p.line, "%q is read as a name; a comment needs a * in the first column", fields[0])
			}
			return false
		}
	}
	return true
}

func (p *parser) readComment(text string) {
	if !p.seen[rowsSection] && strings.EqualFold(text, "SENSE:Maximize") {
		p.senseNote = p.line
	}
	p.Comment(p.line, text)
}

// dropComment cuts off a trailing comment, which starts no earlier than fields[from].
func (p *parser) dropComment(fields []string, from int) []string {
	for k := from; k < len(fields); k++ {
		if mark := fields[k][0]; (mark == '$' || mark == '*') && !p.isName(fields[k]) {
			return fields[:k]
		}
	}
	return fields
}

func (p *parser) isName(s string) bool {
	_, isRow := p.rowsByName[s]
	_, isColumn := p.Lookup(s)
	return isRow || isColumn
}

func (p *parser) readData(fields []string) error {
	switch p.section {
	case senseSection:
		return p.readSense(fields)
	case objectiveSection:
		return p.readObjectiveName(fields)
	case rowsSection, lazySection, cutsSection:
		return p.readRow(fields)
	case columnsSection:
		return p.readColumn(fields)
	case rhsSection, rangesSection:
		return p.readSides(fields)
	case boundsSection:
		return p.readBound(fields)
	case triangleSection, fullSection, rowTriangleSection, rowFullSection:
		return p.readMatrixEntry(fields)
	case setsSection:
		return p.readSetLine(fields)
	case namedSetsSection:
		return p.readNamedSetLine(fields)
	case generalSection:
		return p.readGeneralLine(fields)
	case curveCostsSection:
		return p.readCurveCost(fields)
	case curveNamesSection:
		return p.readCurveName(fields)
	case curvePointsSection:
		return p.readCurvePoint(fields)
	case indicatorsSection:
		return p.readIndicator(fields)
	case endSection:
		p.Add(p.line, "text after ENDATA is ignored")
		return nil
	default:
		return p.expected("a section such as NAME or ROWS")
	}
}

func (p *parser) syntax(format string, args ...any) error {
	return diag.Syntax(p.line, format, args...)
}

func (p *parser) expected(what string) error {
	return p.syntax("expected %s, found %q", what, strings.TrimSpace(p.text))
}
