package lu

import (
	"math"
	"math/bits"
)

// exchange holds what is needed to undo one.
type exchange struct {
	retired int32
	inverse float64
}

// Exchanges returns the number of exchanges since the factorisation.
func (f *Factor) Exchanges() int { return len(f.exchanges) }

// Room returns the number of exchanges that can still be made.
func (f *Factor) Room() int { return f.room - len(f.exchanges) }

// Exchanged returns the columns that entered and left in exchange k.
func (f *Factor) Exchanged(k int) (entered, left int32) {
	return f.columnAt[f.size+k], f.columnAt[f.exchanges[k].retired]
}

// Price returns the work that the last factorisation took.
func (f *Factor) Price() int64 { return f.price }

// Overhead returns the work that the exchanges have added to solves since then.
func (f *Factor) Overhead() int64 { return f.overhead }

// Exchange puts the column of the last SolveColumn in the place of another, whose entry in that solution was pivot.
// There must be room for it. It computes the pivot a second way, and returns the relative difference of the two.
// If that is not well below one, the factor is of no further use.
func (f *Factor) Exchange(leaving int32, pivot float64) (discrepancy float64) {
	retired, k := f.columnPosition[leaving], len(f.exchanges)
	f.eliminateRow(int(retired))
	diagonal, bit := dot(f.work, f.spike), uint64(1)<<(k&63)
	for _, e := range f.etas.at(k) {
		f.work[e.Index] = 0
		f.inEtas[e.Index] |= bit
	}
	for _, e := range f.spike {
		if e.Index != retired {
			f.upper.add(e.Index, e.Value)
			f.inSpikes[e.Index] |= bit
		}
	}
	f.upper.end()
	f.Work += int64(16 + 2*len(f.spike) + len(f.marked))
	discrepancy = math.Abs(diagonal*f.inverse[retired]/pivot - 1)
	f.exchanges = append(f.exchanges, exchange{retired, f.inverse[retired]})
	f.columnPosition[leaving], f.columnPosition[f.entering] = absent, int32(len(f.columnAt))
	f.inverse[retired] = 0
	f.columnAt, f.inverse = append(f.columnAt, f.entering), append(f.inverse, 1/diagonal)
	return discrepancy
}

// eliminateRow finds the combination of U's rows that clears one of them beyond its diagonal.
// It makes that the next eta, and leaves it in work too.
func (f *Factor) eliminateRow(row int) {
	work, marked, visited := f.work, f.marked, 0
	work[row] = 1
	f.etas.add(int32(row), 1)
	met := f.inSpikes[row]
	if row < f.size {
		scatter(work, marked, f.upperRows.at(row), 1)
	}
	for w := row >> 6; w < len(marked); w++ {
		for marked[w] != 0 {
			p := w<<6 + bits.TrailingZeros64(marked[w])
			marked[w] &= marked[w] - 1
			v := work[p] * f.inverse[p]
			if !significant(v) {
				work[p] = 0
				continue
			}
			work[p] = v
			f.etas.add(int32(p), v)
			met |= f.inSpikes[p]
			entries := f.upperRows.at(p)
			scatter(work, marked, entries, v)
			visited += len(entries) + 2*pivotWork
		}
	}
	f.Work += int64(visited)
	visited = 0
	for k := nextMet(met, max(row+1-f.size, 0)); k < len(f.exchanges); k = nextMet(met, k+1) {
		p := f.size + k
		if f.inverse[p] == 0 {
			continue
		}
		spike := f.upper.at(p)
		visited += len(spike) + pivotWork
		if v := -dot(work, spike) * f.inverse[p]; significant(v) {
			work[p] = v
			f.etas.add(int32(p), v)
			met |= f.inSpikes[p]
		}
	}
	f.etas.end()
	f.Work, f.overhead = f.Work+int64(visited), f.overhead+2*int64(visited)
}

// Undo takes back all but the first count exchanges.
func (f *Factor) Undo(count int) {
	for k := len(f.exchanges) - 1; k >= count; k-- {
		p, undone := f.size+k, f.exchanges[k]
		f.columnPosition[f.columnAt[p]] = absent
		f.columnPosition[f.columnAt[undone.retired]] = undone.retired
		f.inverse[undone.retired] = undone.inverse
		// A later exchange shares its bit with an earlier one, so it has to stay set.
		if k < 64 {
			for _, e := range f.etas.at(k) {
				f.inEtas[e.Index] &^= 1 << k
			}
			for _, e := range f.upper.at(p) {
				f.inSpikes[e.Index] &^= 1 << k
			}
		}
	}
	f.exchanges, f.columnAt, f.inverse = f.exchanges[:count], f.columnAt[:f.size+count], f.inverse[:f.size+count]
	f.etas.truncate(count)
	f.upper.truncate(f.size + count)
}
