package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// inverseNoise is a generous estimate of the relative error of a product with R⁻¹.
	inverseNoise = 1e-3
)

// dualValue is the dual function at some multipliers, evaluated on H and A.
type dualValue struct {
	bound     float64 // valid for the problem without its proximal term
	objective float64 // at the x from which it was computed
	drift     float64 // what the bound loses because x is not yet the proximal point
	inexact   float64 // what it loses because x and the multipliers were computed inexactly
	noise     float64 // the rounding error of the objective itself
}

// currentMultipliers appends the members' multipliers, less any that rounding gave the wrong sign.
func (s *Solver) currentMultipliers(dst []engine.Multiplier, lambda []float64) []engine.Multiplier {
	for i, m := range s.set.members {
		if v := lambda[i]; v != 0 && v*m.sign >= 0 {
			dst = append(dst, engine.Multiplier{Index: m.index, Value: v})
		}
	}
	return dst
}

// assessIterate finds the bound at the current multipliers and Values, and records it as the outcome.
func (s *Solver) assessIterate() (c dualValue) {
	s.Outcome.Multipliers = s.currentMultipliers(s.Outcome.Multipliers[:0], s.set.lambda)
	if s.quick {
		c = s.estimate()
	} else {
		c = s.confirm(s.Values, &s.Outcome.Multipliers)
	}
	s.Outcome.Bound, s.Outcome.Objective = c.bound, c.objective
	return c
}

// estimate is (18), with the proximal term taken off and the flat variables free to move within their box.
func (s *Solver) estimate() (c dualValue) {
	twice := 0.0
	for i, m := range s.set.members {
		twice += s.set.lambda[i] * m.rhs
	}
	for _, j := range s.prepared.flat {
		offset := s.Values[j] - s.centre[j]
		pull := s.prepared.proximal[j] * offset
		s.scratch.gradient[j], twice = -pull, twice-pull*offset
	}
	c.objective = s.constant + s.freeObjective + twice/2
	c.noise = 4 * tolerance.Epsilon * (math.Abs(s.constant) + math.Abs(s.freeObjective))
	if s.prepared.Flat() {
		copy(s.scratch.x, s.Values[:s.qp.N])
		c.drift = s.fallInBox(s.scratch.x, s.scratch.gradient, &s.Outcome.Multipliers)
	}
	c.bound = c.objective - c.drift
	return c
}

// confirm bounds the objective from below, for any multipliers and any point. It is tight when
// the point minimises the Lagrangian L. By convexity L(y) >= L(x) + g'(y-x) + ½|y-x|²_H, with g the
// gradient at x. Curvature limits the fall along the curved variables, and the box along the flat ones,
// whose entries in multipliers are replaced by the multipliers that this gives their bounds.
func (s *Solver) confirm(point []float64, multipliers *[]engine.Multiplier) dualValue {
	x, g := s.scratch.x, s.scratch.gradient
	copy(x, point[:s.qp.N])
	c, lagrangian, rounding := s.lagrangian(*multipliers)

	fall := s.fallByCurvature(s.accuracy(c) / 64)
	// Far from the minimiser, the fall is large and has the errors of R⁻¹.
	rounding += inverseNoise * math.Abs(fall)
	c.bound = lagrangian - fall - rounding
	c.inexact = math.Abs(c.objective-lagrangian) + math.Abs(fall) + rounding
	if s.prepared.Flat() {
		c.drift = s.fallInBox(x, g, multipliers)
		c.bound -= c.drift
	}
	if math.IsNaN(c.bound) || math.IsInf(c.bound, 1) {
		c.bound, c.inexact = math.Inf(-1), math.Inf(1)
	}
	return c
}

func (s *Solver) accuracy(c dualValue) float64 {
	return s.Settings.AbsoluteAccuracy + s.Settings.RelativeAccuracy*math.Abs(c.objective) + c.noise
}

