package condense

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/tolerance"
)

// largestGrowth is how far the equalities may amplify a variable, beyond what one row's coefficients do.
// The dense method squares it, and must still have digits left. An unstable plant over a long horizon passes it.
const largestGrowth = 3e4

// Reduction is a problem in the variables that its equalities leave free. Nothing writes to it once it is made.
type Reduction struct {
	// Problem is the condensed one. A constraint that the equalities decide is a row of zeros in it.
	Problem engine.Problem
	// Index gives for each constraint of the stated problem its number in the condensed one, or -1 if it needs none.
	Index []int32

	stated     *engine.Problem
	kinds      []engine.Kind // of the constraints that it was made with
	equalities factor
	inverse    *inverse // or nil
	source     []int32  // the inverse of Index
	pivotOf    []int32  // for each variable, the number of the pivot that eliminates it, or -1
	// z has a padded row for each pivot: its variable in terms of the kept ones. absolute holds the sizes of those entries.
	z, absolute []float64
	padded      int
}

// Reduce eliminates the equalities of p. Unless forced, it returns nil if there are none, or if their conditioning
// is too poor. Its only error is [engine.ErrStopped].
func Reduce(p *engine.Problem, kinds []engine.Kind, forced bool, setup *engine.Setup) (*Reduction, error) {
	r := arena.New[Reduction](setup.Arena)
	r.stated, r.kinds = p, kinds
	var sum combination
	mild := r.equalities.takeTriangular(p, kinds, setup.Arena)
	if mild {
		mild = r.express(&sum, setup) <= mildGrowth
	}
	if !mild {
		finished := r.equalities.factorise(p, kinds, setup)
		if !finished {
			return nil, engine.ErrStopped
		}
	}
	if !forced && (len(r.equalities.pivots) == 0 || r.equalities.doubtful) {
		return nil, nil
	}
	if !mild {
		growth := r.express(&sum, setup)
		if !forced && !(growth <= largestGrowth || growth/r.widestRatio() <= largestGrowth) {
			return nil, nil
		}
	}
	r.buildRows(&sum, setup)
	r.buildHessian(setup)
	if setup.Stopped() {
		return nil, engine.ErrStopped
	}
	return r, nil
}

// Equalities returns the constraints that were eliminated. Memory may be nil.
func (r *Reduction) Equalities(memory *arena.Arena) []int32 {
	constraints := arena.Dirty[int32](memory, len(r.equalities.pivots))
	for k, p := range r.equalities.pivots {
		constraints[k] = int32(p.constraint)
	}
	return constraints
}

// Source returns the constraint of the stated problem behind one of the condensed problem.
func (r *Reduction) Source(index int) int { return int(r.source[index]) }

func (r *Reduction) number(memory *arena.Arena) {
	n, constraints := r.stated.N, r.stated.Constraints()
	ints := arena.Make[int32](memory, n+2*constraints)
	r.pivotOf, r.Index, r.source = arena.Fill(arena.Cut(&ints, n), -1), arena.Cut(&ints, constraints), ints[:0]
	for k, p := range r.equalities.pivots {
		r.pivotOf[p.variable], r.Index[p.constraint] = int32(k), -1
	}
	place := func(constraint int) {
		r.Index[constraint], r.source = int32(len(r.source)), append(r.source, int32(constraint))
	}
	for j, k := range r.pivotOf {
		if k < 0 {
			place(j)
		}
	}
	r.Problem.N, r.padded = len(r.source), kernel.Pad(len(r.source))
	for constraint, kind := range r.kinds {
		switch {
		case r.Index[constraint] < 0 || (constraint < n && r.pivotOf[constraint] < 0):
		case kind == engine.Free:
			r.Index[constraint] = -1
		default:
			place(constraint)
		}
	}
}

// combination is a row over the kept variables, with the size of each entry's terms.
type combination struct {
	value, size []float64
	// The eliminated variables among its terms, as rows of z and of absolute with their coefficients.
	rows, absoluteRows   []*float64
	coefs, absoluteCoefs []float64
}

func (r *Reduction) newCombination(memory *arena.Arena) combination {
	count := len(r.equalities.pivots)
	floats, rows := arena.Make[float64](memory, 2*(r.padded+count)), arena.Objects[*float64](memory, 2*count)
	return combination{
		value: arena.Cut(&floats, r.padded), size: arena.Cut(&floats, r.padded),
		coefs: arena.Cut(&floats, count), absoluteCoefs: floats, rows: arena.Cut(&rows, count), absoluteRows: rows,
	}
}

// combine sets sum to a multiple of a sparse row, in terms of the kept variables. What has cancelled is exactly zero.
func (r *Reduction) combine(sum *combination, index []int32, value []float64, scale float64) {
	clear(sum.value)
	clear(sum.size)
	count := 0
	for at, j := range index {
		coef := scale * value[at]
		if k := int(r.pivotOf[j]); k < 0 {
			sum.value[r.Index[j]] = coef
		} else if r.padded > 0 {
			sum.rows[count], sum.absoluteRows[count] = &r.z[k*r.padded], &r.absolute[k*r.padded]
			sum.coefs[count], sum.absoluteCoefs[count] = -coef, -math.Abs(coef)
			count++
		}
	}
	if count == 0 {
		return
	}
	kernel.SubtractGathered(sum.value, sum.value, sum.rows[:count], sum.coefs)
	kernel.SubtractGathered(sum.size, sum.size, sum.absoluteRows[:count], sum.absoluteCoefs)
	size := sum.size[:len(sum.value)]
	for j, v := range sum.value {
		if math.Abs(v) <= cancelled*size[j] {
			sum.value[j] = 0
		}
	}
}

