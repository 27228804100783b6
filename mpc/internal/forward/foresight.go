package forward

import (
	"cmp"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// foresee returns the later limits of a turn as rows of input j and the other inputs, with the strongest last.
// They let a plan that is followed steer within a limit of the next state, or stay at rest in a terminal set.
func (b *builder) foresee(j int) (rows []*causal.Row) {
	c := b.Problem
	own := c.Variables[j]
	if c.System.Signals[own.Signal].Role != stage.Input {
		return nil
	}
	definitions := map[int]causal.Form{}
	for later := j + 1; later < len(c.Variables) && c.Variables[later].Turn == own.Turn; later++ {
		v, pins := c.Variables[later], b.pins(c.Variables[later], b.rows[later])
		if len(pins) == 1 {
			if f, ok := b.inInputs(pins[0].SolvedFor(v.Cell, pins[0].Min), j, definitions); ok {
				definitions[v.Cell] = f
			}
		}
		for _, r := range append(slices.Clone(b.rows[later]), &causal.Row{Form: causal.Of(v.Cell), Interval: v.Limits}) {
			f, ok := b.inInputs(r.Form, j, definitions)
			if ok && r.Guard == nil && !slices.Contains(pins, r) && f.Coefficient(own.Cell) != 0 {
				rows = append(rows, &causal.Row{Form: f, Interval: r.Interval})
			}
		}
	}
	slices.SortStableFunc(rows, func(r, s *causal.Row) int {
		return cmp.Compare(math.Abs(r.Coefficient(own.Cell)), math.Abs(s.Coefficient(own.Cell)))
	})
	return rows
}

// inInputs substitutes the definitions, and reports whether that leaves only inputs after variable j.
func (b *builder) inInputs(f causal.Form, j int, definitions map[int]causal.Form) (causal.Form, bool) {
	sum := causal.Form{Constant: f.Constant}
	for _, t := range f.Terms {
		definition, defined := definitions[t.Cell]
		switch {
		case defined && t.By == 0:
			sum.Constant += t.Coef * definition.Constant
			for _, each := range definition.Terms {
				sum.Add(causal.Term{Cell: each.Cell, By: each.By, Coef: t.Coef * each.Coef})
			}
		case b.Problem.Index(t.Cell) > j && b.Problem.SignalOf(t.Cell).Role != stage.Input:
			return sum, false
		default:
			sum.Add(t)
		}
	}
	return sum, true
}
