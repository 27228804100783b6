package bnb

import (
	"cmp"
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/search/root"
	"github.com/miqp/miqp/model"
)

// parallelEffort is the effort, a few milliseconds' worth, after which more workers start.
const parallelEffort = 3e7

// search is branch-and-bound on a Solver's formulation. It lives as long as the Solver, to keep its pools.
type search struct {
	// These parts are the Solver's.
	options *Options
	watch   *watch
	best    *incumbent
	past    *carryover
	form    *root.Root
	arena   *arena.Arena
	lasting bool

	workers    []*worker // all that were ever made; the first one leads
	active     int       // how many of them take part
	budget     budget
	granted    atomic.Int64 // the nodes handed to workers to count
	floor      float64      // a bound that holds whatever the tree says
	finished   Stats        // of trees that were abandoned
	heuristics heuristicRunner
	sums       sumBranching
	scout      scout
	spent      int64 // the effort of the trees that were abandoned
	planted    bool  // the root survived propagation

	reporting  sync.Mutex
	nextReport atomic.Int64 // a time.Duration
}

// model returns the user's model.
func (s *search) model() *model.Model { return s.best.model }

// run searches to the end or to a limit. Start is the user's, or empty.
func (s *search) run(start []float64) (verdict, error) {
	s.budget.limit, s.floor, s.finished = min(s.options.MemoryLimit, hostAllowance()), math.Inf(-1), Stats{}
	s.granted.Store(0)
	s.nextReport.Store(int64(s.options.ProgressInterval))
	s.best.tolerance.Step = objectiveGranularity(s.model())
	first := s.worker(0)
	first.incumbent, first.stats, first.quota.left, s.active = s.best, Stats{}, 0, 1
	s.heuristics.reset(s)
	s.scout.reset(s)
	s.spent = 0
	s.sums = sumBranching{onSums: s.form.Drifts(), due: firstReview}
	s.form.Begin()
	// After a panic too, nothing may outlive the solve.
	defer func() {
		s.scout.halt(first)
		s.watch.reporter = nil
	}()
	if s.options.Progress != nil {
		s.watch.reporter = s
	}
	s.plant(first, start)
	v := s.finish(start)
	// The rounding of a rewritten model may stand in the way of a proof, or make a ray of a flat direction.
	if s.form.Rewritten() != nil && (v.status == NumericalError || v.status == Unbounded) {
		v = s.finishAsStated(start)
	}
	s.discardTree()
	s.remember()
	if s.form.Problem != nil {
		s.finished.Engine = Engine(s.form.Problem.Plan().Family)
	}
	if s.form.Rewritten() != nil && s.lasting {
		s.watch.fail(s.form.AsStated(false))
	}
	v.stats = s.finished
	return v, s.watch.err()
}

// finish searches the tree that has been planted, and any that replace it.
func (s *search) finish(start []float64) verdict {
	s.advanceAndTighten(start)
	s.advanceAlternating(math.MaxInt64, start)
	s.scout.halt(s.workers[0])
	failure := s.watch.status()
	for _, w := range s.workers[:s.active] {
		failure = cmp.Or(failure, w.failure)
	}
	return s.best.conclude(s.provenBound(), cmp.Or(failure, NumericalError))
}

// finishAsStated starts again on the model in the user's own spelling, with nothing but the best point.
func (s *search) finishAsStated(start []float64) verdict {
	s.watch.resume()
	if err := s.form.AsStated(true); err != nil {
		if !errors.Is(err, engine.ErrStopped) {
			s.watch.fail(err)
		}
		return verdict{status: s.watch.status(), bound: math.Inf(-1)}
	}
	s.restart(math.Inf(-1), start)
	return s.finish(start)
}

// resolves reports whether the formulation is exact enough to prove the best point, which is x, optimal.
func (s *search) resolves(best *incumbent, x []float64) bool {
	spelling := s.form.Rewritten()
	return spelling == nil || spelling.Resolves(x, best.objective()-best.cutoff.Get())
}

// checkResolution stops a formulation that is too coarse for the best point.
func (s *search) checkResolution() {
	if s.form.Rewritten() == nil {
		return
	}
	if x, _ := s.best.read(nil); x != nil && !s.resolves(s.best, x) {
		s.watch.stop(NumericalError)
	}
}

