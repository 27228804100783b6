package mps

import (
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// general is an entry of GENCONS that is being read.
type general struct {
	build.General
	curve     build.Curve
	hasResult bool
}

// readGeneralLine reads "MAX name", and then a line for the result and one for each operand.
// After "PWL name" come a line "x y" and a line for each point.
func (p *parser) readGeneralLine(fields []string) (err error) {
	g := p.general
	switch {
	case g == nil || g.hasResult && p.startsGeneral(fields):
		return p.openGeneral(fields)
	case g.Function == build.Piecewise && g.hasResult:
		return p.readPoint(&g.curve, fields)
	case g.Function == build.Piecewise && len(fields) == 2:
		g.curve.Argument, err = p.variable(fields[0])
		if err != nil {
			return err
		}
	case g.Function == build.Piecewise:
		return p.expected("the two columns of PWL, x and y")
	case len(fields) != 1:
		return p.expected("one column")
	case g.hasResult:
		return p.readOperand(&g.General, fields[0])
	}
	g.hasResult = true
	g.Result, err = p.variable(fields[len(fields)-1])
	return err
}

func (p *parser) startsGeneral(fields []string) bool {
	if number.Is(fields[0]) {
		return false
	}
	_, isColumn := p.Lookup(fields[0])
	_, err := build.FunctionNamed(p.line, fields[0])
	return len(fields) > 1 || !isColumn && err == nil
}

func (p *parser) openGeneral(fields []string) error {
	if err := p.closeGeneral(); err != nil {
		return err
	}
	words := 1
	if strings.EqualFold(fields[0], "NORM") {
		words = min(2, len(fields))
	}
	function, err := build.FunctionNamed(p.line, fields[:words]...)
	name := strings.Join(fields[words:], " ")
	p.general = &general{General: build.General{Line: p.line, Name: name, Function: function}, curve: build.Curve{Line: p.line, Name: name}}
	return err
}

func (p *parser) readOperand(g *build.General, text string) error {
	p.Memory.Spend(build.TermBytes)
	v, err := p.variable(text)
	if err == nil {
		g.Operands = append(g.Operands, v)
	} else if value, ok := number.Parse(text); ok {
		g.Constants, err = append(g.Constants, number.Bound(value)), nil
	}
	return err
}

func (p *parser) closeGeneral() error {
	g := p.general
	p.general = nil
	switch {
	case g == nil:
		return nil
	case !g.hasResult:
		return p.syntax("the general constraint of line %d has no columns", g.Line)
	case g.Function == build.Piecewise:
		return p.AddCurve(g.Result, g.curve)
	}
	return p.AddGeneral(g.General)
}

func (p *parser) readPair(fields []string, what string) (pair [2]float64, err error) {
	if len(fields) != len(pair) {
		return pair, p.expected(what)
	}
	for k, text := range fields {
		pair[k], err = number.Finite(p.line, text)
		if err != nil {
			break
		}
	}
	return pair, err
}

func (p *parser) readPoint(curve *build.Curve, fields []string) error {
	pair, err := p.readPair(fields, "the two numbers of a point")
	if err != nil {
		return err
	}
	return p.AddPoint(p.line, curve, build.Point{X: pair[0], Y: pair[1]})
}

// curves are piecewise-linear functions whose points come on lines that begin with their names.
type curves struct {
	list   []*namedCurve
	byName map[string]*namedCurve
}

type namedCurve struct {
	build.Curve
	result model.Var
}

func (p *parser) addCurve(to *curves, c *namedCurve) {
	if to.byName == nil {
		to.byName = map[string]*namedCurve{}
	}
	p.Memory.Spend(4 * build.TermBytes)
	to.list, to.byName[c.Name] = append(to.list, c), c
}

// readCurveCost reads a line of Gurobi's PWLOBJ: a column and a point.
func (p *parser) readCurveCost(fields []string) error {
	v, err := p.variable(fields[0])
	if err != nil {
		return err
	}
	if p.curveCosts.byName[fields[0]] == nil {
		p.addCurve(&p.curveCosts, &namedCurve{Curve: build.Curve{Line: p.line, Name: fields[0], Argument: v}})
	}
	return p.readPoint(&p.curveCosts.byName[fields[0]].Curve, fields[1:])
}

// readCurveName reads a line of CPLEX's PWLNAM.
func (p *parser) readCurveName(fields []string) (err error) {
	const form = "a name, the columns y and x, and the slopes at the two ends"
	if len(fields) != 5 {
		return p.expected(form)
	}
	if p.slopedCurves.byName[fields[0]] != nil {
		return p.syntax("there are two piecewise-linear constraints named %q", fields[0])
	}
	c := &namedCurve{Curve: build.Curve{Line: p.line, Name: fields[0], Slopes: new([2]float64)}}
	c.result, err = p.variable(fields[1])
	if err != nil {
		return err
	}
	c.Argument, err = p.variable(fields[2])
	if err != nil {
		return err
	}
	p.addCurve(&p.slopedCurves, c)
	*c.Slopes, err = p.readPair(fields[3:], form)
	return err
}

// readCurvePoint reads a line of CPLEX's PWLCON: a name and a point.
func (p *parser) readCurvePoint(fields []string) error {
	c := p.slopedCurves.byName[fields[0]]
	if c == nil {
		return p.syntax("%q is not declared in PWLNAM", fields[0])
	}
	return p.readPoint(&c.Curve, fields[1:])
}

func (p *parser) finishCurves() error {
	for _, c := range p.curveCosts.list {
		if err := p.AddCurveCost(c.Curve); err != nil {
			return err
		}
	}
	for _, c := range p.slopedCurves.list {
		if err := p.AddCurve(c.result, c.Curve); err != nil {
			return err
		}
	}
	return nil
}
