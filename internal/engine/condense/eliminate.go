// Package condense eliminates equalities, so that a horizon in sparse form becomes its small, dense twin.
//
// Elimination rounds the data, so nothing is ever concluded from the condensed problem. The [Engine] here maps
// each proposal back, multipliers of the equalities included, and the proof checks it on the rows as they were stated.
package condense

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

const (
	// cancelled is the share of its terms below which a sum counts as zero. Its terms carry the errors of earlier sums.
	cancelled = 1e-12
	// soundPivot is the share of its terms that a pivot must keep. With less, too few of its digits are right.
	soundPivot = 1e-5
	// stablePivot is the least size of a pivot beside the largest term of its row.
	stablePivot = 1e-9
	// A pivot is the largest entry of its row after these weights. A variable that no earlier equality
	// holds causes no fill, a flat one keeps H's zero rows exact, and an integer is best left in the QP.
	freshWeight, flatWeight, integerWeight = 30, 3, 1e-4
	// looseWeight is for a flat variable that has no bounds near. If it were kept, the errors of the whole
	// elimination would end up in its slope, which nothing in the proof could hold.
	looseWeight = 300
)

// pivot is an equality solved for one of its variables.
type pivot struct {
	constraint, variable int
	value                float64
}

// factor is the LU factorisation of the equalities.
type factor struct {
	pivots []pivot
	lower  sparse.Matrix // the multiples of earlier pivot rows that were subtracted from each
	upper  sparse.Matrix // each pivot row after that, without its pivot
	// doubtful says that an equality was passed over because it nearly, but not quite, depends on the others.
	doubtful bool
}

// accumulator is a sparse sum that keeps the size of each entry's terms, so as to know noise from data.
type accumulator struct {
	value, size []float64
	first, end  int // the entries in use lie within these
}

// add needs the indices in rising order.
func (a *accumulator) add(index []int32, value []float64, scale float64) {
	if len(index) == 0 {
		return
	}
	for k, j := range index {
		v := scale * value[k]
		a.value[j] += v
		a.size[j] += math.Abs(v)
	}
	a.first, a.end = min(a.first, int(index[0])), max(a.end, int(index[len(index)-1])+1)
}

func (a *accumulator) significant(j int) bool { return math.Abs(a.value[j]) > cancelled*a.size[j] }

// drain moves the sum into the unfinished row of m.
func (a *accumulator) drain(m *sparse.Matrix, memory *arena.Arena) {
	m.Reserve(memory, max(a.end-a.first, 0))
	index, value := m.Index, m.Value
	for j := a.first; j < a.end; j++ {
		if a.size[j] != 0 {
			if a.significant(j) {
				index, value = append(index, int32(j)), append(value, a.value[j])
			}
			a.value[j], a.size[j] = 0, 0
		}
	}
	m.Index, m.Value, a.first, a.end = index, value, len(a.value), 0
}

// factorise solves each independent equality for one variable. It returns false if stopped.
func (f *factor) factorise(p *engine.Problem, kinds []engine.Kind, setup *engine.Setup) bool {
	floats := arena.Make[float64](setup.Arena, 3*p.N)
	sum := accumulator{value: arena.Cut(&floats, p.N), size: arena.Cut(&floats, p.N), first: p.N}
	weights := pivotWeights(floats, p, kinds)
	f.reserve(p, kinds, setup.Arena)
	poller := setup.Poller()
	for constraint, kind := range kinds {
		if kind != engine.Equality {
			continue
		}
		if poller.StopsAfter(p.N + len(f.upper.Index)) {
			return false
		}
		f.reduce(p, constraint, &sum)
		best := choosePivot(&sum, weights)
		if best.variable >= 0 {
			best.constraint, sum.value[best.variable] = constraint, 0
		}
		sum.drain(&f.upper, setup.Arena)
		rest, _ := f.upper.Unfinished()
		if best.variable < 0 {
			f.doubtful = f.doubtful || len(rest) > 0
			f.upper.DropUnfinished()
			f.lower.DropUnfinished()
			continue
		}
		for _, j := range rest {
			weights[j] = -math.Abs(weights[j])
		}
		f.upper.EndRow()
		f.lower.EndRow()
		f.pivots = append(f.pivots, best)
	}
	return true
}