// advance searches until the tree has had the given effort, on more workers once it is worth them.
// It reports whether any nodes are left to do.
func (s *search) advance(effort int64) bool {
	if s.active == 1 {
		alone := effort
		// A short phase would end before more workers had earned their start.
		if s.options.Threads > 1 && effort/8 >= s.options.threshold(parallelEffort) {
			alone = min(effort, s.options.threshold(parallelEffort))
		}
		first := s.workers[0]
		open := first.workUntil(alone)
		for open && first.effort() < effort && s.scout.busy(first) {
			open = first.workUntil(first.effort() + 1)
		}
		if !open || first.effort() >= effort {
			return open
		}
		s.addWorkers()
	}
	if s.watch.status() == 0 {
		s.watch.fail(s.runParallel(effort / int64(s.active)))
	}
	least, _ := s.leastBound()
	return s.watch.status() == 0 && least < s.best.cutoff.Get()
}

// provenBound returns the least bound of all nodes, open or not. No worker may be running.
func (s *search) provenBound() float64 {
	least, _ := s.leastBound()
	for _, w := range s.workers[:s.active] {
		least = min(least, w.ledger.Least)
	}
	return max(least, s.floor)
}

func (s *search) worker(i int) *worker {
	if i == len(s.workers) {
		w := arena.New[worker](s.arena)
		w.search, w.options, w.watch, w.incumbent, w.nodes.budget = s, s.options, s.watch, s.best, &s.budget
		w.queue.clear()
		if i == 0 {
			w.state.Arena, w.state.Owner, w.nodes.arena = s.arena, true, s.arena
		}
		s.workers = append(s.workers, w)
	}
	return s.workers[i]
}

// plant starts a tree on the loaded formulation.
func (s *search) plant(w *worker, start []float64) {
	w.queue.setWorking(math.Inf(-1)) // Until the root is queued, a report has no bound.
	defer w.queue.setWorking(math.Inf(1))
	s.checkResolution()
	if s.options.Log != nil {
		for _, line := range s.form.Describe() {
			s.log("%s", line)
		}
	}
	s.planted = s.form.Feasible()
	if s.planted {
		s.form.Problem.PrepareSearch()
		s.planted = w.begin()
	} else {
		w.openAccounts()
	}
	if !s.planted {
		return
	}
	if s.best.found() && s.finished.Nodes == 0 {
		s.announce("the start")
	}
	s.recall(w, start)
}

// restart abandons the tree for a new one. Floor is the bound that the old one proved.
func (s *search) restart(floor float64, start []float64) {
	s.scout.halt(s.workers[0])
	s.floor, s.past.valid, s.sums.nodes = floor, false, 0
	s.scout.rebase(s.workers[0].effort())
	s.discardTree()
	s.plant(s.workers[0], start)
}

// discardTree empties the queues, and adds the workers' counts to those of the solve.
func (s *search) discardTree() {
	// Pools are kept for the next solve, unless nodes have moved between them or they crowd the budget.
	keepPools := s.active == 1 && !s.budget.mustShed()
	for _, w := range s.workers[:s.active] {
		// Past a few nodes, leaving the rest to the garbage collector is quicker than sorting them.
		if w.queue.open > maxLeaves {
			w.queue.clear()
			keepPools = false
		}
		for n := w.queue.pop(); n != nil; n = w.queue.pop() {
			w.recordLeaf(n.region(), n.bound, n.multipliers)
			w.nodes.put(n)
		}
		w.moveStats(&s.finished)
	}
	if !keepPools {
		for _, w := range s.workers {
			w.nodes.free, w.nodes.block, w.nodes.factors = nil, nil, nil
		}
		s.budget.nodes.Store(0)
		s.budget.factors.Store(0)
	}
	s.finished.Workers, s.active = max(s.finished.Workers, s.active), 1
}

// leastBound returns the least bound of the open nodes, and their number.
func (s *search) leastBound() (least float64, open int) {
	least = math.Inf(1)
	// Holding every lock at once keeps a node that is being stolen from slipping through.
	for _, w := range s.workers[:s.active] {
		w.queue.mutex.Lock()
	}
	for _, w := range s.workers[:s.active] {
		bound, count := w.queue.least()
		least, open = min(least, bound, w.queue.abandoned), open+count
	}
	for _, w := range s.workers[:s.active] {
		w.queue.mutex.Unlock()
	}
	return least, open
}
