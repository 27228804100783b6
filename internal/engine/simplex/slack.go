package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/tolerance"
)

// widening is a constraint's limits before they gave up some of their slack.
type widening struct {
	constraint int
	limits
}

// spendSlack puts up with a contradiction that proves nothing, for the rest of this solve. It widens the target's
// constraint if that can bear it, and otherwise the one in the ray that bears it best.
func (e *Engine) spendSlack(d *drive) outcome {
	if e.avoids(d) {
		return proceed
	}
	easiest, rate := constraintOf(d.target), d.sign
	most := e.bearable(easiest)
	total := most
	for _, entry := range e.ratio.parts[dual] {
		k := constraintOf(entry.Index)
		removes := math.Abs(entry.Value) * e.bearable(k)
		total += removes
		if removes > most {
			easiest, rate, most = k, -d.sign*entry.Value, removes
		}
	}
	violation := e.point.unknowns[d.target].violation()
	if violation > 4*total {
		return troubled
	}
	e.widen(easiest, violation/rate)
	return again
}

// avoids puts up with the target's violation if that is small enough, and reports whether it has.
func (e *Engine) avoids(d *drive) bool {
	violation, k := e.point.unknowns[d.target].violation(), constraintOf(d.target)
	switch {
	case d.target&1 == dual && violation <= e.run.harris:
		e.overlook(d.target)
	case d.target&1 == primal && violation <= e.bearable(k):
		e.widen(k, d.sign*violation)
	default:
		return false
	}
	return true
}

// bearable returns the violation of a constraint that a check would pass: its slack, and the rounding of its terms.
func (e *Engine) bearable(k int) float64 {
	var terms float64
	index, value := e.normal(k)
	for t, j := range index {
		terms += math.Abs(value[t] * e.point.unknowns[2*j].value)
	}
	e.visits += int64(len(index))
	return e.data.limits[k].slack + tolerance.SumNoise/2*terms
}

// overlook puts up with a multiplier whose wrong sign is rounding error, until its constraint is next settled.
func (e *Engine) overlook(multiplier unknown) {
	q := &e.point.unknowns[multiplier]
	q.tolerance = 2 * q.violation()
}

// widen moves a constraint's upper bound by a positive amount, or its lower bound by a negative one.
func (e *Engine) widen(k int, amount float64) {
	l := &e.data.limits[k]
	e.data.widened = append(e.data.widened, widening{k, *l})
	if amount > 0 {
		l.upper = math.Nextafter(l.upper+amount, infinity)
	} else {
		l.lower = math.Nextafter(l.lower+amount, -infinity)
	}
	l.slack = max(l.slack-math.Abs(amount), 0)
	e.point.unknowns[valueOf(k)].interval = l.interval
	e.point.unsettled.add(int32(k))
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
