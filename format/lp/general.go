package lp

import (
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// curveCostPrefix begins the objective term __pwl(x), by which Gurobi points to the PWLObj section.
const curveCostPrefix = "__pwl("

// require consumes a token of the kind.
func (p *parser) require(kind tokenKind, what string) error {
	if !p.accept(kind) {
		return p.expected(what)
	}
	return nil
}

// readResult reads "name: y =".
func (p *parser) readResult() (name string, result model.Var, err error) {
	name = p.readLabel()
	result, err = p.readVariable()
	if err != nil {
		return "", 0, err
	}
	return name, result, p.require(equal, "=")
}

// readGeneral reads "r = MAX ( x , y , 2 )", "r = NORM ( 1 ) ( x , y )" or "y = PWL ( x ) : (0, 0) (1, 2)".
func (p *parser) readGeneral() (err error) {
	g := build.General{Line: p.peek(0).line}
	g.Name, g.Result, err = p.readResult()
	if err != nil {
		return err
	}
	if p.peek(0).kind != word {
		return p.expected("a function such as MAX")
	}
	words := []string{p.peek(0).text}
	p.skip(1)
	if strings.EqualFold(words[0], "NORM") && p.peek(0).kind == openRound && p.peek(2).kind == closeRound {
		words = append(words, p.peek(1).text)
		p.skip(3)
	}
	g.Function, err = build.FunctionNamed(g.Line, words...)
	if err != nil {
		return err
	}
	if err := p.readOperands(&g); err != nil {
		return err
	}
	if g.Function != build.Piecewise {
		return p.AddGeneral(g)
	}
	if len(g.Operands) != 1 || len(g.Constants) > 0 {
		return diag.Syntax(g.Line, "PWL takes one variable")
	}
	curve := build.Curve{Line: g.Line, Name: g.Name, Argument: g.Operands[0]}
	p.accept(colon)
	if err := p.readPoints(&curve); err != nil {
		return err
	}
	return p.AddCurve(g.Result, curve)
}

func (p *parser) readOperands(g *build.General) error {
	if err := p.require(openRound, "("); err != nil {
		return err
	}
	for first := true; !p.accept(closeRound); first = false {
		if !first && !p.accept(comma) {
			return p.expected("a comma or )")
		}
		if _, isNumber := p.atValue(); isNumber {
			value, err := p.readValue()
			if err != nil {
				return err
			}
			p.Memory.Spend(build.TermBytes)
			g.Constants = append(g.Constants, value)
		} else {
			v, err := p.readVariable()
			if err != nil {
				return err
			}
			g.Operands = append(g.Operands, v)
		}
		if err := p.CheckSize(g.Line); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readPoints(curve *build.Curve) (err error) {
	for p.accept(openRound) {
		var point build.Point
		point.X, err = p.readFinite()
		if err != nil {
			return err
		}
		if err := p.require(comma, "a comma"); err != nil {
			return err
		}
		point.Y, err = p.readFinite()
		if err != nil {
			return err
		}
		if err := p.require(closeRound, ")"); err != nil {
			return err
		}
		if err := p.AddPoint(p.previous().line, curve, point); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readFinite() (float64, error) {
	sign, _ := p.readSigns()
	t := *p.peek(0)
	if err := p.require(numeral, "a number"); err != nil {
		return 0, err
	}
	value, err := number.Finite(t.line, t.text)
	return sign * value, err
}

// readCurveCost reads Gurobi's "x: (0, 0) (1, 2)".
func (p *parser) readCurveCost() (err error) {
	curve := build.Curve{Line: p.peek(0).line}
	curve.Argument, err = p.readVariable()
	if err != nil {
		return err
	}
	if err := p.require(colon, "a colon"); err != nil {
		return err
	}
	if err := p.readPoints(&curve); err != nil {
		return err
	}
	return p.AddCurveCost(curve)
}

// readSlopedCurve reads CPLEX's "y = x 0.5 (0, 0) (1, 2) 3", with a slope at each end.
func (p *parser) readSlopedCurve() (err error) {
	var result model.Var
	curve := build.Curve{Line: p.peek(0).line, Slopes: new([2]float64)}
	curve.Name, result, err = p.readResult()
	if err != nil {
		return err
	}
	curve.Argument, err = p.readVariable()
	if err != nil {
		return err
	}
	curve.Slopes[0], err = p.readFinite()
	if err != nil {
		return err
	}
	if err := p.readPoints(&curve); err != nil {
		return err
	}
	curve.Slopes[1], err = p.readFinite()
	if err != nil {
		return err
	}
	return p.AddCurve(result, curve)
}

// atCurveCostTerm reports whether __pwl(x) comes next in the objective.
func (p *parser) atCurveCostTerm() bool {
	text := p.peek(0).text
	return p.section.isObjective() && strings.HasPrefix(text, curveCostPrefix) && strings.HasSuffix(text, ")") && len(text) > len(curveCostPrefix)+1
}

func (p *parser) readCurveCostTerm(coef float64) error {
	t := p.peek(0)
	if coef != 1 {
		return diag.Syntax(t.line, "%q cannot have a coefficient", t.text)
	}
	t.text = t.text[len(curveCostPrefix) : len(t.text)-1]
	line := t.line
	v, err := p.readVariable()
	if err == nil {
		p.states[v].curveCostLine = line
	}
	return err
}
