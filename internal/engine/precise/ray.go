package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/qp"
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
	return r.curvature(direction).hi <= r.flatShare()*reach*reach
}

// room returns the multiple of direction at which the iterate would leave the feasible set.
func (r *run) room(direction []number, withMembers bool) float64 {
	length, still := math.Inf(1), 0.0
	if !withMembers {
		// A jump of the proximal point need not be feasible, so the parts of the step that are only settling do not stop it.
		for _, d := range direction {
			still = max(still, 1e-10*math.Abs(d.hi))
		}
	}
	for j, unpriced := range r.unpriced {
		d, magnitude := r.value(j, direction)
		if (unpriced && !withMembers) || math.Abs(d.hi) <= still+rayTolerance*magnitude {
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
	curvature := 0.0
	if !r.isFlat(step) {
		curvature = r.curvature(step).hi
	}
	for _, m := range r.members {
		if softness := r.SoftnessOf(m.index); softness > 0 {
			d, _ := r.value(m.index, step)
			curvature += d.hi * d.hi / softness
		}
	}
	length := min(r.room(step, false), descent/curvature)
	if !(descent > 0) || math.IsInf(length, 1) {
		return 0
	}
	return length
}

// refutes reports whether the ray of Lemma 5 proves infeasibility, and then leaves it in r.ray. Components of
// the wrong sign are left out, and on a second try so are the smallest, which rounded data put there.
func (r *run) refutes(e *entering, sign float64) bool {
	for _, noise := range [...]float64{0, 1e-24, 1e-13} {
		ray := []member{{index: e.index, lambda: exactly(sign)}}
		for i, m := range r.members {
			if v := e.combination[i].negated(); v.hi*m.sign >= 0 && math.Abs(v.hi)*m.norm > noise*e.length {
				ray = append(ray, member{index: m.index, lambda: v})
			}
		}
		if r.confirm(ray) {
			return true
		}
	}
	return false
}

// confirm checks that no point within the variables' bounds meets the ray's combination of the rows.
func (r *run) confirm(ray []member) bool {
	residual, magnitude := make([]number, r.N), make([]float64, r.N)
	var excess number
	var size float64
	r.ray = r.ray[:0]
	charge := func(index int, multiplier number) {
		m := qp.Multiplier{Index: index, Value: multiplier.hi}
		term := multiplier.scaled(m.Side(r.Lower, r.Upper))
		excess, size, r.ray = excess.minus(term), size+math.Abs(term.hi), append(r.ray, m)
	}
	for _, m := range ray {
		if m.index < r.N {
			continue
		}
		if r.SoftnessOf(m.index) > 0 {
			return false
		}
		charge(m.index, m.lambda)
		r.addRow(residual, m.index, m.lambda)
		index, row := r.A.Row(m.index - r.N)
		for k, j := range index {
			magnitude[j] += math.Abs(m.lambda.hi * row[k])
		}
	}
	for j, rest := range residual {
		side := qp.Multiplier{Index: j, Value: -rest.hi}.Side(r.Lower, r.Upper)
		if rest.hi != 0 && !(math.IsInf(side, 0) && math.Abs(rest.hi) <= rayTolerance*magnitude[j]) {
			charge(j, rest.negated())
		}
	}
	// Users' data are rounded too, so a contradiction within that or the rows' tolerances is no proof.
	margin := 0x1p-53 * size
	if r.Rounded {
		margin = eliminationNoise * size
	}
	for _, m := range r.ray {
		if m.Index >= r.N || r.Rounded {
			margin += math.Abs(m.Value) * r.Tolerance[m.Index] / 4
		}
	}
	return excess.hi > margin
}
