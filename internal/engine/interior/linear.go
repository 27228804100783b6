package interior

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
)

// frozen is a diagonal entry so large that its unknown does not move, nor touch the others.
const frozen = 1e60

// refinements is the most times that one solution is refined.
const refinements = 4

// factorise factorises the system plus its shift, and reports whether it was allowed to finish.
func (e *Engine) factorise() bool {
	if e.counts.Iterations >= e.lastIteration {
		e.halted = engine.IterationLimit
		return false
	}
	if e.stopped() {
		return false
	}
	copy(e.diagonal, e.shift)
	for j, c := range e.curvature {
		e.diagonal[j] += math.Abs(c)
	}
	effort, _ := e.pattern.Effort()
	e.counts.Iterations++
	e.counts.Effort += effort
	return e.factor.Factorise(e.matrix.Value, e.diagonal, e.stopped) == nil && !e.stopped()
}

func (e *Engine) solve(x []float64) {
	_, effort := e.pattern.Effort()
	e.counts.Effort += effort + int64(60*len(x))
	e.factor.Solve(x)
}

// addUnfrozen adds a solution to a point. What it has for the frozen unknowns is tiny, but they are to stay exact.
func (e *Engine) addUnfrozen(point, step []float64) {
	for k, v := range step {
		if math.Abs(e.shift[k]) < frozen {
			point[k] += v
		}
	}
}

func (e *Engine) multiply(dst, x []float64) {
	e.counts.Effort += int64(7 * len(e.matrix.Index))
	e.matrix.Times(dst, x)
}

// refine improves x as a solution of the factorised equations, until no residual is above the limit of its block.
// It returns the largest ratio of a residual to its limit, and whether that is a row's.
func (e *Engine) refine(x, rhs []float64, dualLimit, primalLimit float64) (last float64, ofRow bool) {
	residual, previous, last := e.work[1], e.work[2], math.Inf(1)
	for round := 0; ; round++ {
		e.multiply(residual, x)
		for k, v := range x {
			residual[k] = rhs[k] - residual[k] - e.shift[k]*v
		}
		rows := largest(residual[e.n:]) / primalLimit
		size := max(largest(residual[:e.n])/dualLimit, rows)
		if round > 0 && !(size < last) {
			copy(x, previous)
			return last, ofRow
		}
		if size <= 1 || !(size < last/2) || round == refinements || e.stopped() {
			return size, size == rows
		}
		last, ofRow = size, size == rows
		copy(previous, x)
		e.solve(residual)
		for k, v := range residual {
			x[k] += v
		}
	}
}

// largest returns the largest size in v, or NaN if it holds one.
func largest(v []float64) float64 {
	var bits uint64
	for _, x := range v {
		bits = max(bits, math.Float64bits(x)<<1)
	}
	return math.Float64frombits(bits >> 1)
}
