package interior

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/tolerance"
)

// gainNoise is the share of the objective, without its constant, that rounding in the rows may always be worth.
const gainNoise = 1e-9

// proposal is a result in the user's units, with what the checker made of it. Its Status is zero until there is one.
type proposal struct {
	engine.Result
	// shortfall is at most one if the result is feasible and accurate enough, and otherwise says how far it is from that.
	shortfall float64
	// exact says that the multipliers are zero on the constraints that are not active.
	exact bool
}

// accuracy returns the gap that the request allows at the given objective.
func (e *Engine) accuracy(objective float64) float64 {
	return e.request.AbsoluteAccuracy + e.request.RelativeAccuracy*math.Abs(objective)
}

// propose judges a point with its rows' multipliers, and keeps it as the answer if it is the best so far.
// Multipliers holds those of the variables' bounds. It reports whether the point is feasible but has no bound.
func (e *Engine) propose(point, multipliers []float64, exact bool) (unbalanced bool) {
	c, d, n := &e.candidate, &e.data, e.n
	if c.Values == nil {
		c.Values, c.Multipliers = e.vector(), arena.Make[engine.Multiplier](e.memory, len(point))
	}
	list := c.Multipliers[:0]
	x := c.Values[:n]
	for j := range x {
		x[j] = min(max(point[j]*e.scale[j], d.Lower[j]), d.Upper[j])
		if multipliers[j] != 0 {
			list = append(list, engine.Multiplier{Index: j, Value: multipliers[j] / e.scale[j]})
		}
	}
	e.problem.A.Times(c.Values[n:], x)
	// The violations, at their multipliers' prices, are what the objective may have gained by cheating.
	var violation, gained float64
	for k := n; k < len(point); k++ {
		m := engine.Multiplier{Index: k, Value: point[k] * e.scale[k]}
		if m.Value != 0 && !math.IsInf(m.Side(d.Lower, d.Upper), 0) {
			list = append(list, m)
		}
		if value := c.Values[k] * e.scale[k]; value < e.lower[k] || value > e.upper[k] {
			gained += (value - min(max(value, e.lower[k]), e.upper[k])) * point[k]
		}
		if c.Values[k] < d.Lower[k] || c.Values[k] > d.Upper[k] {
			violation = max(violation, e.violation(c.Values, k))
		}
	}
	c.Multipliers, c.Objective = list, e.objective(x)
	accuracy := e.accuracy(c.Objective) + tolerance.Vanishing
	c.Estimate = e.checker.Bound(&c.Result, e.request.Constant, c.Objective-e.wanted*accuracy).Bound
	e.counts.Effort += int64(20*len(e.matrix.Index) + 200*len(point))
	c.shortfall = max((c.Objective-c.Estimate)/accuracy, gained/max(accuracy, gainNoise*math.Abs(c.Objective-e.request.Constant)))
	if violation > 1 {
		c.shortfall = max(c.shortfall, violation)
	}
	c.Status, c.exact = engine.IterationLimit, exact
	unbalanced = violation <= 1 && math.IsInf(c.Estimate, -1)
	if numeric.Finite(c.Objective) && (c.shortfall <= e.answer.shortfall || (exact && c.shortfall <= e.wanted)) {
		e.answer, e.candidate = e.candidate, e.answer
	}
	return unbalanced
}

// violation returns how far row constraint k lies outside its bounds, as a share of what is accepted.
// That is its slack, and the rounding that no point in float64 can be sure to avoid.
func (e *Engine) violation(values []float64, k int) float64 {
	excess := max(e.data.Lower[k]-values[k], values[k]-e.data.Upper[k])
	if excess <= e.data.Slack[k] {
		return 0
	}
	_, size := e.problem.Value(k, values)
	return excess / (e.data.Slack[k] + tolerance.SumNoise/4*size)
}

// appendActive appends the multipliers of the constraints that are active.
func (p *proposal) appendActive(members []engine.Multiplier, d *engine.Data) []engine.Multiplier {
	for _, m := range p.Multipliers {
		if p.exact || math.Abs(p.Values[m.Index]-m.Side(d.Lower, d.Upper)) <= max(math.Abs(m.Value), d.Slack[m.Index]) {
			members = append(members, m)
		}
	}
	return members
}

// objective evaluates the objective, in extended precision if its terms cancel too much for the accuracy asked.
func (e *Engine) objective(x []float64) float64 {
	h := e.hessian
	sum, size := e.request.Constant, 0.0
	for j, v := range x {
		curved, linear := v*h.Dot(j, x)/2, v*e.data.F[j]
		sum, size = sum+curved+linear, size+e.curvature[j]*v*v/(e.scale[j]*e.scale[j])+math.Abs(linear)
	}
	if tolerance.SumNoise*size < e.accuracy(sum)/10 {
		return sum
	}
	exact := wide.Of(e.request.Constant)
	for j, v := range x {
		slope := wide.Of(e.data.F[j])
		index, row := h.Row(j)
		for k, i := range index {
			slope = slope.Plus(wide.Of(row[k] / 2).Scaled(x[i]))
		}
		exact = exact.Plus(slope.Scaled(v))
	}
	return exact.Hi
}
