package activeset

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/ldl"
	"github.com/miqp/miqp/internal/tolerance"
)

// member is a constraint of the working set.
type member struct {
	index int
	sign  float64 // that of its multiplier: 1 at the upper bound, -1 at the lower, 0 for an equality
	rhs   float64 // its value at the origin less the bound, which is -d of (7)
}

// workingSet is W with its multipliers and the factor of G restricted to it.
type workingSet struct {
	prepared *Prepared
	members  []member
	columns  []*float64 // of G
	factor   ldl.Factor
	// The multipliers always have the right signs. All three vectors are zero past the last member.
	lambda, candidate, row []float64
	// weight is 1/|M_j|, or zero for a constraint that is not priced: a member, or one of the skipped.
	weight  []float64
	skipped []int // found violated only by rounding, or within their slack
	// stale says that the members' sides and right-hand sides are out of date.
	stale bool
}

func (w *workingSet) init(p *Prepared, memory *arena.Arena) {
	most := kernel.Pad(p.maxMembers + 1)
	floats := arena.Make[float64](memory, 3*most)
	w.lambda, w.candidate, w.row = arena.Cut(&floats, most), arena.Cut(&floats, most), floats
	w.members, w.columns = arena.Dirty[member](memory, most)[:0], arena.Objects[*float64](memory, most)[:0]
	w.factor.Arena, w.factor.Largest = memory, p.maxMembers
}

func (w *workingSet) size() int { return len(w.members) }

func (w *workingSet) contains(j int) bool {
	return w.weight[j] == 0 && slices.ContainsFunc(w.members, func(m member) bool { return m.index == j })
}

// release lets constraint j be priced. A row of zeros comes first, for nothing can mend it.
func (w *workingSet) release(j int) { w.weight[j] = w.prepared.inverseNorm[j] }

func (w *workingSet) skip(j int) {
	w.weight[j] = 0
	w.skipped = append(w.skipped, j)
}

func (w *workingSet) releaseSkipped() {
	for _, j := range w.skipped {
		w.release(j)
	}
	w.skipped = w.skipped[:0]
}

// dropMembers empties the working set but not its factor.
func (w *workingSet) dropMembers() {
	w.releaseSkipped()
	for _, m := range w.members {
		w.release(m.index)
	}
	clear(w.lambda[:w.size()])
	clear(w.candidate[:w.size()])
	w.members, w.columns = w.members[:0], w.columns[:0]
}

func (w *workingSet) reset() {
	w.dropMembers()
	w.factor.Reset()
}

// border leaves in row the row that constraint j would add to L, given its right-hand side. It returns the pivot,
// and the amount by which j would lie above its bound at the minimiser on the working set.
func (w *workingSet) border(j int, rhs float64) (pivot, excess float64) {
	row := w.row[:kernel.Pad(len(w.columns))]
	if len(row) > 0 {
		*(*[lanes]float64)(row[len(row)-lanes:]) = [lanes]float64{}
	}
	for i, column := range w.columns {
		row[i] = entry(column, j)
	}
	return w.factor.Border(row, w.prepared.diagonal[j], rhs)
}

// enlist appends a member whose row of the factor is already there.
func (w *workingSet) enlist(m member, multiplier float64, column *float64) {
	w.lambda[len(w.members)] = multiplier
	w.members, w.columns = append(w.members, m), append(w.columns, column)
	w.weight[m.index] = 0
}

func (w *workingSet) remove(r int) {
	w.release(w.members[r].index)
	w.releaseSkipped()
	last := len(w.members) - 1
	for i := r; i < last; i++ {
		w.members[i], w.lambda[i] = w.members[i+1], w.lambda[i+1]
	}
	copy(w.columns[r:], w.columns[r+1:])
	w.members, w.columns = w.members[:last], w.columns[:last]
	w.lambda[last], w.candidate[last] = 0, 0
	w.factor.Remove(r)
}

// side returns the bound of constraint j on which a multiplier of the given sign acts, and its member's sign.
func side(data *engine.Data, j int, sign float64) (bound, memberSign float64) {
	switch lower, upper := data.Lower[j], data.Upper[j]; {
	case lower == upper:
		return lower, 0
	case sign > 0:
		return upper, 1
	default:
		return lower, -1
	}
}

// refresh reads the members' bounds again, and drops those whose bound has gone. Origin has the constraints' values there.
func (w *workingSet) refresh(data *engine.Data, origin []float64) {
	// Each removal takes about the square of the size, and no stop can interrupt them. Past this work, a cold start is taken.
	const mostWork = 1 << 28
	for i, work := len(w.members)-1, 0; i >= 0; i-- {
		m := &w.members[i]
		if m.sign == 0 {
			m.sign = w.lambda[i]
		}
		var bound float64
		bound, m.sign = side(data, m.index, m.sign)
		m.rhs = origin[m.index] - bound
		if !math.IsInf(bound, 0) {
			continue
		}
		w.remove(i)
		work += w.size() * (w.size() - i)
		if work > mostWork {
			w.reset()
			break
		}
	}
	rhs := w.row[:kernel.Pad(len(w.members))]
	for i, m := range w.members {
		rhs[i] = m.rhs
	}
	clear(rhs[len(w.members):])
	w.factor.SetRHS(rhs)
	w.stale = false
}

// appendMultipliers appends the given multipliers of the members, less any that rounding gave the wrong sign.
func (w *workingSet) appendMultipliers(dst []engine.Multiplier, lambda []float64) []engine.Multiplier {
	for i, m := range w.members {
		if v := lambda[i]; v != 0 && v*m.sign >= 0 {
			dst = append(dst, engine.Multiplier{Index: m.index, Value: v})
		}
	}
	return dst
}

// appendMembers appends every member with a multiplier that is not zero, and so shows its side.
func (w *workingSet) appendMembers(dst []engine.Multiplier) []engine.Multiplier {
	for i, m := range w.members {
		value := w.lambda[i]
		if value == 0 || value*m.sign < 0 {
			value = math.Copysign(tolerance.Vanishing, m.sign)
		}
		dst = append(dst, engine.Multiplier{Index: m.index, Value: value})
	}
	return dst
}
