package interior

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// A direction is refined until its errors are this share of the residuals, or too small to disturb the products.
	forcing = 0.05
	// One that misses this by the factor useless is not taken, and the matrix is made firmer.
	useless = 1e3
	// A step goes between these shares of the way to the boundary: further, the better the predictor did.
	leastReach, mostReach = 0.99, 0.9999
	mostCorrectors        = 4
)

// direction is a Newton step from the iterate.
type direction struct {
	point []float64
	moves []move
	// primal and dual are the shares of it at which the first gap, and the first dual, reach zero.
	primal, dual float64
}

// move is the step of one side. Aim is the change in gap * dual that it was asked for.
type move struct{ aim, gap, dual float64 }

// newton completes a direction whose aims are set. It removes all the residuals, to first order.
func (e *Engine) newton(d *direction, refined bool) {
	p, step, pull := &e.path, d.point, e.path.pull
	sides := p.sides[:len(d.moves)]
	e.counts.Effort += int64(70 * len(sides))
	for k, r := range p.residual[:len(step)] {
		step[k] = -r
	}
	for i := range sides {
		s := &sides[i]
		step[s.index] -= s.sign * (d.moves[i].aim + s.dual*s.residual) * s.inverseGap
	}
	for _, k := range p.inequalities {
		step[k] *= p.stiffness[k]
		pull[k] = step[k]
	}
	if refined {
		copy(e.work[0], step)
	}
	e.solve(step)
	if refined {
		limit := func(residual, size, otherSize float64) float64 {
			return max(forcing*residual, tolerance.SumNoise*size, p.mean()/100/(otherSize+1e-9), tolerance.Vanishing)
		}
		p.inexact, p.rowsSpoilt = e.refine(step, e.work[0], limit(p.dual, p.dualSize, p.primalSize), limit(p.primal, p.primalSize, p.dualSize))
	}
	var primal, dual float64
	for i := range sides {
		s, m := &sides[i], &d.moves[i]
		change := step[s.index]
		if s.index >= e.n {
			change = change*p.stiffness[s.index] + pull[s.index]
		}
		m.gap = -s.residual - s.sign*change
		m.dual = (m.aim - s.dual*m.gap) * s.inverseGap
		if rate := m.gap * s.inverseGap; rate < primal {
			primal = rate
		}
		if rate := m.dual * s.inverseDual; rate < dual {
			dual = rate
		}
	}
	d.primal, d.dual = 1/math.Abs(primal), 1/math.Abs(dual)
}

// step moves the iterate and measures it again. It reports whether it was allowed to finish.
func (e *Engine) step() bool {
	p, d := &e.path, &e.path.direction
	e.weigh(p.primalSize, p.dualSize)
	if !e.factoriseBarrier() {
		return false
	}
	repairs, _ := e.factor.Repairs()
	p.refining = e.cautious || repairs > 0 || len(p.sides) == 0 || !(p.inexact < 0.1)
	centre, reach := e.predict()
	if e.stopped() {
		return false
	}
	e.newton(d, p.refining)
	if !(p.inexact < useless) && e.stiffen() {
		return true
	}
	for range e.correctors() {
		if e.stopped() || !e.recentre(centre) {
			break
		}
	}
	primal, dual := min(reach*d.primal, 1), min(reach*d.dual, 1)
	if e.cautious {
		// Unequal shares go further, but with curvature they can leave the gradient worse than it was.
		primal, dual = min(primal, dual), min(primal, dual)
	}
	before := p.progress
	p.primalShare, p.dualShare = primal, dual
	p.markActive()
	p.advance(e.n, primal, dual)
	e.measure()
	e.adapt(before)
	return true
}

