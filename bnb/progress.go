package bnb

import (
	"math"
	"time"

	"github.com/miqp/miqp/lowerbound"
)

// report calls the user's progress function.
func (s *search) report(improved bool) {
	if s.options.Progress == nil {
		return
	}
	s.reporting.Lock()
	defer s.reporting.Unlock()
	defer s.watch.catch()
	elapsed := s.watch.elapsed()
	if s.watch.err() != nil || (!improved && elapsed < time.Duration(s.nextReport.Load())) {
		return
	}
	s.nextReport.Store(int64(elapsed + min(s.options.ProgressInterval, math.MaxInt64-elapsed)))
	least, open := s.leastBound()
	value := s.best.objective()
	nodes := s.finished.Nodes
	for _, w := range s.workers[:s.active] {
		// A closed node's bound is no lower than the cutoff of the worker that closed it.
		nodes, least = nodes+w.quota.solved.Load(), min(least, w.cutoff())
	}
	bound := min(max(least, s.floor), value)
	s.options.Progress(Progress{
		Elapsed: elapsed, Nodes: nodes, OpenNodes: int64(open), Improved: improved,
		Objective: s.best.sense * value, Bound: s.best.sense * bound, Gap: lowerbound.Gap(value, bound),
	})
}
