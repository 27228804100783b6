package causal

import (
	"slices"

	"github.com/miqp/miqp/mpc/internal/stage"
)

// The parts of a turn.
const (
	chosen      = iota // whole inputs, modes and whole auxiliaries
	acting             // the other inputs and auxiliaries, and what is derived from them
	advanced           // the next states
	observed           // what is derived from those
	classified         // the modes that are about states alone
	compensated        // the slacks
)

func partOf(signal *stage.Signal) int {
	switch {
	case signal.Role == stage.Slack:
		return compensated
	case signal.Role == stage.State:
		return advanced
	case !signal.Decided && signal.Role == stage.Mode:
		return classified
	case !signal.Decided:
		return observed
	case signal.Whole && signal.Role != stage.Derived:
		return chosen
	}
	return acting
}

// causalOrder returns the signals that a turn decides, so that as many as possible follow from those before them.
func causalOrder(s *stage.System, rules []stage.Rule, gone []bool) []int {
	var parts [compensated + 1][]int
	for i := range s.Signals {
		if signal := &s.Signals[i]; signal.Role != stage.Known && signal.Span != 0 && !gone[i] {
			parts[partOf(signal)] = append(parts[partOf(signal)], i)
		}
	}
	open, equalities := make([]bool, len(s.Signals)), map[int][]stage.Affine{}
	for _, i := range parts[acting] {
		open[i] = true
	}
	for i := range rules {
		if r := &rules[i]; r.Min == r.Max && r.Soft == nil && r.Defines == 0 && !r.Advances() {
			for _, t := range r.Expr.Terms {
				if t.Lag == 0 && open[t.Signal] {
					equalities[t.Signal] = append(equalities[t.Signal], r.Expr)
				}
			}
		}
	}
	follows := func(i int) bool {
		waits := func(a stage.Affine) bool {
			return slices.ContainsFunc(a.Terms, func(t stage.Term) bool { return t.Lag == 0 && t.Signal != i && open[t.Signal] })
		}
		if s.Signals[i].Role == stage.Derived {
			return !slices.ContainsFunc(s.Signals[i].Args, waits)
		}
		return len(equalities[i]) > 0 && !slices.ContainsFunc(equalities[i], waits)
	}
	for rest := parts[acting]; len(rest) > 0; rest = rest[1:] {
		at := max(0, slices.IndexFunc(rest, follows))
		next := rest[at]
		copy(rest[1:], rest[:at])
		rest[0], open[next] = next, false
	}
	return slices.Concat(parts[:]...)
}
