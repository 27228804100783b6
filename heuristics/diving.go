package heuristics

import (
	"math"
)

// Diving fixes the fractional variable that is nearest to a whole number, solves again, and repeats.
// Once there is a best point, it first keeps every integer on which that point and the relaxation agree.
type Diving struct {
	fixed []float64
}

// Improve makes one dive, and turns back at most once a variable.
func (h *Diving) Improve(search Search) {
	m, relaxed, best := search.Model(), search.Relaxed(), search.Best()
	h.fixed = h.fixed[:0]
	for j, v := range relaxed {
		if best == nil || math.Abs(best[j]-v) > 0.1 {
			v = math.NaN()
		}
		h.fixed = append(h.fixed, v)
	}
	if best != nil {
		relaxed = search.Try(h.fixed).Relaxed
	}
	for relaxed != nil {
		nearest, distance := -1, 1.0
		for j, v := range relaxed {
			if d := fractionality(v); d > 0 && d < distance && m.Variables[j].Kind.Integral() && math.IsNaN(h.fixed[j]) {
				nearest, distance = j, d
			}
		}
		if nearest < 0 {
			return
		}
		value := relaxed[nearest]
		h.fixed[nearest] = math.Round(value)
		attempt := search.Try(h.fixed)
		if attempt.Relaxed == nil && !attempt.Improved {
			h.fixed[nearest] += math.Copysign(1, value-h.fixed[nearest])
			attempt = search.Try(h.fixed)
		}
		relaxed = attempt.Relaxed
	}
}
