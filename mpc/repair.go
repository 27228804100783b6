package mpc

import (
	"cmp"
	"context"
	"math"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/heuristics"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// repair looks for a plan near an old one, when the deadline is too short for a search of the whole tree.
//
// It solves the step's own MIQP without cuts, with a price on each binary that leaves its old value. The solver begins with all
// the old discrete choices fixed, which repairs the continuous part; if that fails, the price frees as few of them as it can.
// Within a window of stages there is no price. The window moves from step to step, so the plan goes on improving.
type repair struct {
	loadedSolver
	own         *unpriced
	start, best []float64
	// trial has the choices of this solve's dive, and carried those of the unfinished dives of the steps before. NaN is none.
	trial, carried []float64
	carriedTo      int // the step
	choices        []choice
	// The window covers so many steps, and ends before this one.
	width, end int
}

// choice is a discrete variable of the plan.
type choice struct {
	model.Var
	stage, cell int
	binary      bool
}

// unpriced notes the costs that a loader gives the solver.
type unpriced struct {
	*bnb.Solver
	costs    []float64
	constant float64
}

func (u *unpriced) SetCost(v model.Var, cost float64) error {
	u.costs[v] = cost
	return u.Solver.SetCost(v, cost)
}

func (u *unpriced) SetConstant(constant float64) error {
	u.constant = constant
	return nil
}

// repairer returns the repair, which it makes on first need, or nil if the plant has no discrete choice to repair.
func (c *Controller) repairer(t stage.Timeline) *repair {
	if c.repair == nil {
		c.repair = c.newRepair(t)
	}
	if c.repair.Solver == nil {
		return nil
	}
	return c.repair
}

func (c *Controller) newRepair(t stage.Timeline) *repair {
	const firstWidth, gap = 8, 1e-4
	p, s := c.solver.loader.Problem, c.plant.System
	r := &repair{own: &unpriced{constant: p.Model.Constant}, width: min(firstWidth, s.Horizon), carriedTo: -1}
	r.start, r.trial, r.carried = make([]float64, len(p.Places)), make([]float64, len(p.Places)), make([]float64, len(p.Places))
	for i, variable := range p.Model.Variables {
		v, at := model.Var(i), p.Places[i]
		r.own.costs = append(r.own.costs, variable.Cost)
		if signal := &s.Signals[at.Signal]; variable.Kind == model.Integer && !p.IsMeasured(v) {
			r.choices = append(r.choices, choice{v, at.Stage - signal.First(), s.Cell(stage.Symbol{Signal: at.Signal}, at.Stage), signal.Range == stage.Unit})
		}
	}
	if r.choices == nil {
		return r
	}
	options := bnb.Options{Threads: 1, Gap: gap, Engine: c.options.Solver.Engine, Disable: c.options.Solver.Disable | bnb.Cuts | bnb.Tightening | bnb.Heuristics}
	options.Heuristics = []heuristics.Heuristic{heuristics.Func(r.dive)}
	solver, err := bnb.NewSolver(p.ForSetUp(t.Cells, c.origin), options)
	if err == nil && solver.SetShift(p.ShiftVariables, p.ShiftRows) == nil {
		r.own.Solver, r.loadedSolver = solver, loadedSolver{solver, p.NewLoader(r.own, c.origin)}
	}
	return r
}

// mend repairs the plan in the standby's timeline, which leads to so many states. It frees the stages from first to before end.
// If it finds a better plan than the best, that takes its place, there and in the timeline.
func (c *Controller) mend(ctx context.Context, planned, first, end int, limit limit, best *candidate) bnb.Result {
	r, cells := c.repair, c.standby.timeline.Cells
	isFree := func(k int) bool { return k >= planned-1 || first <= k && k < end }
	if r.carriedTo != c.step || best.x != nil {
		forget(r.carried)
	}
	forget(r.trial)
	if r.loader.Load(cells) != nil || r.setPrices(cells, planned, 1+math.Abs(c.lastCost), isFree) != nil {
		return bnb.Result{} // the solver's own loading says why
	}
	r.SetTimeLimit(limit.left())
	result, _ := r.Solve(ctx)
	if !hasPlan(&result) {
		if best.x == nil && result.Status == bnb.TimeLimit {
			r.carryOver(c.step + 1)
		}
		if planned == 0 && numeric.Finite(result.Bound) {
			c.lastCost = cmp.Or(c.lastCost, result.Bound) // a price needs some scale
		}
		return result
	}
	if cost := c.standby.draft.Cost(result.X); best.x == nil || cost < best.cost {
		r.best = append(r.best[:0], result.X...)
		*best = candidate{r.best, cost}
		r.loader.Store(cells, r.best)
	}
	return result
}

func forget(values []float64) {
	for v := range values {
		values[v] = math.NaN()
	}
}

// carryOver hands the choices that have been made so far to the next step, which takes them for the old plan's.
func (r *repair) carryOver(step int) {
	for v, value := range r.trial {
		if math.IsNaN(value) {
			r.trial[v] = r.carried[v]
		}
	}
	forget(r.carried)
	for _, c := range r.choices {
		if earlier := r.loader.ShiftVariables[c.Var]; earlier != horizon.None {
			r.carried[earlier] = r.trial[c.Var]
		}
	}
	r.carriedTo = step
}

// improve frees one window after another while the time lasts. It suits their width to the deadline.
func (c *Controller) improve(ctx context.Context, limit limit, best *candidate, spent *bnb.Stats) {
	const mostWindows, leastWidth, shares = 8, 2, 4
	r, stages, share := c.repair, c.plant.System.Horizon, c.budget.deadline/shares
	for window := 0; window < mostWindows && limit.hasTime(ctx) && limit.left() > share; window++ {
		first, end := r.nextWindow(c.step, stages)
		result := c.mend(ctx, stages+1, first, end, limit, best)
		addWork(spent, &result.Stats)
		switch {
		case result.Status == bnb.Optimal && r.width == stages:
			return
		case result.Status == bnb.Optimal && result.Stats.Elapsed < share:
			r.width = min(r.width+1+r.width/4, stages)
		case result.Stats.Elapsed > (shares-1)*share:
			r.width = max(leastWidth, 3*r.width/4)
		}
	}
}

// nextWindow moves the window from the end of the horizon towards its start, by half of its width, and returns its stages.
func (r *repair) nextWindow(step, stages int) (first, end int) {
	r.end -= (r.width + 1) / 2
	if r.end-step < r.width/2 || r.end > step+stages {
		r.end = step + stages
	}
	return r.end - r.width - step, r.end - step
}

// setPrices also gives the solver the old choices as its start.
// The constant leaves the old plan's objective as it is, since the gap is relative to that.
func (r *repair) setPrices(cells []float64, planned int, price float64, isFree func(k int) bool) error {
	forget(r.start)
	rebate := 0.0
	for _, c := range r.choices {
		old, cost := math.Round(cells[c.cell]-r.loader.Offset(c.Var)), r.own.costs[c.Var]
		carried := !math.IsNaN(r.carried[c.Var])
		if carried {
			old = r.carried[c.Var]
		}
		if carried || c.stage < planned-1 {
			r.start[c.Var] = old
		}
		if c.binary && (carried || !isFree(c.stage)) {
			cost, rebate = cost+price*(1-2*old), rebate+price*old
		}
		if err := r.SetCost(c.Var, cost); err != nil {
			return err
		}
	}
	if err := r.SetConstant(r.own.constant + rebate); err != nil {
		return err
	}
	return r.SetStart(r.start)
}

// dive makes in full, one by one, the changes that the relaxation makes in part. A search would undo
// each of them, as the price suggests, only to find the same small change a stage further on.
func (r *repair) dive(search heuristics.Search) {
	if search.Best() != nil {
		return
	}
	for relaxed := search.Relaxed(); relaxed != nil; {
		v, towards, otherwise := r.boldestChange(relaxed)
		if v < 0 {
			return
		}
		var attempt heuristics.Attempt
		for _, value := range [...]float64{towards, otherwise, math.NaN()} {
			r.trial[v] = value
			if !math.IsNaN(value) {
				attempt = search.Try(r.trial)
			}
			if attempt.Relaxed != nil || attempt.Improved {
				break
			}
		}
		relaxed = attempt.Relaxed
	}
}

// boldestChange returns the fractional choice that has gone furthest from its old value, and the whole numbers
// beyond and behind it. One without an old value counts from the further of the two. It returns -1 if there is none.
func (r *repair) boldestChange(relaxed []float64) (v model.Var, towards, otherwise float64) {
	v, furthest := -1, 0.0
	for _, c := range r.choices {
		value := relaxed[c.Var]
		ahead, behind := math.Ceil(value), math.Floor(value)
		if old := r.start[c.Var]; old > value || math.IsNaN(old) && value-behind < ahead-value {
			ahead, behind = behind, ahead
		}
		gone := math.Abs(value - behind)
		if gone > max(furthest, model.Tolerance) && gone < 1-model.Tolerance && math.IsNaN(r.trial[c.Var]) {
			v, furthest, towards, otherwise = c.Var, gone, ahead, behind
		}
	}
	return v, towards, otherwise
}
