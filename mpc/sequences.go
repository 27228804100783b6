package mpc

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/lowerbound"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/forward"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

const (
	// The forward search begins with an allowance of a few milliseconds.
	firstAllowance = 1 << 17
	// Once branch and bound has had to finish a step, the allowance is so many nodes for each of its nodes and
	// iterations, which takes about a third of its time.
	nodesPerEffort = 40
	// After each failure in a row the forward search rests for twice as many steps, up to this power of two.
	longestPause = 6
	// mostSequenced bounds the variables of a plant for which it is set up at all.
	mostSequenced = 50_000
)

// sequencer is the forward search of a plant whose decisions are all discrete.
type sequencer struct {
	*forward.Searcher
	verifier *horizon.Verifier
	x        []float64 // its plan, as the solver counts the variables
	pace
}

// pace keeps the forward search from costing much where it does not finish.
type pace struct{ allowance, failures, pause int }

// newSequencer returns nil if a plant has continuous decisions, or if the options are meant for branch and bound.
func newSequencer(p *compiled.Plant, o *bnb.Options) *sequencer {
	discrete := slices.ContainsFunc(p.Inputs, func(d compiled.Signal) bool { return d.Type != spec.Continuous || d.Values != nil })
	if o.Engine != bnb.Automatic || o.Progress != nil || o.Heuristics != nil || len(p.Problem.Places) > mostSequenced || !discrete {
		return nil
	}
	program := forward.Search(causal.New(p.System, causal.Options{Ahead: p.AheadSignal}))
	if program == nil {
		return nil
	}
	return &sequencer{Searcher: forward.NewSearcher(program), verifier: p.Problem.NewVerifier(), x: make([]float64, len(p.Problem.Places))}
}

// decide returns the best plan of the forward search, if the plant has one, and of [Controller.search] unless that is proved optimal.
func (c *Controller) decide(ctx context.Context, t stage.Timeline, limit limit, hint []float64) (bnb.Result, error) {
	s := c.sequencer
	if s == nil || !limit.hasTime(ctx) {
		return c.search(ctx, t, limit, hint)
	}
	if s.pause > 0 {
		s.pause--
		return c.search(ctx, t, limit, hint)
	}
	found := c.searchForward(ctx, t, limit)
	point := s.verifier.Point(t.Cells)
	if point == nil || math.IsInf(found.Cost, 1) {
		found, point = forward.Result{Cost: math.Inf(1)}, nil
	} else {
		hint = point
	}
	result := bnb.Result{Status: bnb.Optimal, Objective: math.Inf(1), Bound: found.Bound, Stats: bnb.Stats{Nodes: int64(found.Nodes), Workers: 1}}
	if found.Complete {
		s.failures = 0
	} else {
		var err error
		if result, err = c.search(ctx, t, limit, hint); err != nil || isVerdict(result.Status) && point == nil {
			return result, err
		}
		s.failures++
		s.allowance, s.pause = nodesPerEffort*int(min(result.Stats.Nodes+result.Stats.Iterations+1, 1<<24)), 1<<min(s.failures-1, longestPause)-1
	}
	if found.Cost < result.Objective && (found.Complete || !isVerdict(result.Status)) {
		for v, value := range point {
			s.x[v] = value - c.solver.loader.Offset(model.Var(v))
		}
		result.X, result.Objective, result.Bound = s.x, found.Cost, min(result.Bound, found.Cost)
		result.Gap = lowerbound.Gap(result.Objective, result.Bound)
	}
	if found.Complete {
		c.solver.Reset() // what it remembers would be a stage behind
	}
	return result, nil
}

// searchForward leaves branch and bound half of the step's time.
func (c *Controller) searchForward(ctx context.Context, t stage.Timeline, limit limit) forward.Result {
	o := &c.options.Solver
	if c.guidance(t) == 0 {
		c.plant.HoldDecisions(t)
	}
	limits := forward.Limits{Nodes: cmp.Or(c.sequencer.allowance, firstAllowance), Gap: cmp.Or(o.Gap, tolerance.DefaultGap), AbsoluteGap: cmp.Or(o.AbsGap, tolerance.DefaultAbsGap)}
	if o.NodeLimit > 0 {
		limits.Nodes = int(min(int64(limits.Nodes), o.NodeLimit))
	}
	if left := cmp.Or(limit.left(), o.TimeLimit); left > 0 {
		limit.end = limit.clock.Now().Add(min(left, cmp.Or(o.TimeLimit, left)) / 2)
	}
	return c.sequencer.Run(t.Cells, limits, func() bool { return !limit.hasTime(ctx) })
}
