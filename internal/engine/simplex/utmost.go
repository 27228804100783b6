package simplex

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/linalg/wide"
)

// lastResort improves on the answer of a cold solve, with no regard for time or for allocations.
func (e *Engine) lastResort(status engine.Status) engine.Result {
	switch {
	case status == engine.Optimal:
		tails := e.refineWide()
		result := e.result(status)
		if result.Status != status {
			return result
		}
		result.Tails = &engine.Tails{X: make([]float64, e.n), Multipliers: make([]float64, len(result.Multipliers))}
		for j := range e.n {
			result.Tails.X[j] = tails[valueOf(j)] * e.unit[j]
		}
		for t, m := range result.Multipliers {
			result.Tails.Multipliers[t] = tails[multiplierOf(m.Index)] / (e.unit[m.Index] * e.objective)
		}
		return result
	case len(e.curved) > 0 && (status == engine.Infeasible || status == engine.NumericalError):
		if result := e.solveConstraints(); result.Status == engine.Infeasible {
			return result
		}
	}
	return e.result(status)
}

// refineWide corrects the iterate with residuals in extended precision, and returns the digits that do not fit in it.
func (e *Engine) refineWide() (tails []float64) {
	unknowns := e.point.unknowns
	tails, sums := make([]float64, len(unknowns)), make([]wide.Number, e.total)
	for range maxCorrections {
		clear(sums)
		for j, cost := range e.data.cost {
			sums[j] = wide.Of(cost)
		}
		for u := range unknowns {
			index, value := e.columns.Row(u)
			for t, i := range index {
				sums[i] = sums[i].Plus(wide.Number{Hi: unknowns[u].value, Lo: tails[u]}.Scaled(value[t]))
			}
		}
		for i, sum := range sums {
			e.scratch[2*i] = sum.Hi
		}
		length, _ := e.solveResidual(0)
		for _, entry := range e.shift.Entries {
			sum := wide.Number{Hi: unknowns[entry.Index].value, Lo: tails[entry.Index]}.Minus(wide.Of(length * entry.Value))
			unknowns[entry.Index].value, tails[entry.Index] = sum.Hi, sum.Lo
			e.point.check(entry.Index)
		}
		e.visits += int64(8 * len(e.columns.Index))
	}
	return tails
}

// solveConstraints solves the problem without its objective. Curvature that is too slight to follow spoils a ray,
// and here there is none.
func (e *Engine) solveConstraints() engine.Result {
	flat := &sparse.Matrix{End: make([]int32, e.n)}
	linear := &Engine{original: flat}
	linear.adopt(newSystem(e.problem, flat, e.scaling, nil))
	linear.data.typicalCost = 1
	copy(linear.data.limits, e.data.limits)
	result := linear.Solve(&engine.Request{Care: engine.Careful, Stop: e.run.request.Stop})
	e.counts.Iterations, e.visits = e.counts.Iterations+linear.counts.Iterations, e.visits+linear.work()
	return result
}
