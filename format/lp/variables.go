package lp

import (
	"math"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// variableState remembers on which line the file said each thing of a variable; 0 if it did not.
type variableState struct{ lowerLine, upperLine, binaryLine int }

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
		sides.hasLower, sides.hasUpper = true, true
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
		if p.section != semiSection {
			p.MakeIntegral(v)
		}
		if p.section >= semiSection {
			p.MakeSemi(v)
		}
		if p.section == binarySection {
			p.states[v].binaryLine = line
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

func (p *parser) finishVariables() {
	if v, ok := p.Lookup("Constant"); ok && p.spaced {
		p.MayBeConstant(v)
	}
	for j, state := range p.states {
		x := &p.Variables[j]
		if state.binaryLine > 0 {
			if x.Lower < 0 && !math.IsInf(x.Lower, 0) || x.Upper > 1 && !math.IsInf(x.Upper, 0) {
				p.Add(state.binaryLine, "binary %q has the bounds [%v, %v], which are narrowed to 0 and 1", x.Name, x.Lower, x.Upper)
			}
			x.Lower, x.Upper = max(x.Lower, 0), min(x.Upper, 1)
		}
		if x.Upper < 0 && state.lowerLine == 0 {
			p.Add(state.upperLine, "%q has a negative upper bound and keeps the lower bound 0; write -inf <= before it to free it", x.Name)
		}
	}
}

func (p *parser) readSet() error {
	line := p.peek(0).line
	return p.readSetBody(line, p.readLabel())
}

// readSetBody reads "S1:: x:1 y:2".
func (p *parser) readSetBody(line int, name string) error {
	set := build.Set{Line: line, Name: name}
	switch kind := strings.ToUpper(p.peek(0).text); {
	case p.peek(1).kind != doubleColon:
		return p.expected("S1:: or S2::")
	case kind != "S1" && kind != "S2":
		return diag.Unsupported(line, "sets of type %q are not supported", kind)
	default:
		set.Type = int(kind[1] - '0')
	}
	p.skip(2)
	for p.peek(0).kind == word && p.peek(1).kind == colon && p.atWeight() {
		v, err := p.readVariable()
		if err != nil {
			return err
		}
		p.skip(1)
		sign, _ := p.readSigns()
		weight, given, err := p.readCoefficient()
		if err != nil {
			return err
		}
		if !given {
			return p.expected("a weight")
		}
		set.Members = append(set.Members, v.Times(sign*weight))
	}
	return p.AddSet(set)
}

// atWeight tells the member "x: 2" from the label of the next set, or of a row if the set stands among rows.
func (p *parser) atWeight() bool {
	if value := p.peek(2); value.kind != numeral && !value.isSign() {
		return false
	}
	return p.section == setsSection || !p.peek(0).startsLine()
}
