package lu

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
)

// peeling is the workspace in which the triangular part of a basis is found. It needs no arithmetic,
// and in a simplex basis it is nearly everything.
type peeling struct {
	rest []int32 // the columns with more than one entry, which the other fields number from zero
	// count is the number of rows without a pivot in each column, and rows is the XOR of them.
	count, rows []int32
	// The columns that meet row i are members[start[i]:start[i+1]], and rowCount[i] of them have no pivot.
	start, members, rowCount []int32
	queue                    []int32
}

// takeUnits pivots on the columns with one entry, and returns the others.
func (f *Factor) takeUnits(basis []int32) []int32 {
	rest := arena.Room(f.memory, f.peeling.rest, f.size)
	for _, column := range basis {
		index, value := f.columns.Row(int(column))
		if len(index) == 1 && f.rowPosition[index[0]] == absent && math.Abs(value[0]) == 1 {
			f.place(index[0], column, value[0])
		} else {
			rest = append(rest, column)
		}
	}
	f.units, f.peeling.rest = len(f.columnAt), rest
	return rest
}

// takeSingletons pivots on every column and then every row that has one entry left, and returns the other columns.
func (f *Factor) takeSingletons(rest []int32, smallest float64) []int32 {
	f.indexRows(rest)
	f.takeColumnSingletons(rest, smallest)
	f.firstLower = len(f.columnAt)
	if f.firstLower == f.size {
		return nil
	}
	f.takeRowSingletons(rest, smallest)
	left := rest[:0]
	for _, column := range rest {
		if !f.Has(column) {
			left = append(left, column)
		}
	}
	return left
}

func (f *Factor) indexRows(rest []int32) {
	p := &f.peeling
	p.count, p.rows = arena.Room(f.memory, p.count, f.size)[:len(rest)], arena.Room(f.memory, p.rows, f.size)[:len(rest)]
	p.start, p.queue = arena.Zeros(f.memory, p.start, f.size+2), arena.Room(f.memory, p.queue, f.size)
	start, position := p.start, f.rowPosition
	for k, column := range rest {
		index, _ := f.columns.Row(int(column))
		var count, rows int32
		for _, i := range index {
			open := position[i] >> 31 // all ones if the row has no pivot
			start[i+2] -= open
			count, rows = count-open, rows^(i&open)
		}
		p.count[k], p.rows[k] = count, rows
		if count == 1 {
			p.queue = append(p.queue, int32(k))
		}
		f.Work += int64(4 + 2*len(index))
	}
	p.rowCount = arena.Copy(f.memory, p.rowCount, start[2:])
	accumulate(start)
	p.members = arena.Room(f.memory, p.members, len(f.columns.Index))[:start[f.size+1]]
	for k, column := range rest {
		index, _ := f.columns.Row(int(column))
		for _, i := range index {
			if position[i] == absent {
				p.members[start[i+1]] = int32(k)
				start[i+1]++
			}
		}
	}
}

func (f *Factor) takeColumnSingletons(rest []int32, smallest float64) {
	p := &f.peeling
	for next := 0; next < len(p.queue); next++ {
		k := p.queue[next]
		if p.count[k] != 1 {
			continue
		}
		row := p.rows[k]
		pivot := f.addToUpper(rest[k], row)
		if math.Abs(pivot) < smallest {
			f.upper.truncate(len(f.columnAt))
			continue
		}
		f.place(row, rest[k], pivot)
		for _, other := range p.members[p.start[row]:p.start[row+1]] {
			p.count[other]--
			p.rows[other] ^= row
			if p.count[other] == 1 {
				p.queue = append(p.queue, other)
			}
		}
	}
}

// addToUpper adds a column's entries in the rows that have a pivot to U, and returns its entry in the given row.
func (f *Factor) addToUpper(column, row int32) (pivot float64) {
	index, value := f.columns.Row(int(column))
	value = value[:len(index)]
	for k, i := range index {
		if position := f.rowPosition[i]; position != absent {
			f.upper.add(position, value[k])
		} else if i == row {
			pivot = value[k]
		}
	}
	return pivot
}

func (f *Factor) takeRowSingletons(rest []int32, smallest float64) {
	p := &f.peeling
	p.queue = p.queue[:0]
	for i, count := range p.rowCount {
		if count == 1 && f.rowPosition[i] == absent {
			p.queue = append(p.queue, int32(i))
		}
	}
	for next := 0; next < len(p.queue); next++ {
		row := p.queue[next]
		if p.rowCount[row] != 1 {
			continue
		}
		var column int32
		for _, k := range p.members[p.start[row]:p.start[row+1]] {
			if !f.Has(rest[k]) {
				column = rest[k]
			}
		}
		pivot := f.addToUpper(column, row)
		if math.Abs(pivot) < smallest {
			f.upper.truncate(len(f.columnAt))
			continue
		}
		f.place(row, column, pivot)
		index, value := f.columns.Row(int(column))
		for k, i := range index {
			if f.rowPosition[i] != absent {
				continue
			}
			f.lower.add(i, value[k]/pivot)
			p.rowCount[i]--
			if p.rowCount[i] == 1 {
				p.queue = append(p.queue, i)
			}
		}
		f.lower.end()
	}
}
