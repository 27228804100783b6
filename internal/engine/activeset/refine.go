package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/tolerance"
)

// refiner improves what came from G and the factor, by iterative refinement on H and A.
type refiner struct {
	prepared                  *Prepared
	x, gradient, scaled, step []float64 // scratch, one entry a variable
}

func (r *refiner) init(floats *[]float64, padded int) {
	r.x, r.gradient, r.scaled, r.step = arena.Cut(floats, padded), arena.Cut(floats, padded), arena.Cut(floats, padded), arena.Cut(floats, padded)
}

// refineOptimum refines the values and the multipliers as a solution of the KKT system of the working set.
// It returns about what the last residuals were worth to the objective, or zero if its last step was negligible.
func (r *refiner) refineOptimum(values []float64, set *workingSet, data *engine.Data, centre []float64) (inexact float64) {
	const steps, settled = 3, 1e-9
	p, x, g, step := r.prepared, r.x, r.gradient, r.step
	copy(x, values[:p.qp.N])
	for range steps {
		p.hessianTimes(g, x, data.F, r.scaled)
		for i, m := range set.members {
			p.qp.AddRow(g, m.index, set.lambda[i])
		}
		for _, j := range p.flat {
			g[j] += p.proximal[j] * (x[j] - centre[j])
		}
		kernel.DotRows(r.scaled, p.mt, p.stride, g)
		clear(step)
		kernel.SubtractRows(step, p.mt, p.stride, r.scaled, 1, p.qp.N, 1)
		inexact = kernel.Moments(r.scaled, r.scaled, r.scaled, r.scaled)[0] / 2
		for i, m := range set.members {
			bound, _ := side(data, m.index, m.sign)
			miss := p.qp.Value(m.index, x) - bound - p.qp.SoftnessOf(m.index)*set.lambda[i]
			set.candidate[i], inexact = miss+p.qp.Value(m.index, step), inexact+math.Abs(miss*set.lambda[i])
		}
		set.factor.Solve(set.candidate)
		kernel.SubtractGathered(step, step, set.columns, set.candidate)
		for i := range set.members {
			set.lambda[i] += set.candidate[i]
		}
		moved, size := 0.0, 0.0
		for j, d := range step[:p.qp.N] {
			x[j] += d
			moved, size = moved+math.Abs(d), size+math.Abs(x[j])
		}
		if moved <= settled*size {
			inexact = 0
			break
		}
	}
	copy(values, x[:p.qp.N])
	p.qp.A.Times(values[p.qp.N:], x)
	return inexact
}

// objective returns the objective at the given values, without the constant and with the soft members' costs, and its rounding error.
func (r *refiner) objective(values []float64, set *workingSet, f []float64) (value, noise float64) {
	p := r.prepared
	copy(r.x, values[:p.qp.N])
	p.hessianTimes(r.gradient, r.x, f, r.scaled)
	sums := kernel.Moments(r.x, r.gradient, f, p.roots)
	twice := sums[0] + sums[1]
	for i := 0; i < set.size() && p.qp.Softness != nil; i++ {
		twice += p.qp.Softness[set.members[i].index] * set.lambda[i] * set.lambda[i]
	}
	return twice / 2, 4 * tolerance.Epsilon * sums[2]
}

// refineCombination refines the set's row as a solution of a_j = Σ row_i a_i,
// and reports whether what was left of that equation before the last step may be rounding error.
func (r *refiner) refineCombination(j int, set *workingSet) (dependent bool) {
	const steps, noise = 2, 1e-11
	p, residual, correction := r.prepared, r.gradient, set.candidate
	for range steps {
		clear(residual)
		p.qp.AddRow(residual, j, 1)
		for i, m := range set.members {
			p.qp.AddRow(residual, m.index, -set.row[i])
		}
		dependent = kernel.Moments(residual, residual, residual, p.norm)[3] <= noise*(p.norm[j]+set.length(set.row))
		clear(correction[:len(set.columns)])
		for v, left := range residual[:p.qp.N] {
			if left == 0 { // as most are, where the rows are sparse
				continue
			}
			for i, column := range set.columns {
				correction[i] += left * entry(column, v)
			}
		}
		set.factor.Solve(correction)
		for i := range set.members {
			set.row[i] += correction[i]
		}
	}
	return dependent
}
