package simplex

import (
	"math"
)

const (
	// doubtfulPivot is the share of the largest entry of its kind below which a pivot is taken only from a new factor.
	doubtfulPivot = 1e-7
	// dangerousPivot is the share of the whole column below which, after trouble, a small violation is the lesser evil.
	dangerousPivot = 1e-9
	// negligibleShift is the share of its tolerance by which an unknown may be put on its bound without a solve.
	negligibleShift = 1e-3
)

// drive is the state of one iteration, which brings a basic unknown to its bound.
//
// The target's partner enters the basis first. If another unknown reaches a bound before the target does,
// that one leaves, and its partner enters next. So until the end the basis holds both unknowns
// of the target's constraint, and neither of the entering one's.
type drive struct {
	target unknown
	// goal is the bound to be reached, and side +1 if that is the upper one, or else -1.
	goal, side float64
	// entering moves in the direction of sign.
	entering unknown
	sign     float64
	// from is the place that the entering unknown's constraint had.
	from place
}

func (d *drive) first() bool { return d.entering == d.target^1 }

// drive does one iteration. Whatever happens, it leaves a working set and values that satisfy the equations.
func (e *Engine) drive(target unknown) outcome {
	p := &e.point
	q := &p.unknowns[target]
	d := drive{target: target, goal: q.upper, side: 1, entering: target ^ 1, sign: 1}
	if q.value < q.lower {
		d.goal, d.side, d.sign = q.lower, -1, -1
	}
	e.counts.Iterations++
	for steps := 0; ; steps++ {
		before := e.work()
		done, end := e.step(&d)
		e.basis.exchangeWork += (e.work() - before - e.basis.exchangeWork) / 8
		if done {
			return end
		}
		if steps > 0 {
			e.counts.Iterations++
		}
		if end == proceed && e.interrupted() {
			end = stopped
		}
		if end != proceed {
			e.abandon(&d)
			return end
		}
	}
}

// abandon returns to a basis with one unknown of each constraint.
func (e *Engine) abandon(d *drive) {
	if !d.first() {
		e.point.setPlace(constraintOf(d.entering), d.from)
		e.point.unsettled.add(d.entering >> 1)
		e.point.unsettled.add(d.target >> 1)
		e.basis.stage = min(e.basis.stage, astray)
	}
}

// step moves the entering unknown as far as it can go, and exchanges it for the one that stops it.
func (e *Engine) step(d *drive) (done bool, end outcome) {
	rate := e.solveColumn(d.entering, d.target) * d.sign * d.side
	if d.first() {
		rate = e.confirmCurvature(d.entering, rate)
	} else if !(rate > 0) {
		return false, troubled
	}
	stop := e.findStop(d, rate)
	switch {
	case !d.first():
	case d.target&1 == dual && e.crosses(d, stop.length):
		return true, proceed
	case stop.length == infinity:
		return true, e.unstopped(d)
	case e.doubtful(d, stop) && e.basis.factor.Exchanges() > 0:
		return true, e.retry()
	case math.Abs(stop.pivot) < dangerousPivot*e.ratio.size && e.run.troubles > 0 && e.avoids(d):
		return true, proceed
	case d.target&1 == primal:
		e.measureTarget(d, rate)
	}
	e.advance(d, stop.length)
	e.flip(d)
	if stop.unknown == d.target && d.target&1 == primal {
		e.updateWeights(d, stop.pivot)
	}
	return e.exchange(d, stop)
}

// doubtful reports whether a first step's pivot may be rounding error. The target's own has been confirmed already.
func (e *Engine) doubtful(d *drive, stop blocker) bool {
	least := max(doubtfulPivot*max(e.ratio.sizes[stop.unknown&1], 1), dangerousPivot*e.ratio.size)
	return stop.unknown != d.target && math.Abs(stop.pivot) < least
}

// findStop returns the unknown that ends a step, which brings the target nearer to its goal at the given rate.
// The length is infinite if nothing does.
func (e *Engine) findStop(d *drive, rate float64) blocker {
	distance := max(d.side*(e.point.unknowns[d.target].value-d.goal), 0)
	arrival := blocker{unknown: d.target, pivot: rate * d.sign * d.side, length: infinity}
	if rate > 0 {
		arrival.length = distance / rate
	}
	e.findBlockers(d.target&1^1, d.sign, arrival.length, false)
	stop, blocked := e.ratio.choose(arrival.length)
	if blocked && d.target&1 == primal && rate == 0 {
		stop, blocked = e.passBlockers(d, stop, distance)
	}
	if !blocked {
		return arrival
	}
	return stop
}

