package closedloop

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/timing"
	"github.com/miqp/miqp/mpc"
)

const labelled = "%-11s %s\n"

// Summary gathers the statistics of a simulation.
type Summary struct {
	Deadline time.Duration
	// FirstFailure is the status of the first step that had no plan, or zero.
	FirstFailure bnb.Status

	times           []time.Duration
	statuses        map[bnb.Status]int
	nodes           int64
	unplanned, safe int
	unbounded       int // steps with a plan, but no bound on how good it is
	firstObjective  float64
	worstGap        float64
}

// Add counts one step.
func (s *Summary) Add(sample mpc.Sample) {
	plan := sample.Plan
	if s.statuses == nil {
		s.statuses, s.firstObjective = map[bnb.Status]int{}, plan.Objective
	}
	s.statuses[plan.Status]++
	s.times = append(s.times, plan.Stats.Elapsed)
	s.nodes += plan.Stats.Nodes
	if plan.Safe {
		s.safe++
	}
	if plan.Input == nil || plan.Safe {
		s.unplanned++
		s.FirstFailure = cmp.Or(s.FirstFailure, plan.Status)
	} else if math.IsInf(plan.Bound, -1) {
		s.unbounded++
	} else if plan.Status != bnb.Optimal {
		s.worstGap = max(s.worstGap, plan.Gap)
	}
}

func (s *Summary) String() string {
	if len(s.times) == 0 {
		return ""
	}
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, labelled, label, fmt.Sprintf(format, args...))
	}
	var counts []string
	for _, status := range slices.Sorted(maps.Keys(s.statuses)) {
		counts = append(counts, fmt.Sprintf("%d %v", s.statuses[status], status))
	}
	line("steps", "%s", strings.Join(counts, ", "))
	if s.unplanned > 0 {
		line("no plan", "at %d of %d steps", s.unplanned, len(s.times))
	}
	if s.safe > 0 {
		line("safe input", "at %d of %d steps", s.safe, len(s.times))
	}
	if !math.IsInf(s.firstObjective, 0) {
		line("first cost", "%.8g", s.firstObjective)
	}
	if s.worstGap > 0 {
		line("worst gap", "%.3g%%", 100*s.worstGap)
	}
	if s.unbounded > 0 {
		line("no bound", "at %d of %d steps, which had no time to judge their plan", s.unbounded, len(s.times))
	}
	line("nodes", "%d, or %.1f a step", s.nodes, float64(s.nodes)/float64(len(s.times)))
	high := timing.Percentile(s.times, 99)
	line("step time", "median %s, 99th percentile %s, worst %s", timing.Brief(timing.Percentile(s.times, 50)), timing.Brief(high), timing.Brief(slices.Max(s.times)))
	if s.Deadline > 0 {
		line("deadline", "%s, overrun by %.1f%% at the 99th percentile", timing.Brief(s.Deadline), 100*timing.Overrun(high, s.Deadline))
	}
	return b.String()
}

// Order lists the signals in the order that vectors and matrices take them.
func Order(p *mpc.Plant) string {
	var names [disturbanceSection + 1][]string
	for _, c := range (&Trace{Plant: p}).courses() {
		names[c.section] = append(names[c.section], c.Name)
	}
	var b strings.Builder
	for section, label := range []string{"states", "inputs", "auxiliaries", "", "disturbances"} {
		if label != "" && names[section] != nil {
			fmt.Fprintf(&b, labelled, label, strings.Join(names[section], ", "))
		}
	}
	return b.String()
}
