package mps

import (
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
)

// readSetLine reads "S1 name", "S2 SOS name priority", or a member: "x 1", "x:1" or "name x 1".
func (p *parser) readSetLine(fields []string) error {
	if p.startsSet(fields) {
		return p.openSet(fields)
	}
	if p.set == nil {
		return p.expected("S1 or S2 and the name of a set")
	}
	if colon := strings.LastIndexByte(fields[0], ':'); len(fields) == 1 && colon > 0 {
		fields = []string{fields[0][:colon], fields[0][colon+1:]}
	}
	if len(fields) == 3 && fields[0] == p.set.Name {
		fields = fields[1:]
	}
	if len(fields) != 2 {
		return p.expected("a member of the set and its weight")
	}
	v, err := p.variable(fields[0])
	if err != nil {
		return err
	}
	weight, err := number.Finite(p.line, fields[1])
	p.set.Members = append(p.set.Members, v.Times(weight))
	return err
}

// startsSet tells a set's header from a member line that starts with a column or set called S1.
func (p *parser) startsSet(fields []string) bool {
	word := fields[0]
	if !isSetType(word) {
		return false
	}
	if p.set == nil || !number.Is(fields[len(fields)-1]) {
		return true
	}
	if len(fields) == 3 {
		_, isColumn := p.Lookup(fields[1])
		return word != p.set.Name || !isColumn
	}
	_, isColumn := p.Lookup(word)
	return !isColumn || len(fields) != 2
}

func (p *parser) openSet(fields []string) error {
	if err := p.closeSet(); err != nil {
		return err
	}
	p.set = &build.Set{Line: p.line, Type: int(fields[0][1] - '0')}
	if p.set.Type > 2 {
		return diag.Unsupported(p.line, "sets of type %s are not supported", fields[0])
	}
	rest := fields[1:]
	if len(rest) > 1 && strings.EqualFold(rest[0], "SOS") {
		rest = rest[1:]
	}
	if len(rest) > 2 || len(rest) == 2 && !number.Is(rest[1]) {
		return p.expected("S1 or S2, the name of a set and at most a priority")
	}
	if len(rest) > 0 {
		p.set.Name = rest[0]
	}
	return nil
}

func (p *parser) closeSet() error {
	if p.set == nil {
		return nil
	}
	set := *p.set
	p.set = nil
	return p.AddSet(set)
}

func isSetType(word string) bool {
	return len(word) == 2 && (word[0] == 'S' || word[0] == 's') && word[1] >= '1' && word[1] <= '3'
}
