package presolve

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/model"
)

func unbounded(lower, upper float64) bool { return math.IsInf(lower, -1) && math.IsInf(upper, 1) }

// buildRows gives a place in the QP to every row that needs one.
func (r *Reduction) buildRows(options *Options) {
	m, entries := r.Model, 0
	for i := range m.Rows {
		if options.redundant(i) {
			r.Rows[i].Index = ignored
		} else if r.Rows[i].Index != ignored {
			entries += len(m.Rows[i].Terms)
		}
	}
	r.Problem.A = sparse.WithCapacity(r.arena, len(m.Rows), entries)
	table := arena.Make[int32](r.arena, 2<<bits.Len(uint(len(m.Rows))))
	var sorted []model.Term
	for i := range m.Rows {
		im := &r.Rows[i]
		if im.Index == ignored {
			continue
		}
		if i%256 == 255 && options.stopped() {
			return
		}
		inOrder := r.copyRow(im, m.Rows[i].Terms)
		if !inOrder {
			sorted = Normalise(arena.Copy(r.arena, sorted, m.Rows[i].Terms))
			r.copyRow(im, sorted)
		}
		r.place(im, table)
	}
}

// Normalise sorts terms in place, and adds up those that repeat a variable.
func Normalise(terms []model.Term) []model.Term {
	const short = 32
	if len(terms) > short {
		slices.SortStableFunc(terms, func(a, b model.Term) int { return cmp.Compare(a.Var, b.Var) })
	} else {
		for k, t := range terms {
			for ; k > 0 && terms[k-1].Var > t.Var; k-- {
				terms[k] = terms[k-1]
			}
			terms[k] = t
		}
	}
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Var == t.Var {
			merged[last].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	return merged
}

// copyRow makes the terms in kept variables the unfinished row of A. It fails if they are not in rising order.
func (r *Reduction) copyRow(im *Image, terms []model.Term) (inOrder bool) {
	a := &r.Problem.A
	start := len(a.Index)
	index, value := a.Index[start:][:len(terms)], a.Value[start:][:len(terms)]
	columns, last, count, most := r.Column, int32(-1), 0, uint64(0)
	for _, t := range terms {
		column, size := columns[t.Var], math.Float64bits(t.Coef)<<1 // ordered as the magnitudes are
		if column <= last || size == 0 {
			if column >= 0 && size != 0 {
				return false
			}
			im.hasFixed = im.hasFixed || r.Roles[t.Var] == Fixed
			continue
		}
		index[count], value[count], last, most = column, t.Coef, column, max(most, size)
		count++
	}
	a.Index, a.Value, im.size = a.Index[:start+count], a.Value[:start+count], math.Float64frombits(most>>1)
	return true
}

// rowTable is an open-addressed set of rows of A. It holds each row's number plus one.
type rowTable []int32

// place completes the image of the unfinished row of A, which it keeps only if it is a new one.
func (r *Reduction) place(im *Image, table rowTable) {
	a, n := &r.Problem.A, int32(r.Problem.N)
	index, value := a.Unfinished()
	im.Index, im.Scale = constant, 1
	if len(index) == 1 {
		im.Index, im.Scale = index[0], value[0]
	}
	if len(index) <= 1 {
		a.DropUnfinished()
		return
	}
	// Many rows may look alike to the hash. Giving up on one only costs the QP a row.
	const mostComparisons = 8
	mask := uint64(len(table) - 1) //nolint:gosec // the table is never empty
	slot := hashRow(index, value) & mask
	for tries := 0; table[slot] != 0 && tries < mostComparisons; tries++ {
		other := table[slot] - 1
		if scale := multipleOf(a, int(other), index, value); scale != 0 {
			a.DropUnfinished()
			im.Index, im.Scale = n+other, scale
			return
		}
		slot = (slot + 1) & mask
	}
	table[slot] = int32(a.EndRow() + 1)
	im.Index = n + table[slot] - 1
}

// hashRow samples three entries, and is the same for multiples of a row unless rounding falls badly.
func hashRow(index []int32, value []float64) uint64 {
	const mix = 0x9e3779b97f4a7c15
	middle, last := len(index)/2, len(index)-1
	shape := math.Float32bits(float32((value[middle] + math.Pi*value[last]) / value[0]))
	ends := uint64(index[0]) + uint64(index[middle])<<11 + uint64(index[last])<<22 + uint64(last)<<33 //nolint:gosec // none is negative
	return (ends*mix + uint64(shape)) * mix >> 32
}

// multipleOf returns the factor that turns a row of a exactly into the given one, or zero.
func multipleOf(a *sparse.Matrix, row int, index []int32, value []float64) float64 {
	otherIndex, other := a.Row(row)
	if !slices.Equal(otherIndex, index) {
		return 0
	}
	scale := value[0] / other[0]
	unit := math.Abs(scale) == 1
	for k, v := range value {
		if v != scale*other[k] || (!unit && math.FMA(scale, other[k], -v) != 0) {
			return 0
		}
	}
	return scale
}
