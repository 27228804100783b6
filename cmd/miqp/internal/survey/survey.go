// Package survey describes a model without solving it: its sizes, the ranges of its
// numbers, and what looks like a modelling mistake.
package survey

import (
	"math"

	"github.com/miqp/miqp/model"
)

// Sizes counts the parts of a model. Each variable is of exactly one kind.
type Sizes struct {
	Variables      int `json:"variables"`
	Continuous     int `json:"continuous"`
	Binary         int `json:"binary"`
	Integer        int `json:"integer"`
	SemiContinuous int `json:"semi_continuous"`
	SemiInteger    int `json:"semi_integer"`
	Rows           int `json:"rows"`
	Equalities     int `json:"equalities"`
	Indicators     int `json:"indicators"`
	BinaryRows     int `json:"binary_rows"`
	Sets           int `json:"sets"`
	Nonzeros       int `json:"nonzeros"`
	QuadraticTerms int `json:"quadratic_terms"` // distinct pairs
}

// Range holds the least and greatest magnitude of some finite nonzero numbers. A nil Range has seen none.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

func (r *Range) with(values ...float64) *Range {
	for _, v := range values {
		v = math.Abs(v)
		switch {
		case v == 0 || math.IsInf(v, 1):
		case r == nil:
			r = &Range{v, v}
		default:
			r.Min, r.Max = min(r.Min, v), max(r.Max, v)
		}
	}
	return r
}

// Ranges holds a Range for each kind of number in a model.
type Ranges struct {
	Matrix    *Range `json:"matrix"`
	RowBounds *Range `json:"row_bounds"`
	Bounds    *Range `json:"bounds"`
	Cost      *Range `json:"cost"`
	Quadratic *Range `json:"quadratic"`
}

// Measure returns the sizes and ranges of a valid model.
func Measure(m *model.Model) (Sizes, Ranges) {
	sizes := Sizes{Variables: len(m.Variables), Rows: len(m.Rows), Sets: len(m.Sets)}
	var ranges Ranges
	for _, v := range m.Variables {
		*sizes.counterFor(v)++
		ranges.Bounds, ranges.Cost = ranges.Bounds.with(v.Lower, v.Upper), ranges.Cost.with(v.Cost)
	}
	for _, row := range m.Rows {
		switch {
		case row.If != nil:
			sizes.Indicators++
		case row.Lower == row.Upper:
			sizes.Equalities++
		case row.Binary:
			sizes.BinaryRows++
		}
		ranges.RowBounds = ranges.RowBounds.with(row.Lower, row.Upper)
		for _, t := range row.Terms {
			if t.Coef != 0 {
				sizes.Nonzeros++
				ranges.Matrix = ranges.Matrix.with(t.Coef)
			}
		}
	}
	pairs := make(map[[2]model.Var]float64, len(m.Quadratic))
	for _, p := range m.Quadratic {
		pairs[[2]model.Var{min(p.I, p.J), max(p.I, p.J)}] += p.Coef
	}
	for _, coef := range pairs {
		if coef != 0 {
			sizes.QuadraticTerms++
			ranges.Quadratic = ranges.Quadratic.with(coef)
		}
	}
	return sizes, ranges
}

func (s *Sizes) counterFor(v model.Variable) *int {
	switch {
	case isBinary(v):
		return &s.Binary
	case v.Kind == model.Integer:
		return &s.Integer
	case v.Kind == model.SemiContinuous:
		return &s.SemiContinuous
	case v.Kind == model.SemiInteger:
		return &s.SemiInteger
	}
	return &s.Continuous
}

func isBinary(v model.Variable) bool { return v.Kind == model.Integer && v.Lower >= 0 && v.Upper <= 1 }
