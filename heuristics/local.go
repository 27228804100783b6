package heuristics

import (
	"math"
)

// localMoves is how many variables one call of LocalSearch moves.
const localMoves = 12

// LocalSearch steps from the best point towards the relaxed one. It moves the integers on which they
// differ most, one at a time and then each with the next that moves the opposite way.
type LocalSearch struct {
	values []float64
	moves  []int
}

// Improve tries the neighbours, and goes on from any that is better.
func (h *LocalSearch) Improve(search Search) {
	best, relaxed := search.Best(), search.Relaxed()
	if best == nil {
		return
	}
	h.values = append(h.values[:0], best...)
	h.chooseMoves(search)
	step := func(j int) float64 { return math.Copysign(1, relaxed[j]-h.values[j]) }
	for k, j := range h.moves {
		first := step(j)
		h.values[j] += first
		if search.Try(h.values).Improved {
			continue
		}
		improved := false
		for _, partner := range h.moves[k+1:] {
			if second := step(partner); second != first {
				h.values[partner] += second
				improved = search.Try(h.values).Improved
				if !improved {
					h.values[partner] -= second
				}
				break
			}
		}
		if !improved {
			h.values[j] -= first
		}
	}
}

// chooseMoves lists the integers that differ most, in falling order.
func (h *LocalSearch) chooseMoves(search Search) {
	m, relaxed := search.Model(), search.Relaxed()
	difference := func(j int) float64 { return math.Abs(relaxed[j] - h.values[j]) }
	h.moves = h.moves[:0]
	for j := range relaxed {
		if !m.Variables[j].Kind.Integral() || difference(j) < 0.1 {
			continue
		}
		h.moves = append(h.moves, j)
		for k := len(h.moves) - 1; k > 0 && difference(j) > difference(h.moves[k-1]); k-- {
			h.moves[k], h.moves[k-1] = h.moves[k-1], j
		}
		h.moves = h.moves[:min(len(h.moves), localMoves)]
	}
}
