// Package dense is the Cholesky factorisation R'R of a dense matrix that has kernel.Pad(n) rows and columns.
// It works on four columns at a time, and skips the zeros above a band.
package dense

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/numeric"
)

const (
	lanes = kernel.Lanes
	// pollWork is roughly how many multiply-adds pass between two questions to a [Stopper].
	pollWork = 1 << 16
)

// Stopper is asked, now and then, whether a factorisation should give up.
type Stopper interface{ Stopped() bool }

// Cholesky is the factor R. Its entries are stored by rows, and hold only what lies above the blocks' corners.
type Cholesky struct {
	entries []float64
	n       int
	blocks  []block
}

// block describes four columns of R.
type block struct {
	top    int                   // they are zero above this row
	corner [lanes][lanes]float64 // their part on the diagonal, transposed, with reciprocals for its own diagonal
}

// NewCholesky returns room for a factor of order n. Memory may be nil.
func NewCholesky(memory *arena.Arena, n int) Cholesky {
	padded := kernel.Pad(n)
	return Cholesky{arena.Dirty[float64](memory, padded*padded), n, arena.Make[block](memory, padded/lanes)}
}

// Factorise factorises h + diag(ε), where shift chooses ε_j from the pivot without it. It returns the first column
// whose pivot is not positive even so, or -1, and whether it was allowed to go on that far. Stop may be nil.
func (r *Cholesky) Factorise(h []float64, stop Stopper, shift func(j int, pivot float64) float64) (failed int, finished bool) {
	padded, work := kernel.Pad(r.n), 0
	copy(r.entries, h)
	for b := range r.blocks {
		block, j := &r.blocks[b], b*lanes
		block.top = FirstNonzeroRow(r.entries[j:], padded, lanes, j)
		rows, above := r.entries[j*padded+j:], r.entries[block.top*padded+j:]
		kernel.SubtractFour(rows, padded, padded-j, above, padded, above, padded, j-block.top)
		for k := range min(lanes, r.n-j) {
			pivot := block.eliminate(k, rows, padded)
			pivot += shift(j+k, pivot)
			if !(pivot > 0) || pivot > math.MaxFloat64 {
				return j + k, true
			}
			block.corner[k][k] = 1 / math.Sqrt(pivot)
		}
		kernel.SolveFour(rows[lanes:], padded, padded-j-lanes, &block.corner)
		work += lanes * j * (padded - j)
		if work > pollWork && stop != nil {
			work = 0
			if stop.Stopped() {
				return -1, false
			}
		}
	}
	return -1, true
}

// eliminate finds column k of the corner from the rows that start at its diagonal, and returns that column's pivot.
func (b *block) eliminate(k int, rows []float64, stride int) (pivot float64) {
	column := &b.corner[k]
	pivot = rows[k*stride+k]
	for p := range k {
		entry := rows[p*stride+k]
		for q := range p {
			entry = math.FMA(-b.corner[p][q], column[q], entry)
		}
		entry *= b.corner[p][p]
		column[p] = entry
		pivot = math.FMA(-entry, entry, pivot)
	}
	return pivot
}

// SolveFour takes the substitution R'X = B through rows i to i+3 of count columns, where i is a multiple of four.
// The panel holds X above those rows and B from them on, and is zero above row first.
func (r *Cholesky) SolveFour(panel []float64, stride, count, first, i int) {
	block, rows, padded := &r.blocks[i/lanes], panel[i*stride:], kernel.Pad(r.n)
	if top := max(first, block.top); top < i {
		kernel.SubtractFour(rows, stride, count, panel[top*stride:], stride, r.entries[top*padded+i:], padded, i-top)
	}
	kernel.SolveFour(rows, stride, count, &block.corner)
}

// FirstNonzeroRow returns the first of count rows with a nonzero among its first n entries, or else count.
func FirstNonzeroRow(rows []float64, stride, n, count int) int {
	for i := range count {
		if !numeric.AllZero(rows[i*stride:][:n]) {
			return i
		}
	}
	return count
}
