package lu

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
)

const (
	// cancelled is the share of its terms below which a difference is taken to be zero.
	cancelled = 1e-14
	// askEvery is the work between two questions to Pivoting.Stop.
	askEvery = 1 << 14
)

// nucleus is the part of a basis that is not triangular, during its elimination.
// Its rows and columns are numbered from zero.
type nucleus struct {
	columns []nucleusColumn
	rows    []nucleusRow
	// A column or a row that outgrows its room moves to the end of its pool.
	entries []Entry
	members []int32
	local   []int32 // the number here of each row of the basis

	columnsByCount, rowsByCount buckets
	visit                       int32
}

// nucleusColumn has its entries of U from start to active, and those still to be eliminated from there to end.
type nucleusColumn struct {
	start, active, end, limit int32
	id                        int32   // absent once the column has left the nucleus
	largest                   float64 // of the active entries, or negative if unknown
}

// nucleusRow lists its columns from start to end. Those that have left stay listed, but are not counted.
type nucleusRow struct {
	start, end, limit, count int32
	id                       int32
	visit                    int32
	multiplier               float64 // the row's entry in the column of L being applied, or zero
}

// eliminate factorises the given columns on the rows without a pivot.
func (f *Factor) eliminate(rest []int32, pivoting *Pivoting) error {
	n := &f.nucleus
	f.gatherNucleus(rest)
	asked := f.Work
	for step := range rest {
		row, column := f.choosePivot(pivoting)
		if row != absent && step > 0 && step == len(f.dependent) {
			// These were plain to see, and the arithmetic would have to be repeated without them.
			return nil
		}
		if row == absent {
			f.dependent = append(f.dependent, n.columns[column].id)
			f.applyPivot(absent, column)
			continue
		}
		// Markowitz's count bounds the fill, so the limit holds before the memory is asked for.
		c := &n.columns[column]
		if len(n.entries)+int(c.end-c.active)*int(n.rows[row].count) > pivoting.MaxEntries {
			return ErrFill
		}
		f.applyPivot(row, column)
		if pivoting.Stop != nil && f.Work > asked+askEvery {
			asked = f.Work
			if pivoting.Stop.Stopped() {
				return ErrStopped
			}
		}
	}
	return nil
}

func (f *Factor) gatherNucleus(rest []int32) {
	const spare = 4
	n, memory := &f.nucleus, f.memory
	n.columns, n.rows = arena.Room(memory, n.columns, len(rest)), arena.Room(memory, n.rows, len(rest))
	n.local, n.visit = arena.Room(memory, n.local, f.size)[:f.size], 0
	n.columnsByCount.reset(memory, len(rest))
	n.rowsByCount.reset(memory, len(rest))
	var total int32
	for i, position := range f.rowPosition {
		if position == absent {
			count := f.peeling.rowCount[i]
			n.local[i] = int32(len(n.rows))
			n.rowsByCount.insert(n.local[i], count)
			n.rows = append(n.rows, nucleusRow{start: total, end: total, limit: total + count + spare, count: count, id: int32(i)})
			total += count + spare
		}
	}
	n.members, n.entries = arena.Room(memory, n.members, 2*int(total))[:total], arena.Room(memory, n.entries, 2*int(total))
	for j, id := range rest {
		start := int32(len(n.entries))
		index, value := f.columns.Row(int(id))
		for k, i := range index {
			if f.rowPosition[i] == absent {
				row := &n.rows[n.local[i]]
				n.entries, n.members[row.end] = append(n.entries, Entry{n.local[i], value[k]}), int32(j)
				row.end++
			}
		}
		end := int32(len(n.entries))
		n.entries = n.entries[:end+spare]
		n.columns = append(n.columns, nucleusColumn{start: start, active: start, end: end, limit: end + spare, id: id, largest: -1})
		n.columnsByCount.insert(int32(j), end-start)
	}
	f.Work += 2 * int64(total)
}

// applyPivot takes a column out of the nucleus, and unless row is absent makes it the next column of L and U.
func (f *Factor) applyPivot(row, column int32) {
	n := &f.nucleus
	c := &n.columns[column]
	id, active := c.id, n.entries[c.active:c.end]
	c.id = absent
	n.columnsByCount.remove(column)
	if row != absent {
		pivotRow, pivot := &n.rows[row], valueAt(active, row)
		f.addToUpperBeforeNucleus(id)
		for _, e := range n.entries[c.start:c.active] {
			f.upper.add(e.Index, e.Value)
		}
		f.place(pivotRow.id, id, pivot)
		n.rowsByCount.remove(row)
		// The multipliers replace the column's entries.
		below := active[:0]
		for _, e := range active {
			switch {
			case e.Index == row:
			case e.Value/pivot == 0:
				n.recount(e.Index)
			default:
				r := &n.rows[e.Index]
				r.multiplier = e.Value / pivot
				below = append(below, Entry{e.Index, r.multiplier})
				f.lower.add(r.id, r.multiplier)
			}
		}
		f.lower.end()
		for k := pivotRow.start; k < pivotRow.end; k++ {
			if other := n.members[k]; n.columns[other].id != absent {
				f.updateColumn(other, row, below)
			}
		}
		active = below
	}
	for _, e := range active {
		n.rows[e.Index].multiplier = 0
		n.recount(e.Index)
	}
	f.Work += int64(16 + 4*len(active))
}

