package causal

import (
	"math"
	"slices"
	"strconv"

	"github.com/miqp/miqp/mpc/internal/stage"
)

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

// withFewerSlacks lets the modes of a switch take turns with their slacks, since only one mode's rules bind at a time.
func withFewerSlacks(s *stage.System, rules []stage.Rule, gone []bool) []stage.Rule {
	// A slack qualifies if one mode guards all its rules. Mode 0 stands for none.
	modeOf, first, switchOf := map[int]int{}, map[int]*stage.Rule{}, map[int]int{}
	for i, sw := range s.Switches {
		for _, mode := range sw.Modes {
			switchOf[mode] = i + 1
		}
	}
	for i := range rules {
		r, mode := &rules[i], 0
		if r.Soft == nil {
			continue
		}
		if r.Guard != nil && r.Guard.Value && r.Guard.Lag == 0 && switchOf[r.Guard.Signal] != 0 && !r.Soft.Shared {
			mode = r.Guard.Signal
		}
		if first[r.Slack] == nil {
			first[r.Slack], modeOf[r.Slack] = r, mode
		} else if modeOf[r.Slack] != mode {
			modeOf[r.Slack] = 0
		}
	}
	var kept []int
	served, replacement := map[[2]int]bool{}, map[int]int{}
	for slack := range s.Signals {
		mode := modeOf[slack]
		if mode == 0 {
			continue
		}
		at := slices.IndexFunc(kept, func(other int) bool {
			a, b := first[slack].Soft, first[other].Soft
			return switchOf[modeOf[other]] == switchOf[mode] && !served[[2]int{other, mode}] &&
				s.Signals[other].Span == s.Signals[slack].Span && a.Weight.Equal(b.Weight) && a.Cost.Equal(b.Cost)
		})
		if at < 0 {
			at, kept = len(kept), append(kept, slack)
		}
		served[[2]int{kept[at], mode}], replacement[slack], gone[slack] = true, kept[at], kept[at] != slack
	}
	rules = slices.Clone(rules)
	for i := range rules {
		if gone[rules[i].Slack] {
			rules[i].Slack = replacement[rules[i].Slack]
		}
	}
	return rules
}
