// Package bnb solves convex mixed-integer quadratic programs to proven optimality.
//
// [Solve] is the front door. For a sequence of problems that differ only in linear costs and bounds,
// as in model predictive control, a [Solver] presolves and factorises once.
//
// The objective must be convex once the equalities hold, except in its binaries. Infeasible, unbounded
// and stopped at a limit are statuses, not errors. A node is discarded only on a bound or a ray that has been
// confirmed on the problem's data, and every returned point has passed the model's own Check.
package bnb

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
)

// Solve solves m, which it does not change. An error means refused input or a panic in a callback.
func Solve(ctx context.Context, m *model.Model, options Options) (Result, error) {
	if err := checkSize(m); err != nil {
		return Result{}, err
	}
	memory := arena.Borrow()
	s := arena.New[Solver](memory)
	s.once, s.arena = true, memory
	s.watch.start(ctx, options.TimeLimit)
	var result Result
	err := s.init(m, options)
	if err == nil {
		result, err = s.run()
	}
	memory.Return()
	return result, err
}

// CheckConvexity returns nil if [NewSolver] takes m, and otherwise the error with which it refuses it.
// [Solve] may take a little more, since it knows that the rows' bounds will not change.
func CheckConvexity(m *model.Model) error {
	_, err := NewSolver(m, Options{})
	return err
}

// Solver solves one model again and again as its linear costs and bounds change. Each solve starts
// from what the last one learnt. A Solver is not safe for concurrent use, but separate ones share nothing.
//
// The set-up is redone, within the next Solve, only if an equality or a fixed variable stops being one,
// if a bound or row that the relaxation relies on is loosened, or if the model has
// semi-continuous variables, sets or binary rows.
type Solver struct {
	options    Options
	model      *model.Model
	once       bool         // the model will not change, so presolve may rely on all of its data
	arena      *arena.Arena // for a single solve; only the first worker uses it, and nothing in a Result
	watch      watch
	form       formulation
	best       incumbent
	search     *search // made on first need
	start      []float64
	memory     memory
	spentNodes int64 // by an earlier attempt within this solve
	duals      []float64
}

// NewSolver copies, presolves and factorises m.
func NewSolver(m *model.Model, options Options) (*Solver, error) {
	if err := checkSize(m); err != nil {
		return nil, err
	}
	s := &Solver{}
	s.watch.start(context.Background(), 0)
	if err := s.init(m, options); err != nil {
		return nil, err
	}
	s.model, s.start, s.options.Heuristics = m.Clone(), slices.Clone(s.start), slices.Clone(options.Heuristics)
	if _, err := s.formulate(); err != nil {
		return nil, err
	}
	// What the first solve would otherwise have to allocate.
	if s.form.discrete {
		s.form.problem.PrepareSearch(s.form.lower, s.form.upper, s.options.uses(Propagation))
		s.tree().worker(0).begin()
	} else {
		s.continuousSolver()
	}
	return s, nil
}

func checkSize(m *model.Model) error {
	if m != nil && (len(m.Variables) > MaxVariables || len(m.Rows) > MaxRows) {
		return fmt.Errorf("%w: it has %d variables and %d rows, and the limits are %d and %d",
			ErrTooLarge, len(m.Variables), len(m.Rows), MaxVariables, MaxRows)
	}
	return nil
}

func (s *Solver) init(m *model.Model, options Options) error {
	if err := m.Validate(); err != nil {
		return err
	}
	s.model, s.options, s.start = m, options, options.Start
	if err := s.options.resolve(); err != nil {
		return err
	}
	return checkStart(s.start, len(m.Variables))
}

// Solve solves the model as it now stands. The next call reuses the result's slices.
// Once its pools are warm, a solve on one thread allocates nothing.
func (s *Solver) Solve(ctx context.Context) (Result, error) {
	s.watch.start(ctx, s.options.TimeLimit)
	result, err := s.run()
	s.start = s.start[:0]
	return result, err
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", model.ErrInvalid, fmt.Sprintf(format, args...))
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
	if !(math.Abs(cost) <= 1e60) { // as in Validate
		return invalid("variable %q cannot have cost %v", s.model.VarName(v), cost)
	}
	if s.model.Variables[v].Cost = cost; s.form.model != nil {
		s.form.model.Variables[v].Cost = cost
	}
	return nil
}

// SetConstant replaces the objective's constant.
func (s *Solver) SetConstant(constant float64) error {
	if !numeric.Finite(constant) {
		return invalid("the objective's constant cannot be %v", constant)
	}
	if s.model.Constant = constant; s.form.model != nil {
		s.form.model.Constant = constant
	}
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
		s.form.keepIf(s.form.model == s.model && s.form.allowsBounds(v))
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
		s.form.keepIf(s.form.model == s.model && s.form.allowsRowBounds(row))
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
	if !(math.Abs(value) <= 1e60) {
		return invalid("row %q cannot have coefficient %v on %q", s.model.RowName(row), value, s.model.VarName(v))
	}
	for k := first; k < len(terms); k++ {
		if terms[k].Var == v {
			s.form.keepIf(terms[k].Coef == value)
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
	if !(math.Abs(value) <= 1e60) {
		return invalid("objective term %d cannot have coefficient %v", index, value)
	}
	s.form.keepIf(s.model.Quadratic[index].Coef == value)
	s.model.Quadratic[index].Coef = value
	return nil
}

// SetStart suggests a point for the next solve only, as Options.Start does.
func (s *Solver) SetStart(x []float64) error {
	if err := checkStart(x, len(s.model.Variables)); err != nil {
		return err
	}
	s.start = append(s.start[:0], x...)
	return nil
}

// SetTimeLimit replaces Options.TimeLimit. Zero means none, and a negative limit has already passed.
func (s *Solver) SetTimeLimit(limit time.Duration) {
	if s.options.TimeLimit = limit; limit < 0 {
		s.options.TimeLimit = 1
	}
}

// Reset forgets what earlier solves learnt, and keeps the set-up.
func (s *Solver) Reset() { s.memory.valid = false }