// advance moves the entering unknown, and the basic ones with it.
func (e *Engine) advance(d *drive, length float64) {
	p, k := &e.point, constraintOf(d.target)
	z, multiplier := &p.unknowns[valueOf(k)], &p.unknowns[multiplierOf(k)]
	zBefore, multiplierBefore := z.value, multiplier.value
	p.unknowns[d.entering].value += d.sign * length
	e.move(&e.column, d.sign*length)
	p.check(d.entering)
	e.run.objective -= (multiplier.value + multiplierBefore) / 2 * (z.value - zBefore)
	p.drift += length * e.ratio.sizes[primal]
	p.drift += length * e.ratio.sizes[dual] / e.data.typicalCost
	e.run.refined = false
}

// crosses moves an entering value to its other bound, if that comes within the given length.
func (e *Engine) crosses(d *drive, length float64) bool {
	z := &e.point.unknowns[d.entering]
	bound, side := z.upper, atUpper
	if d.sign < 0 {
		bound, side = z.lower, atLower
	}
	room := math.Abs(bound - z.value)
	if room > length || room == infinity {
		return false
	}
	e.advance(d, room)
	z.value = bound
	e.point.setPlace(constraintOf(d.entering), side)
	e.point.unsettled.add(d.entering >> 1)
	return true
}

// exchange takes the unknown that stopped a step out of the basis.
func (e *Engine) exchange(d *drive, stop blocker) (done bool, end outcome) {
	p, k := &e.point, constraintOf(stop.unknown)
	sound := e.basis.exchange(stop.unknown, stop.pivot)
	rising := d.sign*stop.pivot < 0
	done, d.from = k == constraintOf(d.target), p.place[k]
	e.retire(stop.unknown, rising != (stop.unknown == d.target))
	if done && e.run.perturbed {
		e.relax(d.target ^ 1)
	}
	d.entering, d.sign = stop.unknown^1, -1
	if rising {
		d.sign = 1
	}
	if sound {
		return done, proceed
	}
	if e.basis.factor.Exchanges() <= 1 {
		e.basis.caution = min(e.basis.caution+1, len(thresholds)-1)
	}
	if e.basis.factor.Room() > 0 {
		p.drift = infinity
	}
	members := e.listBasis()
	for t, u := range members {
		if u == d.entering && !done {
			members[t] = p.basic(constraintOf(d.target)) ^ 1
		}
	}
	return done, e.refactorize(members)
}

// retire leaves an unknown outside the basis, at its upper or lower bound or as near as the step has brought it.
func (e *Engine) retire(u unknown, upper bool) {
	p, k := &e.point, constraintOf(u)
	q, l := &p.unknowns[u], &e.data.limits[k]
	at, home := inside, 0.0
	switch {
	case u&1 == dual:
	case l.lower == l.upper:
		at, home = pinned, l.lower
	case upper:
		at, home = atUpper, l.upper
	default:
		at, home = atLower, l.lower
	}
	if math.Abs(q.value-home) <= negligibleShift*e.leeway(u)+1e-15*math.Abs(home) {
		q.value = home
	} else {
		p.unsettled.add(int32(k))
	}
	p.setPlace(k, at)
	p.check(u ^ 1)
}

// confirmCurvature returns the rate at which an unknown's entering moves its partner, or zero if that is rounding error.
// The rate equals d'Hd for the step d in x, and that sum is far more exact when both are small.
func (e *Engine) confirmCurvature(entering unknown, rate float64) float64 {
	const plain, agreement = 1e-6, 0.1
	if rate <= 0 || rate > plain*e.ratio.size*e.ratio.size {
		return max(rate, 0)
	}
	e.scratch[entering] = -1
	for _, entry := range e.column.Entries {
		e.scratch[entry.Index] = entry.Value
	}
	var curvature, terms float64
	for _, j := range e.curved {
		if step := e.scratch[2*j]; step != 0 {
			index, value := e.hessian.Row(int(j))
			for t, i := range index {
				term := step * value[t] * e.scratch[2*i]
				curvature, terms = curvature+term, terms+math.Abs(term)
			}
		}
	}
	e.scratch[entering] = 0
	for _, entry := range e.column.Entries {
		e.scratch[entry.Index] = 0
	}
	e.visits += int64(2*len(e.column.Entries) + len(e.curved))
	if math.Abs(curvature-rate) > agreement*rate || curvature < 1e-14*terms {
		return 0
	}
	return rate
}
