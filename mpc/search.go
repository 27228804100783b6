package mpc

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/lowerbound"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// candidate is a checked point of the step's MIQP, or none.
type candidate struct {
	x    []float64
	cost float64
}

// search returns the best plan that the solver, the standby and the repair find. The hint is a start for the solver, or nil.
//
// The other two go first when time is likely to run out, so that the solver starts from their plan.
// Otherwise they cost nothing unless the solver is stopped after all.
func (c *Controller) search(ctx context.Context, t stage.Timeline, limit limit, hint []float64) (result bnb.Result, err error) {
	if c.options.Cold {
		c.solver.Reset()
	}
	planned := c.guidance(t)
	c.origin.Follow(t, 1)
	moves := c.origin.Moves() // a point is of no use once the origin has moved
	var reserve candidate
	var spent bnb.Stats
	early := c.budget.pressed || c.step == 0 && (c.options.Deadline > 0 || planned > 0)
	if early {
		reserve, spent = c.findReserve(ctx, t, planned, limit)
	}
	if reserve.x != nil && !c.budget.allowsSearch(limit) {
		c.solver.Reset() // what it remembers would be a stage behind
		result = bnb.Result{Status: bnb.TimeLimit, Objective: math.Inf(1), Bound: math.Inf(-1)}
	} else {
		start := reserve.x
		if start == nil && hint != nil {
			start = c.centred(hint)
		}
		result, err = c.solve(ctx, t, start, limit)
		if err != nil {
			return result, err
		}
		c.budget.judgeSearch(limit, &result, reserve)
	}
	addWork(&result.Stats, &spent)
	if isVerdict(result.Status) {
		return result, nil
	}
	if !early || c.origin.Moves() != moves {
		reserve = c.findStandby(ctx, t, planned, limit)
	}
	if reserve.x != nil && reserve.cost < result.Objective {
		result.X, result.Objective, result.Bound = reserve.x, reserve.cost, min(result.Bound, reserve.cost)
		result.Gap = lowerbound.Gap(result.Objective, result.Bound)
	}
	return result, nil
}

// findReserve follows the old plan, and repairs it where the solver has shown that it needs more time than a step has.
func (c *Controller) findReserve(ctx context.Context, t stage.Timeline, planned int, limit limit) (reserve candidate, spent bnb.Stats) {
	reserve = c.findStandby(ctx, t, planned, limit)
	broken := reserve.x == nil && c.budget.outrun
	if !broken && !c.budget.isResting() || limit.end.IsZero() || c.options.Cold || !limit.hasTime(ctx) || c.repairer(t) == nil {
		return reserve, spent
	}
	if reserve.x == nil {
		copy(c.standby.timeline.Cells, t.Cells)
		spent = c.mend(ctx, planned, 0, 0, limit, &reserve).Stats
	}
	if reserve.x != nil && c.budget.isResting() {
		c.improve(ctx, limit, &reserve, &spent)
	}
	return reserve, spent
}

func isVerdict(s bnb.Status) bool {
	return s == bnb.Optimal || s == bnb.Infeasible || s == bnb.Unbounded
}

func hasPlan(r *bnb.Result) bool { return r.X != nil && r.Status != bnb.Unbounded }

func addWork(to, more *bnb.Stats) {
	to.Nodes, to.Iterations = to.Nodes+more.Nodes, to.Iterations+more.Iterations
}

// solve gives up the margin of comparisons rather than call a step infeasible. If the plan lies
// so far from the origin that its cost is in doubt, it solves again from there.
func (c *Controller) solve(ctx context.Context, t stage.Timeline, start []float64, limit limit) (bnb.Result, error) {
	const doubtfulReaches = 8
	result, err := c.solveOnce(ctx, t, start, limit)
	if err == nil && result.Status == bnb.Infeasible && c.plant.System.Leeway != 0 {
		t.Fill(c.plant.System.Leeway, 0, stage.FullLeeway)
		result, err = c.solveAgain(ctx, t, start, limit, result.Stats)
	}
	if err != nil || result.Status != bnb.Optimal && result.Status != bnb.NumericalError || result.X == nil || !c.origin.CanMove() {
		return result, err
	}
	c.solver.loader.Store(t.Cells, result.X)
	if !c.origin.Follow(t, doubtfulReaches) {
		return result, nil
	}
	return c.solveAgain(ctx, t, c.solver.loader.Point(t.Cells), limit, result.Stats)
}

func (c *Controller) solveAgain(ctx context.Context, t stage.Timeline, start []float64, limit limit, spent bnb.Stats) (bnb.Result, error) {
	c.solver.Reset()
	result, err := c.solveOnce(ctx, t, start, limit)
	addWork(&result.Stats, &spent)
	return result, err
}

func (c *Controller) solveOnce(ctx context.Context, t stage.Timeline, start []float64, limit limit) (bnb.Result, error) {
	if err := c.solver.loader.Load(t.Cells); err != nil {
		return bnb.Result{}, c.refuseData(t, err)
	}
	if start != nil {
		if err := c.solver.SetStart(start); err != nil {
			return bnb.Result{}, err
		}
	}
	own := c.options.Solver.TimeLimit
	if left := limit.left(); left != 0 {
		own = min(left, cmp.Or(own, left))
	}
	c.solver.SetTimeLimit(own)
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
