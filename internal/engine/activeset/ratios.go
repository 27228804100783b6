package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// This file has the working set's tests of pivots and of ratios.

const (
	// singularPivot is the share of G_jj below which the pivot δ of (15) counts as zero.
	singularPivot = 1e-11
	// doubtfulPivot is the share of G_jj below which a pivot is tested against its own rounding error.
	doubtfulPivot = 1e-6
	// pivotNoise is that rounding error, as a share of the squared length of the combination behind the pivot.
	pivotNoise = 2e-15
	// nullNoise is the share of the entering row below which a component of a null vector is rounding error.
	nullNoise = 1e-9
)

func (w *workingSet) singular(j int, pivot float64) bool {
	return !(pivot > singularPivot*w.prepared.diagonal[j]) || w.size() == w.prepared.maxMembers
}

// lostInRounding reports whether the pivot that border has just returned is no more than its own rounding error.
func (w *workingSet) lostInRounding(j int, pivot float64) bool {
	if pivot > doubtfulPivot*w.prepared.diagonal[j] {
		return false
	}
	combination := w.candidate[:kernel.Pad(w.size())]
	copy(combination, w.row)
	w.factor.Backward(combination)
	length := w.prepared.norm[j] + w.length(combination)
	return pivot <= pivotNoise*length*length
}

// length returns the sum of the lengths of the members' rows of M, at the given weights.
func (w *workingSet) length(weights []float64) (sum float64) {
	for i, m := range w.members {
		sum += math.Abs(weights[i]) * w.prepared.norm[m.index]
	}
	return sum
}

// blocking returns the first multiplier to reach zero on the way to the candidate, or -1,
// with the share of the way that is free. It also returns |M_k'λ*|² of (18).
func (w *workingSet) blocking() (blocker int, step, twiceRise float64) {
	members := w.members
	lambda, candidate := w.lambda[:len(members)], w.candidate[:len(members)]
	blocker, step = -1, 2
	for i := range members {
		c := candidate[i]
		twiceRise += c * members[i].rhs
		if c*members[i].sign < 0 {
			if t := ratio(lambda[i], lambda[i]-c, members[i].sign); t < step {
				blocker, step = i, t
			}
		}
	}
	return blocker, step, twiceRise
}

// ratio is multiplier/fall, or zero if rounding has left the multiplier on the wrong side of zero.
func ratio(multiplier, fall, sign float64) float64 {
	if multiplier*sign <= 0 {
		return 0
	}
	return multiplier / fall
}

// blockingOnRay is the ratio test when the multiplier of j grows with the given sign,
// and the members' multipliers fall by that much times the combination in row.
func (w *workingSet) blockingOnRay(j int, sign float64) (blocker int, step float64) {
	blocker, step = -1, math.Inf(1)
	norm := w.prepared.norm
	for i, m := range w.members {
		fall := sign * w.row[i]
		if fall*m.sign*norm[m.index] > nullNoise*norm[j] {
			if t := ratio(w.lambda[i], fall, m.sign); t < step {
				blocker, step = i, t
			}
		}
	}
	return blocker, step
}

// room returns the lengths of that step in both directions, as in [engine.Lookahead].
func (w *workingSet) room(j int) [2]float64 {
	// The fastest relative falls, so that the loop has no branch on a ratio.
	var down, up float64
	norm := w.prepared.norm
	noise := nullNoise * norm[j]
	for i, m := range w.members {
		if fall := w.row[i] * m.sign; math.Abs(fall)*norm[m.index] > noise {
			rate := fall / (math.Abs(w.lambda[i]) + 1e-200)
			if rate > down {
				down = rate
			}
			if -rate > up {
				up = -rate
			}
		}
	}
	return [2]float64{1 / down, 1 / up}
}

// appendRay appends the ray of Lemma 5, which raises the multiplier of j with the given sign against the combination
// in row. It leaves out the parts that are rounding error.
func (w *workingSet) appendRay(dst []engine.Multiplier, j int, sign float64) []engine.Multiplier {
	norm := w.prepared.norm
	for i, m := range w.members {
		if v := -sign * w.row[i]; v*m.sign >= 0 && math.Abs(v)*norm[m.index] > nullNoise*norm[j] {
			dst = append(dst, engine.Multiplier{Index: m.index, Value: v})
		}
	}
	return append(dst, engine.Multiplier{Index: j, Value: sign})
}

// impliedExcess returns how far a constraint that is the combination in row lies above a bound, and the size of the terms.
// It follows from the members' bounds alone, free of the rounding of the iterate.
func (w *workingSet) impliedExcess(data *engine.Data, bound float64) (excess, size float64) {
	excess, size = -bound, math.Abs(bound)
	for i, m := range w.members {
		held, _ := side(data, m.index, m.sign)
		excess, size = excess+w.row[i]*held, size+math.Abs(w.row[i]*held)
	}
	return excess, size
}

// signsHold reports whether the multipliers have the right signs, as far as their rounding lets one tell.
func (w *workingSet) signsHold() bool {
	const noise = 1e-13
	allowed := noise * w.length(w.lambda)
	for i, m := range w.members {
		if -w.lambda[i]*m.sign*w.prepared.norm[m.index] > allowed {
			return false
		}
	}
	return true
}
