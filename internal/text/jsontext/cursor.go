// Package jsontext reads the JSON of models, parametric QPs and a controller's requests, as Python and MATLAB write it.
package jsontext

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/internal/text/source"
)

// What a value takes at the peak of reading, with the slack of growing slices.
const (
	numberBytes = 24
	stringBytes = 48
	objectBytes = 800
)

// Cursor walks JSON text under the direction of the schema, so nothing can nest deeper than that does.
// encoding/json would refuse the Infinity that Python writes, pass over repeated keys, and lose the lines.
type Cursor struct {
	text     string
	at, line int
	key      string // the innermost key being read, for messages
	// Memory is charged with all that is read.
	Memory memory.Account
}

// NewCursor returns a cursor at the start of text.
func NewCursor(text string) *Cursor { return &Cursor{text: text, line: 1} }

// Line returns the line that the cursor is on.
func (c *Cursor) Line() int { return c.line }

// Key returns the innermost key that is being read.
func (c *Cursor) Key() string { return c.key }

// Peek returns the next byte that is not white space, or 0 at the end.
func (c *Cursor) Peek() byte {
	if c.at < len(c.text) && c.text[c.at]-'!' <= '~'-'!' {
		return c.text[c.at]
	}
	return c.skipSpace()
}

func (c *Cursor) skipSpace() byte {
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

func (c *Cursor) accept(b byte) bool {
	if c.Peek() != b {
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
func (c *Cursor) word() string {
	c.Peek()
	end := c.at
	for end < len(c.text) && inWord[c.text[end]] {
		end++
	}
	return c.text[c.at:end]
}

func (c *Cursor) acceptNull() bool {
	if c.Peek() != 'n' || c.word() != "null" {
		return false
	}
	c.at += len("null")
	return true
}

// Expected returns the error for finding something other than what.
func (c *Cursor) Expected(what string) error {
	if c.key != "" {
		what += ` in "` + c.key + `"`
	}
	if c.Peek() == 0 {
		return diag.Syntax(c.line, "expected %s, but the file ends; it may have been cut short", what)
	}
	if c.Peek() == '"' {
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
func (c *Cursor) sequence(closing byte, item func() error) error {
	for first := true; !c.accept(closing); first = false {
		if !first && !c.accept(',') {
			return c.Expected("a comma or " + string(closing))
		}
		if err := item(); err != nil {
			return err
		}
		if err := c.Memory.Check(c.line); err != nil {
			return err
		}
	}
	return nil
}

// List reads an array. MATLAB writes an array of one item as the item itself.
func (c *Cursor) List(item func() error) error {
	if c.accept('[') {
		return c.sequence(']', item)
	}
	return item()
}

// Fields maps the keys of an object to what reads their values.
type Fields map[string]func() error

// Members reads an object whose keys may be anything but repeated. It calls read with the cursor at each key's value.
func (c *Cursor) Members(read func(key string) error) error {
	if !c.accept('{') {
		return c.Expected("{")
	}
	c.Memory.Spend(objectBytes)
	outer, seen := c.key, map[string]bool{}
	return c.sequence('}', func() error {
		var key string
		if err := c.Text(&key); err != nil {
			return err
		}
		if seen[key] {
			return diag.Syntax(c.line, "the key %q is repeated", key)
		}
		c.key, seen[key] = key, true
		defer func() { c.key = outer }()
		if !c.accept(':') {
			return c.Expected("a colon")
		}
		return read(key)
	})
}

// Object reads an object with known keys. A null value counts as absent.
func (c *Cursor) Object(known Fields, required ...string) error {
	c.Peek()
	line, given := c.line, map[string]bool{}
	err := c.Members(func(key string) error {
		if known[key] == nil {
			return diag.Unsupported(c.line, "unknown key %q; the keys here are %v", key, slices.Sorted(maps.Keys(known)))
		}
		given[key] = !c.acceptNull()
		if !given[key] {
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

// Text reads a string.
func (c *Cursor) Text(s *string) error {
	if c.Peek() != '"' {
		return c.Expected("a string in double quotes")
	}
	end := c.at + 1
	for ; end < len(c.text) && c.text[end] != '"'; end++ {
		if c.text[end] == '\\' {
			end++
		}
	}
	end = min(end+1, len(c.text))
	c.Memory.Spend(stringBytes + end - c.at)
	if err := json.Unmarshal([]byte(c.text[c.at:end]), s); err != nil {
		return diag.Syntax(c.line, "malformed string: %v", err)
	}
	c.at = end
	return nil
}

// Number returns NaN for null, and takes an infinity bare or in quotes.
func (c *Cursor) Number() (float64, error) {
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
		return 0, c.Expected("a number")
	}
	return v, nil
}
