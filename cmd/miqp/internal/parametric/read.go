package parametric

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/internal/capacity"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/jsontext"
	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// ErrNoParameters is the error for a model that lacks what would make it parametric.
var ErrNoParameters = errors.New(`this is a model without parameters: a parametric QP is a JSON model with "parameters" and "gains"`)

// Read reads a JSON model, which is the QP at θ = 0 and carries the version,
// with two more keys: "parameters" and "gains".
func Read(r io.Reader) (*Problem, []diag.Warning, error) {
	text, err := source.Load(r)
	if err != nil {
		return nil, nil, err
	}
	var d document
	c := jsontext.NewCursor(text.Content)
	rest, err := c.Extract(d.fields(c))
	if err != nil {
		return nil, nil, err
	}
	m, _, err := matrices.Read(strings.NewReader(rest))
	if err != nil {
		return nil, nil, err
	}
	if err := checkDenseSize(m, &d); err != nil {
		return nil, nil, err
	}
	p := &Problem{Name: m.Name}
	p.Base, err = Dense(m)
	if err != nil {
		return nil, nil, err
	}
	for j := range m.Variables {
		p.VariableNames = append(p.VariableNames, m.VarName(model.Var(j)))
	}
	for r := range m.Rows {
		p.RowNames = append(p.RowNames, m.RowName(r))
	}
	if d.parametersLine == 0 || !d.hasGains {
		return nil, nil, ErrNoParameters
	}
	d.setParameters(p)
	d.setGains(p, senseOf(m))
	if d.err != nil {
		return nil, nil, d.err
	}
	return p, text.Warnings, nil
}

// checkDenseSize comes before the model's sparse rows and Hessian are made dense.
func checkDenseSize(m *model.Model, d *document) error {
	const copies = 6 // of each matrix, by the time that it has been factorised
	var account memory.Account
	n, rows, parameters := len(m.Variables), len(m.Rows), max(len(d.lower.Values), len(d.upper.Values), d.a.Columns)
	account.Spend(copies * 8 * (n + rows) * (n + parameters))
	return account.Check(0)
}

// document holds the two keys as they are written, and the first mistake in their sizes.
type document struct {
	parametersLine, namesLine int
	names                     []string
	lower, upper, a, b        jsontext.Grid

	hasGains bool
	gains    struct{ f, lower, upper, rowLower, rowUpper jsontext.Grid }
	err      error
}

func (d *document) fields(c *jsontext.Cursor) jsontext.Fields {
	into := func(g *jsontext.Grid) func() error { return c.GridInto(g, math.MaxInt) }
	vectorInto := func(g *jsontext.Grid) func() error { return c.GridInto(g, capacity.MaxRows) }
	readName := func() error {
		d.names, d.namesLine = append(d.names, ""), c.Line()
		return c.Text(&d.names[len(d.names)-1])
	}
	return jsontext.Fields{
		"parameters": func() error {
			d.parametersLine = c.Line()
			return c.Object(jsontext.Fields{
				"names": func() error { return c.List(readName) },
				"lower": vectorInto(&d.lower), "upper": vectorInto(&d.upper), "A": into(&d.a), "b": vectorInto(&d.b),
			})
		},
		"gains": func() error {
			d.hasGains = true
			if c.Peek() == '[' { // an empty struct, from MATLAB
				return c.List(func() error { return c.Expected("{") })
			}
			g := &d.gains
			return c.Object(jsontext.Fields{
				"f": into(&g.f), "lower": into(&g.lower), "upper": into(&g.upper), "row_lower": into(&g.rowLower), "row_upper": into(&g.rowUpper),
			})
		},
	}
}

func (d *document) fail(line int, format string, args ...any) {
	d.err = cmp.Or(d.err, diag.Syntax(line, format, args...))
}

func (d *document) checkFinite(section string, g *jsontext.Grid) {
	if k := slices.IndexFunc(g.Values, func(v float64) bool { return !numeric.Finite(number.Bound(v)) }); k >= 0 {
		d.fail(g.Line, "%q.%q needs a finite number as entry %d of %d", section, g.Key, k+1, len(g.Values))
	}
}

// vector reads the null of a bound as none.
func (d *document) vector(g *jsontext.Grid, none float64) []float64 {
	values, err := g.Vector()
	if err != nil {
		d.fail(g.Line, `"parameters".%q %v`, g.Key, err)
	}
	for k, v := range values {
		values[k] = number.Bound(v)
		if math.IsNaN(v) {
			values[k] = none
		}
	}
	return values
}

func (d *document) matrix(section string, g *jsontext.Grid, rows int) mat.Matrix {
	d.checkFinite(section, g)
	if given, _ := g.Dims(rows); len(g.Values) > 0 && given != rows {
		d.fail(g.Line, "%q.%q has %d rows, not %d", section, g.Key, given, rows)
	}
	return g.Matrix(rows)
}

func (d *document) setParameters(p *Problem) {
	set := &p.Parameters
	d.checkFinite("parameters", &d.b)
	set.Lower, set.Upper, set.B = d.vector(&d.lower, math.Inf(-1)), d.vector(&d.upper, math.Inf(1)), d.vector(&d.b, 0)
	if (len(d.a.Values) == 0) != (len(set.B) == 0) {
		d.fail(d.parametersLine, `"parameters" needs both "A" and "b", or neither`)
	}
	set.A = d.matrix("parameters", &d.a, len(set.B))
	count := max(len(set.Lower), len(set.Upper))
	if set.A != nil {
		_, count = set.A.Dims()
	}
	if count == 0 {
		d.fail(d.parametersLine, `"parameters" has neither bounds nor rows, so the set is unbounded`)
	}
	if count > capacity.MaxRows {
		d.fail(d.a.Line, "there are more than %d parameters", capacity.MaxRows)
		return
	}
	for _, bounds := range []*jsontext.Grid{&d.lower, &d.upper} {
		if given := len(bounds.Values); given > 0 && given != count {
			d.fail(bounds.Line, `"parameters".%q has %d entries, but there are %d parameters`, bounds.Key, given, count)
		}
	}
	p.ParameterNames = d.parameterNames(count)
}

func (d *document) parameterNames(count int) []string {
	distinct := slices.Compact(slices.Sorted(slices.Values(d.names)))
	switch {
	case d.names == nil:
		for k := range count {
			d.names = append(d.names, fmt.Sprint("p", k+1))
		}
	case len(d.names) != count:
		d.fail(d.namesLine, `"parameters"."names" must be a list of %d strings`, count)
	case len(distinct) < count || distinct[0] == "":
		d.fail(d.namesLine, `"parameters"."names" has a repeated or empty name`)
	}
	return d.names
}

func (d *document) setGains(p *Problem, sense float64) {
	gain := func(g *jsontext.Grid, rows int) mat.Matrix {
		if _, columns := g.Dims(rows); len(g.Values) > 0 && columns != len(p.ParameterNames) {
			d.fail(g.Line, `"gains".%q has %d columns, but there are %d parameters`, g.Key, columns, len(p.ParameterNames))
		}
		return d.matrix("gains", g, rows)
	}
	g, n, m := &d.gains, len(p.VariableNames), len(p.RowNames)
	floats.Scale(sense, g.f.Values)
	p.Gains.F, p.Gains.Lower, p.Gains.Upper = gain(&g.f, n), gain(&g.lower, n), gain(&g.upper, n)
	p.Gains.RowLower, p.Gains.RowUpper = gain(&g.rowLower, m), gain(&g.rowUpper, m)
}
