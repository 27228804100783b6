package mps

import (
	"cmp"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
)

type section int

// The sections that may come before ROWS are listed before it.
const (
	noSection section = iota
	nameSection
	senseSection
	objectiveSection
	rowsSection
	lazySection
	cutsSection
	columnsSection
	rhsSection
	rangesSection
	boundsSection
	triangleSection
	fullSection
	rowTriangleSection
	rowFullSection
	setsSection
	namedSetsSection
	indicatorsSection
	generalSection
	curveCostsSection
	curveNamesSection
	curvePointsSection
	endSection
	sectionCount
)

// headers gives each section's keyword, and how many words may follow it on the line.
var headers = map[string]struct {
	section
	arguments int
}{
	"NAME": {nameSection, maxFields}, "OBJNAME": {objectiveSection, 1},
	"OBJSENSE": {senseSection, 1}, "OBJSENS": {senseSection, 1}, "OBJSEN": {senseSection, 1},
	"ROWS": {rowsSection, 0}, "LAZYCONS": {lazySection, 1}, "USERCUTS": {cutsSection, 0},
	"COLUMNS": {columnsSection, 0}, "RHS": {rhsSection, 0}, "RANGES": {rangesSection, 0}, "BOUNDS": {boundsSection, 0},
	"QUADOBJ": {triangleSection, 0}, "QUADS": {triangleSection, 0}, "HESSIAN": {triangleSection, 0},
	"QMATRIX": {fullSection, 0}, "QSECTION": {rowTriangleSection, 1}, "QCMATRIX": {rowFullSection, 1},
	"SOS": {setsSection, 0}, "INDICATORS": {indicatorsSection, 0}, "ENDATA": {endSection, 0},
	"SETS": {namedSetsSection, 0}, "DELAYEDROWS": {lazySection, 0}, "MODELCUTS": {cutsSection, 0},
	"GENCONS": {generalSection, 0}, "PWLOBJ": {curveCostsSection, 0}, "PWLNAM": {curveNamesSection, 0}, "PWLCON": {curvePointsSection, 0},
}

// refused says what each known but unsupported section holds.
var refused = map[string]string{
	"CSECTION": "cones", "PWL": "piecewise-linear functions in an unknown form", "SCENARIOS": "scenarios",
	"REFROW": "weights for sets between markers; use an SOS section", "BRANCH": "branching directives", "NLCONS": "nonlinear constraints",
}

// readHeader reports whether the line starts a section. Free-format data may start in the first column
// and a column may be called RHS, so the number of words counts too.
func (p *parser) readHeader(fields []string, indented bool) (bool, error) {
	keyword := strings.ToUpper(fields[0])
	if p.awaitsValue() && len(fields) == 1 && (indented && p.section == objectiveSection || headers[keyword].section == noSection) {
		return false, nil
	}
	if p.section == generalSection && indented { // its lines are single names, which may spell anything
		return false, nil
	}
	if holds, ok := refused[keyword]; ok && (len(fields) == 1 || keyword == "CSECTION") {
		return true, diag.Unsupported(p.line, "section %s is not supported: it holds %s", keyword, holds)
	}
	header, ok := headers[keyword]
	late := header.section == nameSection && p.seen[rowsSection] && p.section != endSection
	if !ok || late || len(fields)-1 > header.arguments {
		return false, nil
	}
	if err := p.checkOrder(keyword, header.section); err != nil {
		return true, err
	}
	if err := p.closeSection(); err != nil {
		return true, err
	}
	p.section, p.seen[header.section] = header.section, true
	return true, p.openSection(keyword, fields[1:])
}

// awaitsValue reports whether OBJSENSE or OBJNAME has been seen without its value.
func (p *parser) awaitsValue() bool {
	return p.section == senseSection && !p.senseGiven || p.section == objectiveSection && p.objectiveLine == 0
}

func (p *parser) looksLikeHeader(word string) bool {
	return len(word) > 2 && strings.Trim(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" && !p.isName(word) && len(strings.Fields(p.text)) <= 2
}

func (p *parser) checkOrder(keyword string, next section) error {
	switch {
	case p.section == endSection:
		return p.syntax("section %s comes after ENDATA; remove the early ENDATA, or put one model in a file", keyword)
	case p.awaitsValue():
		return p.syntax("OBJSENSE or OBJNAME has no value before section %s", keyword)
	case next > rowsSection && !p.seen[rowsSection]:
		return p.syntax("section %s comes before ROWS", keyword)
	case next == objectiveSection && p.seen[rowsSection]:
		return p.syntax("OBJNAME must come before ROWS")
	case p.seen[next] && (next <= rowsSection || next == columnsSection):
		return p.syntax("section %s is repeated", keyword)
	}
	return nil
}

func (p *parser) openSection(keyword string, arguments []string) error {
	switch p.section {
	case nameSection:
		p.Name = strings.Clone(strings.TrimSpace(strings.TrimSpace(p.text)[len("NAME"):]))
	case senseSection, objectiveSection:
		if len(arguments) > 0 {
			return p.readData(arguments)
		}
	case cutsSection:
		p.Add(p.line, "user cuts are kept as ordinary rows")
	case triangleSection, fullSection, rowTriangleSection, rowFullSection:
		return p.openMatrix(keyword, arguments)
	default:
	}
	return nil
}

func (p *parser) closeSection() error {
	if p.integral {
		p.integral = false
		p.Add(p.line, "the INTORG marker has no INTEND; every column after it is an integer")
	}
	return cmp.Or(p.closeSets(), p.closeGeneral(), p.closeMatrix())
}

func (p *parser) readSense(fields []string) error {
	if p.senseGiven {
		return p.expected("a section after OBJSENSE")
	}
	switch strings.ToUpper(strings.Join(p.dropComment(fields, 1), " ")) {
	case "MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM":
		p.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE", "MINIMUM":
	default:
		return p.expected("MIN or MAX for OBJSENSE")
	}
	p.senseGiven = true
	return nil
}

func (p *parser) readObjectiveName(fields []string) error {
	if p.objectiveLine > 0 {
		return p.expected("a section after OBJNAME")
	}
	p.objective, p.objectiveLine = strings.Join(fields, " "), p.line
	return nil
}
