package chain

import (
	"math"
	"slices"
	"strconv"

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

// withoutHelpers returns the rules with max(a, b) <= c restated as a <= c and b <= c, and marks the maxima that have gone.
// Such a maximum has no cost, so as a variable it would leave the Hessian singular.
func withoutHelpers(s *stage.System, gone []bool) []stage.Rule {
	rules := s.Rules
	for _, i := range slices.Backward(s.DerivedOrder) {
		signal := &s.Signals[i]
		uses := func(a stage.Affine) bool {
			return slices.ContainsFunc(a.Terms, func(t stage.Term) bool { return t.Signal == i })
		}
		priced := func(c stage.Cost) bool { return uses(c.Left) || uses(c.Right) }
		binds := func(r stage.Rule) bool { return r.Defines != i && uses(r.Expr) && !onlyBounds(s, r) }
		if signal.Op != stage.Largest || signal.PushedUp || slices.ContainsFunc(s.Costs, priced) || slices.ContainsFunc(rules, binds) {
			continue
		}
		var restated []stage.Rule
		for _, r := range rules {
			at := slices.IndexFunc(r.Expr.Terms, func(t stage.Term) bool { return t.Signal == i })
			if at < 0 {
				restated = append(restated, r)
			}
			for m := 0; at >= 0 && r.Defines != i && m < len(signal.Args); m++ {
				t, each := r.Expr.Terms[at], r
				each.Name += "." + strconv.Itoa(m+1) + ".restated"
				each.Expr = r.Expr.Plus(t.Coef, signal.Args[m].Plus(-1, stage.Of(i)).Earlier(t.Lag))
				restated = append(restated, each)
			}
		}
		rules, gone[i] = restated, true
	}
	return rules
}

// onlyBounds reports whether a rule has one limit and one maximum. A sum of maxima would multiply the rows.
func onlyBounds(s *stage.System, r stage.Rule) bool {
	maxima := 0
	for _, t := range r.Expr.Terms {
		if s.Signals[t.Signal].Op != stage.Largest || t.Signal == r.Defines {
			continue
		}
		if maxima++; t.By != (stage.Symbol{}) {
			return false
		}
	}
	return maxima == 1 && (math.IsInf(r.Min, -1) || math.IsInf(r.Max, 1))
}
