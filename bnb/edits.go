package bnb

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", model.ErrInvalid, fmt.Sprintf(format, args...))
}

// keepFormIf drops a formulation that an edit has outdated. The next solve makes another.
func (s *Solver) keepFormIf(holds bool) {
	if !holds && s.form != nil {
		s.form, s.outdated = nil, s.form
	}
}

func (s *Solver) checkVariable(v model.Var) error {
	if v < 0 || int(v) >= len(s.model.Variables) {
		return invalid("there is no variable %d", v)
	}
	return nil
}

// SetCost replaces the linear objective coefficient of v.
func (s *Solver) SetCost(v model.Var, cost float64) error {
	if err := s.checkVariable(v); err != nil {
		return err
	}
	if !(math.Abs(cost) <= tolerance.LargestCoefficient) {
		return invalid("variable %q cannot have cost %v", s.model.VarName(v), cost)
	}
	s.model.Variables[v].Cost = cost
	return nil
}

// SetConstant replaces the objective's constant.
func (s *Solver) SetConstant(constant float64) error {
	if !numeric.Finite(constant) {
		return invalid("the objective's constant cannot be %v", constant)
	}
	s.model.Constant = constant
	return nil
}

// SetBounds replaces the bounds of v.
func (s *Solver) SetBounds(v model.Var, lower, upper float64) error {
	if err := s.checkVariable(v); err != nil {
		return err
	}
	variable := &s.model.Variables[v]
	if !numeric.UsableBounds(lower, upper) || (variable.Kind == model.Integer && (lower <= -1 || upper >= 2) && s.isCondition(v)) {
		return invalid("variable %q cannot have bounds [%v, %v]", s.model.VarName(v), lower, upper)
	}
	if lower != variable.Lower || upper != variable.Upper {
		variable.Lower, variable.Upper = lower, upper
		s.keepFormIf(s.form != nil && s.form.FollowBounds(v))
	}
	return nil
}

func (s *Solver) isCondition(v model.Var) bool {
	return slices.ContainsFunc(s.model.Rows, func(row model.Row) bool { return row.If != nil && row.If.Var == v })
}

// SetRowBounds replaces the bounds of a row.
func (s *Solver) SetRowBounds(row int, lower, upper float64) error {
	if row < 0 || row >= len(s.model.Rows) {
		return invalid("there is no row %d", row)
	}
	r := &s.model.Rows[row]
	if !numeric.UsableBounds(lower, upper) || (r.Binary && !(numeric.Finite(lower) && numeric.Finite(upper))) {
		return invalid("row %q cannot have bounds [%v, %v]", s.model.RowName(row), lower, upper)
	}
	if lower != r.Lower || upper != r.Upper {
		r.Lower, r.Upper = lower, upper
		s.keepFormIf(s.form != nil && s.form.FollowRowBounds(row))
	}
	return nil
}

// SetCoefficient replaces the coefficient of v in a row. The row must have a term in v, whose value may be zero.
func (s *Solver) SetCoefficient(row int, v model.Var, value float64) error {
	if row < 0 || row >= len(s.model.Rows) {
		return invalid("there is no row %d", row)
	}
	if err := s.checkVariable(v); err != nil {
		return err
	}
	terms := s.model.Rows[row].Terms
	first := slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == v })
	if first < 0 {
		return invalid("row %q has no term in %q", s.model.RowName(row), s.model.VarName(v))
	}
	if !(math.Abs(value) <= tolerance.LargestCoefficient) {
		return invalid("row %q cannot have coefficient %v on %q", s.model.RowName(row), value, s.model.VarName(v))
	}
	for k := first; k < len(terms); k++ {
		if terms[k].Var == v {
			s.keepFormIf(terms[k].Coef == value)
			terms[k].Coef, value = value, 0
		}
	}
	return nil
}

// SetProduct replaces the coefficient of the model's Quadratic[index].
// If the objective is then not convex, the next Solve says so.
func (s *Solver) SetProduct(index int, value float64) error {
	if index < 0 || index >= len(s.model.Quadratic) {
		return invalid("there is no objective term %d", index)
	}
	if !(math.Abs(value) <= tolerance.LargestCoefficient) {
		return invalid("objective term %d cannot have coefficient %v", index, value)
	}
	s.keepFormIf(s.model.Quadratic[index].Coef == value)
	s.model.Quadratic[index].Coef = value
	return nil
}
