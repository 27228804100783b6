package bnb

import (
	"math"
	"time"
)

// effortPerNanosecond is the speed by which effort is defined.
const effortPerNanosecond = 10

// advanceAndTighten searches, and between whiles looks for a stronger relaxation. It starts the tree afresh on each one
// that it finds, and returns when there is no way left to try or nothing left to search.
func (s *search) advanceAndTighten(start []float64) {
	for spent := int64(0); s.options.uses(Tightening); {
		attempt, dueAt := s.form.NextAttempt(spent)
		// An attempt that would take a good part of the time limit would only use it up.
		const affordable = 8
		if dueAt == math.MaxInt64 || (s.watch.limit > 0 && s.watch.limit < time.Duration(s.form.Cost(attempt)/effortPerNanosecond)*affordable) {
			return
		}
		spent = s.options.threshold(dueAt)
		open := s.advanceAlternating(spent, start)
		if !open {
			return
		}
		least, _ := s.leastBound()
		floor := s.provenBound()
		s.raiseFloor(floor)
		if s.options.Threads > 1 && !s.options.Deterministic {
			s.scout.dispatch()
		}
		changed := s.form.Tighten(attempt, s.best.objective(), least)
		if s.active > 1 {
			s.scout.halt(s.workers[0])
		}
		if changed {
			s.restart(floor, start)
		}
	}
}
