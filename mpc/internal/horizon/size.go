package horizon

import (
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Size returns upper bounds on the variables, rows and terms of the MIQP of s, without building it.
func Size(s *stage.System) (variables, rows, terms int) {
	lags := make([]int, len(s.Signals))
	note := func(a stage.Affine) int {
		for _, t := range a.Terms {
			lags[t.Signal] = max(lags[t.Signal], t.Lag)
		}
		if a.Constant != 0 {
			return len(a.Terms) + 1
		}
		return len(a.Terms)
	}
	rows = len(s.Switches)
	for i := range s.Rules {
		r := &s.Rules[i]
		rows, terms = rows+len(sidesOf(r)), terms+note(r.Expr)
		if r.Guard != nil {
			lags[r.Guard.Signal] = max(lags[r.Guard.Signal], r.Guard.Lag)
		}
	}
	for _, c := range s.Costs {
		terms += note(c.Weight) * note(c.Left) * note(c.Right)
	}
	for i := range s.Signals {
		if signal := &s.Signals[i]; signal.Span != 0 {
			variables += s.Horizon + signal.First() + lags[i]
		}
	}
	return variables, rows * s.Horizon, terms * s.Horizon
}
