package bnb

import "github.com/miqp/miqp/internal/search/relaxation"

func (t *Stats) add(other *Stats) {
	t.Nodes += other.Nodes
	t.Iterations += other.Iterations
	t.EarlyCuts += other.EarlyCuts
	t.FactorsReused += other.FactorsReused
	t.FactorsRebuilt += other.FactorsRebuilt
	t.LookaheadCuts += other.LookaheadCuts
	t.Propagated += other.Propagated
	t.Conflicts += other.Conflicts
	t.LeavesReused += other.LeavesReused
	t.Recoveries += other.Recoveries
	t.Cuts += other.Cuts
	t.Workers = max(t.Workers, other.Workers)
}

// addWork adds the work that a QP has done between two counts.
func (t *Stats) addWork(before, after relaxation.Counts) {
	t.Iterations += after.Iterations - before.Iterations
	t.EarlyCuts += after.EarlyCuts - before.EarlyCuts
	t.Recoveries += after.Recoveries - before.Recoveries
}
