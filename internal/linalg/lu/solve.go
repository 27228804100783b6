package lu

import (
	"math"
	"math/bits"

	"github.com/miqp/miqp/internal/linalg/arena"
)

const (
	// denseShare is the share of nonzeros above which it is quicker to visit every position than to mark them.
	denseShare = 0.3
	// pivotWork is what a nonzero of the solution costs beside its column's entries, mostly in mispredicted branches.
	pivotWork = 4
)

// Solution is a combination of the basis' columns. Use one for each kind of right side, since the nonzeros
// of its last solves decide how the next is done.
type Solution struct {
	// Entries has the columns' numbers as indices, in no useful order.
	Entries []Entry
	typical int
}

// Add adds to one entry of the next solve's right side.
func (f *Factor) Add(row int32, value float64) {
	p := f.rowPosition[row]
	f.work[p] += value
	f.marked[p>>6] |= 1 << (p & 63)
}

// AddColumn adds a multiple of a column to the next solve's right side.
func (f *Factor) AddColumn(column int32, scale float64) {
	index, value := f.columns.Row(int(column))
	for k, i := range index {
		f.Add(i, scale*value[k])
	}
	f.Work += int64(len(index))
}

// Solve finds the combination of the basis that gives the right side, and clears that.
func (f *Factor) Solve(to *Solution) { f.solve(to, false) }

// SolveColumn finds the combination of the basis that gives a column, and prepares for that column to enter.
func (f *Factor) SolveColumn(column int32, to *Solution) {
	f.AddColumn(column, 1)
	f.entering = column
	f.solve(to, true)
}

func (f *Factor) solve(to *Solution, keepSpike bool) {
	f.applyEtas(f.solveLower())
	if keepSpike {
		f.keepSpike()
	}
	to.Entries = arena.Room(f.memory, to.Entries, f.size+1)
	if float64(to.typical) > denseShare*float64(f.size) {
		to.Entries = f.solveUpperDense(to.Entries[:f.size+1])
	} else {
		to.Entries = f.solveUpper(to.Entries[:f.size+1])
	}
	to.typical += (len(to.Entries) - to.typical) / 4
	f.Work += int64(16 + len(f.marked))
}

// scatter subtracts a multiple of a sparse vector from work, and marks where.
func scatter(work []float64, marked []uint64, entries []Entry, scale float64) {
	for _, e := range entries {
		i := uint32(e.Index)
		work[i] -= scale * e.Value
		marked[i/64] |= 1 << (i % 64)
	}
}

func dot(work []float64, entries []Entry) (sum float64) {
	for _, e := range entries {
		sum += e.Value * work[e.Index]
	}
	return sum
}

// solveLower returns the mask of the exchanges whose etas meet the result.
func (f *Factor) solveLower() (met uint64) {
	work, marked, visited := f.work, f.marked, 0
	for w := range (f.size + 63) / 64 {
		for word := marked[w]; word != 0; {
			bit := bits.TrailingZeros64(word)
			p := w<<6 + bit
			if v := work[p]; significant(v) {
				met |= f.inEtas[p]
				if p >= f.firstLower {
					column := f.lower.at(p - f.firstLower)
					scatter(work, marked, column, v)
					visited += len(column)
				}
			} else {
				work[p] = 0
			}
			visited += pivotWork
			word = marked[w] & (^uint64(1) << (bit & 63))
		}
	}
	f.Work += int64(visited)
	return met
}

func (f *Factor) applyEtas(met uint64) {
	visited := 0
	for k := nextMet(met, 0); k < len(f.exchanges); k = nextMet(met, k+1) {
		eta := f.etas.at(k)
		visited += len(eta) + pivotWork
		if v := dot(f.work, eta); significant(v) {
			p := f.size + k
			f.work[p] = v
			f.marked[p>>6] |= 1 << (p & 63)
			met |= f.inEtas[p]
		}
	}
	f.Work, f.overhead = f.Work+int64(visited), f.overhead+int64(visited)
}

// nextMet returns the first exchange from k on that has its bit in the mask.
func nextMet(mask uint64, k int) int {
	if mask == 0 {
		return math.MaxInt
	}
	return k + bits.TrailingZeros64(bits.RotateLeft64(mask, -k))
}

func (f *Factor) keepSpike() {
	spike := f.spike[:0]
	for w, word := range f.marked {
		for ; word != 0; word &= word - 1 {
			p := w<<6 + bits.TrailingZeros64(word)
			if v := f.work[p]; v != 0 && f.inverse[p] != 0 {
				spike = append(spike, Entry{int32(p), v})
			}
		}
	}
	f.spike = spike
}

func (f *Factor) solveUpper(to []Entry) []Entry {
	work, marked, count, visited := f.work, f.marked, 0, 0
	inverse, columnAt := f.inverse, f.columnAt[:len(f.inverse)]
	start, entries := f.upper.start[:len(inverse)+1], f.upper.entries
	w := len(marked) - 1
	for ; w >= f.units>>6; w-- {
		for word := marked[w]; word != 0; {
			bit := bits.Len64(word) - 1
			p := w<<6 + bit
			v := work[p] * inverse[p]
			work[p] = 0
			if significant(v) {
				to[count] = Entry{columnAt[p], v}
				count++
				column := entries[start[p]:start[p+1]]
				scatter(work, marked, column, v)
				visited += len(column) + pivotWork
			}
			word = marked[w] & (1<<(bit&63) - 1)
		}
		marked[w] = 0
	}
	f.Work += int64(visited)
	return f.solveUnits(to, count, w+1)
}

// solveUnits finishes a solve in the first words of marked, whose columns have nothing to scatter.
func (f *Factor) solveUnits(to []Entry, count, words int) []Entry {
	inverse, columnAt, work := f.inverse, f.columnAt[:len(f.inverse)], f.work[:len(f.inverse)]
	for w, word := range f.marked[:words] {
		for ; word != 0; word &= word - 1 {
			p := w<<6 + bits.TrailingZeros64(word)
			v := work[p] * inverse[p]
			work[p], to[count] = 0, Entry{columnAt[p], v}
			count += oneIf(significant(v))
		}
	}
	clear(f.marked[:words])
	f.Work += int64(2 * count)
	return to[:count]
}

func (f *Factor) solveUpperDense(to []Entry) []Entry {
	work, count, visited := f.work, 0, 0
	inverse, columnAt := f.inverse, f.columnAt[:len(f.inverse)]
	for p := len(inverse) - 1; p >= f.units; p-- {
		v := work[p] * inverse[p]
		work[p] = 0
		if significant(v) {
			to[count] = Entry{columnAt[p], v}
			count++
			column := f.upper.at(p)
			for _, e := range column {
				work[e.Index] -= v * e.Value
			}
			visited += len(column)
		}
	}
	for p, scale := range inverse[:f.units] {
		v := work[p] * scale
		work[p], to[count] = 0, Entry{columnAt[p], v}
		count += oneIf(significant(v))
	}
	clear(f.marked)
	f.Work += int64(visited + len(inverse) + 2*count)
	return to[:count]
}
