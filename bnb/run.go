package bnb

import (
	"errors"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/search/root"
	"github.com/miqp/miqp/lowerbound"
	"github.com/miqp/miqp/model"
)

// verdict is how a solve ended, with its bound in the minimised sense.
type verdict struct {
	status Status
	bound  float64
	stats  Stats
}

// run solves the model once the watch has been started.
func (s *Solver) run() (result Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			result, err = Result{}, internalError(cause)
		}
		if errors.Is(err, ErrInternal) {
			s.form, s.search = nil, nil
		}
		s.past.valid = s.past.valid && err == nil
	}()
	s.best.reset(s.model, &s.options)
	s.offerStart()
	v, err := s.decide()
	if err == nil {
		err = s.watch.err()
	}
	if err != nil {
		return Result{}, err
	}
	return s.result(&v), nil
}

func (s *Solver) decide() (verdict, error) {
	err := engine.ErrStopped
	if !s.watch.Stopped() {
		err = s.formulate()
	}
	switch {
	case errors.Is(err, engine.ErrStopped) || (err != nil && s.watch.status() != 0):
		s.past.valid = false
		return verdict{status: s.watch.status(), bound: math.Inf(-1)}, nil
	case err != nil:
		return verdict{}, err
	case !s.form.Feasible():
		s.past.valid = false
		return s.best.conclude(math.Inf(1), Infeasible), nil
	case !s.form.Discrete:
		return s.solveContinuous(), nil
	}
	return s.tree().run(s.start)
}

// formulate makes the formulation if there is none, and loads it with the model's present data.
func (s *Solver) formulate() (err error) {
	if s.form != nil {
		s.form.Reload(s.options.audit)
		return nil
	}
	s.form, err = root.New(s.model, reformulate.Settings{
		Lasting: s.lasting, Eager: s.options.eager, Presolve: s.options.uses(Presolve), Propagation: s.options.uses(Propagation), Cuts: s.options.uses(Cuts),
		Tightening: s.options.uses(Tightening), Family: ladder.Family(s.options.Engine), Stop: s.watch, Arena: s.arena, Audit: s.options.audit,
		Log: s.logger(),
	}, s.outdated)
	if err == nil {
		s.outdated = nil
	}
	return err
}

// logger returns what passes the root's lines on to the user, or nil.
func (s *Solver) logger() func(string) {
	if s.options.Log == nil {
		return nil
	}
	return func(line string) { s.tree().log("%s", line) }
}

func (s *Solver) tree() *search {
	if s.search == nil {
		s.search = arena.New[search](s.arena)
		s.search.options, s.search.watch, s.search.best, s.search.past = &s.options, s.watch, &s.best, &s.past
		s.search.arena, s.search.lasting = s.arena, s.lasting
	}
	s.search.form = s.form
	return s.search
}

// offerStart takes the user's start as it is, if it is a feasible point.
func (s *Solver) offerStart() {
	if len(s.start) > 0 && checksSharply(s.model, s.start) {
		s.scratch = append(s.scratch[:0], s.start...)
		s.best.offer(s.scratch)
	}
}

// checksSharply reports whether the rows' terms at x are small enough that Check forgives no rounding to speak of.
// Far out, a start could otherwise pass for better than the optimum.
func checksSharply(m *model.Model, x []float64) bool {
	const largestTerm = 1e6
	for i := range m.Rows {
		for _, t := range m.Rows[i].Terms {
			if math.Abs(t.Coef*x[t.Var]) > largestTerm {
				return false
			}
		}
	}
	return true
}

func (s *Solver) result(v *verdict) Result {
	r := Result{Status: v.status, Stats: v.stats}
	if s.form != nil {
		s.addFindings(&r)
	}
	v.bound = min(v.bound, s.best.value)
	r.Objective, r.Bound = s.best.sense*s.best.value+0, s.best.sense*v.bound+0
	// Near an objective of zero, a ratio says nothing of a difference that is within the absolute gap.
	r.Gap = lowerbound.Gap(s.best.value, v.bound)
	if r.Gap > s.options.Gap && s.best.value-v.bound <= s.options.AbsGap {
		r.Gap = 0
	}
	if s.best.found() {
		r.X = s.best.x
	}
	r.Stats.Workers, r.Stats.Elapsed = max(r.Stats.Workers, 1), s.watch.elapsed()
	return r
}

// addFindings adds what only a formulation can tell: the warnings, the engine and the duals.
func (s *Solver) addFindings(r *Result) {
	r.Warnings = s.form.Warnings
	if s.form.Problem != nil && r.Stats.Engine == Automatic {
		r.Stats.Engine = Engine(s.form.Problem.Plan().Family)
	}
	switch {
	case s.options.NoDuals:
	case !s.form.Discrete && !s.form.Expanded() && r.Status == Optimal && r.Stats.Nodes > 0:
		r.RowDuals, r.ReducedCosts = s.multipliers()
	case s.options.FixedDuals && s.best.found() && r.Status != Unbounded:
		r.RowDuals, r.ReducedCosts = s.fixedDuals()
		if r.ReducedCosts == nil {
			r.Warnings = append(slices.Clip(r.Warnings), "there are no duals, because the QP with the integers fixed was stopped or could not be solved")
		}
	}
}
