package survey

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/miqp/miqp/model"
)

const (
	// bigM is the coefficient at which a binary that is off by the tolerance moves its row by a whole unit.
	bigM = 1 / model.Tolerance
	// wideRatio leaves the smallest term of a row under seven of a float64's sixteen digits.
	wideRatio = 1e9
	// hugeBound is where a float64 stops resolving the tolerance.
	hugeBound = 1e10
	// namesShown is how many culprits a warning names.
	namesShown = 3
)

// symptom is a test that an item of a model may fail, and what to tell its author.
type symptom[T any] struct {
	message string
	shows   func(index int, item T) bool
}

// Warnings returns a sentence for each kind of likely mistake in a valid model, naming the first culprits.
func Warnings(m *model.Model) []string {
	varName := func(j int) string { return m.VarName(model.Var(j)) }
	return append(diagnose(m.Variables, "variable", varName, variableSymptoms(m)),
		diagnose(m.Rows, "row", m.RowName, rowSymptoms(m))...)
}

func diagnose[T any](items []T, noun string, name func(int) string, symptoms []symptom[T]) []string {
	var warnings []string
	for _, s := range symptoms {
		var names []string
		count := 0
		for i, item := range items {
			if !s.shows(i, item) {
				continue
			}
			count++
			if count <= namesShown {
				names = append(names, strconv.Quote(name(i)))
			}
		}
		switch list := strings.Join(names, ", "); {
		case count > namesShown:
			warnings = append(warnings, fmt.Sprintf("%ss %s and %d more: %s", noun, list, count-namesShown, s.message))
		case count > 1:
			warnings = append(warnings, fmt.Sprintf("%ss %s: %s", noun, list, s.message))
		case count == 1:
			warnings = append(warnings, fmt.Sprintf("%s %s: %s", noun, list, s.message))
		}
	}
	return warnings
}

func variableSymptoms(m *model.Model) []symptom[model.Variable] {
	used := usedVariables(m)
	return []symptom[model.Variable]{
		{"no value lies within the bounds, so the model is infeasible", func(_ int, v model.Variable) bool {
			if v.Kind == model.Integer {
				return math.Ceil(v.Lower-model.Tolerance) > math.Floor(v.Upper+model.Tolerance)
			}
			return v.Kind == model.Continuous && v.Lower > v.Upper
		}},
		{"integer with a fractional bound", func(_ int, v model.Variable) bool {
			return v.Kind.Integral() && (v.Lower != math.Floor(v.Lower) || v.Upper != math.Floor(v.Upper))
		}},
		{"integer with an infinite bound; finite bounds make sure that the search ends", func(_ int, v model.Variable) bool {
			return v.Kind.Integral() && math.IsInf(v.Upper-v.Lower, 1)
		}},
		{fmt.Sprintf("a bound of %g or more; leave it out if it stands for infinity", hugeBound), func(_ int, v model.Variable) bool {
			return isHuge(v.Lower) || isHuge(v.Upper)
		}},
		{"in no row, set or objective term; is the name misspelt?", func(j int, _ model.Variable) bool { return !used[j] }},
	}
}

func rowSymptoms(m *model.Model) []symptom[model.Row] {
	return []symptom[model.Row]{
		{"the lower bound is above the upper", func(_ int, row model.Row) bool { return row.Lower > row.Upper }},
		{"no terms", func(_ int, row model.Row) bool { return coefficientRange(row) == nil }},
		{"no bounds, so no effect", func(_ int, row model.Row) bool { return math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) }},
		{fmt.Sprintf("a bound of %g or more; the tolerance is lost in its rounding", hugeBound), func(_ int, row model.Row) bool {
			return isHuge(row.Lower) || isHuge(row.Upper)
		}},
		{fmt.Sprintf("a big-M of %g or more; a tighter one or an indicator row is safer and faster", bigM), func(_ int, row model.Row) bool {
			for _, t := range row.Terms {
				if isBinary(m.Variables[t.Var]) && math.Abs(t.Coef) >= bigM {
					return true
				}
			}
			return false
		}},
		{fmt.Sprintf("coefficients over %g times apart; change units, or drop those that are rounding noise", wideRatio), func(_ int, row model.Row) bool {
			r := coefficientRange(row)
			return r != nil && r.Max > wideRatio*r.Min
		}},
	}
}

func isHuge(bound float64) bool { return math.Abs(bound) >= hugeBound && !math.IsInf(bound, 0) }

func coefficientRange(row model.Row) *Range {
	var r *Range
	for _, t := range row.Terms {
		r = r.with(t.Coef)
	}
	return r
}

func usedVariables(m *model.Model) []bool {
	used := make([]bool, len(m.Variables))
	for j, v := range m.Variables {
		used[j] = v.Cost != 0
	}
	for _, p := range m.Quadratic {
		used[p.I], used[p.J] = true, true
	}
	for _, row := range m.Rows {
		for _, t := range row.Terms {
			used[t.Var] = true
		}
		if row.If != nil {
			used[row.If.Var] = true
		}
	}
	for _, set := range m.Sets {
		for _, v := range set.Members {
			used[v] = true
		}
	}
	return used
}
