// Package lu factorises a square selection of a sparse matrix's columns, and follows it as columns are exchanged.
//
// Everything is stored by position, the order of the pivots. An exchange (Forrest and Tomlin, 1972) retires one
// position and appends another, and changes nothing that is already stored, so it can be undone at almost no cost.
package lu

import (
	"errors"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// The errors with which a factorisation is given up.
var (
	ErrFill    = errors.New("the factor has too many entries")
	ErrStopped = errors.New("the factorisation was stopped")
)

const (
	// A factor has room for leastRoom exchanges, and for one more with each sizePerRoom of its size.
	leastRoom, sizePerRoom = 256, 32
	// negligible is the size below which a computed entry is dropped. The matrix is expected to be scaled near one.
	negligible = 1e-14
	absent     = -1
)

// Entry is one number of a sparse vector.
type Entry struct {
	Index int32
	Value float64
}

// lists is a sequence of sparse vectors, of which the last may be unfinished.
type lists struct {
	start   []int32
	entries []Entry
}

func (l *lists) reset(memory *arena.Arena, count, entries int) {
	l.start, l.entries = append(arena.Room(memory, l.start, count+1), 0), arena.Room(memory, l.entries, entries)
}
func (l *lists) at(k int) []Entry           { return l.entries[l.start[k]:l.start[k+1]] }
func (l *lists) add(index int32, v float64) { l.entries = append(l.entries, Entry{index, v}) }
func (l *lists) end()                       { l.start = append(l.start, int32(len(l.entries))) }
func (l *lists) truncate(count int) {
	l.start, l.entries = l.start[:count+1], l.entries[:l.start[count]]
}

// Pivoting says which pivots a factorisation takes, and when it gives up.
type Pivoting struct {
	// Threshold is the least share of its column's largest entry that a pivot may be.
	Threshold float64
	// Smallest is the size below which no entry is a pivot, so that a column with nothing larger is dependent.
	Smallest float64
	// MaxEntries limits the entries that the elimination may hold.
	MaxEntries int
	// Stop, if set, is asked now and then whether to give up.
	Stop interface{ Stopped() bool }
}

// Factor is the LU factorisation of a basis. The zero value needs Reset.
type Factor struct {
	columns    *sparse.Matrix // row k of it is column k
	size, room int
	memory     *arena.Arena

	rowPosition    []int32
	columnPosition []int32 // absent for a column outside the basis
	columnAt       []int32
	// inverse is the reciprocal of each position's pivot, and zero once the position is retired.
	inverse []float64
	// The positions before units hold columns with one entry. Those before firstLower have nothing in L.
	units, firstLower int

	lower     lists // L by columns, from firstLower on
	upper     lists // U by columns, without its diagonal, the exchanges' spikes included
	upperRows lists // U by rows, as factorised
	etas      lists // for each exchange, the combination of rows that makes its new row
	exchanges []exchange
	// Bit k%64 of a position's mask is set if the position may occur in exchange k's eta, or in its spike.
	inEtas, inSpikes []uint64

	// Between solves work is zero, and marked empty. During one, marked covers the nonzeros of work.
	work     []float64
	marked   []uint64
	spike    []Entry
	entering int32

	// Work counts the entries and pivots visited so far.
	Work int64
	// price is the work of the last factorisation, and overhead what the exchanges have added to solves since.
	price, overhead int64

	peeling   peeling
	nucleus   nucleus
	dependent []int32
}

// Reset prepares for bases of the given size, drawn from the rows of columns. Memory may be nil.
func (f *Factor) Reset(columns *sparse.Matrix, size int, memory *arena.Arena) {
	f.room = leastRoom + size/sizePerRoom
	positions := size + f.room
	f.columns, f.size, f.memory = columns, size, memory
	f.rowPosition = arena.Zeros(memory, f.rowPosition, size)
	f.columnPosition = arena.Fill(arena.Zeros(memory, f.columnPosition, columns.Rows()), absent)
	f.columnAt, f.inverse = arena.Room(memory, f.columnAt, positions), arena.Room(memory, f.inverse, positions)
	f.inEtas, f.inSpikes = arena.Zeros(memory, f.inEtas, positions), arena.Zeros(memory, f.inSpikes, positions)
	f.work, f.marked = arena.Zeros(memory, f.work, positions), arena.Zeros(memory, f.marked, (positions+63)/64)
	f.spike, f.exchanges = arena.Room(memory, f.spike, positions), arena.Room(memory, f.exchanges, f.room)
}

// Has reports whether a column is in the basis.
func (f *Factor) Has(column int32) bool { return f.columnPosition[column] != absent }

// Entries returns the number of entries stored in L, U and the exchanges.
func (f *Factor) Entries() int {
	return len(f.inverse) + len(f.lower.entries) + len(f.upper.entries) + len(f.etas.entries)
}

// Factorize starts afresh from a basis. If it returns an error, or any columns that depend on the others,
// the factor cannot be used. Once those are replaced, it may find more.
// Columns whose only entry is ±1 take precedence over all others, in their order.
func (f *Factor) Factorize(basis []int32, pivoting Pivoting) (dependent []int32, err error) {
	before := f.Work
	f.clear()
	rest := f.takeUnits(basis)
	rest = f.takeSingletons(rest, pivoting.Smallest)
	if len(rest) > 0 {
		err = f.eliminate(rest, &pivoting)
	}
	if err != nil || len(f.dependent) > 0 {
		return f.dependent, err
	}
	for k := range f.lower.entries {
		entry := &f.lower.entries[k]
		entry.Index = f.rowPosition[entry.Index]
	}
	f.transposeUpper()
	f.Work += int64(2*f.size + 3*len(f.upper.entries) + 2*len(f.lower.entries))
	f.price, f.overhead = f.Work-before, 0
	return nil, nil
}

func (f *Factor) clear() {
	arena.Fill(f.rowPosition, absent)
	arena.Fill(f.columnPosition, absent)
	clear(f.inEtas)
	clear(f.inSpikes)
	f.columnAt, f.inverse, f.exchanges, f.dependent = f.columnAt[:0], f.inverse[:0], f.exchanges[:0], f.dependent[:0]
	f.upper.reset(f.memory, f.size+f.room, len(f.columns.Index))
	f.lower.reset(f.memory, f.size, f.size)
	f.etas.reset(f.memory, f.room, f.size)
}

// place gives a pivot the next position. Its column of U must have been added.
func (f *Factor) place(row, column int32, pivot float64) {
	position := int32(len(f.columnAt))
	f.rowPosition[row], f.columnPosition[column] = position, position
	f.columnAt, f.inverse = append(f.columnAt, column), append(f.inverse, 1/pivot)
	f.upper.end()
}

func (f *Factor) transposeUpper() {
	rows, count := &f.upperRows, len(f.upper.entries)
	rows.start, rows.entries = arena.Zeros(f.memory, rows.start, f.size+2), arena.Room(f.memory, rows.entries, cap(f.upper.entries))[:count]
	start, entries := rows.start, rows.entries
	for _, e := range f.upper.entries {
		start[e.Index+2]++
	}
	accumulate(start)
	for p := f.units; p < f.size; p++ {
		for _, e := range f.upper.at(p) {
			entries[start[e.Index+1]] = Entry{int32(p), e.Value}
			start[e.Index+1]++
		}
	}
}

// accumulate replaces counts by their running sums.
func accumulate(counts []int32) {
	var sum int32
	for i, count := range counts {
		sum += count
		counts[i] = sum
	}
}

func significant(v float64) bool { return v*v > negligible*negligible }

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
