package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/lu"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// A residual below this share of its equation's terms is left alone, in a quick and in a careful solve.
	quickResidual, carefulResidual = 1e-13, 2 * tolerance.Epsilon
	// A correction that leaves more than this share of the largest terms shows that the factor is unstable.
	unstableResidual = 1e-10
	maxCorrections   = 4
)

// refine corrects the basic unknowns until the equations hold. It reports false if the factor is too poor for that.
func (e *Engine) refine() bool {
	p := &e.point
	if !p.solved {
		for k := range p.place {
			p.unknowns[p.basic(k)].value = 0
		}
	}
	noise, enough := quickResidual, 1e-9
	if e.run.careful {
		noise, enough = carefulResidual, 1e-15
	}
	var worst float64
	for pass := range maxCorrections {
		for j, cost := range e.data.cost {
			e.scratch[2*j], e.scratch[2*j+1] = cost, math.Abs(cost)
		}
		for u := range p.unknowns {
			if v := p.unknowns[u].value; v != 0 {
				e.addToResidual(unknown(u), v)
			}
		}
		var length float64
		length, worst = e.solveResidual(noise)
		e.move(&e.shift, length)
		if worst <= enough && (pass > 0 || worst <= 1e-12) {
			break
		}
	}
	if !p.solved {
		for k := range p.place {
			p.check(p.basic(k))
		}
	}
	p.solved, p.drift, e.run.refined = true, 0, true
	return worst <= unstableResidual
}

// addToResidual adds a multiple of a column to scratch, which holds each equation's sum and the size of its terms.
func (e *Engine) addToResidual(u unknown, scale float64) {
	index, value := e.columns.Row(int(u))
	value = value[:len(index)]
	for k, i := range index {
		term, sums := scale*value[k], e.scratch[2*i:2*i+2]
		sums[0] += term
		sums[1] += math.Abs(term)
	}
	e.visits += int64(3 + len(index))
}

// solveResidual clears scratch, and leaves in shift the combination of the basis that gives its sums, divided by length.
// It also returns the largest sum as a share of the largest terms, among equations of one kind.
func (e *Engine) solveResidual(noise float64) (length, worst float64) {
	residuals := e.run.moves[:0]
	for _, part := range [...][2]int{{0, e.n}, {e.n, e.total}} {
		size, terms := 0.0, tolerance.SumNoise
		for i := part[0]; i < part[1]; i++ {
			sum, own := e.scratch[2*i], e.scratch[2*i+1]
			if own > terms {
				terms = own
			}
			if !(math.Abs(sum) <= noise*own) {
				residuals, size = append(residuals, lu.Entry{Index: int32(i), Value: sum}), max(size, math.Abs(sum))
			}
		}
		length, worst = max(length, size), max(worst, size/max(terms, 1e-3))
	}
	clear(e.scratch)
	e.run.moves, e.shift.Entries = residuals, e.shift.Entries[:0]
	e.visits += int64(4 * e.total)
	if length = min(length, 1); !(length > tolerance.Vanishing) {
		return 0, worst
	}
	for _, r := range residuals {
		e.basis.factor.Add(r.Index, r.Value/length)
	}
	e.basis.factor.Solve(&e.shift)
	return length, worst
}

// refineColumn corrects the entering unknown's column once, before it is offered as a ray.
func (e *Engine) refineColumn(entering unknown) {
	e.addToResidual(entering, -1)
	for _, entry := range e.column.Entries {
		e.addToResidual(entry.Index, entry.Value)
	}
	length, _ := e.solveResidual(carefulResidual)
	for _, entry := range e.shift.Entries {
		e.scratch[entry.Index] = -length * entry.Value
	}
	for _, entry := range e.column.Entries {
		e.scratch[entry.Index] += entry.Value
	}
	noise := tolerance.Epsilon * tolerance.SumNoise * largest(e.column.Entries)
	e.column.Entries = e.column.Entries[:0]
	for u, v := range e.scratch {
		if math.Abs(v) > noise {
			e.column.Entries = append(e.column.Entries, lu.Entry{Index: unknown(u), Value: v})
		}
	}
	clear(e.scratch)
}
