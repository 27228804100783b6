package interior

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/tolerance"
)

// rayNoise is the share of a ray's largest entry below which an entry is taken to be zero.
const rayNoise = 1e-11

// diagnose looks for the reason why the path found no optimum, by solving two problems that always have one.
// It returns a ray, or a result with no status. If the rows can be met only within their slack, it widens the
// engine's scaled bounds by that much, for the next attempt. Where it finds no point and cannot prove that there is
// none, it still proposes what it has, since the ladder then asks the next engine only about that.
func (e *Engine) diagnose() engine.Result {
	nearest := e.solveAuxiliary(e.leastViolation())
	if nearest.Values == nil {
		return engine.Result{}
	}
	values := e.vector()
	copy(values, nearest.Values[:e.n])
	e.problem.A.Times(values[e.n:], values[:e.n])
	ray := engine.Result{Status: engine.Infeasible, Values: values, Objective: math.Inf(1), Estimate: math.Inf(1)}
	ray.Multipliers = e.rowMultipliers(nearest)
	feasible := e.withinSlack(values)
	if !feasible && math.IsInf(e.checker.Ray(&ray).Bound, 1) {
		return ray
	}
	if direction := e.descent(); direction != nil {
		return engine.Result{Status: engine.Unbounded, Values: values, Direction: direction, Objective: e.objective(values[:e.n]), Estimate: math.Inf(-1)}
	}
	if !feasible && nearest.Status == engine.Optimal {
		return ray
	}
	if !feasible {
		return engine.Result{}
	}
	for k := e.n; k < len(values); k++ {
		value := values[k] * e.unit(k)
		if e.lower[k] == e.upper[k] {
			e.lower[k], e.upper[k] = value, value
		}
		e.lower[k], e.upper[k] = min(e.lower[k], value), max(e.upper[k], value)
	}
	return engine.Result{}
}

func (e *Engine) withinSlack(values []float64) bool {
	for k := e.n; k < len(values); k++ {
		if e.violation(values, k) > 1 {
			return false
		}
	}
	return true
}

// leastViolation states the problem of finding the point whose scaled violations have the least squares.
// Variable n+i is the violation of row i. The rows' multipliers at its optimum are a ray of the dual.
func (e *Engine) leastViolation() (*engine.Problem, *engine.Data) {
	a, n, all := &e.problem.A, e.n, len(e.scale)
	p := &engine.Problem{N: all, A: sparse.WithCapacity(nil, a.Rows(), len(a.Index)+a.Rows())}
	for k := range all {
		if k >= n {
			p.H.Sparse.Add(k, 1)
			copyRow(&p.A, a, k-n)
			p.A.Add(k, 1/e.scale[k])
			p.A.EndRow()
		}
		p.H.Sparse.EndRow()
	}
	d := &e.data
	widened := func(v []float64, filler float64) []float64 {
		return slices.Concat(v[:n], slices.Repeat([]float64{filler}, all-n), v[n:all])
	}
	return p, &engine.Data{
		F: make([]float64, all), Lower: widened(d.Lower, math.Inf(-1)), Upper: widened(d.Upper, math.Inf(1)),
		Tolerance: widened(d.Tolerance, 0), Slack: widened(d.Slack, 0),
	}
}

// rowMultipliers takes the rows' multipliers from an answer to leastViolation, without those that are only noise.
func (e *Engine) rowMultipliers(answer engine.Result) (rows []engine.Multiplier) {
	all, size := len(e.scale), 0.0
	for _, m := range answer.Multipliers {
		if m.Index >= all {
			m.Index -= all - e.n
			rows, size = append(rows, m), max(size, math.Abs(m.Value)/e.scale[m.Index])
		}
	}
	return slices.DeleteFunc(rows, func(m engine.Multiplier) bool { return math.Abs(m.Value)/e.scale[m.Index] < rayNoise*size })
}

// descent returns a confirmed direction along which the objective falls for ever, or nil.
func (e *Engine) descent() []float64 {
	if numeric.AllZero(e.linear) {
		return nil
	}
	steepest := e.solveAuxiliary(e.steepestDescent())
	if steepest.Values == nil {
		return nil
	}
	direction, size := steepest.Values[:e.n], 0.0
	for j, v := range direction {
		size = max(size, math.Abs(v)/e.scale[j])
	}
	for j, v := range direction {
		if math.Abs(v)/e.scale[j] < rayNoise*size {
			direction[j] = 0
		}
	}
	if !e.checker.Descends(&engine.Result{Direction: direction}) {
		return nil
	}
	return direction
}

// steepestDescent states the problem of projecting the scaled slope on the directions that meet no bound and no curvature.
func (e *Engine) steepestDescent() (*engine.Problem, *engine.Data) {
	p, d := &engine.Problem{N: e.n}, &engine.Data{F: make([]float64, e.n)}
	size := largest(e.linear)
	for k := range e.scale {
		lower, upper := e.data.Lower[k], e.data.Upper[k]
		if numeric.Finite(lower) {
			lower = 0
		}
		if numeric.Finite(upper) {
			upper = 0
		}
		d.Lower, d.Upper = append(d.Lower, lower), append(d.Upper, upper)
		if k >= e.n {
			copyRow(&p.A, &e.problem.A, k-e.n)
			p.A.EndRow()
			continue
		}
		d.F[k] = e.data.F[k] / size
		p.H.Sparse.Add(k, 1/(e.scale[k]*e.scale[k]))
		p.H.Sparse.EndRow()
	}
	for j, curvature := range e.curvature {
		if curvature != 0 {
			copyRow(&p.A, e.hessian, j)
			p.A.EndRow()
			d.Lower, d.Upper = append(d.Lower, 0), append(d.Upper, 0)
		}
	}
	d.Tolerance, d.Slack = slices.Repeat([]float64{tolerance.SumNoise}, len(d.Lower)), slices.Repeat([]float64{tolerance.Pivot}, len(d.Lower))
	return p, d
}

func copyRow(to, from *sparse.Matrix, i int) {
	index, value := from.Row(i)
	to.Index, to.Value = append(to.Index, index...), append(to.Value, value...)
}

// solveAuxiliary returns the best answer that a second engine finds, whose slices are the caller's. It may have no Values.
func (e *Engine) solveAuxiliary(p *engine.Problem, d *engine.Data) engine.Result {
	s, err := newSystem(p, nil, e.stopped)
	if err != nil {
		return engine.Result{}
	}
	d.BoxLower, d.BoxUpper = d.Lower, d.Upper
	second := newEngine(s, nil)
	second.Load(d)
	second.prepare(&engine.Request{AbsoluteAccuracy: 1e-22, RelativeAccuracy: 1e-6, Stop: e.request.Stop})
	second.counts, second.lastIteration = e.counts, e.lastIteration
	second.optimise()
	e.counts, e.halted = second.counts, second.halted
	if e.halted != 0 {
		return engine.Result{}
	}
	return second.conclude()
}
