// Package lp reads and writes CPLEX's LP format, with the variations of Gurobi, Xpress, CBC, SCIP, HiGHS, Pyomo and PuLP.
//
// Errors and warnings are those of package format. The manual's page on formats lists
// the sections, and the points on which solvers disagree.
package lp

import (
	"cmp"
	"io"
	"strings"
	"unicode"

	"github.com/miqp/miqp/format/internal/build"
	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// Read reads a model, which may be compressed and in any encoding that package format takes.
func Read(r io.Reader) (*model.Model, []public.Warning, error) { return public.Result(read(r)) }

func read(r io.Reader) (*model.Model, []diag.Warning, error) {
	text, err := source.Load(r)
	if err != nil {
		return nil, nil, err
	}
	p := &parser{rowNames: map[string]bool{}}
	p.lexer = lexer{text: text.Plain(), line: 1, comment: p.readComment}
	m, err := p.parse()
	if err != nil {
		return nil, nil, err
	}
	return m, p.List(text.Warnings), nil
}

const (
	// lookahead is how many tokens the parser can see.
	lookahead = 4
	// windowSize keeps a token in place while as many again are consumed.
	windowSize = 2 * lookahead
)

type parser struct {
	build.Builder
	lexer
	window [windowSize]token
	first  uint

	section      section
	headerLine   int
	headerText   string // in lower case
	headerIndent int    // of the objective's header
	opensAsCBC   bool
	bodyIndented bool // the objective starts further right than its header

	rowNames map[string]bool
	states   []variableState
	sum      expression // reused from row to row
}

// peek returns the token k places ahead, for k below lookahead.
func (p *parser) peek(k int) *token { return &p.window[(p.first+uint(k))%windowSize] }

// previous returns the token that was consumed last.
func (p *parser) previous() *token { return p.peek(windowSize - 1) }

// skip consumes n tokens.
func (p *parser) skip(n int) {
	for range n {
		p.scan(p.peek(lookahead))
		p.first++
	}
}

// accept consumes the next token if it is of the kind.
func (p *parser) accept(kind tokenKind) bool {
	if p.peek(0).kind != kind {
		return false
	}
	p.skip(1)
	return true
}

func (p *parser) expected(what string) error {
	t := p.peek(0)
	switch {
	case t.kind == endOfFile:
		return diag.Syntax(t.line, "expected %s, but the file ends; it may have been cut short", what)
	case t.text == "," && !p.punctuated:
		return diag.Syntax(t.line, "expected %s, found a comma; numbers take a decimal point and no thousands separator", what)
	case t.text == ";":
		return diag.Syntax(t.line, "expected %s, found a semicolon; this is CPLEX's LP format, not lp_solve's", what)
	}
	return diag.Syntax(t.line, "expected %s, found %q", what, t.text)
}

func (p *parser) readComment(line int, text string) {
	if _, after, closed := strings.Cut(text, "*\\"); closed && strings.HasPrefix(text, "*") && strings.TrimSpace(after) != "" {
		p.Add(line, "%q is part of the comment, which runs to the end of the line", strings.TrimSpace(after))
	}
	p.Comment(line, text)
	// CPLEX and Xpress have another comment first, but people copy this one from all three.
	p.opensAsCBC = p.opensAsCBC || line == 1 && strings.HasPrefix(text, "Problem name:")
}

func (p *parser) parse() (*model.Model, error) {
	p.skip(lookahead) // fills the window
	if err := p.skipTitle(); err != nil {
		return nil, err
	}
	firstLine := p.peek(0).line
	for p.peek(0).kind != endOfFile && p.section != endSection {
		if err := p.readHeader(); err != nil {
			return nil, err
		}
		if p.section.isObjective() {
			p.bodyIndented = p.peek(0).indent > p.headerIndent
		}
		if err := p.readSection(); err != nil {
			return nil, err
		}
	}
	switch t := p.peek(0); {
	case t.kind != endOfFile:
		return nil, diag.Syntax(t.line, "%q comes after End; if End is a variable or a row, rename it", t.text)
	case p.section == noSection || p.section == endSection:
	case t.line > firstLine:
		return nil, diag.Syntax(t.line, "the file ends without End; it may have been cut short")
	default: // a model typed on one line
		p.Add(t.line, "the model has no End")
	}
	if err := p.finishVariables(); err != nil {
		return nil, err
	}
	return p.Finish()
}

// skipTitle passes over text before the objective, as SCIP and HiGHS do, unless it looks like part of a model.
func (p *parser) skipTitle() error {
	first, prose := *p.peek(0), true
	if first.kind == endOfFile {
		return diag.Syntax(0, "the file holds no model")
	}
	skipped := false
	for t := p.peek(0); t.kind != endOfFile; t = p.peek(0) {
		h := p.spelledHeader()
		if t.startsLine() && h.isObjective() {
			break
		}
		if t.isRelation() || h.isObjective() || t.startsLine() && h.section != noSection {
			return diag.Syntax(first.line, "expected Minimize or Maximize at the start of a line, found %q", first.text)
		}
		prose = prose && (t.kind == word || t.kind == stray) && !strings.ContainsFunc(t.text, isNotProse)
		p.skip(1)
		skipped = true
	}
	switch {
	case p.peek(0).kind != endOfFile:
		if skipped {
			p.Add(first.line, "the text before the objective, from %q on, is ignored", first.text)
		}
	case prose:
		p.Add(first.line, "the file has no LP section, only text, and is read as a model with no variables")
	default:
		return diag.Syntax(first.line, "expected Minimize or Maximize, found %q", first.text)
	}
	return nil
}

func isNotProse(r rune) bool { return !unicode.IsLetter(r) && !strings.ContainsRune(".,'!?", r) }

func (p *parser) readSection() error {
	var readItem func() error
	switch p.section {
	case minimizeSection, maximizeSection:
		return p.readObjective()
	case endSection:
		return nil
	case cutsSection:
		p.Add(p.headerLine, "user cuts are kept as ordinary rows")
		readItem = p.readRow
	case rowsSection, lazySection:
		readItem = p.readRow
	case boundsSection:
		readItem = p.readBound
	case setsSection:
		readItem = p.readSet
	case functionsSection:
		readItem = p.readGeneral
	case curveCostsSection:
		readItem = p.readCurveCost
	case slopedCurvesSection:
		readItem = p.readSlopedCurve
	default:
		return p.readList()
	}
	for !p.atHeader() {
		if err := p.refuseUnknownSection(); err != nil {
			return err
		}
		if err := cmp.Or(readItem(), p.CheckSize(p.previous().line)); err != nil {
			return err
		}
	}
	return nil
}

// refuseUnknownSection stops at a new word that stands alone where the file puts its headers.
func (p *parser) refuseUnknownSection() error {
	t := p.peek(0)
	if t.kind != word || !p.bodyIndented || !t.startsLine() || t.indent > p.headerIndent {
		return nil
	}
	next := p.peek(1)
	if _, known := p.Lookup(t.text); known || !next.startsLine() || next.isSign() || next.isRelation() {
		return nil
	}
	return diag.Unsupported(t.line, "unknown section %q", t.text)
}

// readLabel consumes "name:", if that comes next.
func (p *parser) readLabel() string {
	if !p.atLabel() {
		return ""
	}
	name := p.peek(0).text
	if p.peek(1).kind != colon {
		name += p.peek(1).text
		p.skip(1)
	}
	p.skip(2)
	return name
}

// atLabel allows a label to start with a digit, as the rows of many MPS files do.
func (p *parser) atLabel() bool {
	t, next := p.peek(0), p.peek(1)
	if t.kind == numeral && next.kind == word && next.glued {
		return p.peek(2).kind == colon
	}
	return (t.kind == word || t.kind == numeral) && next.kind == colon
}
