package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
)

// proximal is the state of Algorithm 2. It has no vectors unless some variable is flat.
type proximal struct {
	prepared *Prepared
	data     *engine.Data
	centre   []float64 // the proximal point x_k
	last     []float64 // the constraints' values there
	// leastSlope is the smallest nonzero |f_j|, at most one, or zero if not yet known.
	leastSlope                 float64
	step, bent, own, magnitude []float64 // scratch, one entry a variable
}

func (x *proximal) init(memory *arena.Arena, padded int) {
	floats := arena.Make[float64](memory, 5*padded)
	vector := func() []float64 { return arena.Cut(&floats, padded) }
	x.centre, x.step, x.bent, x.own, x.magnitude = vector(), vector(), vector(), vector(), vector()
}

// reset returns the proximal point to its first place: the middle of a short range, else the point of the range nearest to zero.
func (x *proximal) reset() {
	const shortRange = 2
	for _, j := range x.prepared.flat {
		lower, upper := x.data.Lower[j], x.data.Upper[j]
		x.centre[j] = min(max(0, lower), upper)
		if upper-lower <= shortRange {
			x.centre[j] = (lower + upper) / 2
		}
	}
}

// recentre puts the proximal point (24) at the iterate, plus the given multiple of the last step.
func (x *proximal) recentre(values []float64, length float64) {
	for j, v := range values {
		if length > 0 {
			v += length * (v - x.last[j])
		}
		x.last[j] = v
	}
	for _, j := range x.prepared.flat {
		x.centre[j] = x.last[j]
	}
}

// lineSearch returns the multiple of the last step that minimises the objective without leaving the feasible set.
func (x *proximal) lineSearch(values []float64, set *workingSet) float64 {
	const flatCurvature, stillShare = 1e-13, 1e-9
	p, step := x.prepared, x.step
	var largest, size, reach float64
	for j := range p.qp.N {
		step[j] = values[j] - x.last[j]
		largest, size = max(largest, math.Abs(step[j])), max(size, math.Abs(values[j]))
		reach += math.Abs(step[j]) * p.roots[j]
	}
	// On the working set, the objective's slope is minus that of the proximal term.
	descent := 0.0
	for _, j := range p.flat {
		descent += p.proximal[j] * (values[j] - x.centre[j]) * step[j]
	}
	if !(descent > 0) || largest <= stillShare*size {
		return 0
	}
	clear(x.bent)
	p.hessianTimes(x.bent, step, x.bent, x.own)
	curvature := 0.0
	for j, d := range step {
		curvature += d * x.bent[j]
	}
	if curvature <= flatCurvature*reach*reach {
		curvature = 0
	}
	for _, m := range set.members {
		if softness, d := p.qp.SoftnessOf(m.index), values[m.index]-x.last[m.index]; softness > 0 {
			curvature += d * d / softness
		}
	}
	length := descent / curvature
	for j, v := range values[:p.qp.Constraints()] {
		switch d := v - x.last[j]; {
		case set.weight[j] == 0 || math.Abs(d) <= stillShare*largest:
		case d > 0:
			length = min(length, (x.data.Upper[j]-v)/d)
		default:
			length = min(length, (x.data.Lower[j]-v)/d)
		}
	}
	return max(length, 0)
}

// stillMoving is the paper's test |x - x_old| >= η. It also ends once the steps, whose last size it keeps, stop shrinking.
func (x *proximal) stillMoving(values []float64, last *float64) bool {
	const eta = 1e-10
	var step, size float64
	for _, j := range x.prepared.flat {
		step, size = max(step, math.Abs(values[j]-x.centre[j])), max(size, math.Abs(values[j]))
	}
	shrinking := step < *last || step > 1e3*eta*(1+size)
	*last = step
	return step > eta*(1+size) && shrinking
}

// term returns the proximal term at the iterate.
func (x *proximal) term(values []float64) (sum float64) {
	for _, j := range x.prepared.flat {
		offset := values[j] - x.centre[j]
		sum += x.prepared.proximal[j] * offset * offset
	}
	return sum / 2
}
