package front

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// largestCoefficient is the limit of model.Validate. It is checked here too, to name the argument.
const largestCoefficient = 1e60

var (
	coefficient = numberRule{wanted: "a number within ±1e60", least: -largestCoefficient, most: largestCoefficient}
	lowerBound  = numberRule{wanted: "a number or -inf", least: math.Inf(-1), most: math.MaxFloat64}
	upperBound  = numberRule{wanted: "a number or +inf", least: -math.MaxFloat64, most: math.Inf(1)}
)

// vector has a number for each variable, or for each row.
type vector struct {
	values   []float64
	rule     numberRule
	standard float64
	touched  bool // since a lasting solver last looked
	given    bool // by any call so far
}

// vectors are a problem's costs, bounds and kinds. They lie side by side here, where setting
// them is a copy, and go into the model only when a solver is to be made from that.
type vectors struct {
	f, lower, upper, isInteger, rowLower, rowUpper vector
}

func vectorsOf(m *model.Model) vectors {
	blank := func(size int, rule numberRule, standard float64) vector {
		return vector{values: make([]float64, size), rule: rule, standard: standard}
	}
	n, rows, below, above := len(m.Variables), len(m.Rows), math.Inf(-1), math.Inf(1)
	v := vectors{
		f: blank(n, coefficient, 0), isInteger: blank(n, flag, 0),
		lower: blank(n, lowerBound, below), upper: blank(n, upperBound, above),
		rowLower: blank(rows, lowerBound, below), rowUpper: blank(rows, upperBound, above),
	}
	for j, variable := range m.Variables {
		v.f.values[j], v.lower.values[j], v.upper.values[j] = variable.Cost, variable.Lower, variable.Upper
		v.isInteger.values[j] = asNumber(variable.Kind.Integral())
	}
	for i := range m.Rows {
		v.rowLower.values[i], v.rowUpper.values[i] = m.Rows[i].Lower, m.Rows[i].Upper
	}
	return v
}

func (v *vectors) writeTo(m *model.Model) {
	for j := range m.Variables {
		variable := &m.Variables[j]
		variable.Cost, variable.Lower, variable.Upper = v.f.values[j], v.lower.values[j], v.upper.values[j]
		variable.Kind = kind(variable.Kind.Semi(), v.isInteger.values[j] == 1)
	}
	for i := range m.Rows {
		m.Rows[i].Lower, m.Rows[i].Upper = v.rowLower.values[i], v.rowUpper.values[i]
	}
}

// named returns nil for any other name.
func (v *vectors) named(name string) *vector {
	switch name {
	case "f":
		return &v.f
	case "lower":
		return &v.lower
	case "upper":
		return &v.upper
	case "is_integer":
		return &v.isInteger
	case "row_lower":
		return &v.rowLower
	case "row_upper":
		return &v.rowUpper
	}
	return nil
}

// set checks all the values before it keeps any.
func (v *vector) set(name string, values []float64) error {
	if len(values) == 0 {
		values = slices.Repeat([]float64{v.standard}, len(v.values))
	}
	if len(values) != len(v.values) {
		return fmt.Errorf("%s has %d entries, but must have %d", name, len(values), len(v.values))
	}
	differs := false
	for i, old := range v.values {
		if values[i] == old {
			continue
		}
		if !v.rule.allows(values[i]) {
			return fmt.Errorf("%s[%d] is %v, but must be %s", name, i, values[i], v.rule.wanted)
		}
		differs = true
	}
	v.given = true
	if differs {
		copy(v.values, values)
		v.touched = true
	}
	return nil
}

func asNumber(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func kind(semi, integral bool) model.Kind {
	switch {
	case semi && integral:
		return model.SemiInteger
	case semi:
		return model.SemiContinuous
	case integral:
		return model.Integer
	}
	return model.Continuous
}