// balance takes a step that removes what is left of the gradient, and aims to change nothing else. Its errors are
// small beside that residual, where those of an ordinary step follow its own length. It reports whether it was allowed to finish.
func (e *Engine) balance() bool {
	p, d := &e.path, &e.path.direction
	if !e.factoriseBarrier() {
		return false
	}
	for j := range p.residual {
		if j >= e.n || math.Abs(p.residual[j]) <= tolerance.SumNoise*e.gradientTerms(j) {
			p.residual[j] = 0
		}
	}
	for i := range d.moves {
		d.moves[i].aim, p.sides[i].residual = 0, 0
	}
	e.newton(d, false)
	share := min(leastReach*min(d.primal, d.dual), 1)
	p.advance(e.n, share, share)
	e.measure()
	return true
}

// gradientTerms returns the size of the terms of a variable's entry in the gradient.
func (e *Engine) gradientTerms(j int) float64 {
	size := math.Abs(e.linear[j])
	index, row := e.matrix.Row(j)
	for k, i := range index {
		size += math.Abs(row[k] * e.path.point[i])
	}
	return size
}

// predict sets the aims from a trial direction that aims straight at the optimum (Mehrotra, 1992).
// It returns the product at which the sides are aimed, and the share of the way to the boundary that the step may go.
func (e *Engine) predict() (centre, reach float64) {
	p, d := &e.path, &e.path.direction
	sides := p.sides[:len(d.moves)]
	if len(sides) == 0 {
		return 0, 1
	}
	for i := range sides {
		d.moves[i].aim = -sides[i].gap * sides[i].dual
	}
	e.newton(d, false)
	primal, dual, predicted := min(d.primal, 1), min(d.dual, 1), 0.0
	for i, m := range d.moves {
		predicted += (sides[i].gap + primal*m.gap) * (sides[i].dual + dual*m.dual)
	}
	ratio := min(predicted/p.complementarity, 1)
	// Products that run far ahead of the residuals, or of what is wanted, only make the matrix worse.
	floor := min(p.complementarity, max(min(p.complementarity, p.primalDoubt+p.dualDoubt)/100, 1e-6*e.accuracy(p.objective)))
	centre = max(max(ratio*ratio*ratio, 1e-6)*p.complementarity, floor) / float64(len(sides))
	for i := range d.moves {
		m := &d.moves[i]
		m.aim += centre - m.gap*m.dual
	}
	if e.cautious {
		return centre, leastReach
	}
	return centre, min(max(1-ratio, leastReach), mostReach)
}

// correctors returns how many further solves an iteration is worth.
func (e *Engine) correctors() int {
	factorise, solve := e.pattern.Effort()
	ratio := float64(factorise) / float64(solve+int64(100*len(e.path.sides)))
	count := min(int(math.Log2(1+ratio/2)), mostCorrectors)
	if e.cautious {
		return max(count, 2)
	}
	return count
}

// recentre tries to lengthen the step by aiming the products that would stray back at the centre (Gondzio, 1996).
// It reports whether that gained enough to try again.
func (e *Engine) recentre(centre float64) bool {
	p := &e.path
	d, trial := &p.direction, &p.trial
	primal, dual := min(d.primal, 1), min(d.dual, 1)
	if min(primal, dual) > 0.9 {
		return false
	}
	farPrimal, farDual := min(1.5*primal+0.1, 1), min(1.5*dual+0.1, 1)
	trial.point, trial.moves = arena.Zeros(e.memory, trial.point, len(d.point)), arena.Zeros(e.memory, trial.moves, len(d.moves))
	low, high := centre/10, centre*10
	for i, m := range d.moves {
		s, aim := &p.sides[i], m.aim
		product := (s.gap + farPrimal*m.gap) * (s.dual + farDual*m.dual)
		if product < low {
			aim += low - product
		} else if product > high {
			aim -= min(product-high, high)
		}
		trial.moves[i].aim = aim
	}
	e.newton(trial, p.refining)
	gain := min(trial.primal, 1) * min(trial.dual, 1) / (primal * dual)
	if gain > 1 {
		*d, *trial = *trial, *d
	}
	return gain > 1.05
}
