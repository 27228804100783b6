package mps

import (
	"strings"
	"unicode/utf8"
)

// fixedSpans are the first and last columns of the six fields of the fixed layout, counted from 1.
var fixedSpans = [...]struct{ first, last int }{{2, 3}, {5, 12}, {15, 22}, {25, 36}, {40, 47}, {50, 61}}

// sequenceColumn is where a punched card's sequence number starts.
const sequenceColumn = 73

// fixedFields splits the line by column. Blank fields are left out, as in the free layout,
// except that a blank column name repeats the last one.
func (p *parser) fixedFields() ([]string, error) {
	fields, rest, column := p.buffer[:0], p.text, 1
	take := func(last int) string {
		n := 0
		for ; column <= last && n < len(rest); column++ {
			_, size := utf8.DecodeRuneInString(rest[n:])
			n += size
		}
		taken := rest[:n]
		rest = rest[n:]
		return strings.TrimSpace(taken)
	}
	aligned := !strings.Contains(strings.TrimRight(p.text, " \t\r"), "\t")
	for k, span := range fixedSpans {
		gap := take(span.first - 1)
		if k >= 2 && strings.HasPrefix(strings.TrimSpace(gap+rest), "$") && !p.isName(strings.Fields(gap + rest)[0]) {
			rest = ""
			break
		}
		aligned = aligned && gap == ""
		if field := take(span.last); field != "" {
			fields = append(fields, field)
		} else if k == 1 && p.section == columnsSection && p.column >= 0 {
			fields = append(fields, p.Variables[p.column].Name)
		}
	}
	if !aligned || take(sequenceColumn-1) != "" || len(fields) == 0 {
		return nil, p.syntax("the file has names with spaces or blank fields, but this line does not keep to the columns of fixed MPS")
	}
	return fields, nil
}
