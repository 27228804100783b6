package presolve

import (
	"math"
	"math/bits"
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/model"
)

// parallelTolerance is the relative difference between entries of two rows that rounding can account for.
const parallelTolerance = 4e-15

// faint is the share of its coefficients below which what elimination leaves of a row is suspect.
const faint = 1e-8

func unbounded(lower, upper float64) bool { return math.IsInf(lower, -1) && math.IsInf(upper, 1) }

// buildRows gives a place in the QP to every row, and to every eliminated variable that needs one.
func (r *Reduction) buildRows(options *Options) bool {
	m, sum := r.Model, r.newAccumulator()
	entries := len(r.expressions.Index)
	for i := range m.Rows {
		if options.Redundant != nil && options.Redundant[i] {
			r.Rows[i].Index = ignored
		} else if r.Rows[i].Index != ignored {
			entries += len(m.Rows[i].Terms)
		}
	}
	r.A = sparse.WithCapacity(r.arena, len(m.Rows), entries)
	table := arena.Make[int32](r.arena, 2<<bits.Len(uint(len(m.Rows))))
	for _, p := range r.equalities.pivots {
		if v := &m.Variables[p.variable]; v.Kind == model.Integer || !unbounded(v.Lower, v.Upper) {
			r.addVariable(&sum, p.variable, 1)
			sum.drain(&r.A)
			r.Variables[p.variable] = r.place(table, 1)
		}
	}
	for i := range m.Rows {
		if r.Rows[i].Index == ignored {
			continue
		}
		if i%64 == 63 && options.stopped() {
			return false
		}
		size, simple := r.copyRow(m.Rows[i].Terms)
		if !simple {
			size = 0
			for _, t := range m.Rows[i].Terms {
				r.addVariable(&sum, int(t.Var), t.Coef)
				if role := r.Roles[t.Var]; role == Kept || role == Eliminated {
					size = max(size, math.Abs(t.Coef))
				}
			}
			sum.drain(&r.A)
		}
		r.Rows[i] = r.place(table, size)
	}
	return true
}

// copyRow is the short way for terms that are in order and hold no eliminated variable.
func (r *Reduction) copyRow(terms []model.Term) (largest float64, ok bool) {
	start := len(r.A.Index)
	if r.A.Reserve(r.arena, len(terms)); len(terms) == 0 {
		return 0, true
	}
	index, value := r.A.Index[start:][:len(terms)], r.A.Value[start:][:len(terms)]
	if r.N == len(r.Roles) {
		if largest, ok = copyPlain(index, value, terms); ok {
			r.A.Index, r.A.Value = r.A.Index[:start+len(terms)], r.A.Value[:start+len(terms)]
			return largest, true
		}
	}
	roles, images, last, count := r.Roles, r.Variables, model.Var(-1), 0
	for _, t := range terms {
		role := roles[t.Var]
		if role >= Fixed || t.Coef == 0 {
			continue
		}
		if role == Eliminated || t.Var <= last {
			return 0, false
		}
		index[count], value[count], last = int32(images[t.Var].Index), t.Coef, t.Var
		if count++; math.Abs(t.Coef) > largest {
			largest = math.Abs(t.Coef)
		}
	}
	r.A.Index, r.A.Value = r.A.Index[:start+count], r.A.Value[:start+count]
	return largest, true
}

// copyPlain is the shortest way, for when every variable keeps its number. It fails on disorder or a zero.
func copyPlain(index []int32, value []float64, terms []model.Term) (largest float64, ok bool) {
	index, value = index[:len(terms)], value[:len(terms)]
	last, most := model.Var(-1), uint64(0)
	for k, t := range terms {
		size := math.Float64bits(t.Coef) << 1 // ordered as the magnitudes are
		if t.Var <= last || size == 0 {
			return 0, false
		}
		index[k], value[k], last, most = int32(t.Var), t.Coef, t.Var, max(most, size)
	}
	return math.Float64frombits(most >> 1), true
}

// rowTable is an open-addressed set of rows of A. It holds each row's number plus one.
type rowTable []int32

// place returns the image of the unfinished row of A, which it keeps only if it is a new one.
func (r *Reduction) place(table rowTable, size float64) Image {
	index, value := r.A.Unfinished()
	if r.Rounded && len(index) > 0 && !slices.ContainsFunc(value, func(v float64) bool { return math.Abs(v) > faint*size }) {
		// It may be nothing but rounding error. As a row of its own it has a tolerance to match; merged, it would be a hard bound.
		return Image{Index: r.N + r.A.EndRow(), Scale: 1, size: size}
	}
	if len(index) <= 1 {
		r.A.DropUnfinished()
		if len(index) == 0 {
			return Image{Index: constant, Scale: 1, size: size}
		}
		return Image{Index: int(index[0]), Scale: value[0], size: size}
	}
	mask := uint64(len(table) - 1) //nolint:gosec // the table is never empty
	for slot := hashRow(index, value) & mask; ; slot = (slot + 1) & mask {
		if table[slot] == 0 {
			table[slot] = int32(r.A.EndRow() + 1)
			return Image{Index: r.N + r.A.Rows() - 1, Scale: 1, size: size}
		}
		other := int(table[slot] - 1)
		if scale := r.multipleOf(other, index, value); scale != 0 {
			r.A.DropUnfinished()
			return Image{Index: r.N + other, Scale: scale, size: size}
		}
	}
}

// hashRow samples three entries, and is the same for multiples of a row unless rounding falls badly.
func hashRow(index []int32, value []float64) uint64 {
	const mix = 0x9e3779b97f4a7c15
	middle, last := len(index)/2, len(index)-1
	shape := math.Float32bits(float32((value[middle] + math.Pi*value[last]) / value[0]))
	hash := uint64(shape)
	for _, part := range [...]int32{index[0], index[middle], index[last], int32(last)} {
		hash = (hash + uint64(part)) * mix //nolint:gosec // indices are not negative
	}
	return hash >> 32
}

// multipleOf returns the factor that turns a row of A into the given one, or zero.
func (r *Reduction) multipleOf(row int, index []int32, value []float64) float64 {
	otherIndex, other := r.A.Row(row)
	if len(otherIndex) != len(index) {
		return 0
	}
	scale := value[0] / other[0]
	for k, v := range value {
		if otherIndex[k] != index[k] || math.Abs(v-scale*other[k]) > parallelTolerance*math.Abs(v) {
			return 0
		}
	}
	return scale
}
