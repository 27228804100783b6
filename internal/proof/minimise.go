package proof

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// negligibleFall is the share of the Lagrangian below which one variable's loss is not worth a second look.
	negligibleFall = 1e-15
	// objectiveNoise is the share of the objective's own terms up to which a slope that nothing stops is charged
	// over the variable's size alone.
	// An optimum of zero could not be confirmed otherwise, since x itself is rounded.
	objectiveNoise = 1e-14
)

var infinity = math.Inf(1)

// minimise returns a lower bound on the Lagrangian plus constant over the box, and how much of its shortfall may be
// due to the rounding of this evaluation. By convexity L(x + d) >= L(x) + Σ slope_j d_j + c_j d_j²/2, and each
// term of that sum is minimised alone. It appends the multipliers that this gives the variables' bounds.
func (c *Checker) minimise(constant float64, withObjective bool) (bound, doubt float64) {
	at := &c.at
	value := wide.Number{Hi: at.value, Lo: at.valueTail}.Plus(wide.Of(constant))
	negligible := negligibleFall * math.Abs(value.Hi)
	var change, running float64
	n := c.statement.Problem.N
	slopes, terms, objectiveTerms, owns, compliances := at.slope[:n], at.terms[:n], at.objectiveTerms[:n], c.own[:n], c.compliance[:n]
	c.overstated, c.imbalance, c.unstopped = 0, 0, c.unstopped[:0]
	for j, slope := range slopes {
		spread, own, compliance := at.rounding*terms[j], owns[j], compliances[j]
		if at.given != nil {
			spread += at.given[j]
		}
		if c.bends != nil && withObjective {
			spread += at.astray * c.bends[j]
			change -= 2 * at.astray * at.astray * c.bends[j]
		}
		if slope == 0 && spread == 0 {
			continue
		}
		if !withObjective {
			compliance = infinity
		}
		left := math.Abs(slope + own)
		if left > c.imbalance {
			c.noteImbalance(left, terms[j]-objectiveTerms[j]+math.Abs(c.linear[j])+math.Abs(own)+1)
		}
		// Nearly always the proposal's own multiplier leaves a slope that the curvature makes nothing of.
		left += spread
		term := -left * left * compliance
		switch {
		case !(-term <= negligible):
			var lost float64
			term, lost = c.minimiseAlong(j, spread, compliance, withObjective)
			doubt += lost
			if term < -math.MaxFloat64 {
				c.unstopped = append(c.unstopped, int32(j))
			}
		case own != 0:
			m := engine.Multiplier{Index: j, Value: own}
			term -= own * c.distance(j, m.Side(c.data.Lower, c.data.Upper))
			c.multipliers = append(c.multipliers, m)
		}
		change += term
		running += math.Abs(change) + 4*math.Abs(term)
	}
	allowance := at.doubt + tolerance.Epsilon*running
	bound = value.Plus(wide.Of(change)).Down(allowance)
	if !(math.Abs(bound) <= math.MaxFloat64) {
		return math.Inf(-1), 0
	}
	return bound, doubt + 2*allowance
}

func (c *Checker) noteImbalance(left, size float64) {
	if left > c.imbalance*size {
		c.imbalance = left / size
	}
}

// distance returns side less the point's entry j.
func (c *Checker) distance(j int, side float64) float64 {
	if c.at.tails != nil {
		return side - c.at.x[j] - c.at.tails[j]
	}
	return side - c.at.x[j]
}

// minimiseAlong returns the least of s d + d²/4compliance, for any slope s within spread of the computed one
// and any step d that keeps variable j in its box. It also returns how much of that the spread accounts for.
func (c *Checker) minimiseAlong(j int, spread, compliance float64, withObjective bool) (least, lost float64) {
	slope := c.at.slope[j]
	lower, upper := boxOf(c.data, j)
	if 2*spread > c.overstated {
		c.overstated = 2 * spread
	}
	// The usual case is a state of a horizon with no weight and no limit, whose slope is rounding error either way.
	if compliance == infinity && lower == -infinity && upper == infinity {
		steepest := math.Abs(slope) + spread
		step := c.reach(j, steepest, withObjective)
		return -steepest * step, 2 * spread * step
	}
	from, to := c.distance(j, lower), c.distance(j, upper)
	// A side beyond the variable's reach holds nothing up, so it must get no multiplier.
	if from < -tolerance.Far && slope+spread > 0 {
		if limit := min(to, 0) - c.reach(j, slope+spread, withObjective); limit > from {
			from, lower = limit, math.Inf(-1)
		}
	}
	if to > tolerance.Far && slope-spread < 0 {
		if limit := max(from, 0) + c.reach(j, spread-slope, withObjective); limit < to {
			to, upper = limit, math.Inf(1)
		}
	}
	// The least is concave in s, so it is at one end of its range.
	low, lowStep := leastOf(slope-spread, compliance, from, to)
	least, step := leastOf(slope+spread, compliance, from, to)
	if !(low >= least) {
		least, step = low, lowStep
	}
	c.noteBounds(j, spread, compliance, lower, upper)
	return least, 2 * spread * math.Abs(step)
}

// leastOf minimises slope d + d²/4compliance between from and to, and returns the step d too.
func leastOf(slope, compliance, from, to float64) (least, step float64) {
	if slope != 0 {
		step = -2 * slope * compliance
	}
	if step < from {
		step = from
	} else if step > to {
		step = to
	}
	if math.IsInf(step, 0) {
		return math.Inf(-1), step
	}
	return step * (slope + step/(4*compliance)), step
}

// noteBounds lists the multipliers of variable j's own bounds: the rate at which its term could fall beyond each.
// If the slope's sign is in doubt, both sides hold the bound up, and each gets no more than that doubt.
func (c *Checker) noteBounds(j int, spread, compliance, lower, upper float64) {
	slope := c.at.slope[j]
	if lower == c.data.Lower[j] && lower >= -math.MaxFloat64 {
		if rate := slope + spread + c.distance(j, lower)/(2*compliance); rate > 0 {
			c.multipliers = append(c.multipliers, engine.Multiplier{Index: j, Value: -rate})
		}
	}
	if upper == c.data.Upper[j] && upper <= math.MaxFloat64 {
		if rate := slope - spread + c.distance(j, upper)/(2*compliance); rate < 0 {
			c.multipliers = append(c.multipliers, engine.Multiplier{Index: j, Value: -rate})
		}
	}
}

// reach returns how far variable j is taken to move, down a slope of the given size, when no bound is near.
// It is infinite unless the slope can be rounding error. This is the one assumption that a fact rests on.
func (c *Checker) reach(j int, slope float64, withObjective bool) float64 {
	at := &c.at
	size := math.Abs(at.x[j])
	if size < 1 {
		size = 1
	}
	switch noise := objectiveNoise * (at.objectiveTerms[j] + c.leastSlope); {
	case !withObjective && slope <= tolerance.Slope*at.terms[j]:
		return tolerance.RayHorizon * size
	case !withObjective || !(slope <= tolerance.Slope*(at.terms[j]+c.leastSlope)):
		return infinity
	case slope <= noise:
		return size
	default:
		return size * (1 + tolerance.Horizon*(1-noise/slope))
	}
}
