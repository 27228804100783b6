package condense

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// mildGrowth is the growth up to which elimination would hardly choose other pivots than the fresh ones.
// Growth counts an entry and the size of its terms.
const mildGrowth = 2 * freshWeight

// takeTriangular takes the equalities for their own factor, if the best pivot of each is a variable that no earlier one holds.
// The dynamics of a horizon are like that. Elimination would fill their rows with all earlier inputs.
func (f *factor) takeTriangular(p *engine.Problem, kinds []engine.Kind, memory *arena.Arena) bool {
	count, entries := countEqualities(p, kinds)
	f.pivots = arena.Dirty[pivot](memory, count)[:0]
	weights := pivotWeights(arena.Dirty[float64](memory, p.N), p, kinds)
	for constraint, kind := range kinds {
		if kind != engine.Equality {
			continue
		}
		best := pivot{variable: constraint, value: 1}
		if constraint >= p.N {
			index, value := p.A.Row(constraint - p.N)
			best = freshPivot(index, value, weights)
		}
		if best.variable < 0 || !(weights[best.variable] > 0) {
			return false
		}
		best.constraint, weights[best.variable] = constraint, 0
		f.pivots = append(f.pivots, best)
	}
	// A loose variable that is left might have been reached through fill.
	if slices.Contains(weights, -looseWeight) {
		return false
	}
	slices.Reverse(f.pivots)
	f.lower, f.upper = sparse.Matrix{End: arena.Make[int32](memory, count)}, sparse.WithCapacity(memory, count, entries)
	for _, solved := range f.pivots {
		if solved.constraint >= p.N {
			index, value := p.A.Row(solved.constraint - p.N)
			for k, j := range index {
				if int(j) != solved.variable {
					f.upper.Add(int(j), value[k])
				}
			}
		}
		f.upper.EndRow()
	}
	return true
}

// freshPivot chooses as choosePivot does, where an eliminated variable has no weight. It marks the others as held.
func freshPivot(index []int32, value, weights []float64) pivot {
	best, bestScore, bestWeight, largest := pivot{variable: -1}, 0.0, 0.0, 0.0
	for k, j := range index {
		size, weight := math.Abs(value[k]), weights[j]
		if size > largest {
			largest = size
		}
		score := -size * weight
		if weight > 0 {
			score, weights[j] = size*weight*freshWeight, -weight
		}
		if score > bestScore {
			best, bestScore, bestWeight = pivot{variable: int(j), value: value[k]}, score, weight
		}
	}
	if best.variable < 0 || math.Abs(best.value) < stablePivot*largest {
		return pivot{variable: -1}
	}
	weights[best.variable] = bestWeight
	return best
}