// express numbers the kept variables, writes each eliminated one in terms of them by back substitution,
// and returns the growth. It makes sum.
func (r *Reduction) express(sum *combination, setup *engine.Setup) (growth float64) {
	r.number(setup.Arena)
	*sum = r.newCombination(setup.Arena)
	f := &r.equalities
	floats := arena.Dirty[float64](setup.Arena, 2*len(f.pivots)*r.padded)
	r.z, r.absolute = arena.Cut(&floats, len(floats)/2), floats
	largest, poller := 0.0, setup.Poller()
	for k := len(f.pivots) - 1; k >= 0; k-- {
		index, value := f.upper.Row(k)
		if poller.StopsAfter((len(index) + 4) * r.padded) {
			return 0 // The caller asks again before it uses the reduction.
		}
		r.combine(sum, index, value, -1/f.pivots[k].value)
		copy(r.z[k*r.padded:], sum.value)
		absolute := r.absolute[k*r.padded:][:len(sum.value)]
		for j, v := range sum.value {
			absolute[j] = math.Abs(v)
			// Terms that have cancelled count too, since their rounding has not.
			if size := absolute[j] + sum.size[j]; !(size <= largest) {
				largest = size
			}
		}
	}
	return largest
}

// widestRatio returns the largest ratio between a stated coefficient and the pivot of its row.
// That much growth is only a change of units.
func (r *Reduction) widestRatio() float64 {
	widest := 1.0
	for _, p := range r.equalities.pivots {
		if p.constraint < r.stated.N {
			continue
		}
		index, value := r.stated.A.Row(p.constraint - r.stated.N)
		var own, largest float64
		for at, j := range index {
			largest = max(largest, math.Abs(value[at]))
			if int(j) == p.variable {
				own = math.Abs(value[at])
			}
		}
		if own > 0 {
			widest = max(widest, largest/own)
		}
	}
	return widest
}

func (r *Reduction) buildRows(sum *combination, setup *engine.Setup) {
	rows, n := r.source[r.Problem.N:], r.stated.N
	a := sparse.WithCapacity(setup.Arena, len(rows), len(rows)*min(r.Problem.N/2+1, 64))
	poller := setup.Poller()
	for _, constraint := range rows {
		if poller.StopsAfter((len(r.stated.Coefficients(int(constraint))) + 4) * r.padded) {
			return
		}
		row := sum.value
		if int(constraint) < n {
			row = r.z[int(r.pivotOf[constraint])*r.padded:]
		} else {
			index, value := r.stated.A.Row(int(constraint) - n)
			r.combine(sum, index, value, 1)
		}
		a.AddDense(setup.Arena, row[:r.Problem.N])
	}
	r.Problem.A = a
}

// buildHessian forms Z'HZ, where Z gives all variables in terms of the kept ones.
func (r *Reduction) buildHessian(setup *engine.Setup) {
	padded, count, n := r.padded, len(r.equalities.pivots), r.Problem.N
	floats := arena.Make[float64](setup.Arena, padded*(padded+count+1)+count)
	h, mixed, reach := arena.Cut(&floats, padded*padded), arena.Cut(&floats, count*padded), arena.Cut(&floats, padded)
	r.Problem.H.Dense = h
	if n == 0 {
		return
	}
	// First HZ, negated: its rows of kept variables go into h, and the others into mixed.
	roots, poller := floats, setup.Poller()
	for i, pivot := range r.pivotOf {
		var row []float64
		if pivot >= 0 {
			row = mixed[int(pivot)*padded:][:padded]
		} else {
			row = h[int(r.Index[i])*padded:][:padded]
		}
		largest, work := 0.0, padded
		r.stated.EachHessianEntry(i, func(j int, value float64) {
			largest = max(largest, math.Abs(value))
			if k := int(r.pivotOf[j]); k < 0 {
				row[r.Index[j]] -= value
			} else {
				coef := [1]float64{value}
				kernel.SubtractRows(row, r.z[k*padded:], 0, coef[:], 0, 1, 1)
				work += padded
			}
		})
		if poller.StopsAfter(work) {
			return
		}
		if pivot >= 0 {
			roots[pivot] = -math.Sqrt(largest)
		} else {
			reach[r.Index[i]] = math.Sqrt(largest)
		}
	}
	kernel.Scale(h, -1)
	for j := 0; j < n && !poller.StopsAfter((count+4)*j); j++ {
		if count > 0 {
			kernel.SubtractRows(h[j*padded:][:kernel.Pad(j+1)], mixed, padded, r.z[j:], padded, count, 1)
		}
		for i, v := range h[j*padded:][:j] {
			h[i*padded+j] = v
		}
	}
	kernel.SubtractRows(reach, r.absolute, padded, roots, 1, count, 1)
	flushNoise(h, reach, n)
}

// flushNoise zeroes the rows of h in which everything has cancelled, so that they are exactly flat.
// The terms of entry (i, j) are at most reach_i * reach_j.
func flushNoise(h, reach []float64, n int) {
	padded := len(reach)
	for i := range n {
		row, noise := h[i*padded:][:n], true
		for j := 0; j < n && noise; j++ {
			noise = math.Abs(row[j]) <= tolerance.SumNoise*reach[i]*reach[j]
		}
		for j := 0; j < n && noise; j++ {
			row[j], h[j*padded+i] = 0, 0
		}
	}
}
