package mps

import (
	"slices"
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
	return p.addMember(p.set, fields[0], fields[1])
}

// readNamedSetLine reads Xpress's SETS: "S1 name", or the name of any set above and one or two pairs of member and weight.
func (p *parser) readNamedSetLine(fields []string) error {
	if len(fields) == 2 && isSetType(fields[0]) {
		return p.openSet(fields)
	}
	set := p.setsByName[fields[0]]
	if set == nil || len(fields) != 3 && len(fields) != 5 {
		return p.expected("S1 or S2 and the name of a set, or that name, a member and its weight")
	}
	for pair := range slices.Chunk(fields[1:], 2) {
		if err := p.addMember(set, pair[0], pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) addMember(set *build.Set, name, weightText string) error {
	v, err := p.variable(name)
	if err != nil {
		return err
	}
	weight, err := number.Finite(p.line, weightText)
	p.Memory.Spend(build.TermBytes)
	set.Members = append(set.Members, v.Times(weight))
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
	p.Memory.Spend(4 * build.TermBytes)
	p.sets, p.setsByName[p.set.Name] = append(p.sets, p.set), p.set
	return nil
}

func (p *parser) closeSets() error {
	for _, set := range p.sets {
		delete(p.setsByName, set.Name)
		if err := p.AddSet(*set); err != nil {
			return err
		}
	}
	p.set, p.sets = nil, nil
	return nil
}

func isSetType(word string) bool {
	return len(word) == 2 && (word[0] == 'S' || word[0] == 's') && word[1] >= '1' && word[1] <= '3'
}
