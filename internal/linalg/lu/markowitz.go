package lu

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
)

// searchLength is the number of rows and columns in which the best pivot is sought (Zlatev, 1980).
const searchLength = 3

// buckets keeps items in doubly linked rings, one for each count. The rings' heads follow the items.
type buckets struct {
	links []link
	items int32
}

type link struct{ previous, next int32 }

func (b *buckets) reset(memory *arena.Arena, items int) {
	b.links, b.items = arena.Room(memory, b.links, 2*items+1)[:2*items+1], int32(items)
	for k := range b.links {
		b.links[k] = link{int32(k), int32(k)}
	}
}

// first returns the first item with a count. Like every next one, it is no item if it is not below b.items.
func (b *buckets) first(count int32) int32 { return b.links[b.items+count].next }

func (b *buckets) insert(item, count int32) {
	head := b.items + count
	next := b.links[head].next
	b.links[item] = link{head, next}
	b.links[head].next, b.links[next].previous = item, item
}

// remove does nothing to an item that is in no ring.
func (b *buckets) remove(item int32) {
	l := b.links[item]
	b.links[l.previous].next, b.links[l.next].previous = l.next, l.previous
	b.links[item] = link{item, item}
}

func (b *buckets) move(item, count int32) {
	b.remove(item)
	b.insert(item, count)
}

// candidate is the best pivot so far: that with the least fill, and then the largest share of its column.
type candidate struct {
	row, column int32
	fill        int64
	share       float64
}

func (c *candidate) consider(row, column int32, fill int64, share float64) {
	if fill < c.fill || (fill == c.fill && share > c.share) {
		*c = candidate{row, column, fill, share}
	}
}

// choosePivot applies Markowitz's rule. It returns an absent row for a column that has no usable entry.
func (f *Factor) choosePivot(pivoting *Pivoting) (row, column int32) {
	n := &f.nucleus
	columns, rows := &n.columnsByCount, &n.rowsByCount
	if empty := columns.first(0); empty < columns.items {
		return absent, empty
	}
	best, searched := candidate{fill: math.MaxInt64}, 0
	for count := int32(1); count <= columns.items; count++ {
		least := int64(count-1) * int64(count-1)
		for j := columns.first(count); j < columns.items; j = columns.links[j].next {
			if !f.searchColumn(j, pivoting, &best) {
				return absent, j
			}
			searched++
			if searched >= searchLength || best.fill <= least {
				return best.row, best.column
			}
		}
		for i := rows.first(count); i < rows.items; {
			next := rows.links[i].next
			if f.searchRow(i, pivoting, &best) {
				searched++
			} else {
				// It comes back when it next changes.
				rows.remove(i)
			}
			if searched >= searchLength || best.fill <= least {
				return best.row, best.column
			}
			i = next
		}
		if best.fill <= int64(count)*int64(count) {
			break
		}
	}
	return best.row, best.column
}

func (n *nucleus) largestIn(c *nucleusColumn) float64 {
	if c.largest < 0 {
		largest := 0.0
		for _, e := range n.entries[c.active:c.end] {
			if size := math.Abs(e.Value); size > largest {
				largest = size
			}
		}
		c.largest = largest
	}
	return c.largest
}

// searchColumn reports whether the column has a usable entry.
func (f *Factor) searchColumn(column int32, pivoting *Pivoting, best *candidate) bool {
	n := &f.nucleus
	c := &n.columns[column]
	largest, others := n.largestIn(c), int64(c.end-c.active-1)
	if !(largest >= pivoting.Smallest && largest <= math.MaxFloat64) {
		return false
	}
	for _, e := range n.entries[c.active:c.end] {
		if size := math.Abs(e.Value); size >= pivoting.Threshold*largest {
			best.consider(e.Index, column, others*int64(n.rows[e.Index].count-1), size/largest)
		}
	}
	f.Work += 4 + 2*others
	return true
}

// searchRow reports whether the row may have a usable entry.
func (f *Factor) searchRow(row int32, pivoting *Pivoting, best *candidate) (usable bool) {
	n := &f.nucleus
	r := &n.rows[row]
	for _, column := range n.members[r.start:r.end] {
		c := &n.columns[column]
		if c.id == absent {
			continue
		}
		fill := int64(r.count-1) * int64(c.end-c.active-1)
		if fill > best.fill {
			usable = true
			continue
		}
		size, largest := math.Abs(valueAt(n.entries[c.active:c.end], row)), n.largestIn(c)
		if size >= pivoting.Smallest && size >= pivoting.Threshold*largest {
			best.consider(row, column, fill, size/largest)
			usable = true
		}
		f.Work += int64(4 + c.end - c.active)
	}
	return usable
}
