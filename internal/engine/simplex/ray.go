package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
)

// leastDescent is the share of its terms by which the costs must fall along a ray, for the proof to confirm that they do.
const leastDescent = 1e-12

// unstopped deals with a first step that nothing stops.
func (e *Engine) unstopped(d *drive) outcome {
	if d.target&1 == dual {
		if e.basis.factor.Exchanges() > 0 {
			return e.retry()
		}
		e.refineColumn(d.entering)
		if !e.descends(d) {
			e.overlook(d.target)
			return proceed
		}
		e.recordDirection(d)
		return unbounded
	}
	if e.refutes(d) {
		if e.run.careful {
			e.refineColumn(d.entering)
		}
		e.recordRay(&e.answer, d.entering, d.sign)
		return infeasible
	}
	if !e.run.refined || e.basis.factor.Exchanges() > 0 {
		return e.retry()
	}
	return e.spendSlack(d)
}

// descends reports whether the costs fall along the entering column by more than rounding.
func (e *Engine) descends(d *drive) bool {
	var slope, terms float64
	add := func(u unknown, rate float64) {
		if j := constraintOf(u); j < e.n && u&1 == primal {
			slope, terms = slope+e.data.cost[j]*rate, terms+math.Abs(e.data.cost[j]*rate)
		}
	}
	add(d.entering, d.sign)
	for _, entry := range e.column.Entries {
		if math.Abs(entry.Value) > noisePivot*e.ratio.size {
			add(entry.Index, -d.sign*entry.Value)
		}
	}
	return slope < -leastDescent*terms
}

// refutes reports whether the entering column is a ray whose contradiction is too large to put up with.
// It uses the bounds alone, and not the iterate, which may have drifted.
func (e *Engine) refutes(d *drive) bool {
	var excess, forgiven float64
	add := func(u unknown, rate float64) {
		l := &e.data.limits[constraintOf(u)]
		side := l.upper
		if rate < 0 {
			side = l.lower
		}
		if math.Abs(rate) <= noisePivot*e.ratio.size && !(math.Abs(side) < far) {
			side = e.point.unknowns[u^1].value
		}
		excess -= rate * side
		forgiven += math.Abs(rate) * (l.tolerance/2 + 4*tolerance.Epsilon*math.Abs(side))
	}
	add(d.entering, d.sign)
	for _, entry := range e.ratio.parts[dual] {
		add(entry.Index, -d.sign*entry.Value)
	}
	e.visits += int64(5 * len(e.ratio.parts[dual]))
	return excess > forgiven && excess > e.data.limits[constraintOf(d.target)].slack
}

// recordRay writes the change in the multipliers that an entering one makes.
func (e *Engine) recordRay(to *answer, entering unknown, sign float64) {
	k := constraintOf(entering)
	to.begin(e)
	to.add(k, sign)
	// A multiplier that is only rounding error would leave a slope along a variable that nothing else in the ray involves.
	noise := noisePivot * min(largest(e.column.Entries), 1)
	if e.run.careful {
		noise *= noisePivot
	}
	for _, entry := range e.column.Entries {
		if entry.Index&1 == dual && math.Abs(entry.Value) > noise {
			to.add(constraintOf(entry.Index), -sign*entry.Value*e.unit[k]/e.unit[constraintOf(entry.Index)])
		}
	}
}

// recordDirection writes the change in x that an entering value makes, without what is too small to have stopped it.
func (e *Engine) recordDirection(d *drive) {
	direction := arena.Zeros(e.memory, e.answer.direction, e.n)
	if j := constraintOf(d.entering); j < e.n {
		direction[j] = d.sign * e.unit[j]
	}
	for _, entry := range e.column.Entries {
		if j := constraintOf(entry.Index); j < e.n && entry.Index&1 == primal && math.Abs(entry.Value) > noisePivot*e.ratio.size {
			direction[j] = -d.sign * entry.Value * e.unit[j]
		}
	}
	e.answer.direction = direction
}
