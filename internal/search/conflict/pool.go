// Package conflict keeps sets of bounds on integers that cannot all hold in a point worth finding,
// and propagates them by watching two bounds of each.
package conflict

import (
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/propagate"
)

// capacity is the number of conflicts at which the pool drops those that have been of no use.
const capacity = 2000

type conflict struct {
	start, end int32    // in Pool.bounds; the first two are watched
	next       [2]int32 // the next conflict that watches each of them, plus one
	used       bool
}

// Pool holds the conflicts of one worker.
type Pool struct {
	conflicts []conflict
	bounds    []propagate.Change
	first     []int32 // for each event, the first conflict that watches it, plus one
}

// Reset empties the pool, for a model with the given number of variables. Memory may be nil.
func (p *Pool) Reset(memory *arena.Arena, variables int) {
	const firstConflicts = 16
	p.conflicts, p.bounds = arena.Room(memory, p.conflicts, firstConflicts), arena.Room(memory, p.bounds, 8*firstConflicts)
	p.first = arena.Zeros(memory, p.first, 2*variables)
}

// Add records that the bounds cannot all hold. No two may be on the same side of one variable.
// The two that came last in the trail should come first.
func (p *Pool) Add(bounds []propagate.Change) {
	if len(p.conflicts) == capacity {
		p.prune()
	}
	start := len(p.bounds)
	p.bounds = append(p.bounds, bounds...)
	p.watch(start)
}

// watch makes a conflict of the bounds from start on.
func (p *Pool) watch(start int) {
	c := conflict{start: int32(start), end: int32(len(p.bounds))}
	for slot, bound := range p.bounds[start:min(start+2, len(p.bounds))] {
		c.next[slot], p.first[bound.Event()] = p.first[bound.Event()], int32(len(p.conflicts)+1)
	}
	p.conflicts = append(p.conflicts, c)
}

// prune keeps at most half of the conflicts: the newer ones among those used since the last pruning.
func (p *Pool) prune() {
	used := slices.DeleteFunc(p.conflicts, func(c conflict) bool { return !c.used })
	bounds := p.bounds
	p.conflicts, p.bounds = p.conflicts[:0], p.bounds[:0]
	clear(p.first)
	for _, c := range used[max(0, len(used)-capacity/2):] {
		start := len(p.bounds)
		p.bounds = append(p.bounds, bounds[c.start:c.end]...)
		p.watch(start)
	}
}

// Len returns the number of conflicts. Until the pool is full, each keeps its number.
func (p *Pool) Len() int { return len(p.conflicts) }

// Used reports whether a conflict has ruled anything out since ClearUse.
func (p *Pool) Used(number int) bool {
	return number < len(p.conflicts) && (p.conflicts[number].used || p.conflicts[number].end-p.conflicts[number].start == 1)
}

// ClearUse forgets which conflicts have been used.
func (p *Pool) ClearUse() {
	for i := range p.conflicts {
		p.conflicts[i].used = false
	}
}

// ApplyUnits rules out each bound that is a conflict by itself. It returns false if one of them holds.
func (p *Pool) ApplyUnits(d *propagate.Domain) bool {
	for _, c := range p.conflicts {
		if c.end-c.start == 1 && !d.Apply(p.bounds[c.start].Opposite()) {
			return false
		}
	}
	return true
}

// Propagate reacts to a change of the domain. It returns false if that completes a conflict.
func (p *Pool) Propagate(d *propagate.Domain, change propagate.Change) bool {
	event := change.Event()
	for at := &p.first[event]; *at != 0; {
		number := *at
		c := &p.conflicts[number-1]
		bounds := p.bounds[c.start:c.end]
		if bounds[0].Event() != event {
			bounds[0], bounds[1], c.next[0], c.next[1] = bounds[1], bounds[0], c.next[1], c.next[0]
		}
		if !d.Holds(bounds[0]) || (len(bounds) > 1 && d.Holds(bounds[1].Opposite())) {
			at = &c.next[0]
			continue
		}
		open := 2
		for open < len(bounds) && d.Holds(bounds[open]) {
			open++
		}
		if open < len(bounds) {
			bounds[0], bounds[open] = bounds[open], bounds[0]
			*at, c.next[0], p.first[bounds[0].Event()] = c.next[0], p.first[bounds[0].Event()], number
			continue
		}
		c.used = true
		if len(bounds) == 1 || !d.Apply(bounds[1].Opposite()) {
			return false
		}
		at = &c.next[0]
	}
	return true
}
