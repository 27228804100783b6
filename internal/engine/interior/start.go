package interior

import (
	"math"

	"github.com/miqp/miqp/internal/tolerance"
)

// begin sets the first iterate, and reports whether it was allowed to finish. It solves the problem with each
// inequality replaced by a spring that pulls its value to where it would rest, which is as near zero as it may be.
func (e *Engine) begin(cautious bool) bool {
	p, n := &e.path, e.n
	if !e.listSides() {
		return false
	}
	p.inexact = 1
	primalSize, dualSize := e.resetWeights(cautious)
	spring := dualSize / primalSize
	clear(p.point)
	clear(p.stiffness)
	for i := range p.sides {
		p.stiffness[p.sides[i].index] = spring
	}
	for _, k := range p.inequalities {
		p.stiffness[k] = 1 / spring
	}
	if !e.factoriseBarrier() {
		return false
	}
	for j, shift := range e.shift[:n] {
		if shift == frozen {
			p.point[j] = e.rest(j)
		}
	}
	step := p.direction.point
	e.multiply(step, p.point)
	for k, product := range step {
		if k < n {
			step[k] = p.stiffness[k]*e.rest(k) - product - e.linear[k]
		} else {
			step[k] = e.rest(k) - product
		}
	}
	e.solve(step)
	e.addUnfrozen(p.point, step)
	e.enter(spring, primalSize, dualSize)
	return !e.stopped()
}

func (e *Engine) rest(k int) float64 {
	if e.lower[k] > 0 {
		return e.lower[k]
	}
	if e.upper[k] < 0 {
		return e.upper[k]
	}
	return 0
}

// enter gives each side a gap and a dual, no smaller than the springs' typical violation and force.
func (e *Engine) enter(spring, primalSize, dualSize float64) {
	p := &e.path
	var violations, violated, forces float64
	for i := range p.sides {
		s := &p.sides[i]
		force := p.point[s.index]
		if s.index < e.n {
			force = spring * (p.point[s.index] - e.rest(s.index))
		}
		s.gap, s.dual = s.sign*(s.bound-e.rest(s.index)-force/spring), s.sign*force
		forces += force * force
		if s.gap < 0 {
			violations, violated = violations+s.gap*s.gap, violated+1
		}
	}
	// A start that is too far inside costs a step or two, and one that is too near jams against the boundary.
	gap := max(math.Sqrt(violations/(violated+1)), primalSize)
	dual := max(10*math.Sqrt(forces/float64(len(p.sides)+1)), dualSize)
	if e.cautious {
		gap, dual = 100*gap, 100*dual
	}
	for i := range p.sides {
		s := &p.sides[i]
		s.gap = max(math.Abs(s.gap), gap)
		// A distant side starts with a weak dual, but with a product that leaves room for a long journey towards it.
		nearness := gap / s.gap
		s.dual = max(dual*min(math.Sqrt(nearness), 1e3*nearness), min(s.dual, 10*dual*nearness))
	}
	p.sumDuals(e.n)
}

// resetWeights sets the proximal terms from the sizes that the data suggest for the point and the multipliers, and returns those.
func (e *Engine) resetWeights(cautious bool) (primalSize, dualSize float64) {
	var forced, slopes, exponents average
	for k := range e.lower {
		// A side within the slack of zero says nothing of the point's size.
		least := e.data.Slack[k] * e.unit(k)
		if rest := math.Abs(e.rest(k)); rest > least {
			forced.add(rest)
		}
		for _, bound := range [2]float64{e.lower[k], e.upper[k]} {
			if math.Abs(bound) > least && math.Abs(bound) < tolerance.Far && e.lower[k] != e.upper[k] {
				exponents.add(exponent(bound))
			}
		}
	}
	primalSize = forced.or(1)
	if exponents.count > 0 {
		primalSize = max(primalSize, math.Exp2(exponents.or(0))/8)
	}
	for j, f := range e.linear {
		if slope := math.Abs(f) + e.curvature[j]*primalSize; slope > 0 {
			slopes.add(slope)
		}
	}
	dualSize = slopes.or(1)
	e.proximal = proximal{firmness: firstFirmness, damping: leastDamping, cautious: cautious}
	if cautious {
		e.damping = cautiousDamping
	}
	e.weigh(primalSize, dualSize)
	return primalSize, dualSize
}

type average struct{ sum, count float64 }

func (a *average) add(v float64) { a.sum, a.count = a.sum+v, a.count+1 }

// or returns the average, or the given value if nothing was added.
func (a *average) or(empty float64) float64 {
	if a.count == 0 {
		return empty
	}
	return a.sum / a.count
}
