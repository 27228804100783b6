package cholesky

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/poll"
)

// pivotNoise is the share of its terms below which a pivot has no correct digit.
const pivotNoise = 0x1p-51

// Factor holds the numbers of L D L'. It is not safe for concurrent use, not even to solve.
type Factor struct {
	pattern *Pattern
	values  []float64
	pivots  []pivot // by row
	// inverse holds the reciprocals of D, by row. Until a row is eliminated it holds the sign that its pivot should have.
	inverse []float64
	stacks  [2][]float64
	// These have an entry for each row of a front.
	local, sizes, d []float64
	// gathered holds a batch of leaves as dense columns.
	gathered []float64
	scratch  [kernel.Lanes * blockWidth]float64

	repairs, firstRepair int
	poller               poll.Poller
}

// pivot is an entry of the diagonal as the elimination changes it, with the size of all that went into it.
type pivot struct{ value, size float64 }

// NewFactor allocates a factor with this pattern. Memory may be nil.
func (p *Pattern) NewFactor(memory *arena.Arena) *Factor {
	floats := func(n int) []float64 { return arena.Make[float64](memory, n) }
	return &Factor{
		pattern: p, values: floats(p.entries), pivots: arena.Make[pivot](memory, p.n), inverse: floats(p.n),
		stacks: [2][]float64{floats(p.stacks[0]), floats(p.stacks[1])},
		local:  floats(p.tallest), sizes: floats(p.tallest), d: floats(max(p.tallest, batchWidth)), gathered: floats(p.tallest * batchWidth),
	}
}

// Factorise takes the entries off the diagonal from values, which is laid out like the Value of the analysed matrix.
// No entry of diagonal may be zero, and the sign of each says to which block its row belongs.
// A pivot that has the other sign, or is lost in rounding, is replaced: see [Factor.Repairs].
// The only error is [ErrStopped]. Stopped may be nil.
func (f *Factor) Factorise(values, diagonal []float64, stopped func() bool) error {
	p := f.pattern
	f.repairs, f.firstRepair, f.poller = 0, none, poll.New(poll.Func(stopped))
	if !f.scatter(values) {
		return ErrStopped
	}
	for i, d := range diagonal[:p.n] {
		f.pivots[i], f.inverse[i] = pivot{d, math.Abs(d)}, math.Copysign(1, d)
	}
	if !f.eliminateColumns() {
		return ErrStopped
	}
	for k := range p.fronts {
		if !f.eliminateFront(&p.fronts[k]) {
			return ErrStopped
		}
	}
	return nil
}

// scatter makes the factor's entries those of the matrix, and reports whether it was allowed to finish.
func (f *Factor) scatter(values []float64) bool {
	const chunk = 1 << 16
	entries := f.values
	for part := range slices.Chunk(entries, chunk) {
		clear(part)
		if f.poller.StopsAfter(len(part) / 8) {
			return false
		}
	}
	for part := range slices.Chunk(f.pattern.copies, chunk) {
		for _, c := range part {
			entries[c.to] = values[c.from]
		}
		if f.poller.StopsAfter(len(part)) {
			return false
		}
	}
	return true
}

// Repairs returns how many pivots the last factorisation replaced, and the row of the first, or -1.
// With none, the matrix has the inertia that its diagonal claims, up to rounding.
// With some, the factor is that of a matrix whose diagonal is larger in those rows.
func (f *Factor) Repairs() (count, first int) { return f.repairs, f.firstRepair }

// repair returns a pivot of the right sign that is safely above the rounding error of the given one.
func (f *Factor) repair(row int32, d pivot) float64 {
	if f.repairs == 0 {
		f.firstRepair = int(row)
	}
	f.repairs++
	return f.inverse[row] * max(math.Abs(d.value), 16*pivotNoise*d.size)
}

// eliminateColumns eliminates the single columns, and reports whether it was allowed to finish.
func (f *Factor) eliminateColumns() bool {
	p := f.pattern
	values, pivots, inverses, targets := f.values, f.pivots, f.inverse, p.targets
	start, next := int32(0), 0
	for k, c := range p.columns {
		d := &pivots[c.pivot]
		if !(d.value*inverses[c.pivot] > pivotNoise*d.size) {
			d.value = f.repair(c.pivot, *d)
		}
		inverse := 1 / d.value
		inverses[c.pivot] = inverse
		rows, entries := p.rows[start:c.end], values[start:c.end]
		start = c.end
		if len(rows) > thinLength {
			for b := range entries {
				entries[b] *= inverse
			}
			continue
		}
		for b, row := range rows {
			entry := entries[b]
			for _, earlier := range entries[:b] {
				values[targets[next]] -= earlier * entry
				next++
			}
			scaled, below := entry*inverse, &pivots[row]
			entries[b] = scaled
			below.value -= scaled * entry
			below.size += math.Abs(scaled * entry)
		}
		if k%1024 == 0 && f.poller.StopsAfter(1024*thinLength) {
			return false
		}
	}
	return true
}
