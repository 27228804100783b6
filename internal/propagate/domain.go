package propagate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// longRow is the number of terms past which a row with continuous variables is not worth propagating at nodes.
const longRow = 24

// Rows holds the rows among integers that can still bind, with the range of their other terms moved
// into their bounds. It is read-only once loaded, so workers share it.
type Rows struct {
	List  []model.Row
	terms []model.Term
	// watchers[watchEnd[e-1]:watchEnd[e]] are the rows that care about event e: 2j for a rise
	// of the lower bound of variable j, and 2j+1 for a fall of its upper bound.
	watchers, watchEnd []int32
}

// Load takes from m the rows for which wanted is true, given the root's bounds. It reuses its memory.
func (r *Rows) Load(m *model.Model, lower, upper []float64, wanted func(model.Var) bool) {
	r.List, r.terms = r.List[:0], r.terms[:0]
	for i := range m.Rows {
		if row := &m.Rows[i]; row.If == nil {
			r.add(m, row, lower, upper, wanted)
		}
	}
	r.watchEnd = slices.Grow(r.watchEnd[:0], 2*len(lower))[:2*len(lower)]
	clear(r.watchEnd)
	r.eachWatch(func(event int, _ int32) { r.watchEnd[event]++ })
	var total int32
	for event, count := range r.watchEnd {
		r.watchEnd[event], total = total, total+count
	}
	r.watchers = slices.Grow(r.watchers[:0], int(total))[:total]
	r.eachWatch(func(event int, row int32) {
		r.watchers[r.watchEnd[event]] = row
		r.watchEnd[event]++
	})
}

func (r *Rows) add(m *model.Model, row *model.Row, lower, upper []float64, wanted func(model.Var) bool) {
	start, continuous := len(r.terms), 0
	for _, t := range row.Terms {
		switch {
		case lower[t.Var] == upper[t.Var]:
		case m.Variables[t.Var].Kind == model.Integer && wanted(t.Var):
			r.terms = append(r.terms, t)
		default:
			if continuous++; len(row.Terms) > longRow {
				r.terms = r.terms[:start]
				return
			}
		}
	}
	terms := r.terms[start:]
	if len(terms) < 2 {
		r.terms = r.terms[:start]
		return
	}
	var rest span
	for _, t := range row.Terms {
		if t.Coef != 0 && (lower[t.Var] == upper[t.Var] || m.Variables[t.Var].Kind != model.Integer || !wanted(t.Var)) {
			rest.least.add(min(t.Coef*lower[t.Var], t.Coef*upper[t.Var]))
			rest.most.add(max(t.Coef*lower[t.Var], t.Coef*upper[t.Var]))
		}
	}
	sides := rest.sides(row.Lower, row.Upper)
	for k := range sides {
		if sides[k].infinite > 0 {
			sides[k].room = math.Inf(1)
		}
	}
	reduced := model.Row{Terms: terms, Lower: -sides[1].room, Upper: sides[0].room}
	if whole := spanOf(terms, lower, upper); whole.holds(reduced.Lower, reduced.Upper) {
		r.terms = r.terms[:start]
		return
	}
	r.List = append(r.List, reduced)
}

func (r *Rows) eachWatch(visit func(event int, row int32)) {
	for i := range r.List {
		row := &r.List[i]
		for _, t := range row.Terms {
			raises, lowers := 2*int(t.Var), 2*int(t.Var)+1
			if t.Coef < 0 {
				raises, lowers = lowers, raises
			}
			if !math.IsInf(row.Upper, 1) {
				visit(raises, int32(i))
			}
			if !math.IsInf(row.Lower, -1) {
				visit(lowers, int32(i))
			}
		}
	}
}

func (r *Rows) watching(c Change) []int32 {
	event := 2 * int(c.Variable)
	if c.Upper {
		event++
	}
	if event == 0 {
		return r.watchers[:r.watchEnd[0]]
	}
	return r.watchers[r.watchEnd[event-1]:r.watchEnd[event]]
}

// Change is a new bound on an integer variable.
type Change struct {
	Variable int32
	Upper    bool
	Decision bool // made by branching, not deduced
	Value    float64
}

// Domain is the bounds at a node, with the trail of changes that led there from the root.
type Domain struct {
	Lower, Upper []float64
	Trail        []Change
	Rows         *Rows
	old          []float64 // the bound that each change replaced
	done         int       // the changes whose consequences have been drawn
}

// Start makes the given bounds the root's.
func (d *Domain) Start(rows *Rows, lower, upper []float64) {
	d.Lower, d.Upper = append(d.Lower[:0], lower...), append(d.Upper[:0], upper...)
	d.Trail, d.old, d.done, d.Rows = d.Trail[:0], d.old[:0], 0, rows
}

// Reserve makes room for a trail of the given length.
func (d *Domain) Reserve(length int) {
	d.Trail, d.old = slices.Grow(d.Trail, length), slices.Grow(d.old, length)
}

// Fixed reports whether variable j has one value left.
func (d *Domain) Fixed(j int) bool { return d.Lower[j] == d.Upper[j] }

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
	for ; d.done < len(d.Trail); d.done++ {
		for _, i := range d.Rows.watching(d.Trail[d.done]) {
			if !d.propagateRow(&d.Rows.List[i], len(d.Trail) < limit) {
				return false
			}
		}
	}
	return true
}

func (d *Domain) propagateRow(row *model.Row, deduce bool) bool {
	span := spanOf(row.Terms, d.Lower, d.Upper)
	for _, side := range span.sides(row.Lower, row.Upper) {
		if side.broken() {
			return false
		}
		if !deduce || side.infinite > 1 || span.widest <= side.room+slack {
			continue
		}
		for _, t := range row.Terms {
			if bound, isUpper, ok := side.implied(t.Coef, d.Lower[t.Var], d.Upper[t.Var], true); ok && math.Abs(bound) < hugeBound {
				d.Apply(Change{Variable: int32(t.Var), Upper: isUpper, Value: bound})
			}
		}
	}
	return true
}
