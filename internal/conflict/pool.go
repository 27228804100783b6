// Package conflict keeps sets of literals that cannot all hold in a point worth finding,
// and propagates them by watching two literals of each.
package conflict

import (
	"slices"

	"github.com/miqp/miqp/internal/presolve"
	"github.com/miqp/miqp/internal/propagate"
)

// capacity is the number of conflicts at which the pool drops those that have been of no use.
const capacity = 2000

type conflict struct {
	start, end int32    // in Pool.literals; the first two are watched
	next       [2]int32 // the next conflict that watches each of them, plus one
	used       bool
}

// Pool holds the conflicts of one worker.
type Pool struct {
	conflicts []conflict
	literals  []presolve.Literal
	first     []int32 // for each literal, the first conflict that watches it, plus one
	variables int
}

// Reset empties the pool, for a model with the given number of variables.
func (p *Pool) Reset(variables int) {
	p.conflicts, p.literals, p.first, p.variables = p.conflicts[:0], p.literals[:0], p.first[:0], variables
}

// Add records that the literals cannot all hold. The two that were fixed last should come first.
func (p *Pool) Add(literals []presolve.Literal) {
	if len(p.first) == 0 {
		p.first = slices.Grow(p.first, 2*p.variables)[:2*p.variables]
		clear(p.first)
	}
	if len(p.conflicts) == capacity {
		p.prune()
	}
	start := len(p.literals)
	p.literals = append(p.literals, literals...)
	p.watch(start)
}

// watch makes a conflict of the literals from start on.
func (p *Pool) watch(start int) {
	c := conflict{start: int32(start), end: int32(len(p.literals))}
	for slot, literal := range p.literals[start:min(start+2, len(p.literals))] {
		c.next[slot], p.first[literal] = p.first[literal], int32(len(p.conflicts)+1)
	}
	p.conflicts = append(p.conflicts, c)
}

// prune keeps at most half of the conflicts: the newer ones among those used since the last pruning.
func (p *Pool) prune() {
	used := slices.DeleteFunc(p.conflicts, func(c conflict) bool { return !c.used })
	literals := p.literals
	p.conflicts, p.literals = p.conflicts[:0], p.literals[:0]
	clear(p.first)
	for _, c := range used[max(0, len(used)-capacity/2):] {
		start := len(p.literals)
		p.literals = append(p.literals, literals[c.start:c.end]...)
		p.watch(start)
	}
}

// Holds reports whether a literal is true in the domain.
func Holds(d *propagate.Domain, l presolve.Literal) bool {
	if l.Value() == 1 {
		return d.Lower[l.Variable()] == 1
	}
	return d.Upper[l.Variable()] == 0
}

// Fixing returns the change that makes a literal true.
func Fixing(l presolve.Literal) propagate.Change {
	return propagate.Change{Variable: int32(l.Variable()), Upper: l.Value() == 0, Value: float64(l.Value())}
}

// Propagate reacts to a literal that has become true. It returns false if that completes a conflict.
func (p *Pool) Propagate(d *propagate.Domain, literal presolve.Literal) bool {
	if len(p.first) == 0 {
		return true
	}
	for at := &p.first[literal]; *at != 0; {
		number := *at
		c := &p.conflicts[number-1]
		literals := p.literals[c.start:c.end]
		if len(literals) == 1 {
			c.used = true
			return false
		}
		if literals[0] != literal {
			literals[0], literals[1], c.next[0], c.next[1] = literals[1], literals[0], c.next[1], c.next[0]
		}
		if Holds(d, literals[1].Opposite()) {
			at = &c.next[0]
			continue
		}
		open := 2
		for open < len(literals) && Holds(d, literals[open]) {
			open++
		}
		if open < len(literals) {
			literals[0], literals[open] = literals[open], literal
			*at, c.next[0], p.first[literals[0]] = c.next[0], p.first[literals[0]], number
			continue
		}
		if c.used = true; !d.Apply(Fixing(literals[1].Opposite())) {
			return false
		}
		at = &c.next[0]
	}
	return true
}