// lagrangian evaluates the objective and the Lagrangian at scratch.x, with an allowance for rounding.
// It leaves the Lagrangian's gradient in scratch.gradient.
func (s *Solver) lagrangian(multipliers []engine.Multiplier) (c dualValue, lagrangian, rounding float64) {
	x, g := s.scratch.x, s.scratch.gradient
	s.spend(1000 + s.qp.N*(s.qp.N+2*len(multipliers)))
	c, rounding = s.objective()
	lagrangian = c.objective
	for _, m := range multipliers {
		var value, size float64
		if m.Index < s.qp.N {
			value = x[m.Index]
			g[m.Index] += m.Value
		} else {
			index, row := s.qp.A.Row(m.Index - s.qp.N)
			for k, j := range index {
				term := row[k] * x[j]
				value, size = value+term, size+math.Abs(term)
				g[j] += m.Value * row[k]
			}
		}
		excess := value - m.Side(s.Lower, s.Upper)
		lagrangian += m.Value * excess
		rounding += math.Abs(m.Value) * (size + 2*math.Abs(excess))
		if s.qp.Softness != nil {
			penalty := s.qp.Softness[m.Index] * m.Value * m.Value / 2
			c.objective, lagrangian = c.objective+penalty, lagrangian-penalty
		}
	}
	return c, lagrangian, 2 * tolerance.Epsilon * rounding
}

// objective evaluates the objective at scratch.x, with the size of the terms whose rounding it carries.
// It leaves the gradient in scratch.gradient.
func (s *Solver) objective() (c dualValue, size float64) {
	x, g := s.scratch.x, s.scratch.gradient
	s.prepared.hessianTimes(g, x, s.f, s.scratch.own)
	sums := kernel.Moments(x, g, s.f, s.prepared.roots)
	twice, linear, reach := sums[0]+sums[1], sums[2], sums[3]
	c.objective, c.noise = s.constant+twice/2, 4*tolerance.Epsilon*(linear+math.Abs(s.constant))
	size = linear + reach*reach/2
	if 2*tolerance.Epsilon*size <= s.accuracy(c)/2 {
		return c, size
	}
	// The terms cancel too far for plain sums.
	twice, size = 0, linear
	for j, xj := range x[:s.qp.N] {
		if s.prepared.roots[j] > 0 {
			g[j] = kernel.CompensatedDot(s.qp.H[j*s.prepared.padded:][:s.prepared.padded], x, s.f[j])
		}
		twice, size = twice+xj*(g[j]+s.f[j]), size+math.Abs(xj*g[j])
	}
	c.objective = s.constant + twice/2
	return c, size
}

// proximalGradient returns scratch.gradient with the proximal term's gradient added.
func (s *Solver) proximalGradient() []float64 {
	if !s.prepared.Flat() {
		return s.scratch.gradient
	}
	g := s.scratch.shifted
	copy(g, s.scratch.gradient)
	for _, j := range s.prepared.flat {
		g[j] += s.prepared.proximal[j] * (s.scratch.x[j] - s.centre[j])
	}
	return g
}

// fallByCurvature returns how far the Lagrangian can fall from scratch.x along the curved variables, or an
// overestimate below negligible. A flat variable that is tied to curved ones has a slope of its own only at
// the proximal problem's exact minimiser, so its entries of x and the gradient are moved there.
func (s *Solver) fallByCurvature(negligible float64) (fall float64) {
	x, residual, tied := s.scratch.x, s.proximalGradient(), false
	for _, j := range s.prepared.flat {
		if s.prepared.roots[j] == 0 {
			residual[j] = 0
		} else {
			tied = true
		}
	}
	reach := kernel.Moments(residual, residual, residual, s.prepared.norm)[3]
	fall = reach * reach / 2
	if fall <= negligible && !tied {
		return fall
	}
	scaled := s.scratch.own
	kernel.DotRows(scaled, s.prepared.mt, s.prepared.stride, residual)
	fall = 0
	for _, t := range scaled {
		fall += t * t / 2
	}
	if !tied {
		return fall
	}
	step := residual
	clear(step)
	kernel.SubtractRows(step, s.prepared.mt, s.prepared.stride, scaled, 1, s.qp.N, 1)
	for _, j := range s.prepared.flat {
		if s.prepared.roots[j] > 0 {
			offset := x[j] - s.centre[j]
			fall += s.prepared.proximal[j] * step[j] * (offset + step[j]/2)
			s.scratch.gradient[j] = -s.prepared.proximal[j] * (offset + step[j])
			x[j] += step[j]
		}
	}
	return fall
}

