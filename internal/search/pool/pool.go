// Package pool keeps the rows that join a relaxation after its set-up, such as cuts. Each holds in the whole tree.
// A row that stays slack leaves the relaxation, and comes back when a solution violates it.
package pool

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine"
)

// Pool is one worker's rows. The zero value is empty. It is not safe for concurrent use, but its copies are separate.
type Pool struct {
	entries []entry // by rising ID
}

type entry struct {
	engine.Row
	inUse bool
	idle  int // the solutions in a row at which it has been slack
}

// IDs numbers the rows of all pools of one problem, so that a working set can move between their workers.
type IDs struct{ last atomic.Int32 }

// CopyFrom replaces the rows by those of another pool.
func (p *Pool) CopyFrom(other *Pool) { p.entries = append(p.entries[:0], other.entries...) }

// Keep forgets the rows that keep does not pick. Nil picks none.
func (p *Pool) Keep(keep func(*engine.Row) bool) {
	p.entries = slices.DeleteFunc(p.entries, func(e entry) bool { return keep == nil || !keep(&e.Row) })
}

// Add gives rows their IDs and puts them into use. It keeps their slices.
func (p *Pool) Add(ids *IDs, rows []engine.Row) {
	for _, row := range rows {
		row.ID = ids.last.Add(1)
		p.entries = append(p.entries, entry{Row: row, inUse: true})
	}
}

// Row returns the row with this ID if it is in use, and otherwise nil.
func (p *Pool) Row(id int32) *engine.Row {
	k, found := slices.BinarySearchFunc(p.entries, id, func(e entry, id int32) int { return cmp.Compare(e.ID, id) })
	if !found || !p.entries[k].inUse {
		return nil
	}
	return &p.entries[k].Row
}

// Missing returns the rows in use that are not among the given ones.
func (p *Pool) Missing(present []int32) (rows []engine.Row) {
	present = slices.Sorted(slices.Values(present))
	for i := range p.entries {
		if _, found := slices.BinarySearch(present, p.entries[i].ID); p.entries[i].inUse && !found {
			rows = append(rows, p.entries[i].Row)
		}
	}
	return rows
}

// Len returns the number of rows, in use or not.
func (p *Pool) Len() int { return len(p.entries) }

// Review takes the rows out of use that have been slack at more than patience solutions in a row, of which x is the last.
// It puts those back that x violates, and returns their number.
func (p *Pool) Review(x []float64, patience int) (recalled int) {
	// As multiples of a row's tolerance: the distance from its side at which it is slack, or plainly violated.
	const slack, violated = 10, 1000
	for i := range p.entries {
		e, value := &p.entries[i], 0.0
		for k, j := range e.Index {
			value += e.Value[k] * x[j]
		}
		switch room := min(e.Upper-value, value-e.Lower); {
		case room > slack*e.Tolerance:
			e.idle++
			e.inUse = e.inUse && e.idle <= patience
		case room < -violated*e.Tolerance && !e.inUse:
			e.inUse, e.idle = true, 0
			recalled++
		default:
			e.idle = 0
		}
	}
	return recalled
}
