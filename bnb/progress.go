package bnb

import (
	"fmt"
	"math"
	"time"

	"github.com/miqp/miqp/lowerbound"
)

// report calls the user's progress function.
func (s *search) report(improved bool) {
	if s.options.Progress == nil {
		return
	}
	if improved {
		s.reporting.Lock()
	} else if !s.reporting.TryLock() {
		return // Another report is under way, perhaps further up this very stack.
	}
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

// tick reports if that is due. The watch calls it whenever it is asked, so no long step is silent.
func (s *search) tick(elapsed time.Duration) {
	if int64(elapsed) >= s.nextReport.Load() {
		s.report(false)
	}
}

// raiseFloor notes a bound on the whole model.
func (s *search) raiseFloor(bound float64) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	s.floor = max(s.floor, bound)
}

// announce tells the user of a new best point.
func (s *search) announce(source string) {
	if s.options.Log != nil {
		s.log("%s found a point worth %.10g", source, s.best.sense*s.best.objective())
	}
	s.report(true)
}

// log passes a line to the user's Log, which must be set.
func (s *search) log(format string, args ...any) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	defer s.watch.catch()
	s.options.Log(fmt.Sprintf(format, args...))
}
