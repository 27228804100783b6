package bnb

import (
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	// roundEffort is the effort, about a millisecond's worth, between the meetings of a deterministic run.
	roundEffort = 1e7
	// stealLead is the share of the gap by which another queue must lead before a busy worker takes from it.
	stealLead = 0.1
	// idleSpins is how often an idle worker looks for work before it starts to sleep between looks.
	idleSpins = 200
)

func (s *search) addWorkers() {
	first := s.workers[0]
	for i := 1; i < s.options.Threads; i++ {
		w := s.worker(i)
		w.incumbent, w.nodeQuota = &s.best, 0
		w.begin()
		w.QP.Reset()
		w.brancher.history, w.brancher.overall = append(w.brancher.history[:0], first.brancher.history...), first.brancher.overall
	}
	s.active = s.options.Threads
}

// runParallel runs all workers until the tree is done, a limit is reached, or one of them has spent the given effort.
func (s *search) runParallel(effort int64) {
	if s.options.Deterministic {
		s.runRounds(effort)
		return
	}
	var team crew
	s.together(func(w *worker) {
		w.workAndSteal(&team, effort)
		w.queue.setWorking(math.Inf(1))
	})
}

// crew is what the workers of one parallel phase know of each other.
type crew struct {
	idle   atomic.Int64
	paused atomic.Bool
}

// together runs a job on every worker, and waits for them all.
func (s *search) together(job func(*worker)) {
	var group errgroup.Group
	for _, w := range s.workers[1:s.active] {
		group.Go(func() error {
			job(w)
			return nil
		})
	}
	job(s.workers[0])
	_ = group.Wait() // Workers report through the watch.
}

// workAndSteal ends when every worker is idle. A worker is idle only with an empty queue, which only it can fill.
func (w *worker) workAndSteal(team *crew, effort int64) {
	idle := &team.idle
	for !team.paused.Load() {
		n := w.steal(w.queue.leastQueued())
		if n == nil {
			n = w.queue.pop()
		}
		for spins := 0; n == nil; spins++ {
			w.queue.setWorking(math.Inf(1))
			if idle.Add(1) == int64(w.active) {
				return
			}
			for ; w.richest(math.Inf(1)) == nil; spins++ {
				if idle.Load() == int64(w.active) || w.watch.status() != 0 || team.paused.Load() {
					return
				}
				if spins < idleSpins {
					runtime.Gosched()
				} else {
					time.Sleep(20 * time.Microsecond)
				}
			}
			idle.Add(-1)
			n = w.steal(math.Inf(1))
		}
		if !w.step(n) || w.effort() >= effort {
			team.paused.Store(true)
		}
	}
}

// richest returns the other worker with the best open node, if that is well ahead of the given bound.
func (w *worker) richest(own float64) (victim *worker) {
	cutoff := w.cutoff()
	best := min(own, cutoff)
	for _, other := range w.workers[:w.active] {
		if least := other.queue.leastQueued(); other != w && least < best && (own >= cutoff || own-least > stealLead*(cutoff-least)) {
			victim, best = other, least
		}
	}
	return victim
}

func (w *worker) steal(own float64) *node {
	victim := w.richest(own)
	if victim == nil {
		return nil
	}
	// The bound is claimed before the node moves, so that a report never misses it.
	claimed := victim.queue.leastQueued()
	w.queue.setWorking(claimed)
	victim.queue.mutex.Lock()
	defer victim.queue.mutex.Unlock()
	if victim.queue.leastQueued() < claimed {
		return nil
	}
	return victim.queue.takeBest()
}

// runRounds is the repeatable way: workers go alone for a fixed effort, then share points and nodes in a fixed order.
func (s *search) runRounds(effort int64) {
	workers := s.workers[:s.active]
	budgets := make([]budget, len(workers))
	for i, w := range workers {
		w.incumbent, w.pool.budget = &incumbent{}, &budgets[i]
		w.incumbent.reset(s.Solver)
		w.incumbent.tolerance, w.QP.Cutoff = s.best.tolerance, &w.incumbent.cutoff
		s.granted.Add(-w.nodeQuota)
		w.rationed = true
	}
	for s.deal() && !slices.ContainsFunc(workers, func(w *worker) bool { return w.effort() >= effort }) {
		left := s.options.NodeLimit - s.granted.Load()
		if left <= 0 {
			s.watch.stop(NodeLimit)
			break
		}
		for i, w := range workers {
			w.incumbent.adopt(&s.best)
			if w.nodeQuota = 0; w.queue.open+len(w.queue.stack) > 0 {
				w.nodeQuota = min(max(left/int64(len(workers)-i), 1), left, math.MaxInt32)
			}
			budgets[i].fork(&s.budget)
			left -= w.nodeQuota
			s.granted.Add(w.nodeQuota)
		}
		s.together(func(w *worker) { w.workUntil(w.effort() + s.threshold(roundEffort)) })
		s.budget.join(budgets)
		for _, w := range workers {
			s.granted.Add(-w.nodeQuota)
			if s.best.adopt(w.incumbent) {
				s.report(true)
			}
		}
	}
	for _, w := range workers {
		w.rationed, w.nodeQuota, w.incumbent, w.QP.Cutoff = false, 0, &s.best, &s.best.cutoff
		w.pool.budget = &s.budget
	}
}

// deal hands the best open nodes round, so that every worker has some of them. It reports whether there were any.
func (s *search) deal() bool {
	const handSize = 8
	workers := s.workers[:s.active]
	if s.watch.status() != 0 || !slices.ContainsFunc(workers, func(w *worker) bool { return w.queue.open+len(w.queue.stack) > 0 }) {
		return false
	}
	var best []*node
	for range handSize * len(workers) {
		from := workers[0]
		for _, w := range workers {
			if w.queue.leastQueued() < from.queue.leastQueued() {
				from = w
			}
		}
		if n := from.queue.takeBest(); n != nil {
			best = append(best, n)
		}
	}
	for i, n := range best {
		workers[i%len(workers)].queue.push(n, false)
	}
	return true
}
