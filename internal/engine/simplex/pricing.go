package simplex

import (
	"math/bits"

	"github.com/miqp/miqp/internal/linalg/lu"
)

const (
	// leastWeight keeps a weight that cancellation has spoilt from dominating the choice.
	leastWeight = 1e-4
	// The weights are updated exactly, for one more solve, if at most one variable in this many is curved.
	// Otherwise the steps that drop a constraint, which no update follows, would spoil them anyway.
	mostlyLinear = 16
	// mostPriced is about the number of suspects from which one is chosen, so that a cold solve is not quadratic.
	mostPriced = 400
)

// pricing holds the weights of dual steepest edge (Forrest and Goldfarb, 1992).
type pricing struct {
	// weight is, for each basic value, the squared length of the step in the rows' multipliers that driving it takes.
	weight []float64
	// first is the word of the suspects at which the next choice starts to look.
	first int
	// own is the exact weight of the present target.
	own float64
	// overlap holds the product of the target's step with each other value's, if exact is set.
	overlap lu.Solution
	exact   bool
}

// choose returns the constraint whose basic unknown of this kind is best driven to its bound, or -1 if none is outside.
func (e *Engine) choose(kind unknown) int {
	p, suspects := &e.point, e.point.suspects[kind]
	best, bestScore, visited, words := -1, 0.0, 0, 0
	for w := e.pricing.first; words < len(suspects) && (best < 0 || visited < mostPriced); w, words = w+1, words+1 {
		if w == len(suspects) {
			w = 0
		}
		for word := suspects[w]; word != 0; word &= word - 1 {
			k := w<<6 + bits.TrailingZeros64(word)
			q := &p.unknowns[valueOf(k)+kind]
			violation := q.violation()
			visited++
			if !(violation > q.tolerance) || p.basic(k)&1 != kind {
				suspects.remove(k)
				continue
			}
			weight := e.pricing.weight[k]
			if kind == dual {
				if weight = 1; violation <= e.run.dualTolerance {
					continue
				}
			}
			if score := violation * violation; score > bestScore*weight || best < 0 {
				best, bestScore = k, score/weight
			}
		}
	}
	if words < len(suspects) {
		e.pricing.first = (e.pricing.first + words) % len(suspects)
	}
	e.visits += int64(words + 4*visited)
	return best
}

// measureTarget takes the target's exact weight from the first column of a dual iteration, and prepares the update.
func (e *Engine) measureTarget(d *drive, curvature float64) {
	w, first, factor := &e.pricing, multiplierOf(e.n), &e.basis.factor
	w.exact, w.own = mostlyLinear*len(e.curved) <= e.n, 0
	if d.entering >= first {
		w.own = 1
		if w.exact {
			factor.Add(d.entering>>1, -1)
		}
	}
	for _, entry := range e.ratio.parts[dual] {
		if entry.Index >= first {
			w.own += entry.Value * entry.Value
			if w.exact {
				factor.Add(entry.Index>>1, entry.Value)
			}
		}
	}
	if w.exact {
		factor.Solve(&w.overlap)
	}
	w.own = max(w.own+curvature, leastWeight)
	w.weight[constraintOf(d.target)] = w.own
	e.visits += int64(2 * len(e.ratio.parts[dual]))
}

// updateWeights follows the exchange in which the target leaves the basis: exactly,
// or else by the Devex rule.
func (e *Engine) updateWeights(d *drive, pivot float64) {
	w, inverse, values := &e.pricing, 1/pivot, e.ratio.parts[primal]
	weights, own := w.weight, w.own
	if w.exact {
		overlap := e.scratch
		for _, entry := range w.overlap.Entries {
			overlap[entry.Index] = entry.Value
		}
		for _, entry := range values {
			weight, share := &weights[entry.Index>>1], entry.Value*inverse
			*weight += share * (share*own - 2*overlap[entry.Index])
			if !(*weight > leastWeight) {
				*weight = leastWeight
			}
		}
		for _, entry := range w.overlap.Entries {
			overlap[entry.Index] = 0
		}
		e.visits += int64(2 * len(w.overlap.Entries))
	} else {
		for _, entry := range values {
			weight, share := &weights[entry.Index>>1], entry.Value*inverse
			*weight = max(*weight, share*share*own)
		}
	}
	if !d.first() {
		weights[constraintOf(d.entering)] = max(own*inverse*inverse, leastWeight)
	}
	e.visits += int64(2 * len(values))
}
