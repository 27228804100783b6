package mpc

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/lowerbound"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// search returns the best plan that the solver and the standby find. A zero end is none.
//
// The standby goes first when time is likely to run out, so that the solver starts from its plan.
// Otherwise it costs nothing unless the solver is stopped after all.
func (c *Controller) search(ctx context.Context, t stage.Timeline, end time.Time) (result bnb.Result, err error) {
	if c.options.Cold {
		c.solver.Reset()
	}
	var reserve candidate
	early := c.budget.pressed || c.step == 0 && c.options.Deadline > 0
	if early {
		reserve = c.findStandby(ctx, t, end)
	}
	if reserve.x != nil && !c.budget.allowsSearch(end) {
		c.solver.Reset() // what it remembers would be a stage behind
		result = bnb.Result{Status: bnb.TimeLimit, Objective: math.Inf(1), Bound: math.Inf(-1)}
	} else {
		result, err = c.solve(ctx, t, reserve.x, end)
		if err != nil {
			return result, err
		}
		c.budget.judgeSearch(end, reserve.x == nil || isVerdict(result.Status) || result.Objective < reserve.cost)
	}
	if isVerdict(result.Status) {
		return result, nil
	}
	if !early {
		reserve = c.findStandby(ctx, t, end)
	}
	if reserve.x != nil && reserve.cost < result.Objective {
		result.X, result.Objective, result.Bound = reserve.x, reserve.cost, min(result.Bound, reserve.cost)
		result.Gap = lowerbound.Gap(result.Objective, result.Bound)
	}
	return result, nil
}

func isVerdict(s bnb.Status) bool {
	return s == bnb.Optimal || s == bnb.Infeasible || s == bnb.Unbounded
}

// solve gives up the margin of comparisons rather than call a step infeasible.
func (c *Controller) solve(ctx context.Context, t stage.Timeline, start []float64, end time.Time) (bnb.Result, error) {
	result, err := c.solveOnce(ctx, t, start, end)
	if err != nil || result.Status != bnb.Infeasible || c.plant.System.Leeway == 0 {
		return result, err
	}
	first := result.Stats
	t.Fill(c.plant.System.Leeway, 0, stage.FullLeeway)
	c.solver.Reset()
	result, err = c.solveOnce(ctx, t, start, end)
	result.Stats.Nodes, result.Stats.Iterations = result.Stats.Nodes+first.Nodes, result.Stats.Iterations+first.Iterations
	return result, err
}

func (c *Controller) solveOnce(ctx context.Context, t stage.Timeline, start []float64, end time.Time) (bnb.Result, error) {
	if err := c.solver.loader.Load(t.Cells); err != nil {
		return bnb.Result{}, c.refuseData(t, err)
	}
	if start != nil {
		if err := c.solver.SetStart(start); err != nil {
			return bnb.Result{}, err
		}
	}
	if !end.IsZero() {
		left := max(time.Until(end), time.Nanosecond)
		c.solver.SetTimeLimit(min(left, cmp.Or(c.options.Solver.TimeLimit, left)))
	}
	return c.solver.Solve(ctx)
}

// refuseData names the rule whose data could not be loaded, if there is one.
func (c *Controller) refuseData(t stage.Timeline, err error) error {
	for i := range c.plant.System.Rules {
		r := &c.plant.System.Rules[i]
		for k := range c.plant.System.Horizon + 1 {
			if r.Span.Has(k, c.plant.System.Horizon) && t.HasBadData(r.Expr, k) {
				return compiled.Refuse("the data of %s are not finite at step %d", cmp.Or(r.Field, r.Name), c.step+k)
			}
		}
	}
	return fmt.Errorf("%w: %w", compiled.ErrObservation, err)
}
