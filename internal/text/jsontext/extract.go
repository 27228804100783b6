package jsontext

import (
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
)

// Extract reads the given keys of the outermost object, and returns the text without them, for another reader.
// What remains is on the same lines, and has not been checked.
func (c *Cursor) Extract(known Fields) (string, error) {
	if !c.accept('{') {
		return "", c.Expected("{")
	}
	var rest strings.Builder
	rest.Grow(len(c.text))
	rest.WriteString(c.text[:c.at])
	given, kept, copied := map[string]bool{}, false, c.at
	err := c.sequence('}', func() error {
		start := c.at // after the comma, which is not copied
		rest.WriteString(lineBreaks(c.text[copied:start]))
		if err := c.Text(&c.key); err != nil {
			return err
		}
		if !c.accept(':') {
			return c.Expected("a colon")
		}
		key, err := c.key, error(nil)
		switch read := known[key]; {
		case read == nil:
			c.skipValue()
			if kept {
				rest.WriteByte(',')
			}
			rest.WriteString(c.text[start:c.at])
			kept, start = true, c.at
		case given[key]:
			return diag.Syntax(c.line, "the key %q is repeated", key)
		default:
			given[key] = true
			if !c.acceptNull() {
				err = read()
			}
		}
		c.key, copied = "", start
		return err
	})
	if err != nil {
		return "", err
	}
	rest.WriteString(lineBreaks(c.text[copied : c.at-1]))
	rest.WriteString(c.text[c.at-1:])
	return rest.String(), nil
}

func lineBreaks(text string) string { return strings.Repeat("\n", strings.Count(text, "\n")) }

// Raw returns the text of the next value, unchecked, for a reader that must see a value before it knows what it is.
func (c *Cursor) Raw() string {
	c.Peek()
	start := c.at
	c.skipValue()
	return strings.TrimSpace(c.text[start:c.at])
}

// skipValue stops at the comma or the bracket that ends a value.
func (c *Cursor) skipValue() {
	quoted := false
	for depth := 0; c.at < len(c.text); c.at++ {
		switch b := c.text[c.at]; {
		case b == '\n':
			c.line++
		case b == '"':
			quoted = !quoted
		case quoted:
			if b == '\\' && c.at+1 < len(c.text) {
				c.at++
			}
		case b == '[' || b == '{':
			depth++
		case depth == 0 && (b == ',' || b == ']' || b == '}'):
			return
		case b == ']' || b == '}':
			depth--
		}
	}
}
