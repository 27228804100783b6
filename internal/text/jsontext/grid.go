package jsontext

import (
	"slices"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/grid"
)

// Grid is the numbers of a key, in which NaN stands for null. Its Line is 0 if the key is absent.
type Grid struct {
	grid.Grid
	Key  string
	Line int
}

// GridInto returns what reads a number, an array of numbers, or an array of such arrays, of at most so many numbers in all.
func (c *Cursor) GridInto(g *Grid, most int) func() error {
	readValue := func() error {
		switch {
		case c.Peek() == '[' && !g.IsFlat(), c.Peek() == '[' && len(g.Values) == 0:
			return diag.TooLarge(c.line, "the arrays of %q are nested more than two deep", g.Key)
		case len(g.Values) == most:
			return diag.TooLarge(c.line, "%q has more than the limit of %d entries", g.Key, most)
		case len(g.Values) == cap(g.Values): // append would copy a large slice five times over
			g.Values = slices.Grow(g.Values, len(g.Values))
		}
		c.Memory.Spend(numberBytes)
		v, err := c.Number()
		g.Values = append(g.Values, v)
		return err
	}
	readRow := func() error {
		if !c.accept('[') {
			return c.Expected("[")
		}
		if err := c.sequence(']', readValue); err != nil {
			return err
		}
		if err := g.EndRow(); err != nil {
			return diag.Syntax(c.line, "the rows of %q differ in length: %v", g.Key, err)
		}
		return nil
	}
	return func() error {
		*g = Grid{Key: c.key, Line: c.line}
		switch {
		case !c.accept('['):
			return readValue()
		case c.Peek() == '[':
			return c.sequence(']', readRow)
		}
		return c.sequence(']', readValue)
	}
}