// reserve makes room for the equalities, and some fill.
func (f *factor) reserve(p *engine.Problem, kinds []engine.Kind, memory *arena.Arena) {
	count, entries := countEqualities(p, kinds)
	f.pivots = arena.Dirty[pivot](memory, count)[:0]
	f.lower, f.upper = sparse.WithCapacity(memory, count, entries), sparse.WithCapacity(memory, count, 6*entries)
}

func countEqualities(p *engine.Problem, kinds []engine.Kind) (count, entries int) {
	for constraint, kind := range kinds {
		if kind == engine.Equality {
			count, entries = count+1, entries+len(p.Coefficients(constraint))+1
		}
	}
	return count, entries
}

// pivotWeights fills in each variable's weight. The sign turns negative once it is in an equality.
func pivotWeights(weights []float64, p *engine.Problem, kinds []engine.Kind) []float64 {
	for j := range weights {
		switch {
		case kinds[j] == engine.Integer:
			weights[j] = integerWeight
		case p.Diagonal(j) != 0:
			weights[j] = 1
		case kinds[j] == engine.Free || kinds[j] == engine.WideInteger:
			weights[j] = looseWeight
		default:
			weights[j] = flatWeight
		}
	}
	return weights
}

// reduce leaves in sum the constraint without the variables eliminated so far.
func (f *factor) reduce(p *engine.Problem, constraint int, sum *accumulator) {
	if constraint < p.N {
		sum.add([]int32{int32(constraint)}, []float64{1}, 1)
	} else {
		index, value := p.A.Row(constraint - p.N)
		sum.add(index, value, 1)
	}
	for k, earlier := range f.pivots {
		if sum.value[earlier.variable] == 0 {
			continue
		}
		if sum.significant(earlier.variable) {
			multiple := sum.value[earlier.variable] / earlier.value
			f.lower.Add(k, multiple)
			index, value := f.upper.Row(k)
			sum.add(index, value, -multiple)
		}
		sum.value[earlier.variable] = 0
	}
}

// choosePivot refuses entries that have lost most of their digits.
func choosePivot(sum *accumulator, weights []float64) pivot {
	best, bestScore, largest := pivot{variable: -1}, 0.0, 0.0
	for j := sum.first; j < sum.end; j++ {
		size := math.Abs(sum.value[j])
		if sum.size[j] > largest {
			largest = sum.size[j]
		}
		if size <= soundPivot*sum.size[j] {
			continue
		}
		score := size * math.Abs(weights[j])
		if weights[j] > 0 {
			score *= freshWeight
		}
		if score > bestScore {
			best, bestScore = pivot{variable: j, value: sum.value[j]}, score
		}
	}
	if math.Abs(best.value) < stablePivot*largest {
		best.variable = -1
	}
	return best
}

// forward writes into rhs the equalities' sides, of which there is one for each pivot, after the row operations.
func (f *factor) forward(rhs, sides []float64) {
	if len(f.lower.Index) == 0 {
		copy(rhs, sides)
		return
	}
	for k, side := range sides {
		rhs[k] = side - f.lower.Dot(k, rhs)
	}
}

// backward sets the eliminated entries of x so that the equalities hold, given the others. A nil rhs is zero.
func (f *factor) backward(x, rhs []float64) {
	for k := len(f.pivots) - 1; k >= 0; k-- {
		value := -f.upper.Dot(k, x)
		if rhs != nil {
			value += rhs[k]
		}
		x[f.pivots[k].variable] = value / f.pivots[k].value
	}
}

// balance appends the multipliers of the equalities that cancel a gradient on the eliminated variables.
// It overwrites the gradient, and scratch, which has an entry for each pivot.
func (f *factor) balance(dst []engine.Multiplier, gradient, scratch []float64) []engine.Multiplier {
	for k, p := range f.pivots {
		scratch[k] = -gradient[p.variable] / p.value
		if scratch[k] != 0 {
			f.upper.AddScaled(gradient, k, scratch[k])
		}
	}
	for k := len(f.pivots) - 1; k >= 0; k-- {
		if multiplier := scratch[k]; multiplier != 0 {
			f.lower.AddScaled(scratch, k, -multiplier)
			dst = append(dst, engine.Multiplier{Index: f.pivots[k].constraint, Value: multiplier})
		}
	}
	return dst
}
