package precise

import (
	"math"
	"slices"
)

// rayTolerance is the share of its terms below which a product with a direction counts as zero.
const rayTolerance = 1e-14

// descentRay returns a direction in which the objective falls for ever, if the step between two
// proximal iterates is one. Parts of the step are still settling, so it also tries without the small entries.
func (r *run) descentRay(step []number) []float64 {
	largest := 0.0
	for _, d := range step {
		largest = max(largest, math.Abs(d.hi))
	}
	direction := slices.Clone(step)
	for _, share := range [...]float64{0, 1e-24, 1e-16, 1e-9} {
		for j, d := range direction {
			if math.Abs(d.hi) <= share*largest {
				direction[j] = number{}
			}
		}
		if r.descends(direction) && math.IsInf(r.room(direction, true), 1) && r.isFlat(direction) {
			ray := make([]float64, r.N)
			for j, d := range direction {
				ray[j] = d.hi / largest
			}
			return ray
		}
	}
	return nil
}

func (r *run) descends(direction []number) bool {
	magnitude := 0.0
	for j, d := range direction {
		magnitude += math.Abs(d.hi * r.F[j])
	}
	return dot(widen(r.F), direction).hi < -100*rayTolerance*magnitude
}

func (r *run) isFlat(direction []number) bool {
	reach := 0.0
	for j, d := range direction {
		reach += math.Abs(d.hi) * r.roots[j]
	}
	return r.curvature(direction).hi <= flatCurvature*reach*reach
}

// room returns the multiple of direction at which the iterate would leave the feasible set.
func (r *run) room(direction []number, withMembers bool) float64 {
	length := math.Inf(1)
	for j, unpriced := range r.unpriced {
		d, magnitude := r.value(j, direction)
		if (unpriced && !withMembers) || math.Abs(d.hi) <= rayTolerance*magnitude {
			continue
		}
		value, _ := r.value(j, r.x)
		side := r.Lower[j]
		if d.hi > 0 {
			side = r.Upper[j]
		}
		length = min(length, (side-value.hi)/d.hi)
	}
	return max(length, 0)
}

// lineSearch returns the multiple of the last step that minimises the objective, or zero if none does.
func (r *run) lineSearch(step []number) float64 {
	descent := 0.0
	for j, weight := range r.proximal {
		descent += weight * step[j].hi * r.x[j].minus(r.centre[j]).hi
	}
	length := r.room(step, false)
	if !r.isFlat(step) {
		length = min(length, descent/r.curvature(step).hi)
	}
	if !(descent > 0) || math.IsInf(length, 1) {
		return 0
	}
	return length
}