// fallInBox returns how far g'(y-x) can fall as the flat variables range over their box.
func (s *Solver) fallInBox(x, g []float64, multipliers *[]engine.Multiplier) (fall float64) {
	own := s.scratch.own
	clear(own)
	kept := (*multipliers)[:0]
	for _, m := range *multipliers {
		if m.Index >= s.qp.N || s.prepared.proximal[m.Index] == 0 {
			kept = append(kept, m)
			continue
		}
		own[m.Index] += m.Value
		fall += m.Value * (x[m.Index] - m.Side(s.Lower, s.Upper))
	}
	rows, measured := kept, false
	const farEnough = 1e3 // only past this distance is it worth asking whether a slope is rounding error
	for _, j := range s.prepared.flat {
		slope := g[j] - own[j]
		if slope == 0 {
			continue
		}
		distance := s.boxSide(j, -slope) - x[j]
		if math.Abs(distance) > farEnough {
			if !measured {
				s.measureGradient(rows)
				measured = true
			}
			if s.slopeIsNoise(j, slope, distance) {
				fall += math.Abs(slope * x[j])
				continue
			}
		}
		// Outside its box a variable gains on its way back, which can cancel a huge Lagrangian. A linear variable's
		// slope is exact enough for that to count, less its rounding. A tied one's came through R⁻¹, and is not.
		loss := -slope * distance
		if s.prepared.roots[j] > 0 {
			loss = max(loss, 0)
		}
		fall += loss + 8*tolerance.Epsilon*(math.Abs(g[j])+math.Abs(own[j]))*math.Abs(distance)
		kept = append(kept, engine.Multiplier{Index: j, Value: -slope})
	}
	*multipliers = kept
	return fall
}

// boxSide returns the tighter of variable j's bound and box, on the side where a multiplier of that sign acts.
func (s *Solver) boxSide(j int, sign float64) float64 {
	if sign > 0 {
		return min(s.Upper[j], s.BoxUpper[j])
	}
	return max(s.Lower[j], s.BoxLower[j])
}

// measureGradient sets scratch.magnitude to the size of the linear and row terms in each entry of the gradient.
func (s *Solver) measureGradient(multipliers []engine.Multiplier) {
	if s.leastSlope == 0 {
		s.leastSlope = qp.LeastSlope(s.f)
	}
	for j, fj := range s.f {
		s.scratch.magnitude[j] = math.Abs(fj) + s.leastSlope
	}
	for _, m := range multipliers {
		if m.Index >= s.qp.N {
			index, row := s.qp.A.Row(m.Index - s.qp.N)
			for k, j := range index {
				s.scratch.magnitude[j] += math.Abs(m.Value * row[k])
			}
		}
	}
}

func (s *Solver) slopeIsNoise(j int, slope, distance float64) bool {
	allowed := s.scratch.magnitude[j] * tolerance.SumNoise
	if math.IsInf(distance, 0) {
		allowed = s.scratch.magnitude[j] * tolerance.Slope
	}
	if math.Abs(slope) > allowed && s.qp.H[j*s.prepared.padded+j] != 0 {
		terms := 0.0
		for i, h := range s.qp.H[j*s.prepared.padded:][:s.qp.N] {
			terms += math.Abs(h * s.scratch.x[i])
		}
		// The cap keeps an iterate that has run far along a ray from excusing the slope that took it there.
		allowed += min(tolerance.SumNoise*terms, 100*tolerance.Slope*s.scratch.magnitude[j])
	}
	return math.Abs(slope) <= allowed
}
