package nl

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/internal/text/source"
)

// scanner reads the fields of records. In text a record is a line; in binary the fields just follow each other.
// After the first error every field reads as zero, so a caller need look only where it loops.
type scanner struct {
	rest  string
	order binary.ByteOrder // nil for text
	err   error

	line         int    // 0 in binary
	fields       string // what is left of the line, without its comment
	commented    bool   // some line so far has had a comment
	unterminated bool   // the line has no line feed
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *scanner) failShort() {
	s.fail(diag.Syntax(s.line, "the file ends in the middle of a segment; it may have been cut short"))
}

// more reports whether there is another record, and goes to it.
func (s *scanner) more() bool {
	if s.order != nil {
		return s.rest != ""
	}
	if extra := strings.TrimSpace(s.fields); extra != "" {
		s.fail(diag.Syntax(s.line, "expected the end of the line, found %q", extra))
	}
	for s.fields = ""; s.fields == "" && s.rest != ""; {
		text, rest, ended := strings.Cut(s.rest, "\n")
		text, _, commented := strings.Cut(text, "#")
		s.rest, s.line, s.fields, s.commented = rest, s.line+1, strings.TrimSpace(text), s.commented || commented
		s.unterminated = !ended && !commented && s.fields != ""
	}
	return s.fields != ""
}

// next goes to a record that must be there.
func (s *scanner) next() {
	if !s.more() {
		s.failShort()
	}
}

// raw returns the next bytes of a binary file.
func (s *scanner) raw(count int) []byte {
	if s.err != nil || count > len(s.rest) {
		s.failShort()
		return make([]byte, 8)
	}
	taken := s.rest[:count]
	s.rest = s.rest[count:]
	return []byte(taken)
}

// letter returns the character with which a record begins.
func (s *scanner) letter() byte {
	if s.order != nil || s.err != nil {
		return s.raw(1)[0]
	}
	first := s.fields[0]
	s.fields = s.fields[1:]
	return first
}

func (s *scanner) word() string {
	if s.order != nil {
		return string(s.raw(s.count()))
	}
	start := 0
	for start < len(s.fields) && source.IsSpace(s.fields[start]) {
		start++
	}
	end := start
	for end < len(s.fields) && !source.IsSpace(s.fields[end]) {
		end++
	}
	word := s.fields[start:end]
	s.fields = s.fields[end:]
	if word == "" {
		s.fail(diag.Syntax(s.line, "the line ends too early; the file may have been cut short"))
	}
	return word
}

func (s *scanner) integer() int {
	if s.order != nil {
		return int(int32(s.order.Uint32(s.raw(4))))
	}
	word := s.word()
	value, err := strconv.ParseInt(word, 10, 32)
	if err != nil {
		s.fail(diag.Syntax(s.line, "expected a whole number, found %q", word))
	}
	if s.err != nil {
		return 0
	}
	return int(value)
}

func (s *scanner) short() int {
	if s.order != nil {
		return int(int16(s.order.Uint16(s.raw(2))))
	}
	return s.integer()
}

// count reads how many things follow, each of which takes at least a byte.
func (s *scanner) count() int {
	count := s.integer()
	switch {
	case count < 0:
		s.fail(diag.Syntax(s.line, "expected a count, found %d", count))
	case count > len(s.rest):
		s.failShort()
	default:
		return count
	}
	return 0
}

// index reads the number of one of so many things. It is in range only if there is no error.
func (s *scanner) index(thing string, things int) int {
	index := s.integer()
	if index < 0 || index >= things {
		s.fail(diag.Syntax(s.line, "there is no %s %d; the header gives %d, counted from 0", thing, index, things))
	}
	return index
}

// real reads a number that may be infinite.
func (s *scanner) real() float64 {
	if s.order != nil {
		value := math.Float64frombits(s.order.Uint64(s.raw(8)))
		if math.IsNaN(value) {
			s.fail(number.Malformed(s.line, "NaN"))
		}
		return value
	}
	word := s.word()
	value, ok := number.Parse(word)
	if !ok {
		s.fail(number.Malformed(s.line, word))
	}
	return value
}

func (s *scanner) finite() float64 {
	value := s.real()
	if math.IsInf(value, 0) {
		s.fail(diag.Syntax(s.line, "a number is infinite, which only a bound may be"))
	}
	return value
}

// pairs reads so many records of an index and a value.
func (s *scanner) pairs(count int, thing string, things int, value func() float64, use func(index int, value float64)) {
	for ; count > 0 && s.err == nil; count-- {
		s.next()
		if index, value := s.index(thing, things), value(); s.err == nil {
			use(index, value)
		}
	}
}
