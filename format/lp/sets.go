package lp

import (
	"slices"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
)

// atSetType reports whether "= S1" or "= S2" comes next.
func (p *parser) atSetType() bool {
	kind := p.peek(1).text
	return p.peek(0).kind == equal && (strings.EqualFold(kind, "S1") || strings.EqualFold(kind, "S2"))
}

// finishRowAsSet takes the row "a + 2 b + 3 c = S2", which is how Xpress writes a set. The coefficients are its weights.
func (p *parser) finishRowAsSet(line int, name string) error {
	if p.sum.items != len(p.sum.terms) {
		return diag.Syntax(line, "a set has only variables and their weights")
	}
	if _, known := p.Lookup(p.peek(1).text); known && p.Writer != build.Xpress {
		return diag.Syntax(line, "%q could be a variable or the type of a set; variables go on the left", p.peek(1).text)
	}
	set := build.Set{Line: line, Name: name, Type: int(p.peek(1).text[1] - '0'), Members: slices.Clone(p.sum.terms)}
	p.skip(2)
	return p.AddSet(set)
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
