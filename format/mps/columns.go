package mps

import (
	"math"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// columnState remembers what the file has said of a column, since the defaults depend on it.
type columnState struct {
	line                 int // where it was declared
	lowerLine, upperLine int // where each bound was last set; 0 if never
	marked               bool
}

func (p *parser) readColumn(fields []string) error {
	if len(fields) >= 3 && p.isMarker(fields[len(fields)-2]) {
		return p.readMarker(fields[len(fields)-1])
	}
	if len(fields) != 3 && len(fields) != 5 {
		return p.expected("a column's name and one or two pairs of row and value")
	}
	if p.column < 0 || p.Variables[p.column].Name != fields[0] {
		if err := p.startColumn(fields[0]); err != nil {
			return err
		}
	}
	if p.columns[p.column].marked != p.integral {
		return p.syntax("column %q is both inside and outside the integer markers", fields[0])
	}
	for pair := fields[1:]; len(pair) > 0; pair = pair[2:] {
		if err := p.addCoefficient(pair[0], pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) isMarker(field string) bool {
	return len(field) >= len("MARKER") && strings.ContainsAny(field, "Kk") &&
		strings.EqualFold(unquote(field), "MARKER") && !p.isRow(field)
}

func (p *parser) isRow(name string) bool {
	_, ok := p.rowsByName[name]
	return ok
}

// unquote also takes the quotes that word processors put in.
func unquote(s string) string { return strings.Trim(s, "'\"\u2018\u2019") }

func (p *parser) readMarker(field string) error {
	switch keyword := strings.ToUpper(unquote(field)); keyword {
	case "INTORG", "INTEND":
		p.integral = keyword == "INTORG"
		return nil
	case "SOSORG", "SOSEND":
		return diag.Unsupported(p.line, "marker %s is not supported; state the set in an SOS section", keyword)
	}
	return diag.Unsupported(p.line, "unknown marker %q", field)
}

// startColumn refuses a name that comes back: its author may mean the same variable, but most solvers make a second.
func (p *parser) startColumn(name string) error {
	if v, known := p.Lookup(name); known {
		return p.syntax("column %q began on line %d, and others have come since; put its lines together, or rename one of the two", name, p.columns[v].line)
	}
	p.column = p.NewVariable(name)
	p.columns = append(p.columns, columnState{line: p.line, marked: p.integral})
	if p.integral {
		p.MakeIntegral(p.column)
	}
	return nil
}

func (p *parser) addCoefficient(rowName, text string) error {
	row, err := p.row(rowName)
	if err != nil {
		return err
	}
	coef, err := number.Finite(p.line, text)
	if err != nil || coef == 0 {
		return err
	}
	if row.lastColumn == p.column {
		p.Add(p.line, "column %q has two entries in row %q; they are added up", p.VarName(p.column), rowName)
	}
	row.lastColumn = p.column
	if row.index == objectiveRow {
		p.AddCost(coef, p.column)
	} else if row.index >= 0 {
		p.Memory.Spend(build.TermBytes)
		p.AddTerm(row.index, p.column, coef)
	}
	return nil
}

func (p *parser) variable(name string) (model.Var, error) {
	v, ok := p.Lookup(name)
	if !ok {
		return 0, p.syntax("column %q is not declared in COLUMNS", name)
	}
	return v, nil
}

// lateVariable declares the column if need be: HiGHS leaves one that is only in the quadratic objective out of COLUMNS.
func (p *parser) lateVariable(name string) model.Var {
	v, ok := p.Lookup(name)
	if !ok {
		v = p.NewVariable(name)
		p.columns = append(p.columns, columnState{line: p.line})
		p.Add(p.line, "column %q is not in COLUMNS, and is added as a new variable; check its spelling", name)
	}
	return v
}

// needsValue lists the bound types, and whether each must have a value.
var needsValue = map[string]bool{
	"LO": true, "UP": true, "FX": true, "LI": true, "UI": true, "PI": true,
	"FR": false, "MI": false, "PL": false, "BV": false, "SC": false, "SI": false,
}

// readBound reads a type, the vector's name if any, a column, and the value if any.
func (p *parser) readBound(fields []string) error {
	kind, rest := strings.ToUpper(fields[0]), fields[1:]
	needed, known := needsValue[kind]
	if !known && len(rest) > 0 {
		return p.syntax("unknown bound type %q", fields[0])
	}
	if len(rest) < 1 || len(rest) > 3 {
		return p.expected("a bound type, a vector's name, a column and a value")
	}
	inUse := true
	if p.namesVector(rest, needed) {
		inUse, rest = p.usesVector(rest[0]), rest[1:]
	}
	value := math.Inf(1)
	if len(rest) == 2 {
		var ok bool
		value, ok = number.Parse(rest[1])
		if !ok {
			return number.Malformed(p.line, rest[1])
		}
	} else if needed {
		return p.syntax("the %s bound of %q has no value", kind, rest[0])
	}
	if !inUse {
		return nil
	}
	return p.applyBound(kind, p.lateVariable(rest[0]), number.Bound(value))
}

// namesVector reports whether the first of the fields after a bound's type is the vector's name.
func (p *parser) namesVector(rest []string, needsValue bool) bool {
	if len(rest) != 2 {
		return len(rest) == 3
	}
	_, firstIsColumn := p.Lookup(rest[0])
	_, secondIsColumn := p.Lookup(rest[1])
	if !firstIsColumn || !number.Is(rest[1]) {
		return secondIsColumn || !number.Is(rest[1]) || rest[0] == p.firstSet[boundsSection]
	}
	return secondIsColumn && !needsValue
}

func (p *parser) applyBound(kind string, v model.Var, value float64) error {
	x, state := &p.Variables[v], &p.columns[v]
	switch kind {
	case "LO", "LI":
		p.setBound(x, &x.Lower, &state.lowerLine, value)
	case "UP", "UI", "SC", "SI":
		p.setBound(x, &x.Upper, &state.upperLine, value)
	case "FX":
		p.setBound(x, &x.Lower, &state.lowerLine, value)
		p.setBound(x, &x.Upper, &state.upperLine, value)
	case "MI":
		p.setBound(x, &x.Lower, &state.lowerLine, math.Inf(-1))
	case "PL":
		p.setBound(x, &x.Upper, &state.upperLine, math.Inf(1))
	case "FR":
		p.setBound(x, &x.Lower, &state.lowerLine, math.Inf(-1))
		p.setBound(x, &x.Upper, &state.upperLine, math.Inf(1))
	case "PI":
		if math.IsInf(value, 0) {
			return p.syntax("the threshold of %q is infinite", x.Name)
		}
		p.MakePartlyIntegral(p.line, v, value)
	case "BV": // Gurobi writes a fixed binary as FX and then BV
		x.Lower, x.Upper = max(x.Lower, 0), min(x.Upper, 1)
		state.lowerLine, state.upperLine = p.line, p.line
	}
	if kind == "LI" || kind == "UI" || kind == "BV" || kind == "SI" {
		p.MakeIntegral(v)
	}
	if kind == "SC" || kind == "SI" {
		p.MakeSemi(v)
	}
	if math.IsInf(x.Lower, 1) || math.IsInf(x.Upper, -1) {
		return p.syntax("column %q must reach an infinite value", x.Name)
	}
	return nil
}

func (p *parser) setBound(x *model.Variable, bound *float64, line *int, value float64) {
	if *line > 0 && *bound != value {
		p.Add(p.line, "this replaces the bound that %q got on line %d", x.Name, *line)
	}
	*bound, *line = value, p.line
}

func (p *parser) finishColumns() {
	if p.firstSet[boundsSection] == "BND00001" {
		p.Suspect(build.Xpress)
	}
	for j, state := range p.columns {
		switch x := &p.Variables[j]; {
		case state.lowerLine > 0:
		case x.Kind.Semi() && x.Upper >= 0:
			p.DefaultThreshold(state.upperLine, x, p.Writer == build.Xpress || p.Writer == build.CPLEX, "CPLEX, Xpress and SCIP take 1. An LO bound leaves no doubt")
		case state.marked && state.upperLine == 0:
			x.Upper = 1
			p.Add(state.line, "integer column %q has no bounds, and is read as binary; a PL bound makes it a general integer", x.Name)
		case x.Upper < 0:
			x.Lower = math.Inf(-1)
			p.Add(state.upperLine, "%q has a negative upper bound and no lower bound, which is taken as minus infinity; some solvers keep 0", x.Name)
		}
	}
}
