// Package dense is the Cholesky factorisation R'R of a dense matrix that has kernel.Pad(n) rows and columns.
// It works on four columns at a time, and skips the zeros above a band.
package dense

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/numeric"
)

const lanes = kernel.Lanes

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
	return Cholesky{arena.Dirty[float64](memory, padded*padded), n, arena.Dirty[block](memory, padded/lanes)}
}

// Diagonal says what a factorisation adds to the diagonal of its matrix.
type Diagonal struct {
	// Added, if set, is added in any case.
	Added []float64
	// Shift, if set, is given each pivot that is not above its entry of Least, and returns what more to add.
	Least []float64
	Shift func(j int, pivot float64) float64
}

// Factorise factorises h with a changed diagonal. It returns the first column whose pivot is not positive even so,
// or -1 if there is none before the end or before the poller stops.
func (r *Cholesky) Factorise(h []float64, diagonal *Diagonal, poller *poll.Poller) (failed int) {
	padded := kernel.Pad(r.n)
	for b := range r.blocks {
		block, j := &r.blocks[b], b*lanes
		count, rows := min(lanes, r.n-j), r.entries[j*padded+j:]
		copy(rows[:(lanes-1)*padded+padded-j], h[j*padded+j:])
		for k := 0; k < count && diagonal.Added != nil; k++ {
			rows[k*padded+k] += diagonal.Added[j+k]
		}
		block.top = FirstNonzeroRow(r.entries[j:], padded, lanes, j)
		above := r.entries[block.top*padded+j:]
		kernel.SubtractFour(rows, padded, padded-j, above, padded, above, padded, j-block.top)
		var least [lanes]float64
		if diagonal.Shift != nil {
			copy(least[:], diagonal.Least[j:j+count])
		}
		if count < lanes || !block.eliminateAll(rows, padded, &least) {
			block.corner = [lanes][lanes]float64{}
			for k := range count {
				pivot := block.eliminate(k, rows, padded)
				if diagonal.Shift != nil && !(pivot > least[k]) {
					pivot += diagonal.Shift(j+k, pivot)
				}
				if !(pivot > 0) || pivot > math.MaxFloat64 {
					return j + k
				}
				block.corner[k][k] = 1 / math.Sqrt(pivot)
			}
		}
		kernel.SolveFour(rows[lanes:], padded, padded-j-lanes, &block.corner)
		if poller.StopsAfter(lanes * (j - block.top + lanes) * (padded - j)) {
			break
		}
	}
	return -1
}

// eliminateAll finds the whole corner at once, and reports whether each pivot was finite and above its least.
// A small factorisation mostly waits on the chain from pivot to pivot, so the square roots are kept out of it.
func (b *block) eliminateAll(rows []float64, stride int, least *[lanes]float64) bool {
	r0, r1, r2 := (*[lanes]float64)(rows), (*[lanes]float64)(rows[stride:]), (*[lanes]float64)(rows[2*stride:])
	p0, a01, a02, a03 := r0[0], r0[1], r0[2], r0[3]
	i0 := 1 / p0
	l1, l2 := a01*i0, a02*i0
	p1, a12, a13 := r1[1]-l1*a01, r1[2]-l1*a02, r1[3]-l1*a03
	i1 := 1 / p1
	m2 := a12 * i1
	p2, a23 := r2[2]-l2*a02-m2*a12, r2[3]-l2*a03-m2*a13
	i2 := 1 / p2
	p3 := rows[3*stride+3] - a03*i0*a03 - a13*i1*a13 - a23*i2*a23
	if !(p0 > least[0] && p1 > least[1] && p2 > least[2] && p3 > least[3] && p0+p1+p2+p3+i0+i1+i2 <= math.MaxFloat64) {
		return false
	}
	s0, s1, s2 := math.Sqrt(i0), math.Sqrt(i1), math.Sqrt(i2)
	c := &b.corner
	c[0][0], c[1][0], c[2][0], c[3][0] = s0, a01*s0, a02*s0, a03*s0
	c[1][1], c[2][1], c[3][1] = s1, a12*s1, a13*s1
	c[2][2], c[3][2], c[3][3] = s2, a23*s2, 1/math.Sqrt(p3)
	return true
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
