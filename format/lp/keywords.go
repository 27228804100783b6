package lp

import (
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
)

type section int

const (
	noSection section = iota
	minimizeSection
	maximizeSection
	rowsSection
	lazySection
	cutsSection
	boundsSection
	binarySection
	generalSection
	semiSection
	semiIntegerSection
	partlyIntegerSection
	setsSection
	functionsSection
	curveCostsSection
	slopedCurvesSection
	endSection
	refusedSection
)

func (s section) isObjective() bool  { return s == minimizeSection || s == maximizeSection }
func (s section) isList() bool       { return s >= binarySection && s <= partlyIntegerSection }
func (s section) isPunctuated() bool { return s >= functionsSection && s <= slopedCurvesSection }

// keywords holds the spellings of each header, in lower case.
var keywords = func() map[string]section {
	table := map[string]section{}
	for s, spellings := range map[section]string{
		minimizeSection:      "minimize,minimise,minimum,min",
		maximizeSection:      "maximize,maximise,maximum,max",
		rowsSection:          "subject to,such that,st,s.t.,st.,s.t",
		lazySection:          "lazy constraints,delayed rows",
		cutsSection:          "user cuts,model cuts",
		boundsSection:        "bounds,bound",
		binarySection:        "binaries,binary,bin",
		generalSection:       "generals,general,gen,integers,integer,int",
		semiSection:          "semi-continuous,semi continuous,semicontinuous,semis,semi,s.c.",
		semiIntegerSection:   "semi-integer,semi-integers,semi integer,semi integers,s.i.",
		partlyIntegerSection: "partial integers,partial integer,p.i.",
		setsSection:          "sos",
		endSection:           "end",
		functionsSection:     "general constraints,general constraint,gencons,g.c.",
		curveCostsSection:    "pwlobj",
		slopedCurvesSection:  "pwl",
		refusedSection:       "scenario,cones",
	} {
		for spelling := range strings.SplitSeq(spellings, ",") {
			table[spelling] = s
		}
	}
	return table
}()

// firstWords holds the first word of every header.
var firstWords = func() map[string]bool {
	table := map[string]bool{}
	for spelling := range keywords {
		table[strings.FieldsFunc(spelling, func(r rune) bool { return r == ' ' || r == '-' })[0]] = true
		table[spelling] = true
	}
	return table
}()

// header is a run of tokens that spells a keyword.
type header struct {
	section
	text   string
	tokens int
}

// spelledHeader returns the keyword that the next tokens spell, if any.
func (p *parser) spelledHeader() header {
	const longest = len("semi-continuous")
	t := p.peek(0)
	if t.kind != word || len(t.text) > longest || !strings.ContainsRune("bcdegilmpsu", rune(t.text[0]|0x20)) {
		return header{}
	}
	if !firstWords[strings.ToLower(t.text)] {
		return header{}
	}
	longer := header{}
	if next := p.peek(1); next.kind == word && !next.startsLine() {
		longer = header{text: t.text + " " + next.text, tokens: 2}
	} else if next.kind == minus && next.glued && p.peek(2).glued {
		longer = header{text: t.text + "-" + p.peek(2).text, tokens: 3}
	}
	longer.section = keywords[strings.ToLower(longer.text)]
	if longer.section != noSection {
		return longer
	}
	return header{keywords[strings.ToLower(t.text)], t.text, 1}
}

// atHeader reports whether a section starts, or the file ends, at the next token.
// Variables and rows may be called bin, end or st, so a single word is judged by its place and company.
func (p *parser) atHeader() bool {
	t := p.peek(0)
	if t.kind != word {
		return t.kind == endOfFile
	}
	h := p.spelledHeader()
	if h.section == noSection || h.tokens > 1 {
		return h.section != noSection
	}
	_, known := p.Lookup(t.text)
	nested := !t.startsLine() || t.indent > p.headerIndent
	next := p.peek(1)
	switch {
	case next.startsLine() || next.kind == endOfFile:
	case next.kind == colon:
		after := p.peek(2)
		return !nested && (after.startsLine() || after.kind == endOfFile)
	case next.isRelation(), next.kind == times, next.kind == power, strings.EqualFold(next.text, "free"):
		return false
	case next.isSign():
		opensWithSign := h.section == rowsSection && p.section.isObjective() || h.section == boundsSection
		return opensWithSign && !known && (!nested || !t.startsLine())
	}
	return !known || !nested
}

// readHeader consumes the header at the next token.
func (p *parser) readHeader() error {
	t, h := *p.peek(0), p.spelledHeader()
	switch {
	case h.section == refusedSection:
		return diag.Unsupported(t.line, "section %q is not supported", h.text)
	case h.isObjective() && p.section != noSection:
		return diag.Syntax(t.line, "%q starts a second objective; if it is a variable, rename it", h.text)
	case h.section == rowsSection && !p.section.isObjective():
		return diag.Syntax(t.line, "%q must directly follow the objective; if it or the last keyword is a variable, rename it", h.text)
	}
	if _, known := p.Lookup(h.text); known && h.section != endSection {
		if p.section.isList() && !p.bodyIndented {
			return p.ambiguous(&t)
		}
		p.Add(t.line, "%q is read as a keyword here, although a variable has that name", h.text)
	}
	p.skip(h.tokens)
	// Gurobi may give a level after "Lazy Constraints", and people put a colon after any header.
	if next := p.peek(0); !next.startsLine() && (next.kind == colon || h.section == lazySection && next.kind == numeral && p.peek(1).startsLine()) {
		p.skip(1)
	}
	if p.section == noSection {
		p.headerIndent = max(t.indent, 0)
	}
	p.section, p.headerLine, p.headerText = h.section, t.line, strings.ToLower(h.text)
	if p.punctuated != p.section.isPunctuated() && p.peek(0).kind != endOfFile {
		p.punctuated = !p.punctuated
		p.rewind(*p.peek(0)) // the tokens in the window were scanned the other way
		p.skip(lookahead)
	}
	return nil
}

func (p *parser) ambiguous(t *token) error {
	return diag.Syntax(t.line, "%q could be a keyword or a variable; rename the variable, or indent every line but the headers", t.text)
}
