package parametric

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/model"
)

// ErrNoParameters is the error for a model that lacks what would make it parametric.
var ErrNoParameters = errors.New(`this is a model without parameters: a parametric QP is a JSON model with "parameters" and "gains"`)

// Read reads a JSON model, which is the QP at θ = 0 and carries the version,
// with two more keys: "parameters" and "gains".
func Read(text []byte) (*Problem, []format.Warning, error) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	doc := newDocument(text)
	top, err := doc.members(value{raw: doc.text})
	if err != nil {
		return nil, nil, err
	}
	parameters, gains := top["parameters"], top["gains"]
	m, warnings, err := matrices.Read(bytes.NewReader(without(text, parameters, gains)))
	if err != nil {
		return nil, nil, err
	}
	p := &Problem{Name: m.Name}
	if p.Base, err = Dense(m); err != nil {
		return nil, nil, err
	}
	for j := range m.Variables {
		p.VariableNames = append(p.VariableNames, m.VarName(model.Var(j)))
	}
	for r := range m.Rows {
		p.RowNames = append(p.RowNames, m.RowName(r))
	}
	if parameters.absent() || gains.absent() {
		return nil, nil, ErrNoParameters
	}
	if err := p.readParameters(doc, parameters); err != nil {
		return nil, nil, err
	}
	return p, warnings, p.readGains(doc, gains, senseOf(m))
}

func (p *Problem) readParameters(doc *document, object value) error {
	field, err := doc.members(object, "names", "lower", "upper", "A", "b")
	if err != nil {
		return err
	}
	set := &p.Parameters
	if set.Lower, err = doc.vector(field["lower"], math.Inf(-1)); err != nil {
		return err
	}
	if set.Upper, err = doc.vector(field["upper"], math.Inf(1)); err != nil {
		return err
	}
	if set.B, err = doc.vector(field["b"], math.NaN()); err != nil {
		return err
	}
	if field["A"].absent() != (len(set.B) == 0) {
		return doc.fail(object, `needs both "A" and "b", or neither`)
	}
	if set.A, err = doc.matrix(field["A"], len(set.B)); err != nil {
		return err
	}
	count := max(len(set.Lower), len(set.Upper))
	if set.A != nil {
		_, count = set.A.Dims()
	}
	if count == 0 {
		return doc.fail(object, "has neither bounds nor rows, so the set is unbounded")
	}
	for i, bounds := range [][]float64{set.Lower, set.Upper} {
		if bounds != nil && len(bounds) != count {
			return doc.fail(field[[]string{"lower", "upper"}[i]], "has %d entries, but there are %d parameters", len(bounds), count)
		}
	}
	return p.readNames(doc, field["names"], count)
}

func (p *Problem) readNames(doc *document, list value, count int) error {
	if list.absent() {
		for k := range count {
			p.ParameterNames = append(p.ParameterNames, fmt.Sprint("p", k+1))
		}
		return nil
	}
	if json.Unmarshal(list.raw, &p.ParameterNames) != nil || len(p.ParameterNames) != count {
		return doc.fail(list, "must be a list of %d strings", count)
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(p.ParameterNames))); len(distinct) < count || distinct[0] == "" {
		return doc.fail(list, "has a repeated or empty name")
	}
	return nil
}

func (p *Problem) readGains(doc *document, object value, sense float64) error {
	field, err := doc.members(object, "f", "lower", "upper", "row_lower", "row_upper")
	read := func(key string, rows int) mat.Matrix {
		gain, failure := doc.matrix(field[key], rows)
		if gain != nil {
			if _, columns := gain.Dims(); columns != len(p.ParameterNames) {
				failure = doc.fail(field[key], "has %d columns, but there are %d parameters", columns, len(p.ParameterNames))
			}
		}
		err = cmp.Or(err, failure)
		return gain
	}
	n, m := len(p.VariableNames), len(p.RowNames)
	p.Gains.F, p.Gains.Lower, p.Gains.Upper = read("f", n), read("lower", n), read("upper", n)
	p.Gains.RowLower, p.Gains.RowUpper = read("row_lower", m), read("row_upper", m)
	if cost, ok := p.Gains.F.(*mat.Dense); ok {
		cost.Scale(sense, cost)
	}
	return err
}
