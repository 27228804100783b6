// Package precise is the last resort for a QP whose answers have failed their checks: a primal active-set method
// in about 31 digits. It is written for clarity, not speed.
//
// It has none of the weaknesses of the fast engines. It forms no MM', which squares the condition of the rows.
// It needs no proximal term, since a flat direction simply runs to the next bound. It eliminates nothing in
// ordinary precision, and needs H to be semidefinite only where the equalities hold.
package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/wide"
)

// running is the status of a solve that goes on.
const running engine.Status = 0

// run is one solve.
type run struct {
	problem *engine.Problem
	data    *engine.Data
	stop    engine.Stopper

	basis basis
	x     vector
	// lower and upper are the bounds, moved out a little. The method keeps to these.
	lower, upper vector
	gradient     slope // of the objective, or of the violations until there are none
	bent         slope // scratch
	violated     []engine.Multiplier
	ray          vector
	iterations   int64
}

// Solve solves a problem from the given working set, which may be empty or wrong. It also returns its iterations.
// Of the request it heeds Constant and Stop.
func Solve(p *engine.Problem, data *engine.Data, start []engine.Multiplier, request *engine.Request) (engine.Result, int64) {
	r := &run{
		problem: p, data: data, stop: request.Stop, basis: newBasis(p), x: make(vector, p.N),
		gradient: newSlope(p.N), bent: newSlope(p.N),
	}
	r.begin(start)
	status := r.findPoint()
	first := slices.Clone(r.x)
	if status == running {
		status = r.minimise()
	}
	if status == engine.Optimal && r.settleOnBounds() {
		status = r.minimise()
	}
	if status == engine.Unbounded {
		r.x = first // which is not yet far out along the ray
	}
	return r.result(status, request.Constant), r.iterations
}

// tick counts an iteration, and returns the status if there may be no more.
func (r *run) tick() engine.Status {
	r.iterations++
	switch {
	case r.stop != nil && r.stop.Stopped():
		return engine.Interrupted
	case r.iterations > int64(leastIterations+iterationsPerConstraint*r.problem.Constraints()):
		return engine.IterationLimit
	default:
		return running
	}
}

// setGradient makes the gradient the objective's.
func (r *run) setGradient() {
	r.gradient.setProduct(r.problem, r.x)
	for j, f := range r.data.F[:r.problem.N] {
		r.gradient.add(j, wide.Of(f))
	}
}

// slopeOf returns the gradient's slope along a direction, or zero if that is rounding error, and the size of its terms.
func (r *run) slopeOf(d *direction) (slope wide.Number, size float64) {
	slope, size = d.along.dot(r.gradient.value, r.gradient.size)
	if math.Abs(slope.Hi) <= sumNoise*size {
		return wide.Number{}, size
	}
	return slope, size
}

// steepest returns the held direction that may be taken, one way or the other, with the fastest fall. It is nil if none falls.
func (r *run) steepest() (best *direction) {
	fastest := 0.0
	for _, size := range r.gradient.size {
		fastest = max(fastest, cancelled*size)
	}
	for k := range r.basis.directions {
		d := &r.basis.directions[k]
		if d.grip == free || d.grip == fixed || d.idle {
			continue
		}
		slope, _ := r.slopeOf(d)
		if (d.grip == atLower && slope.Hi > 0) || (d.grip == atUpper && slope.Hi < 0) {
			continue
		}
		if fall := math.Abs(slope.Hi) / d.along.largest(); fall > fastest {
			best, fastest = d, fall
		}
	}
	return best
}

func (r *run) result(status engine.Status, constant float64) engine.Result {
	result := engine.Result{Status: status, Tails: &engine.Tails{}, Estimate: math.Inf(1)}
	for constraint := range r.problem.Constraints() {
		value, _ := rowTimes(r.problem, constraint, r.x)
		result.Values = append(result.Values, value.Hi)
	}
	for _, x := range r.x {
		result.Tails.X = append(result.Tails.X, x.Lo)
	}
	for _, entry := range r.ray {
		result.Direction = append(result.Direction, entry.Hi)
	}
	if status == engine.Infeasible {
		result.Multipliers, result.Tails.Multipliers = r.violated, make([]float64, len(r.violated))
	} else {
		r.setGradient()
		twice := wide.Of(2 * constant)
		for j, x := range r.x {
			twice = twice.Plus(x.Times(r.gradient.value[j].Plus(wide.Of(r.data.F[j]))))
		}
		result.Objective, result.Estimate = twice.Hi/2, twice.Hi/2
	}
	for k := range r.basis.directions {
		d := &r.basis.directions[k]
		slope, _ := r.slopeOf(d)
		if (d.grip == fixed && slope.Hi != 0) || (d.grip == atLower && slope.Hi > 0) || (d.grip == atUpper && slope.Hi < 0) {
			result.Multipliers = append(result.Multipliers, engine.Multiplier{Index: d.constraint, Value: -slope.Hi})
			result.Tails.Multipliers = append(result.Tails.Multipliers, -slope.Lo)
		}
	}
	return result
}
