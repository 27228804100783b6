package bnb

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/search/neighbourhood"
)

const (
	// dearSolve is the effort of the root's first solve from which a plunge is too slow a way to the first point.
	dearSolve = 2e8
	// longSearch is the effort at which any other search starts to scout, for scoutShare of that.
	longSearch, scoutShare = 2e10, 0.05
	// leastScouted is the least effort that a neighbourhood is allowed.
	leastScouted = 1e9
	// scoutGap is the relative gap to which it is searched.
	scoutGap = 1e-5
)

// scout looks for good points by solving the model within neighbourhoods. It runs between the first worker's plunges
// under a share of the effort, or beside it while another core is idle. Only that worker calls it.
type scout struct {
	search *search
	series *neighbourhood.Series
	// budget is the effort of one neighbourhood, and due the worker's at which the next is searched.
	budget, due int64
	patience    float64 // the multiple of a neighbourhood's effort that the tree gets after it
	relaxed     []float64

	// These are set while a neighbourhood is searched on another core.
	cancel  chan struct{}
	outcome chan scouting
}

// scouting is how the search of a neighbourhood went.
type scouting struct {
	spent              int64
	improved, finished bool
}

// excursion is what the search of a neighbourhood knows of the one that it serves.
type excursion struct {
	best   *incumbent
	effort int64 // that it may spend
	found  func(x []float64)
}

func (c *scout) reset(s *search) {
	*c = scout{search: s, due: math.MaxInt64}
	if s.options.uses(Heuristics) && s.options.excursion == nil {
		c.due = s.options.threshold(longSearch)
	}
}

// rebase follows a restart, after which the worker's effort counts from zero.
func (c *scout) rebase(spent int64) {
	if c.due < math.MaxInt64 {
		c.due -= spent
	}
}

// seeRoot follows each solve of the root.
func (c *scout) seeRoot(w *worker, round int) {
	if round == 0 && c.series == nil && c.due < math.MaxInt64 && w.effort() >= dearSolve && w.state.FarFromWhole() {
		c.budget, c.due = max(w.effort(), leastScouted), 0
	}
	if (c.series == nil && c.isDue(w)) || (c.series != nil && c.hasCore() && !c.busy(w)) {
		c.visit(w, w.appendRelaxed(nil))
	}
}

func (c *scout) hasCore() bool {
	o := c.search.options
	return o.Threads > 1 && !o.Deterministic && c.search.active == 1
}

func (c *scout) isDue(w *worker) bool {
	return w.leads() && !c.busy(w) && w.effort() >= c.due
}

// visit searches the next neighbourhood, or has that started on another core. It keeps relaxed.
func (c *scout) visit(w *worker, relaxed []float64) {
	if c.series == nil {
		c.series, c.budget = neighbourhood.NewSeries(), cmp.Or(c.budget, int64(scoutShare*longSearch))
	}
	c.relaxed = relaxed
	if c.hasCore() {
		c.dispatch()
	} else {
		c.settle(w, c.explore(nil))
	}
}

// dispatch starts on another core, if there is anything to start from.
func (c *scout) dispatch() {
	if c.relaxed != nil && c.outcome == nil {
		cancel, outcome := make(chan struct{}), make(chan scouting, 1)
		c.cancel, c.outcome = cancel, outcome
		go func() {
			var result scouting
			defer func() {
				if cause := recover(); cause != nil {
					c.search.watch.fail(internalError(cause))
				}
				outcome <- result
			}()
			result = c.explore(cancel)
		}()
	}
}

// busy reports whether another core is still at work.
func (c *scout) busy(w *worker) bool {
	if len(c.outcome) > 0 {
		c.halt(w)
	}
	return c.outcome != nil
}

// halt ends any work on another core.
func (c *scout) halt(w *worker) {
	if c.outcome != nil {
		close(c.cancel)
		outcome := <-c.outcome
		c.outcome = nil
		c.settle(w, outcome)
	}
}

// settle gives the tree twice as long after each neighbourhood that was of no use.
func (c *scout) settle(w *worker, outcome scouting) {
	const eager, longest = 0.5, 100
	c.series.Note(outcome.finished)
	c.patience = min(2*max(c.patience, eager), longest)
	if outcome.improved {
		c.patience = eager
		c.search.checkResolution()
	}
	c.due = w.effort() + int64(c.patience*float64(max(outcome.spent, c.budget/8)))
}

// explore searches the next neighbourhood until its budget is spent or cancel is closed.
func (c *scout) explore(cancel <-chan struct{}) (outcome scouting) {
	s := c.search
	best, before := s.best.read(nil)
	m, name := c.series.Next(s.model(), c.relaxed, best)
	if m == nil {
		return outcome
	}
	o := s.options
	sub := Solver{model: m, watch: &watch{parent: s.watch, ctx: s.watch.ctx, done: cancel}, options: Options{
		Threads: 1, NodeLimit: math.MaxInt64, MemoryLimit: o.MemoryLimit / 4, Gap: max(o.Gap, scoutGap), AbsGap: o.AbsGap,
		Engine: o.Engine, Disable: o.Disable | Tightening,
		excursion: &excursion{best: s.best, effort: c.budget, found: func(x []float64) {
			if improved, _ := s.best.offer(slices.Clone(x)); improved {
				s.announce(name)
			}
		}},
	}}
	// A neighbourhood proves nothing, so only a fault of the solver's own matters.
	result, err := sub.run()
	if errors.Is(err, ErrInternal) {
		s.watch.fail(err)
	}
	if sub.search != nil {
		outcome.spent = sub.search.spent
	} else if result.X != nil {
		sub.options.excursion.found(result.X)
	}
	outcome.improved, outcome.finished = s.best.objective() < before, sub.watch.status() == 0
	return outcome
}

// rushes reports whether the worker is on its first plunge in a neighbourhood, which is only after a point.
func (w *worker) rushes() bool { return w.options.excursion != nil && w.dive.count <= 1 }

// spent reports whether the worker has used up its effort. Its first plunge may take twice as much.
func (e *excursion) spent(w *worker) bool {
	return e != nil && w.effort() > e.effort && (w.dive.count > 1 || w.effort() > 2*e.effort)
}

// report passes a point on. Unless a better one follows soon, the search ends early.
func (e *excursion) report(w *worker, x []float64) {
	e.found(x[:len(w.search.model().Variables)])
	e.effort = min(e.effort, max(2*w.effort(), w.effort()+e.effort/4))
}
