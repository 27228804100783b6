package cuts

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// leastShrink is the share of a continuous variable's range that a deduction must remove to be followed up.
	leastShrink = 0.005
	// entriesPerRead is the number of a column's entries that take as long to queue as one of a row's takes to read.
	entriesPerRead = 8
	// shortRow is the length up to which a row of a probed binary is read whatever the budget.
	shortRow = 4
)

// interval is the bounds of one constraint.
type interval struct {
	index        int32
	lower, upper float64
}

// domain is the bounds of all constraints under some assumptions, with the means to deduce more and to go back.
type domain struct {
	lower, upper []float64
	trail        []interval // the bounds before each change

	n            int32
	rows         *sparse.Matrix // the model's
	columns      sparse.Matrix
	integer      []bool
	implications []Implication
	implied      lists // for each variable, its implications

	queue  []int32 // rows to read, and complemented, binaries whose implications are due
	queued []bool
	work   int // the coefficients read so far, for all purposes
	budget int // the value of work at which the task in hand ends
}

func (d *domain) fixed(j int32) bool { return d.lower[j] == d.upper[j] }

func (d *domain) binary(j int32) bool { return d.integer[j] && d.lower[j] == 0 && d.upper[j] == 1 }

// assume narrows a constraint's bounds, and deduces nothing. Bounds that would cross meet instead.
func (d *domain) assume(to interval) {
	c := to.index
	lower, upper := d.lower[c], d.upper[c]
	d.trail = append(d.trail, interval{c, lower, upper})
	if to.lower > lower {
		d.lower[c] = min(to.lower, upper)
	}
	if to.upper < upper {
		d.upper[c] = max(to.upper, d.lower[c])
	}
}

// undo takes back every change on the trail.
func (d *domain) undo() {
	for i := len(d.trail) - 1; i >= 0; i-- {
		was := d.trail[i]
		d.lower[was.index], d.upper[was.index] = was.lower, was.upper
	}
	d.trail = d.trail[:0]
}

// narrow is assume, and queues what may follow. It reports whether any point may remain.
func (d *domain) narrow(to interval) bool {
	c := to.index
	raised, lowered := to.lower > d.lower[c], to.upper < d.upper[c]
	if !raised && !lowered {
		return true
	}
	if to.lower > d.upper[c]+tolerance.Feasibility || to.upper < d.lower[c]-tolerance.Feasibility {
		return false
	}
	d.assume(to)
	if c >= d.n {
		d.enqueue(c - d.n)
		return true
	}
	rows, value := d.columns.Row(int(c))
	if d.work+len(rows)+len(d.implied.of(c)) > d.budget {
		return true
	}
	if d.fixed(c) && len(d.implied.of(c)) > 0 {
		d.queue = append(d.queue, ^c)
	}
	d.work += len(rows) / entriesPerRead
	for k, i := range rows {
		leastRose, greatestFell := raised, lowered
		if value[k] < 0 {
			leastRose, greatestFell = lowered, raised
		}
		if leastRose && d.upper[d.n+i] <= math.MaxFloat64 || greatestFell && d.lower[d.n+i] >= -math.MaxFloat64 {
			d.enqueue(i)
		}
	}
	return true
}

func (d *domain) enqueue(row int32) {
	if !d.queued[row] {
		d.queued[row] = true
		d.queue = append(d.queue, row)
	}
}

// propagate empties the queue, reading about budget coefficients. It reports whether any point may remain.
func (d *domain) propagate(budget int) bool {
	feasible, direct := true, len(d.queue)
	d.budget = d.work + budget
	for head := 0; head < len(d.queue); head++ { //nolint:intrange // the queue grows
		i := d.queue[head]
		if i < 0 {
			feasible = feasible && d.imply(^i)
			continue
		}
		d.queued[i] = false
		index, value := d.rows.Row(int(i))
		if feasible && (d.work+len(index) <= d.budget || head < direct && len(index) <= shortRow) {
			d.work += len(index)
			feasible = d.deduce(index, value, 1, d.upper[d.n+i]) && d.deduce(index, value, -1, -d.lower[d.n+i])
		}
	}
	d.queue, d.budget = d.queue[:0], math.MaxInt
	return feasible
}

// imply applies the implications of a fixed binary.
func (d *domain) imply(binary int32) bool {
	for _, k := range d.implied.of(binary) {
		rule := &d.implications[k]
		if rule.Value == (d.lower[binary] == 1) && !d.narrow(d.rounded(interval{int32(rule.Constraint), rule.Lower, rule.Upper})) {
			return false
		}
	}
	return true
}

// rounded moves an integer's bounds inwards to whole numbers.
func (d *domain) rounded(b interval) interval {
	if b.index < d.n && d.integer[b.index] {
		b.lower, b.upper = math.Ceil(b.lower-tolerance.Feasibility), math.Floor(b.upper+tolerance.Feasibility)
	}
	return b
}

// deduce narrows the variables of sign * row <= limit.
func (d *domain) deduce(index []int32, value []float64, sign, limit float64) bool {
	if limit > math.MaxFloat64 {
		return true
	}
	room, size, widest, open := limit, math.Abs(limit), 0.0, -1
	for k, j := range index {
		a := sign * value[k]
		least, greatest := a*d.lower[j], a*d.upper[j]
		if a < 0 {
			least, greatest = greatest, least
		}
		if least < -math.MaxFloat64 {
			if open >= 0 {
				return true
			}
			open = k
			continue
		}
		room -= least
		size += math.Abs(least)
		if greatest-least > widest {
			widest = greatest - least
		}
	}
	// The allowance also covers the division and the sum that make a bound of it.
	room += float64(len(index)+6) * ulp * size
	if open >= 0 {
		return d.restrict(index[open], sign*value[open], 0, room)
	}
	if !(room < widest) {
		return true
	}
	if room < -tolerance.Feasibility {
		return false
	}
	room = max(room, 0)
	for k, j := range index {
		a, from := sign*value[k], d.lower[j]
		if a < 0 {
			from = d.upper[j]
		}
		if math.Abs(a)*(d.upper[j]-d.lower[j]) > room && !d.restrict(j, a, from, room) {
			return false
		}
	}
	return true
}

// restrict applies a (x[j] - from) <= room, if that is worth following up.
func (d *domain) restrict(j int32, a, from, room float64) bool {
	if d.integer[j] {
		// A whole value that the row's tolerance admits stays.
		room += tolerance.Feasibility
	}
	bound := from + room/a
	if !(math.Abs(bound) < far) {
		return true
	}
	to, gain := interval{j, d.lower[j], bound}, d.upper[j]-bound
	if a < 0 {
		to, gain = interval{j, bound, d.upper[j]}, bound-d.lower[j]
	}
	if !d.integer[j] && gain < leastShrink*min(d.upper[j]-d.lower[j], far)+tolerance.Feasibility && gain < 1+math.Abs(bound) {
		return true
	}
	return d.narrow(d.rounded(to))
}
