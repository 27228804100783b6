package lp

import (
	"math"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// variableState remembers on which line the file said each thing of a variable; 0 if it did not.
type variableState struct {
	lowerLine, upperLine, binaryLine int
	integersLine                     int // under the header Integers, as against Generals
	bareSemiLine                     int // under Xpress's header Semi Continuous, with no threshold
	curveCostLine                    int
	threshold                        float64
	thresholdLine                    int
}

func (p *parser) readBound() error {
	line := p.peek(0).line
	sides, err := p.readLeftSide()
	if err != nil {
		return err
	}
	v, err := p.readVariable()
	if err != nil {
		return err
	}
	if t := p.peek(0); !sides.hasLower && !sides.hasUpper && strings.EqualFold(t.text, "free") {
		p.skip(1)
		sides.hasLower, sides.hasUpper = true, p.freesAbove(line, v)
	} else if err := p.readRightSide(&sides); err != nil {
		return err
	}
	x, state := &p.Variables[v], &p.states[v]
	if sides.hasLower {
		p.setBound(x, &x.Lower, sides.lower, &state.lowerLine, line)
	}
	if sides.hasUpper {
		p.setBound(x, &x.Upper, sides.upper, &state.upperLine, line)
	}
	return nil
}

// freesAbove reports whether "x free" is to set the upper bound. CBC writes x <= 3 and then x Free for a variable with no lower bound.
func (p *parser) freesAbove(line int, v model.Var) bool {
	x, state := &p.Variables[v], &p.states[v]
	if state.upperLine == 0 || math.IsInf(x.Upper, 1) {
		return true
	}
	if p.Writer == build.CBC {
		p.Add(line, "%q keeps the upper bound of line %d although it is free, as CBC, which wrote this file, means it; "+
			"CPLEX, Xpress and HiGHS drop the bound", x.Name, state.upperLine)
		return false
	}
	p.Add(line, "free takes away the upper bound that %q got on line %d, as in CPLEX, Xpress and HiGHS; "+
		"CBC, Gurobi and SCIP keep it. Write -inf <= before the variable to keep it", x.Name, state.upperLine)
	x.Upper = math.Inf(1)
	return true
}

func (p *parser) setBound(x *model.Variable, bound *float64, value float64, setOn *int, line int) {
	if *setOn > 0 && *bound != value && !math.IsInf(*bound, 0) {
		p.Add(line, "this replaces the bound that %q got on line %d", x.Name, *setOn)
	}
	*bound, *setOn = value, line
}

// readList reads the names under Binaries, Generals or Semi-continuous.
func (p *parser) readList() error {
	for !p.atHeader() {
		if err := p.refuseUnknownSection(); err != nil {
			return err
		}
		line := p.peek(0).line
		v, err := p.readVariable()
		if err != nil {
			return err
		}
		if err := p.classify(line, v); err != nil {
			return err
		}
	}
	// A keyword in the midst of a list may be an unused variable, and would change the kind of the rest.
	t := p.peek(0)
	nested := t.line != p.headerLine && (!t.startsLine() || t.indent > p.headerIndent && !p.peek(1).startsLine())
	if h := p.spelledHeader(); nested && h.tokens == 1 && h.section != endSection {
		return p.ambiguous(t)
	}
	return nil
}

// classify gives v the kind of the section, and reads the threshold that Xpress puts after it: "x > 2".
func (p *parser) classify(line int, v model.Var) error {
	state := &p.states[v]
	hasThreshold := p.section >= semiSection && p.accept(atLeast)
	threshold := 1.0
	if hasThreshold {
		var err error
		threshold, err = p.readFinite()
		if err != nil {
			return err
		}
	}
	switch p.section {
	case partlyIntegerSection:
		if !hasThreshold {
			return p.expected("> and a threshold")
		}
		p.MakePartlyIntegral(line, v, threshold)
		return nil
	case binarySection:
		state.binaryLine = line
	case generalSection:
		if strings.HasPrefix(p.headerText, "int") {
			state.integersLine = line
		}
	default:
		p.MakeSemi(v)
		if hasThreshold {
			state.threshold, state.thresholdLine = threshold, line
		} else if p.Writer == build.Xpress || p.headerText == "semi continuous" || p.headerText == "s.c." {
			state.bareSemiLine = line
		}
	}
	if p.section != semiSection {
		p.MakeIntegral(v)
	}
	return nil
}

func (p *parser) finishVariables() error {
	if v, ok := p.Lookup("Constant"); ok && p.spaced {
		p.MayBeConstant(v)
	}
	for j, state := range p.states {
		x := &p.Variables[j]
		if state.curveCostLine > 0 && !p.HasCurveCost(model.Var(j)) {
			return diag.Syntax(state.curveCostLine, "the objective has a piecewise-linear cost of %q, but PWLObj gives no points for it", x.Name)
		}
		p.applyThreshold(x, state)
		if state.binaryLine > 0 {
			if x.Lower < 0 && !math.IsInf(x.Lower, 0) || x.Upper > 1 && !math.IsInf(x.Upper, 0) {
				p.Add(state.binaryLine, "binary %q has the bounds [%v, %v], which are narrowed to 0 and 1", x.Name, x.Lower, x.Upper)
			}
			x.Lower, x.Upper = max(x.Lower, 0), min(x.Upper, 1)
		} else if state.integersLine > 0 && state.lowerLine == 0 && state.upperLine == 0 {
			p.Add(state.integersLine, "integer %q has no bounds, and is read as unbounded above; CPLEX and Xpress bound it by 1 under Integers, though not under Generals", x.Name)
		}
		if x.Upper < 0 && state.lowerLine == 0 {
			p.Add(state.upperLine, "%q has a negative upper bound and keeps the lower bound 0; write -inf <= before it to free it", x.Name)
		}
	}
	return nil
}

// applyThreshold follows Xpress, where a lower bound holds beside a threshold, and a positive one rules out zero.
func (p *parser) applyThreshold(x *model.Variable, state variableState) {
	switch {
	case state.thresholdLine > 0:
		if x.Lower > 0 {
			x.Kind = build.Kind(x.Kind.Integral(), false)
		}
		x.Lower = max(x.Lower, state.threshold)
	case state.bareSemiLine > 0 && state.lowerLine == 0:
		p.DefaultThreshold(state.bareSemiLine, x, p.Writer == build.Xpress, "Xpress takes 1")
	}
}
