package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// Change is a new bound on a variable.
type Change struct {
	Variable int32
	Upper    bool
	Decision bool // made by branching, not deduced
	Value    float64
}

// Event numbers the kind of change: 2j for a rise of variable j's lower bound, 2j+1 for a fall of its upper bound.
func (c Change) Event() int {
	if c.Upper {
		return 2*int(c.Variable) + 1
	}
	return 2 * int(c.Variable)
}

// Opposite returns the bound that holds exactly when c does not.
func (c Change) Opposite() Change {
	if c.Upper {
		return Change{Variable: c.Variable, Value: c.Value + 1}
	}
	return Change{Variable: c.Variable, Upper: true, Value: c.Value - 1}
}

// Domain is the bounds at a node, with the trail of changes that led there from the root.
type Domain struct {
	Lower, Upper []float64
	Trail        []Change
	Rows         *Rows
	old          []float64 // the bound that each change replaced
	done         int       // the changes whose consequences have been drawn
	wave         int64     // counts the batches in which they were
	visited      []int64   // for each side, the last wave that visited it
}

// Start makes the given bounds the root's, with room for a trail of the given length. Memory may be nil.
func (d *Domain) Start(memory *arena.Arena, rows *Rows, lower, upper []float64, length int) {
	d.Lower, d.Upper = arena.Copy(memory, d.Lower, lower), arena.Copy(memory, d.Upper, upper)
	d.Trail, d.old, d.done, d.Rows = arena.Room(memory, d.Trail, length), arena.Room(memory, d.old, length), 0, rows
	d.visited = arena.Zeros(memory, d.visited, 2*len(rows.List))
}

// Fixed reports whether variable j has one value left.
func (d *Domain) Fixed(j int) bool { return d.Lower[j] == d.Upper[j] }

// Holds reports whether the domain lies within the given bound.
func (d *Domain) Holds(c Change) bool {
	if c.Upper {
		return d.Upper[c.Variable] <= c.Value
	}
	return d.Lower[c.Variable] >= c.Value
}

// Apply makes a change if it tightens anything. It returns false, and does nothing, if no value would remain.
func (d *Domain) Apply(c Change) bool {
	bound, sign, other := &d.Lower[c.Variable], 1.0, d.Upper[c.Variable]
	if c.Upper {
		bound, sign, other = &d.Upper[c.Variable], -1, d.Lower[c.Variable]
	}
	if sign*c.Value > sign*other {
		return false
	}
	if sign*c.Value > sign**bound {
		d.Trail, d.old = append(d.Trail, c), append(d.old, *bound)
		*bound = c.Value
	}
	return true
}

// AppendLatest appends those changes of the trail that no later one has overtaken.
func (d *Domain) AppendLatest(dst, changes []Change) []Change {
	for _, c := range changes {
		if (c.Upper && d.Upper[c.Variable] == c.Value) || (!c.Upper && d.Lower[c.Variable] == c.Value) {
			dst = append(dst, c)
		}
	}
	return dst
}

// Settle declares that the trail needs no propagation, because it is a copy of one that had it.
func (d *Domain) Settle() { d.done = len(d.Trail) }

// Undo shortens the trail to the given length.
func (d *Domain) Undo(length int) {
	for k := len(d.Trail) - 1; k >= length; k-- {
		if c := d.Trail[k]; c.Upper {
			d.Upper[c.Variable] = d.old[k]
		} else {
			d.Lower[c.Variable] = d.old[k]
		}
	}
	d.Trail, d.old, d.done = d.Trail[:length], d.old[:length], min(d.done, length)
}

// Propagate draws the consequences of the new changes, and reports whether any point may remain.
func (d *Domain) Propagate() bool {
	// Unbounded integers can push each other up for ever, so the trail may grow only so far.
	limit := len(d.Trail) + 4*len(d.Lower)
	for d.done < len(d.Trail) {
		// One visit serves a whole wave of changes. Otherwise fixing the variables of a long row would take its length squared.
		d.wave++
		for end := len(d.Trail); d.done < end; d.done++ {
			for _, s := range d.Rows.watching(d.Trail[d.done]) {
				if d.visited[s] != d.wave && !d.visit(s, len(d.Trail) < limit) {
					return false
				}
			}
		}
	}
	return true
}

// PropagateAll visits every row once, and reports whether any point may remain.
func (d *Domain) PropagateAll() bool {
	for s := range side(2 * len(d.Rows.List)) {
		if !d.visit(s, true) {
			return false
		}
	}
	return true
}

func (d *Domain) visit(s side, deduce bool) bool {
	d.visited[s] = d.wave
	row := &d.Rows.List[s.row()]
	sign, limit := s.of(row)
	if limit > math.MaxFloat64 {
		return true
	}
	left := LeewayOf(row.Terms, sign, limit, d.Lower, d.Upper)
	if left.broken() || !deduce || !left.narrows(tolerance.Slack) {
		return !left.broken()
	}
	return left.Deduce(row.Terms, sign, tolerance.Slack, d.Lower, d.Upper, func(model.Var) bool { return true }, d.Apply)
}
