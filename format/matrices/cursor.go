package matrices

import (
	"encoding/json"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/internal/text/source"
)

// cursor walks JSON text under the direction of the schema, so nothing can nest deeper than that does.
// encoding/json would refuse the Infinity that Python writes, pass over repeated keys, and lose the lines.
type cursor struct {
	text     string
	at, line int
	key      string // the innermost key being read, for messages
}

// peek returns the next byte that is not white space, or 0 at the end.
func (c *cursor) peek() byte {
	if c.at < len(c.text) && c.text[c.at]-'!' <= '~'-'!' {
		return c.text[c.at]
	}
	return c.skipSpace()
}

func (c *cursor) skipSpace() byte {
	for ; c.at < len(c.text); c.at++ {
		b := c.text[c.at]
		if b == '\n' {
			c.line++
		} else if b >= utf8.RuneSelf { // text pasted from a web page has no-break spaces
			r, size := utf8.DecodeRuneInString(c.text[c.at:])
			if source.PlainRune(r) > ' ' {
				return b
			}
			c.at += size - 1
		} else if !source.IsSpace(b) {
			return b
		}
	}
	return 0
}

func (c *cursor) accept(b byte) bool {
	if c.peek() != b {
		return false
	}
	c.at++
	return true
}

var inWord = func() (table [256]bool) {
	for b := byte('!'); b <= '~'; b++ {
		table[b] = strings.IndexByte(`,:"[]{}`, b) < 0
	}
	return table
}()

// word returns the run of characters at the cursor that could make a number or a literal.
func (c *cursor) word() string {
	c.peek()
	end := c.at
	for end < len(c.text) && inWord[c.text[end]] {
		end++
	}
	return c.text[c.at:end]
}

func (c *cursor) acceptNull() bool {
	if c.peek() != 'n' || c.word() != "null" {
		return false
	}
	c.at += len("null")
	return true
}

func (c *cursor) expected(what string) error {
	if c.key != "" {
		what += ` in "` + c.key + `"`
	}
	if c.peek() == 0 {
		return diag.Syntax(c.line, "expected %s, but the file ends; it may have been cut short", what)
	}
	if c.peek() == '"' {
		return diag.Syntax(c.line, "expected %s, found a string", what)
	}
	found := c.word()
	if found == "" {
		r, _ := utf8.DecodeRuneInString(c.text[c.at:])
		found = string(r)
	}
	return diag.Syntax(c.line, "expected %s, found %q", what, found)
}

// sequence reads items separated by commas, up to the closing byte.
func (c *cursor) sequence(closing byte, item func() error) error {
	for first := true; !c.accept(closing); first = false {
		if !first && !c.accept(',') {
			return c.expected("a comma or " + string(closing))
		}
		if err := item(); err != nil {
			return err
		}
	}
	return nil
}

// list reads an array. MATLAB writes an array of one item as the item itself.
func (c *cursor) list(item func() error) error {
	if c.accept('[') {
		return c.sequence(']', item)
	}
	return item()
}

// fields maps the keys of an object to what reads their values.
type fields map[string]func() error

// object reads an object. A null value counts as absent.
func (c *cursor) object(known fields, required ...string) error {
	if !c.accept('{') {
		return c.expected("{")
	}
	outer, line, given := c.key, c.line, map[string]bool{}
	err := c.sequence('}', func() error {
		var key string
		if err := c.readString(&key); err != nil {
			return err
		}
		if _, repeated := given[key]; repeated {
			return diag.Syntax(c.line, "the key %q is repeated", key)
		}
		if known[key] == nil {
			return diag.Unsupported(c.line, "unknown key %q; the keys here are %v", key, known.keys())
		}
		if c.key = key; !c.accept(':') {
			return c.expected("a colon")
		}
		defer func() { c.key = outer }()
		if given[key] = !c.acceptNull(); !given[key] {
			return nil
		}
		return known[key]()
	})
	for _, key := range required {
		if err == nil && !given[key] {
			err = diag.Syntax(line, "the key %q is missing", key)
		}
	}
	return err
}

func (c *cursor) readString(s *string) error {
	if c.peek() != '"' {
		return c.expected("a string in double quotes")
	}
	end := c.at + 1
	for ; end < len(c.text) && c.text[end] != '"'; end++ {
		if c.text[end] == '\\' {
			end++
		}
	}
	end = min(end+1, len(c.text))
	if err := json.Unmarshal([]byte(c.text[c.at:end]), s); err != nil {
		return diag.Syntax(c.line, "malformed string: %v", err)
	}
	c.at = end
	return nil
}

// readNumber returns NaN for null, and takes an infinity bare or in quotes.
func (c *cursor) readNumber() (float64, error) {
	if c.acceptNull() {
		return math.NaN(), nil
	}
	start := c.at
	quoted := c.accept('"')
	text := c.word()
	v, ok := number.Parse(text)
	c.at += len(text)
	// JSON has no leading zeros, and they betray a thousands separator: 1,000.
	digits := strings.TrimPrefix(text, "-")
	padded := len(digits) > 1 && digits[0] == '0' && digits[1]-'0' <= 9
	if !ok || padded || quoted && (!math.IsInf(v, 0) || !c.accept('"')) {
		c.at = start
		return 0, c.expected("a number")
	}
	return v, nil
}

// grid is a number, an array of numbers, or an array of such arrays of one length.
type grid struct {
	key           string
	line          int
	values        []float64 // row after row; NaN stands for null
	rows, columns int       // 0 unless the arrays are nested
}

func (c *cursor) readGrid(g *grid) error {
	*g = grid{key: c.key, line: c.line}
	readValue := func() error {
		v, err := c.readNumber()
		g.values = build.Append(g.values, v)
		return err
	}
	if !c.accept('[') {
		return readValue()
	}
	if c.peek() != '[' {
		return c.sequence(']', readValue)
	}
	return c.sequence(']', func() error {
		if !c.accept('[') {
			return c.expected("[")
		}
		before := len(g.values)
		if err := c.sequence(']', func() error { return c.refuseNesting(readValue) }); err != nil {
			return err
		}
		if length := len(g.values) - before; g.rows > 0 && length != g.columns {
			return diag.Syntax(c.line, "the rows of %q differ in length: %d and %d", g.key, g.columns, length)
		}
		g.rows, g.columns = g.rows+1, len(g.values)-before
		return nil
	})
}

func (c *cursor) refuseNesting(read func() error) error {
	if c.peek() == '[' {
		return diag.TooLarge(c.line, "the arrays of %q are nested more than two deep", c.key)
	}
	return read()
}
