package front

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/bnb"
)

// outcome is what a solve and a step have in common. Its status is zero until one has ended without an error.
type outcome struct {
	status                bnb.Status
	objective, bound, gap float64
	stats                 bnb.Stats
}

// summaryNames are the keys of the command line's JSON.
var summaryNames = [...]string{
	"status", "objective", "bound", "gap", "nodes", "iterations", "solve_seconds",
	"early_cuts", "lookahead_cuts", "propagated", "factors_reused", "factors_rebuilt", "conflicts", "recoveries", "cuts", "workers",
}

// appendSummary appends a number for each of summaryNames, and one for the engine.
func (o *outcome) appendSummary(to []float64) []float64 {
	if o.status == 0 {
		return appendOrNaN(to, nil, len(summaryNames)+1)
	}
	s := &o.stats
	return append(to,
		float64(o.status), o.objective, o.bound, o.gap, float64(s.Nodes), float64(s.Iterations), s.Elapsed.Seconds(),
		float64(s.EarlyCuts), float64(s.LookaheadCuts), float64(s.Propagated), float64(s.FactorsReused),
		float64(s.FactorsRebuilt), float64(s.Conflicts), float64(s.Recoveries), float64(s.Cuts), float64(s.Workers),
		float64(s.Engine),
	)
}

func (o *outcome) appendNumber(to []float64, name string) ([]float64, error) {
	i := slices.Index(summaryNames[:], name)
	if i < 0 {
		return nil, fmt.Errorf("there are no numbers called %q to get", name)
	}
	var summary [len(summaryNames) + 1]float64
	return append(to, o.appendSummary(summary[:0])[i]), nil
}

// appendOrNaN appends values, or size NaNs if there are none.
func appendOrNaN(to, values []float64, size int) []float64 {
	if values != nil {
		return append(to, values...)
	}
	to = slices.Grow(to, size)[:len(to)+size]
	for i, missing := len(to)-size, math.NaN(); i < len(to); i++ {
		to[i] = missing
	}
	return to
}