// recount notes that one of a row's columns has left.
func (n *nucleus) recount(row int32) {
	n.rows[row].count--
	n.rowsByCount.move(row, n.rows[row].count)
}

func (f *Factor) addToUpperBeforeNucleus(column int32) {
	first := uint32(f.size - len(f.nucleus.rows))
	index, value := f.columns.Row(int(column))
	for k, i := range index {
		if position := f.rowPosition[i]; uint32(position) < first {
			f.upper.add(position, value[k])
		}
	}
}

// updateColumn moves a column's entry in the pivot row to U, and subtracts that multiple of the column of L.
func (f *Factor) updateColumn(column, row int32, below []Entry) {
	n := &f.nucleus
	c := &n.columns[column]
	active := n.entries[c.active:c.end]
	k := 0
	for active[k].Index != row {
		k++
	}
	scale := active[k].Value
	c.largest = -1
	f.Work += int64(6 + len(active) + len(below))
	if scale == 0 {
		active[k] = active[len(active)-1]
		c.end--
		n.columnsByCount.move(column, c.end-c.active)
		return
	}
	active[k], active[0] = active[0], Entry{int32(len(f.columnAt) - 1), scale}
	c.active++
	n.visit++
	rows, visit := n.rows, n.visit
	missing := int32(len(below) - subtractMultipliers(active[1:], rows, scale, visit))
	if missing > 0 {
		n.growColumn(c, missing)
		for _, e := range below {
			if r := &rows[e.Index]; r.visit != visit {
				n.entries[c.end] = Entry{e.Index, -scale * e.Value}
				c.end++
				n.addMember(r, column)
			}
		}
	}
	n.columnsByCount.move(column, c.end-c.active)
}

// subtractMultipliers updates the entries that a column already has, and counts those that it changes.
// It visits the others too, since a branch would cost more.
func subtractMultipliers(entries []Entry, rows []nucleusRow, scale float64, visit int32) (changed int) {
	for k := range entries {
		e := &entries[k]
		r := &rows[e.Index]
		difference := e.Value - scale*r.multiplier
		if noise := cancelled * e.Value; difference*difference < noise*noise {
			difference = 0
		}
		e.Value, r.visit = difference, visit
		changed += oneIf(math.Float64bits(r.multiplier)<<1 != 0)
	}
	return changed
}

func (n *nucleus) growColumn(c *nucleusColumn, more int32) {
	if c.end+more <= c.limit {
		return
	}
	shift, room := int32(len(n.entries))-c.start, more+(c.end-c.start)/2+2
	n.entries = extended(n.entries, c.end-c.start+room)
	copy(n.entries[c.start+shift:], n.entries[c.start:c.end])
	c.start, c.active, c.end, c.limit = c.start+shift, c.active+shift, c.end+shift, int32(len(n.entries))
}

func (n *nucleus) addMember(r *nucleusRow, column int32) {
	if r.end == r.limit {
		n.compact(r)
	}
	n.members[r.end] = column
	r.end++
	r.count++
}

// compact forgets the columns that have left a row, and moves the row if that frees too little room.
func (n *nucleus) compact(r *nucleusRow) {
	old := n.members[r.start:r.end]
	if 4*r.count > 3*(r.limit-r.start) {
		r.start = int32(len(n.members))
		n.members = extended(n.members, 2*r.count+2)
		r.limit = int32(len(n.members))
	}
	r.end = r.start
	for _, column := range old {
		if n.columns[column].id != absent {
			n.members[r.end] = column
			r.end++
		}
	}
}

// extended lengthens a pool. It doubles the memory when it must, where append would copy it many times over.
func extended[T any](pool []T, more int32) []T {
	length := len(pool) + int(more)
	if length > cap(pool) {
		pool = slices.Grow(pool, length)
	}
	return pool[:length]
}

func valueAt(entries []Entry, index int32) float64 {
	for _, e := range entries {
		if e.Index == index {
			return e.Value
		}
	}
	return 0
}
