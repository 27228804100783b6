// Package bnb solves convex mixed-integer quadratic programs to proven optimality.
//
// [Solve] is the front door. For a sequence of problems that differ only in linear costs and bounds,
// as in model predictive control, a [Solver] presolves and factorises once.
//
// The objective must be convex once the equalities hold, except in its binaries. Infeasible, unbounded
// and stopped at a limit are statuses, not errors. A node is discarded only on a bound or a ray that has been
// confirmed on the model's own rows, rounding included, and every returned point has passed the model's own Check.
package bnb

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/internal/search/root"
	"github.com/miqp/miqp/model"
)

// Solve solves m, which it does not change. An error means refused input, or a panic in a callback or in a worker.
func Solve(ctx context.Context, m *model.Model, options Options) (Result, error) {
	if err := checkSize(m); err != nil {
		return Result{}, err
	}
	memory := arena.Borrow()
	s := arena.New[Solver](memory)
	s.arena, s.watch = memory, arena.New[watch](memory)
	s.watch.start(ctx, options.TimeLimit)
	var result Result
	err := s.init(m, options)
	if err == nil {
		err = s.solveDirectly(&result)
	}
	if err == nil && result.Status != Optimal {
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
// The set-up is redone, within the next Solve, only if a coefficient of a row or a product has changed, if an equality or a fixed variable stops being one,
// if a bound or row that the relaxation relies on is loosened, or if the model has
// semi-continuous variables, sets or binary rows. The warm start survives that, as long as the rows keep their places.
type Solver struct {
	options Options
	model   *model.Model
	lasting bool         // the model will change, so presolve may not rely on all of its data
	arena   *arena.Arena // for a single solve; only the first worker uses it, and nothing in a Result
	start   []float64

	form     *root.Root // nil if it must be made afresh
	outdated *root.Root // the last one that an edit has dropped
	watch    *watch
	best     incumbent
	past     carryover
	// One of these is made on first need.
	search     *search
	continuous *relaxation.State

	duals, scratch []float64
}

// NewSolver copies, presolves and factorises m.
func NewSolver(m *model.Model, options Options) (*Solver, error) {
	if err := checkSize(m); err != nil {
		return nil, err
	}
	s := &Solver{lasting: true, watch: &watch{}}
	s.watch.start(context.Background(), 0)
	err := s.init(m, options)
	if err != nil {
		return nil, err
	}
	s.model, s.start, s.options.Heuristics = m.Clone(), slices.Clone(s.start), slices.Clone(options.Heuristics)
	err = s.formulate()
	if err != nil {
		return nil, err
	}
	// What the first solve would otherwise have to allocate.
	if s.form.Discrete {
		s.form.Problem.PrepareSearch()
		s.tree().worker(0).begin()
	} else {
		s.loadContinuous()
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
	s.options.FixedDuals = options.FixedDuals || (!s.lasting && onlyFixedIntegers(m))
	err := s.options.resolve()
	if err != nil {
		return err
	}
	return checkStart(s.start, len(m.Variables))
}

// Solve solves the model as it now stands. The next call reuses the result's slices.
// Once its pools are warm, a solve on one thread and the dense engine allocates nothing.
func (s *Solver) Solve(ctx context.Context) (Result, error) {
	s.watch.start(ctx, s.options.TimeLimit)
	result, err := s.run()
	s.start = s.start[:0]
	return result, err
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
	s.options.TimeLimit = limit
	if limit < 0 {
		s.options.TimeLimit = 1
	}
}

// Reset forgets what earlier solves learnt, and keeps the set-up.
func (s *Solver) Reset() { s.past.valid = false }
