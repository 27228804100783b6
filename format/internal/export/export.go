// Package export prepares a model for writing. Whatever a format cannot hold is found here, before the first byte.
package export

import (
	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// Canonical returns a copy of m as a reader would return it: all named, sorted and merged.
func Canonical(m *model.Model) (*model.Model, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if err := CheckNames(m); err != nil {
		return nil, err
	}
	c := m.Clone()
	for j := range c.Variables {
		x := &c.Variables[j]
		x.Name = m.VarName(model.Var(j))
		if err := checkBounds("variable", x.Name, x.Lower, x.Upper); err != nil {
			return nil, err
		}
	}
	for r := range c.Rows {
		row := &c.Rows[r]
		row.Name, row.Terms = m.RowName(r), build.MergeTerms(row.Terms)
		if err := checkBounds("row", row.Name, row.Lower, row.Upper); err != nil {
			return nil, err
		}
	}
	c.Quadratic = build.MergeProducts(c.Quadratic)
	return c, c.Validate() // a sum of repeats may be too large
}

// CheckNames refuses a model in which two variables share a name.
func CheckNames(m *model.Model) error {
	if name, repeated := build.RepeatedName(m); repeated {
		return diag.Unwritable("two variables are named %q; give each its own name", name)
	}
	return nil
}

func checkBounds(what, name string, bounds ...float64) error {
	for _, b := range bounds {
		if number.Bound(b) != b {
			return diag.Unwritable("%s %q has the bound %v, which a file would make infinite; use an infinity, or rescale", what, name, b)
		}
	}
	return nil
}

// Bit spells the value of an indicator.
func Bit(value bool) string {
	if value {
		return "1"
	}
	return "0"
}
