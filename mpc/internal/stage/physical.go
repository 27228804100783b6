package stage

import "slices"

// PhysicalRules returns the rules that say what the plant does under a given input, and not what a controller aims for:
// those that involve a next state or an auxiliary, the regions of the given switches, and the rules that say
// what the modes and the derived signals in all of those are.
func (s *System) PhysicalRules(switches []Switch) []Rule {
	involved := make([]bool, len(s.Signals))
	siblings := map[int][]int{}
	for _, sw := range s.Switches {
		for _, mode := range sw.Modes {
			siblings[mode] = sw.Modes
		}
	}
	involve := func(i int) {
		involved[i] = s.Signals[i].Role == Derived && s.Signals[i].Decided
		for _, mode := range siblings[i] {
			involved[mode] = true
		}
	}
	for _, sw := range switches {
		involve(sw.Modes[0])
	}
	forces := s.DependsOn(func(i int) bool { return s.Signals[i].Role == Auxiliary })
	kept := make([]bool, len(s.Rules))
	for more := true; more; {
		more = false
		for i := range s.Rules {
			r := &s.Rules[i]
			guarded := involved[r.Mode] || r.Guard != nil && (involved[r.Guard.Signal] || forces[r.Guard.Signal])
			defines := r.Origin == Origin{} && r.Expr.Involves(involved)
			if kept[i] || s.isAim(r) || !(guarded || defines || r.Advances() || r.Expr.Involves(forces)) {
				continue
			}
			kept[i], more = true, true
			involve(r.Mode)
			if r.Guard != nil {
				involve(r.Guard.Signal)
			}
			for _, t := range r.Expr.Terms {
				involve(t.Signal)
			}
		}
	}
	var rules []Rule
	for i, r := range s.Rules {
		if kept[i] {
			rules = append(rules, r)
		}
	}
	return rules
}

// isAim reports whether a plant is free to break a rule, whatever that involves: it is soft, a dwell time, or about the future.
func (s *System) isAim(r *Rule) bool {
	return r.Span != Acting || r.Soft != nil || slices.ContainsFunc(r.Expr.Terms, func(t Term) bool { return s.Signals[t.Signal].Op == Start })
}
