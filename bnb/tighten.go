package bnb

import "time"

// effortPerNanosecond is a rough speed of the machine.
const effortPerNanosecond = 5

// tightening is what the searches on one formulation have found out about a stronger relaxation.
type tightening struct {
	done     bool // one has been looked for
	pairless bool // no binary is known to turn a curved variable off
}

// advanceToTightening searches until the tree has cost about as much as looking for a better relaxation would,
// or much less where that nearly always pays. It reports whether it is time to look.
func (s *search) advanceToTightening() bool {
	const earlyShare = 16
	if s.tightening.done || !s.options.uses(Tightening) || s.workers[0].sparse() {
		return false
	}
	effort := s.form.TighteningEffort()
	if s.watch.limit > 0 && s.watch.limit < time.Duration(effort/effortPerNanosecond)*4 {
		return false // It would only use up the time.
	}
	open := s.advance(s.options.threshold(effort / earlyShare))
	switch {
	case !open:
		return false
	case s.form.Convexified():
		return s.advance(s.options.threshold(effort / 2))
	case !s.tightening.pairless && s.form.HasOnOffPairs():
		return true
	}
	s.tightening.pairless = true
	return s.advance(s.options.threshold(effort))
}

// tighten looks for a relaxation with a better root bound, and reports whether the formulation now has one.
func (s *search) tighten() bool {
	least, _ := s.leastBound()
	changed := s.form.Tighten(s.best.objective(), least)
	s.tightening.done = s.watch.status() == 0
	if changed {
		s.floor, s.past.valid = s.provenBound(), false
	}
	return changed
}
