// Package matrices reads and writes a model as a JSON object of vectors and matrices:
//
//	minimise ½ x'Hx + f'x + constant  subject to  row_lower <= Ax <= row_upper,  lower <= x <= upper.
//
// It takes what Python's json.dump and MATLAB's jsonencode write. For example:
//
//	{"version": 1, "index_base": 0,
//	 "H": [[2, 0], [0, 2]], "f": [-3, -1],
//	 "A": [[1, 1]], "row_upper": [1],
//	 "lower": [0, null], "integers": [0]}
//
// Errors and warnings are those of package format. The manual's page on formats lists every key.
package matrices

import (
	"io"
	"math"
	"strings"

	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/jsontext"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// version is the only version of the format so far. Every later program must still read it.
const version = 1

// document is a file as it is written, before any size is compared with another.
type document struct {
	name                                   string
	maximize                               bool
	base, constant                         grid
	f, lower, upper, rowLower, rowUpper    grid
	integers, semi, priorities, binaryRows grid
	h, a                                   matrix
	names, rowNames                        nameList
	indicators                             []indicator
	sets                                   []set
}

// matrix is dense, or a list of entries.
type matrix struct {
	dense                 grid
	sparse                bool
	rows, columns, values grid
}

type nameList struct {
	line  int
	names []string
}

type indicator struct{ row, variable, value grid }

type set struct {
	name          string
	kind, members grid
}

// Read reads a model, which may be compressed and in any encoding that package format takes.
func Read(r io.Reader) (*model.Model, []public.Warning, error) { return public.Result(read(r)) }

func read(r io.Reader) (*model.Model, []diag.Warning, error) {
	text, err := source.Load(r)
	if err != nil {
		return nil, nil, err
	}
	c := cursor{jsontext.NewCursor(text.Content)}
	var d document
	if err := c.Object(d.fields(c), "version", "f"); err != nil {
		return nil, nil, err
	}
	if c.Peek() != 0 {
		return nil, nil, c.Expected("the end of the file, which holds one model")
	}
	m, err := d.assemble(c.Memory)
	if err != nil {
		return nil, nil, err
	}
	return m, text.Warnings, nil
}

type (
	cursor struct{ *jsontext.Cursor }
	fields = jsontext.Fields
	grid   = jsontext.Grid
)

func (c cursor) gridInto(g *grid) func() error     { return c.GridInto(g, math.MaxInt) }
func (c cursor) stringInto(s *string) func() error { return func() error { return c.Text(s) } }

func (d *document) fields(c cursor) fields {
	return fields{
		"version":        c.readVersion,
		"name":           c.stringInto(&d.name),
		"sense":          func() error { return c.readSense(&d.maximize) },
		"index_base":     c.gridInto(&d.base),
		"H":              func() error { return c.readMatrix(&d.h) },
		"f":              c.gridInto(&d.f),
		"constant":       c.gridInto(&d.constant),
		"A":              func() error { return c.readMatrix(&d.a) },
		"row_lower":      c.gridInto(&d.rowLower),
		"row_upper":      c.gridInto(&d.rowUpper),
		"lower":          c.gridInto(&d.lower),
		"upper":          c.gridInto(&d.upper),
		"integers":       c.gridInto(&d.integers),
		"semicontinuous": c.gridInto(&d.semi),
		"priorities":     c.gridInto(&d.priorities),
		"binary_rows":    c.gridInto(&d.binaryRows),
		"names":          func() error { return c.readNames(&d.names) },
		"row_names":      func() error { return c.readNames(&d.rowNames) },
		"indicators":     func() error { return c.List(func() error { return d.readIndicator(c) }) },
		"sos":            func() error { return c.List(func() error { return d.readSet(c) }) },
	}
}

func (c cursor) readVersion() error {
	v, err := c.Number()
	if err == nil && v != version {
		return diag.Unsupported(c.Line(), "the file is of version %v, but this program reads version %d", v, version)
	}
	return err
}

func (c cursor) readSense(maximize *bool) error {
	var sense string
	if err := c.Text(&sense); err != nil {
		return err
	}
	switch strings.ToLower(sense) {
	case "maximize", "maximise", "max":
		*maximize = true
	case "minimize", "minimise", "min":
	default:
		return diag.Syntax(c.Line(), `"sense" is "minimize" or "maximize", not %q`, sense)
	}
	return nil
}

func (c cursor) readMatrix(m *matrix) error {
	if c.Peek() != '{' {
		return c.gridInto(&m.dense)()
	}
	m.sparse, m.dense = true, grid{Key: c.Key(), Line: c.Line()}
	return c.Object(fields{"rows": c.gridInto(&m.rows), "columns": c.gridInto(&m.columns), "values": c.gridInto(&m.values)},
		"rows", "columns", "values")
}

func (c cursor) readNames(list *nameList) error {
	list.line = c.Line()
	return c.List(func() error {
		list.names = append(list.names, "")
		return c.Text(&list.names[len(list.names)-1])
	})
}

func (d *document) readIndicator(c cursor) error {
	var i indicator
	err := c.Object(fields{"row": c.gridInto(&i.row), "variable": c.gridInto(&i.variable), "value": c.gridInto(&i.value)},
		"row", "variable", "value")
	d.indicators = append(d.indicators, i)
	return err
}

func (d *document) readSet(c cursor) error {
	var s set
	err := c.Object(fields{"name": c.stringInto(&s.name), "type": c.gridInto(&s.kind), "members": c.gridInto(&s.members)},
		"type", "members")
	d.sets = append(d.sets, s)
	return err
}
