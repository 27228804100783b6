package bnb

import (
	"errors"
	"math"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/arena"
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
func (s *Solver) run() (Result, error) {
	s.best.reset(s)
	s.spentNodes = 0
	v, err := s.attempt()
	doubtful := v.status == NumericalError || v.status == IterationLimit || v.status == Unbounded
	if err == nil && doubtful && s.form.problem.Eliminates() && !s.form.plain {
		// The last rung of the ladder: elimination rounds the data, so try without it.
		s.form.model, s.form.plain = nil, true
		first := v
		s.spentNodes = first.stats.Nodes
		s.watch.resume(Unbounded)
		v, err = s.attempt()
		v.bound = max(v.bound, first.bound)
		v.stats.add(&first.stats)
		v.stats.Recoveries++
		if v.status == Unbounded {
			s.form.model, s.form.plain = nil, false // The elimination was not at fault.
		}
	}
	if err == nil {
		err = s.watch.err()
	}
	if err != nil {
		s.memory.valid = false
		return Result{}, err
	}
	return s.result(&v), nil
}

func (s *Solver) attempt() (verdict, error) {
	if s.watch.Stopped() {
		s.memory.valid = false
		s.offerStart()
		return verdict{status: s.watch.status(), bound: math.Inf(-1)}, nil
	}
	s.offerStart()
	feasible, err := s.formulate()
	switch {
	case errors.Is(err, activeset.ErrStopped):
		return verdict{status: s.watch.status(), bound: math.Inf(-1)}, nil
	case err != nil:
		return verdict{}, err
	case !feasible:
		s.memory.valid = false
		return s.conclude(math.Inf(1), Infeasible), nil
	case !s.form.discrete:
		return s.solveContinuous(), nil
	}
	return s.tree().run(), nil
}

func (s *Solver) tree() *search {
	if s.search == nil {
		s.search = arena.New[search](s.arena)
		s.search.Solver = s
	}
	return s.search
}

// offerStart takes the user's start as it is, if it is a feasible point.
func (s *Solver) offerStart() {
	if len(s.start) > 0 && checksSharply(s.model, s.start) {
		s.best.trial = append(s.best.trial[:0], s.start...)
		s.best.offer(s.best.trial)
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

// conclude gives the verdict from the least bound of all nodes. Otherwise is the status if a gap remains.
func (s *Solver) conclude(least float64, otherwise Status) verdict {
	v := verdict{status: otherwise, bound: s.best.tolerance.Global(s.best.value, least)}
	switch {
	case s.best.found() && least >= s.best.cutoff.Get():
		v.status = Optimal
	case math.IsInf(least, 1):
		v.status = Infeasible
	}
	return v
}

func (s *Solver) result(v *verdict) Result {
	sense := s.best.sense
	r := Result{
		Status: v.status, Objective: sense*s.best.value + 0, Bound: sense*v.bound + 0,
		Gap: lowerbound.Gap(s.best.value, v.bound), Stats: v.stats,
	}
	if s.best.found() {
		r.X = s.best.x
	}
	if v.status == Optimal && !s.form.discrete && s.form.model != nil && s.form.qp != nil {
		r.RowDuals, r.ReducedCosts = s.multipliers()
	}
	r.Stats.Workers, r.Stats.Elapsed = max(r.Stats.Workers, 1), s.watch.elapsed()
	return r
}

func (t *Stats) add(other *Stats) {
	t.Nodes += other.Nodes
	t.Iterations += other.Iterations
	t.EarlyCuts += other.EarlyCuts
	t.FactorsReused += other.FactorsReused
	t.FactorsRebuilt += other.FactorsRebuilt
	t.LookaheadCuts += other.LookaheadCuts
	t.Propagated += other.Propagated
	t.Conflicts += other.Conflicts
	t.LeavesReused += other.LeavesReused
	t.Recoveries += other.Recoveries
	t.Workers = max(t.Workers, other.Workers)
}

// takeCounts moves a QP solver's counts into t.
func (t *Stats) takeCounts(counts *activeset.Counts) {
	t.add(&Stats{Iterations: counts.Iterations, EarlyCuts: counts.EarlyCuts, Recoveries: counts.Recoveries})
	*counts = activeset.Counts{}
}
