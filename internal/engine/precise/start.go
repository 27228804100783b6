package precise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/wide"
)

// begin starts from the point nearest to zero within the variables' bounds, and then holds the equalities
// and the given working set.
func (r *run) begin(start []engine.Multiplier) {
	lower, upper := r.data.Lower, r.data.Upper
	for j := range r.x {
		x, d := min(max(0, lower[j]), upper[j]), &r.basis.directions[j]
		r.x[j] = wide.Of(x)
		switch {
		case lower[j] == upper[j]:
			d.grip = fixed
		case x == lower[j]:
			d.grip = atLower
		case x == upper[j]:
			d.grip = atUpper
		}
	}
	kept := make([]bool, r.problem.N)
	for constraint := r.problem.N; constraint < r.problem.Constraints() && r.tick() == running; constraint++ {
		if engine.RoundedEquality(r.data, constraint) {
			r.put(constraint, fixed, dependent, kept)
		}
	}
	for _, m := range start {
		how := atLower
		if m.Value > 0 {
			how = atUpper
		}
		if !math.IsInf(m.Side(lower, upper), 0) && !engine.RoundedEquality(r.data, m.Index) && r.tick() == running {
			r.put(m.Index, how, soundStart, kept)
		}
	}
	r.widenBounds()
}

// put moves a constraint to its bound and holds it there, in place of one that is not yet to be kept.
// It does nothing unless some pivot keeps the given share of its terms.
func (r *run) put(constraint int, how grip, share float64, kept []bool) {
	best, bestScore := -1, 0.0
	for k := range r.basis.directions {
		d := &r.basis.directions[k]
		if kept[k] || d.grip == fixed {
			continue
		}
		rate, size := rowTimes(r.problem, constraint, d.along)
		if math.Abs(rate.Hi) <= share*size {
			continue
		}
		score := math.Abs(rate.Hi) / d.along.largest()
		if d.grip == loose {
			score *= looseWeight
		}
		if score > max(bestScore, strayNoise*r.rowSize(constraint)*looseWeight) {
			best, bestScore = k, score
		}
	}
	if best >= 0 {
		kept[best] = true
		r.basis.hold(&r.basis.directions[best], constraint, how)
		r.moveToBound(&r.basis.directions[best])
	}
}

// rowSize returns a constraint's largest coefficient.
func (r *run) rowSize(constraint int) float64 {
	if constraint < r.problem.N {
		return 1
	}
	_, row := r.problem.A.Row(constraint - r.problem.N)
	return floats.Norm(row, math.Inf(1))
}

// moveToBound puts the constraint that a direction holds exactly on its bound.
func (r *run) moveToBound(d *direction) {
	side := r.data.Lower[d.constraint]
	if d.grip == atUpper {
		side = r.data.Upper[d.constraint]
	}
	value, _ := rowTimes(r.problem, d.constraint, r.x)
	r.x.add(d.along, wide.Of(side).Minus(value))
}

func (r *run) widenBounds() {
	r.lower, r.upper = make(vector, r.problem.Constraints()), make(vector, r.problem.Constraints())
	for constraint := range r.lower {
		_, scatter := math.Modf(float64(constraint) * math.Phi)
		widened := func(bound, outwards float64) wide.Number {
			if math.IsInf(bound, 0) {
				return wide.Of(bound)
			}
			room := leastRoom * (1 + scatter) * (r.data.Tolerance[constraint] + dataNoise*math.Abs(bound))
			return wide.Of(bound).Plus(wide.Of(outwards * room))
		}
		r.lower[constraint], r.upper[constraint] = widened(r.data.Lower[constraint], -1), widened(r.data.Upper[constraint], 1)
	}
}

// violation returns how far a constraint is above its widened bounds, or if negative below them, and what it may be excused.
func (r *run) violation(constraint int) (excess, excusable float64) {
	value, size := rowTimes(r.problem, constraint, r.x)
	excusable = r.data.Slack[constraint] + dataNoise*size
	if upper := r.upper[constraint]; !math.IsInf(upper.Hi, 1) && value.Minus(upper).Hi > sumNoise*size {
		return value.Minus(upper).Hi, excusable
	}
	if lower := r.lower[constraint]; !math.IsInf(lower.Hi, -1) && value.Minus(lower).Hi < -sumNoise*size {
		return value.Minus(lower).Hi, excusable
	}
	return 0, excusable
}

// findPoint minimises the sum of the violations, until none is left that its slack cannot excuse.
// Otherwise the violated rows and the multipliers of the held ones are a ray that proves infeasibility.
func (r *run) findPoint() engine.Status {
	for {
		r.gradient.clear()
		r.violated = r.violated[:0]
		excused, slight := true, true
		for constraint, held := range r.basis.held {
			if excess, excusable := r.violation(constraint); !held && excess != 0 {
				m := engine.Multiplier{Index: constraint, Value: math.Copysign(1/r.data.Slack[constraint], excess)}
				r.gradient.addRow(r.problem, constraint, m.Value)
				r.violated, excused = append(r.violated, m), excused && math.Abs(excess) <= excusable
				slight = slight && math.Abs(excess) <= excusable-r.data.Slack[constraint]+r.data.Tolerance[constraint]/2
			}
		}
		d := r.steepest()
		switch {
		case slight || (d == nil && excused):
			r.excuseViolations()
			return running
		case d == nil:
			return engine.Infeasible
		}
		status := r.tick()
		if status != running {
			return status
		}
		slope, _ := r.slopeOf(d)
		way := -math.Copysign(1, slope.Hi)
		if stop := r.firstStop(d.along, way, d, math.Inf(1)); stop.constraint >= 0 {
			r.x.add(d.along, stop.length.Scaled(way))
			r.basis.hold(d, stop.constraint, stop.grip)
		} else {
			d.idle = true
		}
	}
}

// excuseViolations moves each violated bound just past the present point.
func (r *run) excuseViolations() {
	for _, m := range r.violated {
		value, _ := rowTimes(r.problem, m.Index, r.x)
		if m.Value > 0 {
			r.upper[m.Index] = value.Plus(wide.Of(leastRoom * r.data.Tolerance[m.Index]))
		} else {
			r.lower[m.Index] = value.Minus(wide.Of(leastRoom * r.data.Tolerance[m.Index]))
		}
	}
	for k := range r.basis.directions {
		r.basis.directions[k].idle = false
	}
}

// settleOnBounds moves the held constraints from their widened bounds to the true ones, if that breaks no other.
func (r *run) settleOnBounds() (moved bool) {
	before := slices.Clone(r.x)
	for k := range r.basis.directions {
		if d := &r.basis.directions[k]; d.grip != free && d.grip != loose {
			r.moveToBound(d)
		}
	}
	for constraint := range r.lower {
		if excess, _ := r.violation(constraint); excess != 0 {
			r.x = before
			return false
		}
	}
	return true
}
