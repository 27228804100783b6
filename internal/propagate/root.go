package propagate

import (
	"math"

	"github.com/miqp/miqp/model"
)

const (
	// maxSweeps limits the passes over all rows. A sweep in the order of a horizon does most of its work at once.
	maxSweeps = 20
	// hugeBound is the size past which an implied bound is of no use and a danger to the arithmetic.
	hugeBound = 1e12
)

// Rounded returns a variable's bounds, rounded inwards if it is an integer.
func Rounded(v *model.Variable) (lower, upper float64) {
	const nearlyWhole = 1e-9
	if v.Kind == model.Integer {
		return math.Ceil(v.Lower - nearlyWhole), math.Floor(v.Upper + nearlyWhole)
	}
	return v.Lower, v.Upper
}

// Declared writes the model's own bounds, rounded. It reports whether none cross.
func Declared(m *model.Model, lower, upper []float64) bool {
	ok := true
	for j := range m.Variables {
		from, to := Rounded(&m.Variables[j])
		if from > to {
			ok = ok && from-to <= slack
			from = to
		}
		lower[j], upper[j] = from, to
	}
	return ok
}

// Root tightens the bounds of all variables from the rows, and reports whether any point may remain.
// It sweeps again while that fixes an integer or makes a bound finite.
func Root(m *model.Model, lower, upper []float64, stop interface{ Stopped() bool }) bool {
	s := sweep{m: m, lower: lower, upper: upper, again: true}
	for pass := 0; s.again && pass < maxSweeps; pass++ {
		s.again = false
		for i := range m.Rows {
			if i%256 == 255 && stop.Stopped() {
				return true
			}
			if !s.row(&m.Rows[i]) {
				return false
			}
		}
	}
	return true
}

type sweep struct {
	m            *model.Model
	lower, upper []float64
	again        bool
}

func (s *sweep) row(row *model.Row) bool {
	binds := true
	if row.If != nil {
		canBe, mustBe := s.upper[row.If.Var] == 1, s.lower[row.If.Var] == 1
		if !row.If.Value {
			canBe, mustBe = !mustBe, !canBe
		}
		if binds = mustBe; !canBe {
			return true
		}
	}
	span := spanOf(row.Terms, s.lower, s.upper)
	for _, side := range span.sides(row.Lower, row.Upper) {
		switch {
		case side.broken() && binds:
			return false
		case side.broken():
			s.ruleOut(row.If)
			return true
		case binds && side.infinite <= 1 && span.widest > side.room:
			s.tighten(row.Terms, side)
		}
	}
	return true
}

func (s *sweep) ruleOut(when *model.Condition) {
	if s.again = true; when.Value {
		s.upper[when.Var] = 0
	} else {
		s.lower[when.Var] = 1
	}
}

func (s *sweep) tighten(terms []model.Term, side side) {
	for _, t := range terms {
		integer := s.m.Variables[t.Var].Kind == model.Integer
		bound, isUpper, ok := side.implied(t.Coef, s.lower[t.Var], s.upper[t.Var], integer)
		if !ok || math.Abs(bound) > hugeBound {
			continue
		}
		target := &s.lower[t.Var]
		if isUpper {
			target = &s.upper[t.Var]
		}
		s.again = s.again || integer || math.IsInf(*target, 0)
		*target = bound
	}
}
