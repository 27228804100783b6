package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
)

// widening is a constraint's limits before they gave up some of their slack.
type widening struct {
	constraint int
	limits
}

// unstopped deals with a first step that nothing stops.
func (e *Engine) unstopped(d *drive) outcome {
	if d.target&1 == dual {
		if e.basis.factor.Exchanges() > 0 {
			return e.retry()
		}
		e.refineColumn(d.entering)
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

// contradiction is what the combination of constraints in the entering column says of their bounds.
type contradiction struct {
	// excess is by how much the bounds contradict each other, and forgiven the part that tolerances explain.
	excess, forgiven float64
	// easiest is the multiplier whose constraint's slack would remove the most, and rate its size.
	easiest       unknown
	rate, removes float64
}

func (e *Engine) weighRay(d *drive) (c contradiction) {
	add := func(u unknown, rate float64) {
		l := &e.data.limits[constraintOf(u)]
		side := l.upper
		if rate < 0 {
			side = l.lower
		}
		if math.Abs(rate) <= noisePivot*e.ratio.size && !(math.Abs(side) < far) {
			side = e.point.unknowns[u^1].value
		}
		c.excess -= rate * side
		c.forgiven += math.Abs(rate) * (l.tolerance/2 + 4*tolerance.Epsilon*math.Abs(side))
		if removes := math.Abs(rate) * l.slack; removes > c.removes {
			c.easiest, c.rate, c.removes = u, rate, removes
		}
	}
	add(d.entering, d.sign)
	for _, entry := range e.ratio.parts[dual] {
		add(entry.Index, -d.sign*entry.Value)
	}
	e.visits += int64(5 * len(e.column.Entries))
	return c
}

// refutes reports whether the entering column is a ray whose contradiction is too large to put up with.
func (e *Engine) refutes(d *drive) bool {
	c := e.weighRay(d)
	return c.excess > c.forgiven && c.excess > e.data.limits[constraintOf(d.target)].slack
}

// spendSlack puts up with a small contradiction for the rest of this solve, by widening one constraint.
func (e *Engine) spendSlack(d *drive) outcome {
	k, rate := constraintOf(d.target), d.sign
	violation := e.point.unknowns[d.target].violation()
	if violation > e.data.limits[k].slack {
		c := e.weighRay(d)
		if violation > c.removes {
			// The proof may yet make something of the ray.
			e.refineColumn(d.entering)
			e.recordRay(&e.answer, d.entering, d.sign)
			return infeasible
		}
		k, rate = constraintOf(c.easiest), c.rate
	}
	l := &e.data.limits[k]
	e.data.widened = append(e.data.widened, widening{k, *l})
	bound := &l.upper
	if rate < 0 {
		bound = &l.lower
	}
	*bound += violation / rate
	l.slack -= violation / math.Abs(rate)
	if k == constraintOf(d.target) {
		e.point.unknowns[d.target].interval = l.interval
		return proceed
	}
	e.point.unsettled.add(int32(k))
	return again
}

// restoreWidened takes back what the last solve has widened.
func (e *Engine) restoreWidened() {
	for t := len(e.data.widened) - 1; t >= 0; t-- {
		w := e.data.widened[t]
		e.data.limits[w.constraint] = w.limits
		e.point.unsettled.add(int32(w.constraint))
	}
	e.data.widened = e.data.widened[:0]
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
