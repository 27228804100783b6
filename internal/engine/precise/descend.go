package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
)

// stop is where a move meets a bound.
type stop struct {
	constraint int // or -1
	grip       grip
	length     wide.Number
}

// firstStop returns the first bound that a move along a vector, the given way, meets within the given length.
// Held constraints do not move, but for that of the driver, which may be nil. A violated bound is met on the way back in.
func (r *run) firstStop(along vector, way float64, driver *direction, within float64) stop {
	first, stray := stop{constraint: -1, length: wide.Of(within)}, stop{constraint: -1, length: wide.Of(within)}
	largest := along.largest()
	for constraint, held := range r.basis.held {
		rate, size := rowTimes(r.problem, constraint, along)
		if (held && (driver == nil || driver.constraint != constraint)) || math.Abs(rate.Hi) <= sumNoise*size {
			continue
		}
		rate = rate.Scaled(way)
		excess, _ := r.violation(constraint)
		if held {
			excess = 0
		}
		here, side := stop{constraint: constraint, grip: atLower}, r.lower[constraint]
		if excess > 0 || (excess == 0 && rate.Hi > 0) {
			here.grip, side = atUpper, r.upper[constraint]
		}
		if excess*rate.Hi > 0 || math.IsInf(side.Hi, 0) {
			continue
		}
		value, _ := rowTimes(r.problem, constraint, r.x)
		if length := side.Minus(value).Over(rate); length.Hi > 0 {
			here.length = length
		}
		best := &first
		if math.Abs(rate.Hi) <= strayNoise*largest*r.rowSize(constraint) {
			best = &stray
		}
		if shorter(here.length, best.length) {
			*best = here
		}
	}
	// A rate that may be rounding error cannot be what stops a ray.
	if !math.IsInf(first.length.Hi, 1) && shorter(stray.length, first.length) {
		return stray
	}
	return first
}

func shorter(a, b wide.Number) bool { return a.Hi < b.Hi || (a.Hi == b.Hi && a.Lo < b.Lo) }

// minimise goes from a feasible point to an optimal one. Each iteration leaves one held constraint,
// while the free directions follow so as to stay at their least.
func (r *run) minimise() engine.Status {
	for {
		status := r.tick()
		if status != running {
			return status
		}
		r.setGradient()
		blocked := r.rest()
		if blocked {
			continue
		}
		d := r.steepest()
		if d == nil {
			return engine.Optimal
		}
		status = r.drive(d)
		if status != running {
			return status
		}
	}
}

// rest is Newton's step along the free directions. It only has rounding and small shifts to undo.
// It reports whether a bound was in the way, and otherwise leaves the gradient up to date.
func (r *run) rest() (blocked bool) {
	var step vector
	for k := range r.basis.directions {
		if d := &r.basis.directions[k]; d.grip == free {
			if slope, _ := r.slopeOf(d); slope.Hi != 0 {
				if step == nil {
					step = make(vector, len(r.x))
				}
				step.add(d.along, slope.Over(d.curvature).Negated())
			}
		}
	}
	if step == nil {
		return false
	}
	stop := r.firstStop(step, 1, nil, 1)
	r.x.add(step, stop.length)
	r.setGradient()
	if stop.constraint < 0 {
		return false
	}
	mover := r.basis.gather(stop.constraint)
	if mover != nil {
		r.basis.hold(mover, stop.constraint, stop.grip)
	}
	return mover != nil
}

// drive moves down a held direction, to the objective's least or to the first bound.
func (r *run) drive(d *direction) engine.Status {
	r.bent.setProduct(r.problem, d.along)
	r.basis.conjugate(d, r.bent)
	r.bent.setProduct(r.problem, d.along)
	curvature, curvatureSize := d.along.dot(r.bent.value, r.bent.size)
	slope, slopeSize := r.slopeOf(d)
	way, least := -math.Copysign(1, slope.Hi), wide.Of(math.Inf(1))
	if curvature.Hi > sumNoise*curvatureSize {
		least = slope.Over(curvature).Scaled(-way)
	}
	flat := curvature.Hi <= sumNoise*curvatureSize ||
		(curvature.Hi <= flatCurvature*curvatureSize && r.leastCurvature() <= flatSlope*flatSlope*curvatureSize)
	within := least.Hi
	if flat {
		within = math.Inf(1)
	}
	stop := r.firstStop(d.along, way, d, within)
	far := stop.constraint < 0 || stop.length.Hi*d.along.largest() > tolerance.Far
	switch {
	case slope.Hi == 0 || (d.grip == atLower && way < 0) || (d.grip == atUpper && way > 0):
		d.idle = true
	case flat && far && math.Abs(slope.Hi) <= flatSlope*slopeSize:
		d.idle = true
	case flat && stop.constraint < 0:
		r.ray = slices.Clone(d.along)
		r.ray.divide(wide.Of(way * d.along.largest()))
		for j, entry := range r.ray {
			if math.Abs(entry.Hi) <= strayNoise {
				r.ray[j] = wide.Number{}
			}
		}
		return engine.Unbounded
	case stop.constraint < 0 || shorter(least, stop.length):
		r.x.add(d.along, least.Scaled(way))
		r.basis.release(d, curvature)
	default:
		r.x.add(d.along, stop.length.Scaled(way))
		r.meet(d, stop)
	}
	return running
}

// leastCurvature returns the largest (Hd)ᵢ²/Hᵢᵢ, which is at most d'Hd. The data's rounding is squared in it,
// so it tells a direction just off the null space of H from one in it.
func (r *run) leastCurvature() (least float64) {
	for i, bent := range r.bent.value {
		if diagonal := r.problem.Diagonal(i); diagonal > 0 {
			least = max(least, bent.Hi*bent.Hi/diagonal)
		}
	}
	return least
}

// meet holds the bound that stopped a driver. If a free direction moves it too, that one takes it, and the driver
// can go on later from where it is.
func (r *run) meet(driver *direction, at stop) {
	pace := func(d *direction) float64 { return math.Abs(r.basis.rate(d, at.constraint).Hi) / d.along.largest() }
	if at.constraint != driver.constraint {
		mover := r.basis.gather(at.constraint)
		if mover != nil && pace(mover) > slightShare*pace(driver) {
			driver.grip = loose
			r.basis.hold(mover, at.constraint, at.grip)
			return
		}
	}
	r.basis.hold(driver, at.constraint, at.grip)
}
