package lp

import (
	"math"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

func (p *parser) readObjective() error {
	p.Maximize = p.section == maximizeSection
	if strings.EqualFold(p.peek(0).text, "multi-objectives") ||
		strings.EqualFold(p.peek(0).text, "multi") && strings.EqualFold(p.peek(1).text+p.peek(2).text, "-objectives") {
		return diag.Unsupported(p.headerLine, "multi-objectives are not supported")
	}
	if p.spelledHeader().section != rowsSection || !p.atHeader() {
		if p.readLabel() == "OBJROW" && p.opensAsCBC {
			p.Suspect(build.CBC)
		}
	}
	if err := p.readExpression(); err != nil {
		return err
	}
	for _, t := range p.sum.terms {
		p.AddCost(t.Coef, t.Var)
	}
	p.Quadratic, p.Constant = p.sum.products, p.Constant+p.sum.constant
	if p.atHeader() {
		return nil
	}
	if err := p.refuseUnknownSection(); err != nil {
		return err
	}
	return p.expected("+, - or a section such as Subject To")
}

// interval gathers the one or two comparisons of a row or a bound.
type interval struct {
	lower, upper       float64
	hasLower, hasUpper bool
}

// add records "subject relation value", and reports false if that side is already taken.
func (s *interval) add(relation tokenKind, value float64) bool {
	lower, upper := relation != atMost, relation != atLeast
	if lower && s.hasLower || upper && s.hasUpper {
		return false
	}
	if lower {
		s.lower, s.hasLower = value, true
	}
	if upper {
		s.upper, s.hasUpper = value, true
	}
	return true
}

// readLeftSide reads "value relation", if that comes next.
func (p *parser) readLeftSide() (interval, error) {
	sides := interval{lower: math.Inf(-1), upper: math.Inf(1)}
	tokens, ok := p.atValue()
	if !ok || !p.peek(tokens).isRelation() {
		return sides, nil
	}
	value, err := p.readValue()
	if err != nil {
		return sides, err
	}
	relation := p.peek(0).kind
	p.skip(1)
	switch relation {
	case atMost:
		relation = atLeast
	case atLeast:
		relation = atMost
	default:
	}
	sides.add(relation, value)
	return sides, nil
}

// readRightSide reads "relation value", which may be missing if there was a left side.
func (p *parser) readRightSide(sides *interval) error {
	t := *p.peek(0)
	if t.isRelation() {
		p.skip(1)
		if _, ok := p.atValue(); !ok && !p.peek(1).isSign() && p.section != boundsSection {
			return p.expected("a number on the right-hand side (variables go on the left)")
		}
		value, err := p.readValue()
		if err != nil {
			return err
		}
		if !sides.add(t.kind, value) {
			return diag.Syntax(t.line, "the two comparisons must both be <= or both be >=")
		}
	} else if !sides.hasLower && !sides.hasUpper {
		return p.expected("<=, >= or =")
	}
	if math.IsInf(sides.lower, 1) || math.IsInf(sides.upper, -1) {
		return diag.Syntax(t.line, "no finite value can reach this infinite bound")
	}
	return nil
}

func (p *parser) readRow() error {
	line := p.peek(0).line
	name := p.readLabel()
	if p.peek(1).kind == doubleColon {
		return p.readSetBody(line, name)
	}
	when, way, err := p.readCondition()
	if err != nil {
		return err
	}
	sides, whole, err := p.readLeftAndSum()
	if err != nil {
		return err
	}
	if when == nil && !sides.hasLower && !sides.hasUpper && p.atSetType() {
		return p.finishRowAsSet(line, name)
	}
	if !whole {
		if err := p.readRightSide(&sides); err != nil {
			return err
		}
	}
	p.warnOfRow(line, name, sides)
	r := p.NewRow(name)
	p.Rows[r].Lower, p.Rows[r].Upper = sides.lower-p.sum.constant, sides.upper-p.sum.constant
	for _, t := range p.sum.terms {
		p.AddTerm(r, t.Var, t.Coef)
	}
	p.AddQuadraticRow(build.QuadraticRow{Row: r, Line: line, Products: p.sum.products})
	if when != nil {
		p.SetImplication(line, r, *when, way)
	}
	// Otherwise the tail of "x <= 2 y + 1" or "x <= 1 000" would begin the next row.
	if !p.peek(0).startsLine() && !p.atHeader() && !p.atLabel() {
		return p.expected("a new line after the right-hand side, which is one number")
	}
	return nil
}

func (p *parser) warnOfRow(line int, name string, sides interval) {
	switch {
	case name == "" && sides.hasLower && sides.hasUpper && sides.lower != sides.upper && p.previous().line > line:
		p.Add(line, "this line and the next are read as one row with two bounds; label the rows to leave no doubt")
	case name != "" && p.rowNames[name]:
		p.Add(line, "there are two rows named %q; both are kept", name)
	case isForeignComment(name):
		p.Add(line, "%q is read as a row's name; a comment starts with a backslash", name)
	}
	p.rowNames[name] = true
}

// readCondition reads "b = 1 ->", "b = 1 <->" or "b = 1 <-", if that comes next.
func (p *parser) readCondition() (*model.Condition, build.Implication, error) {
	if p.peek(0).kind != word || p.peek(1).kind != equal || p.peek(2).kind != numeral {
		return nil, 0, nil
	}
	way, tokens := build.IfCondition, 1
	switch arrow := p.peek(3); {
	case arrow.kind == implies:
	case arrow.kind == equivalent:
		way = build.BothWays
	case !arrow.startsLine() && strings.HasPrefix(p.text[arrow.at:], "<-"): // two tokens, since x <-5 is a comparison
		way, tokens = build.IfRow, 2
	default:
		return nil, 0, nil
	}
	line := p.peek(0).line
	v, err := p.readVariable()
	if err != nil {
		return nil, 0, err
	}
	p.skip(1)
	value, err := p.readValue()
	if err != nil || value != 0 && value != 1 {
		return nil, 0, diag.Syntax(line, "the indicator %q must be compared with 0 or 1", p.VarName(v))
	}
	p.skip(tokens)
	return &model.Condition{Var: v, Value: value == 1}, way, nil
}

// readLeftAndSum leaves the row's terms in p.sum, and reports whether that was the whole row.
func (p *parser) readLeftAndSum() (sides interval, whole bool, err error) {
	sides, err = p.readLeftSide()
	if err != nil {
		return sides, false, err
	}
	reversed := sides.hasLower || sides.hasUpper
	if tokens, ok := p.atValue(); reversed && ok && p.peek(tokens).startsLine() && !p.peek(tokens).isRelation() && !p.peek(0).startsLine() {
		// "0 >= -1" ends here, although the next line may start with a name or a sign.
		p.sum = expression{terms: p.sum.terms[:0]}
		p.sum.constant, err = p.readValue()
		return emptyRow(sides, &p.sum), true, err
	}
	err = p.readExpression()
	if err == nil && reversed && p.sum.items == 0 {
		err = p.expected("a term")
	}
	return sides, false, err
}

// emptyRow turns a comparison of two numbers round, so that the first is the row's constant.
func emptyRow(sides interval, sum *expression) interval {
	right := sum.constant
	turned := interval{lower: math.Inf(-1), upper: math.Inf(1)}
	if sides.hasUpper {
		turned.lower, sum.constant = right, sides.upper
	}
	if sides.hasLower {
		turned.upper, sum.constant = right, sides.lower
	}
	return turned
}
