// Package sparse holds a matrix stored by compressed rows.
package sparse

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// Matrix is a list of sparse rows. The zero value has none.
type Matrix struct {
	End   []int32 // row i ends at End[i], and starts where the last one ended
	Index []int32
	Value []float64
}

// WithCapacity returns an empty matrix with room for the given rows and entries.
func WithCapacity(memory *arena.Arena, rows, entries int) Matrix {
	ints := arena.Dirty[int32](memory, rows+entries)
	return Matrix{End: ints[:0:rows], Index: ints[rows:rows], Value: arena.Dirty[float64](memory, entries)[:0]}
}

// Reserve makes room for that many more entries.
func (m *Matrix) Reserve(memory *arena.Arena, entries int) {
	if needed := len(m.Index) + entries; needed > min(cap(m.Index), cap(m.Value)) {
		m.Index = append(arena.Dirty[int32](memory, 2*needed)[:0], m.Index...)
		m.Value = append(arena.Dirty[float64](memory, 2*needed)[:0], m.Value...)
	}
}

// Rows returns the number of finished rows.
func (m *Matrix) Rows() int { return len(m.End) }

// Row returns the entries of row i.
func (m *Matrix) Row(i int) (index []int32, value []float64) {
	start, end := m.start(i), m.End[i]
	return m.Index[start:end], m.Value[start:end]
}

func (m *Matrix) start(i int) int32 {
	if i == 0 {
		return 0
	}
	return m.End[i-1]
}

// Add appends an entry to the unfinished row.
func (m *Matrix) Add(index int, value float64) {
	m.Index, m.Value = append(m.Index, int32(index)), append(m.Value, value)
}

// AddRow appends a whole row.
func (m *Matrix) AddRow(index []int32, value []float64) {
	m.Index, m.Value = append(m.Index, index...), append(m.Value, value...)
	m.EndRow()
}

// AddDense appends a whole row, without its zeros. Memory may be nil.
func (m *Matrix) AddDense(memory *arena.Arena, row []float64) {
	m.Reserve(memory, len(row))
	count := len(m.Index)
	index, value := m.Index[:count+len(row)], m.Value[:count+len(row)]
	for j, v := range row {
		index[count], value[count] = int32(j), v
		if v != 0 {
			count++
		}
	}
	m.Index, m.Value = index[:count], value[:count]
	m.EndRow()
}

// Unfinished returns the entries added since the last row ended.
func (m *Matrix) Unfinished() (index []int32, value []float64) {
	start := m.start(len(m.End))
	return m.Index[start:], m.Value[start:]
}

// EndRow finishes the row and returns its number.
func (m *Matrix) EndRow() int {
	m.End = append(m.End, int32(len(m.Index)))
	return len(m.End) - 1
}

// DropUnfinished discards the entries added since the last row ended.
func (m *Matrix) DropUnfinished() {
	start := m.start(len(m.End))
	m.Index, m.Value = m.Index[:start], m.Value[:start]
}

// Run returns how many of a row's rising indices, from the first, follow each other without a gap and so suit a kernel.
// That is a multiple of its lanes, and zero unless nearly the whole row is such a run.
func Run(index []int32) int {
	const shortest = 2 * kernel.Lanes
	whole := len(index) &^ (kernel.Lanes - 1)
	for run := whole; run >= max(shortest, whole-kernel.Lanes); run -= kernel.Lanes {
		if int(index[run-1]-index[0]) == run-1 {
			return run
		}
	}
	return 0
}

// Dot returns the product of row i with x.
func (m *Matrix) Dot(i int, x []float64) (sum float64) {
	index, value := m.Row(i)
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}

// AddScaled adds scale times row i to dst.
func (m *Matrix) AddScaled(dst []float64, i int, scale float64) {
	index, value := m.Row(i)
	for k, j := range index {
		dst[j] += scale * value[k]
	}
}

// Times sets dst to the product of the matrix with x.
func (m *Matrix) Times(dst, x []float64) {
	k, index := 0, m.Index
	value := m.Value[:len(index)]
	for i, end := range m.End {
		sum := 0.0
		for ; k < int(end); k++ {
			sum += value[k] * x[index[k]]
		}
		dst[i] = sum
	}
}
