package daqp

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/tolerance"
)

// Reset makes the next solve a cold one.
func (s *Solver) Reset() { s.core.Reset() }

// WarmStart makes the next solve start from the given working set.
// Members that are repeated, dependent on earlier ones or on an infinite bound are left out.
func (s *Solver) WarmStart(workingSet []Active) error {
	s.members = s.members[:0]
	for _, a := range workingSet {
		if a.Index < 0 || a.Index >= s.core.Constraints() {
			return invalid("the working set holds %d, but there are %d constraints", a.Index, s.core.Constraints())
		}
		// Any multiplier of the right sign is a valid start.
		m := engine.Multiplier{Index: a.Index, Value: -tolerance.Vanishing}
		if a.Upper {
			m.Value = tolerance.Vanishing
		}
		s.members = append(s.members, m)
	}
	s.watch.done = nil
	s.core.WarmStart(s.members)
	return nil
}

// Snapshot is a saved working set with its multipliers and its LDL' factor.
type Snapshot struct {
	owner *Solver
	saved engine.Start
}

// Snapshot saves the solver's state, but not F or the bounds.
func (s *Solver) Snapshot() *Snapshot {
	snapshot := &Snapshot{owner: s}
	s.core.Save(&snapshot.saved, true)
	return snapshot
}

// Restore makes the next solve start from a snapshot of this solver, without refactorising.
func (s *Solver) Restore(snapshot *Snapshot) error {
	if snapshot == nil || snapshot.owner != s {
		return invalid("the snapshot is not of this solver")
	}
	s.core.Restore(&snapshot.saved)
	return nil
}
