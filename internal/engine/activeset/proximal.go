package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
)

// advance moves the proximal point (24) on. If the working set has not changed since the last move,
// the iterates are crawling along a line, and it jumps to the line's end. If there is none, it suspects Unbounded.
func (s *Solver) advance(settled bool) engine.Status {
	length := 0.0
	if settled {
		length = s.lineSearch()
	}
	if math.IsInf(length, 1) {
		return engine.Unbounded
	}
	s.recentre(length)
	return running
}

// recentre puts the proximal point at the iterate, plus the given multiple of the last step.
func (s *Solver) recentre(length float64) {
	last := s.scratch.last
	for _, j := range s.prepared.flat {
		s.centre[j], s.staleFree = s.Values[j], true
		if length > 0 {
			s.centre[j] += length * (s.Values[j] - last[j])
		}
	}
	for j, v := range s.Values {
		if length > 0 {
			v += length * (v - last[j])
		}
		last[j] = v
	}
}

// lineSearch returns the multiple of the last step that minimises the objective without leaving the feasible set.
func (s *Solver) lineSearch() float64 {
	const flatCurvature, stillShare = 1e-13, 1e-9
	step, bent := s.scratch.x, s.scratch.gradient
	var largest, size, reach float64
	for j := range s.qp.N {
		step[j] = s.Values[j] - s.scratch.last[j]
		largest, size = max(largest, math.Abs(step[j])), max(size, math.Abs(s.Values[j]))
		reach += math.Abs(step[j]) * s.prepared.roots[j]
	}
	// On the working set, the objective's slope is minus that of the proximal term.
	descent := 0.0
	for _, j := range s.prepared.flat {
		descent += s.prepared.proximal[j] * (s.Values[j] - s.centre[j]) * step[j]
	}
	if !(descent > 0) || largest <= stillShare*size {
		return 0
	}
	clear(s.scratch.shifted)
	s.prepared.hessianTimes(bent, step, s.scratch.shifted, s.scratch.own)
	curvature := 0.0
	for j, d := range step {
		curvature += d * bent[j]
	}
	if curvature <= flatCurvature*reach*reach {
		curvature = 0
	}
	for _, m := range s.set.members {
		if softness, d := s.qp.SoftnessOf(m.index), s.Values[m.index]-s.scratch.last[m.index]; softness > 0 {
			curvature += d * d / softness
		}
	}
	length := descent / curvature
	for j, v := range s.Values[:s.qp.Constraints()] {
		switch d := v - s.scratch.last[j]; {
		case s.set.weight[j] == 0 || math.Abs(d) <= stillShare*largest:
		case d > 0:
			length = min(length, (s.Upper[j]-v)/d)
		default:
			length = min(length, (s.Lower[j]-v)/d)
		}
	}
	return max(length, 0)
}

// stillMoving is the paper's test |x - x_old| >= η. It also ends once the steps, whose last size it keeps, stop shrinking.
func (s *Solver) stillMoving(last *float64) bool {
	const eta = 1e-10
	var step, size float64
	for _, j := range s.prepared.flat {
		step, size = max(step, math.Abs(s.Values[j]-s.centre[j])), max(size, math.Abs(s.Values[j]))
	}
	shrinking := step < *last || step > 1e3*eta*(1+size)
	*last = step
	return step > eta*(1+size) && shrinking
}
