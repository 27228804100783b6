package simplex

import (
	"math"
)

const (
	// perturbation is the least share of a typical cost, or the least scaled distance, by which a bound is relaxed.
	perturbation = 1e-7
	// releasePivot is the least curvature, as a share of its column, along which a constraint is let go.
	releasePivot = 1e-6
	// maxCrossings limits the releases that end within the working set. They can undo each other for a long time.
	maxCrossings = 20
)

// excuseMultipliers makes the iterate dual feasible. A constraint whose multiplier has the wrong sign changes sides,
// or leaves the working set if curvature stops its value. Failing both, that sign is allowed until the next settle.
func (e *Engine) excuseMultipliers() outcome {
	p := &e.point
	if e.choose(dual) < 0 {
		return proceed
	}
	e.changeSides()
	for crossings := 0; len(e.curved) > 0 && crossings < maxCrossings && !e.interrupted(); {
		k := e.choose(dual)
		if k < 0 {
			break
		}
		if e.basis.worn(wornWithin) {
			if end := e.renew(true); end != proceed {
				return end
			}
		}
		if end := e.release(k); end != proceed {
			return end
		}
		crossings += oneIf(p.place[k] != inside)
	}
	for k := p.suspects[dual].next(0); k >= 0; k = p.suspects[dual].next(k + 1) {
		if e.isWrong(k) {
			e.relax(multiplierOf(k))
		}
	}
	e.run.objective = e.objectiveValue()
	return proceed
}

func (e *Engine) isWrong(k int) bool {
	q := &e.point.unknowns[multiplierOf(k)]
	return q.violation() > max(q.tolerance, e.run.dualTolerance)
}

// changeSides moves every linear constraint whose multiplier asks for that to its other bound.
func (e *Engine) changeSides() {
	p := &e.point
	for k := p.suspects[dual].next(0); k >= 0; k = p.suspects[dual].next(k + 1) {
		if !e.isWrong(k) || e.isCurved(k) {
			continue
		}
		z := &p.unknowns[valueOf(k)]
		side, bound := atLower, z.lower
		if p.unknowns[multiplierOf(k)].value > 0 {
			side, bound = atUpper, z.upper
		}
		if math.Abs(bound-z.value) < far {
			p.setPlace(k, side)
			p.unsettled.add(int32(k))
		}
	}
	e.settle()
}

// release moves a constraint's value until its multiplier is zero, with no regard for the other values' bounds.
func (e *Engine) release(k int) outcome {
	multiplier := &e.point.unknowns[multiplierOf(k)]
	d := drive{target: multiplierOf(k), entering: valueOf(k), sign: math.Copysign(1, multiplier.value)}
	e.counts.Iterations++
	curvature, length := e.solveColumn(d.entering, d.target), infinity
	if curvature > releasePivot*e.ratio.size {
		length = math.Abs(multiplier.value) / curvature
	}
	if e.crosses(&d, min(length, far)) {
		return proceed
	}
	if length > far {
		e.relax(d.target)
		return proceed
	}
	e.advance(&d, length)
	_, end := e.exchange(&d, blocker{unknown: d.target, pivot: curvature})
	return end
}

// relax moves a basic unknown's bounds to a little beyond its value, by a random amount that breaks ties.
// For a multiplier that is the same as a change of its constraint's cost.
func (e *Engine) relax(u unknown) {
	q, r := &e.point.unknowns[u], &e.run
	r.random = r.random*6364136223846793005 + 1442695040888963407
	margin := perturbation * (1 + float64(r.random>>40)/(1<<24))
	if u&1 == dual {
		margin *= e.data.typicalCost
	}
	margin += 1e-12 * math.Abs(q.value)
	q.lower, q.upper = min(q.lower, q.value-margin), max(q.upper, q.value+margin)
	e.point.unsettled.add(u >> 1)
}

// perturb relaxes all basic unknowns of a kind, and those that enter from now on, so that steps have a length.
func (e *Engine) perturb(kind unknown) {
	for k := range e.total {
		if u := e.point.basic(k); u&1 == kind {
			e.relax(u)
		}
	}
	e.run.perturbed = true
	e.visits += int64(4 * e.total)
}
