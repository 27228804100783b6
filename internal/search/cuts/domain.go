package cuts

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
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
	terms        [][]model.Term // the same
	margin       []float64      // by which each of the model's constraints is wider than it was given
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
		if row := d.terms[i]; feasible && (d.work+len(row) <= d.budget || head < direct && len(row) <= shortRow) {
			d.work += len(row)
			feasible = d.deduce(row, 1, d.upper[d.n+i]) && d.deduce(row, -1, -d.lower[d.n+i])
		}
	}
	d.queue, d.budget = d.queue[:0], math.MaxInt
	return feasible
}

// imply applies the implications of a fixed binary.
func (d *domain) imply(binary int32) bool {
	for _, k := range d.implied.of(binary) {
		rule := &d.implications[k]
		if rule.Value == (d.lower[binary] == 1) && !d.narrow(d.rounded(d.widened(interval{int32(rule.Constraint), rule.Lower, rule.Upper}))) {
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

// deduce narrows the variables of sign * row <= limit, as far as that is worth following up.
func (d *domain) deduce(row []model.Term, sign, limit float64) bool {
	if limit > math.MaxFloat64 {
		return true
	}
	left := propagate.LeewayOf(row, sign, limit, d.lower, d.upper)
	return left.Deduce(row, sign, 0, d.lower, d.upper, func(j model.Var) bool { return d.integer[j] }, func(c propagate.Change) bool {
		j := c.Variable
		to, gain := interval{j, c.Value, d.upper[j]}, c.Value-d.lower[j]
		if c.Upper {
			to, gain = interval{j, d.lower[j], c.Value}, d.upper[j]-c.Value
		}
		slight := !d.integer[j] && gain < leastShrink*min(d.upper[j]-d.lower[j], far)+tolerance.Feasibility && gain < 1+math.Abs(c.Value)
		return slight || math.Abs(c.Value) >= far || d.narrow(to)
	})
}

// widenRows makes the rows hold at every point that satisfies them as they were typed. All else then reasons exactly.
// A variable without a near bound is taken to be no larger than the largest number that is.
func (d *domain) widenRows(tolerances []float64) {
	largest := 1.0
	for c := range d.lower {
		for _, side := range [...]float64{d.lower[c], d.upper[c]} {
			if size := math.Abs(side); size < far {
				largest = max(largest, size)
			}
		}
	}
	for i, row := range d.terms {
		c, size := int(d.n)+i, 0.0
		for _, t := range row {
			reach := max(-d.lower[t.Var], d.upper[t.Var])
			if reach >= far {
				reach = max(largest, d.lower[t.Var], -d.upper[t.Var])
			}
			size += math.Abs(t.Coef) * reach
		}
		// A side that matters is no larger than the terms.
		d.margin[c] = tolerance.Typed(2*size) + tolerance.Unseen(tolerances[c])
		d.lower[c], d.upper[c] = d.lower[c]-d.margin[c], d.upper[c]+d.margin[c]
	}
}

func (d *domain) widened(b interval) interval {
	return interval{b.index, b.lower - d.margin[b.index], b.upper + d.margin[b.index]}
}

// equality reports whether a constraint has no more room than its widening gave it.
func (d *domain) equality(c int32) bool {
	return int(c) < len(d.margin) && d.upper[c]-d.lower[c] <= 3*d.margin[c]
}
