package bnb

import (
	"context"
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
		w.incumbent, w.quota.left = s.best, 0
		w.begin()
		w.startCold()
		copy(w.brancher.costs.history, first.brancher.costs.history)
		w.brancher.costs.overall = first.brancher.costs.overall
	}
	s.active = s.options.Threads
}

// runParallel runs all workers until the tree is done, a limit is reached, or one of them has spent the given effort.
func (s *search) runParallel(effort int64) error {
	if s.options.Deterministic {
		return s.runRounds(effort)
	}
	phase, pause := context.WithCancel(context.Background())
	defer pause()
	var idle atomic.Int64
	return s.together(phase, func(ctx context.Context, w *worker) {
		finished := w.workAndSteal(ctx, &idle, effort)
		w.queue.setWorking(math.Inf(1))
		if !finished {
			pause()
		}
	})
}

// together runs a job on every worker, and waits for them all. A job that panics becomes the error,
// and cancels the others' context.
func (s *search) together(ctx context.Context, job func(context.Context, *worker)) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, w := range s.workers[:s.active] {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = internalError(cause)
					s.watch.fail(err) // which also stops a solve that is under way
				}
			}()
			job(ctx, w)
			return nil
		})
	}
	return group.Wait()
}

// workAndSteal reports whether it ended because every worker was idle.
func (w *worker) workAndSteal(ctx context.Context, idle *atomic.Int64, effort int64) (finished bool) {
	w.until = effort
	for goesOn := true; goesOn && ctx.Err() == nil; {
		n := w.steal(w.queue.leastQueued())
		if n == nil {
			n = w.queue.pop()
		}
		for n == nil {
			found := w.awaitWork(ctx, idle)
			if !found {
				return ctx.Err() == nil
			}
			n = w.steal(math.Inf(1))
		}
		goesOn = w.processAndImprove(n) && w.effort() < effort
	}
	return false
}

// awaitWork waits until another worker has a node to spare, and returns false if none ever will.
// A worker is idle only with an empty queue, which only it can fill.
func (w *worker) awaitWork(ctx context.Context, idle *atomic.Int64) bool {
	const nap = 20 * time.Microsecond
	w.queue.setWorking(math.Inf(1))
	idle.Add(1)
	for spins := 0; idle.Load() < int64(w.search.active) && w.watch.status() == 0 && ctx.Err() == nil; spins++ {
		switch {
		case w.richest(math.Inf(1)) != nil:
			idle.Add(-1)
			return true
		case spins < idleSpins:
			runtime.Gosched()
		default:
			time.Sleep(nap)
		}
	}
	return false
}

// richest returns the other worker with the best open node, if that is well ahead of the given bound.
func (w *worker) richest(own float64) (victim *worker) {
	cutoff := w.cutoff()
	best := min(own, cutoff)
	for _, other := range w.search.workers[:w.search.active] {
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
func (s *search) runRounds(effort int64) (err error) {
	workers := s.workers[:s.active]
	budgets := make([]budget, len(workers))
	for i, w := range workers {
		w.incumbent, w.nodes.budget = &incumbent{}, &budgets[i]
		w.incumbent.reset(s.model(), s.options)
		w.incumbent.tolerance, w.state.QP.Settings.Cutoff = s.best.tolerance, &w.incumbent.cutoff
		s.granted.Add(-w.quota.left)
		w.quota.rationed = true
	}
	for err == nil && s.hasNodes() && !slices.ContainsFunc(workers, func(w *worker) bool { return w.effort() >= effort }) {
		s.deal()
		left := s.options.NodeLimit - s.granted.Load()
		if left <= 0 {
			s.watch.stop(NodeLimit)
			break
		}
		for i, w := range workers {
			w.incumbent.adopt(s.best)
			w.quota.left = 0
			if w.queue.open+len(w.queue.stack) > 0 {
				w.quota.left = min(max(left/int64(len(workers)-i), 1), left, math.MaxInt32)
			}
			budgets[i].fork(&s.budget)
			left -= w.quota.left
			s.granted.Add(w.quota.left)
		}
		err = s.together(context.Background(), func(_ context.Context, w *worker) {
			w.workUntil(w.effort() + s.options.threshold(roundEffort))
		})
		s.budget.join(budgets)
		for _, w := range workers {
			s.granted.Add(-w.quota.left)
			improved := s.best.adopt(w.incumbent)
			if improved {
				s.announce("the tree")
			}
		}
	}
	for _, w := range workers {
		w.quota.rationed, w.quota.left, w.incumbent, w.state.QP.Settings.Cutoff = false, 0, s.best, &s.best.cutoff
		w.nodes.budget = &s.budget
	}
	return err
}

// hasNodes reports whether the search may go on, and has anything to go on with.
func (s *search) hasNodes() bool {
	return s.watch.status() == 0 &&
		slices.ContainsFunc(s.workers[:s.active], func(w *worker) bool { return w.queue.open+len(w.queue.stack) > 0 })
}

// deal hands the best open nodes round, so that every worker has some of them.
func (s *search) deal() {
	const handSize = 8
	workers := s.workers[:s.active]
	var best []*node
	for range handSize * len(workers) {
		from := workers[0]
		for _, w := range workers {
			if w.queue.leastQueued() < from.queue.leastQueued() {
				from = w
			}
		}
		n := from.queue.takeBest()
		if n != nil {
			best = append(best, n)
		}
	}
	for i, n := range best {
		workers[i%len(workers)].queue.push(n, false)
	}
}
