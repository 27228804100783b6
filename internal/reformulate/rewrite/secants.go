package rewrite

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/model"
)

// secantsEachWay is how many unit steps get their secant on each side of the one that the relaxed solution is on.
const secantsEachWay = 1

// addSecants replaces each square of an integer that is in no other product by the secants between neighbouring
// whole numbers, which are its convex hull. Far from the relaxed solution the square stays as it is.
//
// The integer is the sum of a whole number, a piece for each step and a tail each way. The slopes rise from piece
// to piece, so the cheapest way to reach a whole number fills them in order, and costs just its square.
func (w *rewriter) addSecants() (found int) {
	m := w.Model
	replaced := make([]bool, len(m.Variables))
	for j := range min(len(w.around), len(replaced)) {
		v := &m.Variables[j]
		if v.Kind != model.Integer || !(w.square[j] > 0) || w.coupled[j] || !(w.upper[j]-w.lower[j] > 1) || !(math.Abs(w.around[j]) < far) {
			continue
		}
		replaced[j] = true
		found++
	}
	if found == 0 {
		return 0
	}
	m.Quadratic = slices.DeleteFunc(slices.Clone(m.Quadratic), func(p model.Product) bool { return replaced[p.I] })
	for j, is := range replaced {
		if is {
			w.addPieces(model.Var(j))
		}
	}
	return found
}

func (w *rewriter) addPieces(j model.Var) {
	m, square, step := w.Model, w.sense()*w.square[j], math.Floor(w.around[j])
	lower, upper := propagate.Rounded(&m.Variables[j])
	step = max(min(step, upper-1), lower)
	from, to := max(step-secantsEachWay, lower), min(step+1+secantsEachWay, upper)
	terms := []model.Term{j.Times(1)}
	// add adds the part of the integer that lies beyond start, in the given direction.
	add := func(start, direction, length, slope float64) model.Var {
		piece := m.AddVariable(model.Variable{Upper: length, Cost: square * slope})
		terms = append(terms, piece.Times(-direction))
		w.added = append(w.added, func(x []float64) float64 { return min(max(direction*(x[j]-start), 0), length) })
		return piece
	}
	for k := from; k < to; k++ {
		add(k, 1, 1, 2*k+1)
	}
	if to < upper {
		tail := add(to, 1, upper-to, 2*to)
		m.AddProduct(square, tail, tail)
	}
	if from > lower {
		tail := add(from, -1, from-lower, -2*from)
		m.AddProduct(square, tail, tail)
	}
	m.AddRow("", from, from, terms...)
	w.addConstant(square * from * from)
	reach := w.reach(j)
	if reach >= far {
		reach = assumedReach * (1 + math.Abs(step))
		w.assumed = append(w.assumed, j.Times(reach))
	}
	w.doubt += blur(w.square[j] * (3 + math.Abs(step)) * (reach + 3 + math.Abs(step)))
}
