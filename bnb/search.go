package bnb

import (
	"cmp"
	"math"
	"sync"
	"sync/atomic"

	"github.com/miqp/miqp/internal/linalg/arena"
)

const (
	// parallelEffort is the effort, a few milliseconds' worth, after which more workers start.
	parallelEffort = 3e7
	// nodeBatch is how many nodes a worker counts for itself between visits to the shared counter.
	nodeBatch = 32
)

// search is branch-and-bound on a Solver's formulation. It lives as long as the Solver, to keep its pools.
type search struct {
	*Solver
	workers  []*worker // all that were ever made; the first runs on the caller's goroutine
	active   int       // how many of them take part
	budget   budget
	granted  atomic.Int64 // the nodes handed to workers to count
	floor    float64      // a bound that holds whatever the tree says
	finished Stats        // of trees that were abandoned for a stronger relaxation
	finder   finder
	planted  bool // the root survived propagation

	reporting  sync.Mutex
	nextReport atomic.Int64 // a time.Duration
}

func (s *search) run() verdict {
	s.budget.limit, s.floor, s.finished = s.options.MemoryLimit, math.Inf(-1), Stats{}
	s.granted.Store(s.spentNodes)
	s.nextReport.Store(int64(s.options.ProgressInterval))
	s.best.tolerance.Step = objectiveStep(s.model)
	first := s.worker(0)
	first.incumbent, first.stats, first.nodeQuota, s.active = &s.best, Stats{}, 0, 1
	s.finder.reset(s)
	s.plant(first)

	if s.worthTightening() && s.tighten() {
		s.discardTree()
		s.plant(first)
	}
	s.advance(math.MaxInt64)

	least, failure := s.provenBound(), s.watch.status()
	for _, w := range s.workers[:s.active] {
		failure = cmp.Or(failure, w.failure)
	}
	failure = cmp.Or(failure, NumericalError)
	v := s.conclude(least, failure)
	s.discardTree()
	s.remember(&s.finished)
	v.stats = s.finished
	return v
}

// advance searches until the tree has had the given effort, on more workers once it is worth them.
// It reports whether any nodes are left to do.
func (s *search) advance(effort int64) bool {
	if s.active == 1 {
		alone := effort
		// A short phase would end before more workers had earned their start.
		if s.options.Threads > 1 && effort/8 >= s.threshold(parallelEffort) {
			alone = min(effort, s.threshold(parallelEffort))
		}
		if open := s.workers[0].workUntil(alone); !open || alone == effort {
			return open
		}
		s.addWorkers()
	}
	s.runParallel(effort / int64(s.active))
	least, _ := s.leastBound()
	return s.watch.status() == 0 && least < s.best.cutoff.Get()
}

// provenBound returns the least bound of all nodes, open or not. No worker may be running.
func (s *search) provenBound() float64 {
	least, _ := s.leastBound()
	for _, w := range s.workers[:s.active] {
		least = min(least, w.closed)
	}
	return max(least, s.floor)
}

// threshold returns the effort at which a costly technique starts.
func (s *search) threshold(effort int64) int64 {
	if s.options.eager {
		return 1
	}
	return effort
}

func (s *search) worker(i int) *worker {
	if i == len(s.workers) {
		w := arena.New[worker](s.arena)
		w.search, w.incumbent, w.pool.budget = s, &s.best, &s.budget
		if w.queue.clear(); i == 0 {
			w.Memory, w.pool.memory = s.arena, s.arena
		}
		s.workers = append(s.workers, w)
	}
	return s.workers[i]
}

// plant starts a tree on the loaded formulation: with the root, or with the leaves of the last tree.
func (s *search) plant(w *worker) {
	s.form.problem.PrepareSearch(s.form.lower, s.form.upper, s.options.uses(Propagation))
	if s.planted = w.begin(); !s.planted {
		return
	}
	if !s.memory.valid {
		w.brancher.reset(w.Memory, len(w.Problem.Roles))
		w.brancher.candidates = arena.Room(w.Memory, w.brancher.candidates, lookAheads)
		w.QP.Reset()
	}
	w.queue.setWorking(math.Inf(-1)) // Until the root is queued, a report has no bound.
	if s.best.found() && s.finished.Nodes == 0 {
		s.report(true) // the user's start
	}
	s.recall(w)
	w.queue.setWorking(math.Inf(1))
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
			w.recordLeaf(n.path, n.branch.change, n.proof, n.bound)
			w.pool.put(n)
		}
		w.stats.takeCounts(&w.QP.Counts)
		s.finished.add(&w.stats)
		w.stats = Stats{}
		w.solved.Store(0)
	}
	if !keepPools {
		for _, w := range s.workers {
			w.pool.free, w.pool.block, w.pool.factors = nil, nil, nil
		}
		s.budget.nodes.Store(0)
		s.budget.factors.Store(0)
	}
	s.finished.Workers, s.active = max(s.finished.Workers, s.active), 1
}

// workUntil processes the worker's own nodes until it has spent the given effort. It reports whether any are left to do.
func (w *worker) workUntil(effort int64) bool {
	if w.watch.status() != 0 {
		return false
	}
	for w.effort() < effort || (w.stats.Nodes == 0 && w.active == 1) {
		n := w.queue.pop()
		if n == nil {
			return false
		}
		if !w.step(n) {
			return false
		}
	}
	w.queue.setWorking(math.Inf(1))
	return w.queue.leastQueued() < w.cutoff() || len(w.queue.stack) > 0
}

// step processes one node from a queue, and reports whether the search may go on.
func (w *worker) step(n *node) bool {
	leads := w == w.workers[0]
	w.wantPoint = leads && w.finder.due(w)
	asked := w.wantPoint
	w.process(n)
	if w.watch.status() != 0 || (w.rationed && w.nodeQuota == 0) {
		w.queue.setWorking(math.Inf(1))
		return false
	}
	if asked && !w.wantPoint {
		w.finder.run(w)
	}
	return true
}

// mayCountNode counts a node, unless a limit has been reached.
func (w *worker) mayCountNode() bool {
	if w.watch.Stopped() || (w.rationed && w.nodeQuota == 0) {
		return false
	}
	if w.nodeQuota == 0 {
		before := w.granted.Add(nodeBatch) - nodeBatch
		if w.nodeQuota = min(max(w.options.NodeLimit-before, 0), nodeBatch); w.nodeQuota == 0 {
			w.watch.stop(NodeLimit)
			return false
		}
	}
	if w.options.Progress != nil && int64(w.watch.elapsed()) >= w.nextReport.Load() {
		w.report(false)
	}
	w.nodeQuota--
	w.stats.Nodes++
	w.solved.Add(1)
	return true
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
