package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	lanes = kernel.Lanes
	// flatPivot is the share of its diagonal entry below which a Cholesky pivot counts as zero.
	flatPivot = 1e-11
	// curvedWeight is the proximal weight of a flat pivot, as a share of its diagonal entry.
	curvedWeight = 1e-6
)

// upper is a Cholesky factor R. Its entries are stored by rows, and hold only what lies above the blocks' corners.
type upper struct {
	entries []float64
	stride  int
	blocks  []block
}

// block describes four columns of R.
type block struct {
	top    int                   // they are zero above this row
	corner [lanes][lanes]float64 // their part on the diagonal, transposed, with reciprocals for its own diagonal
}

func newUpper(memory *arena.Arena, n int) upper {
	padded := kernel.Pad(n)
	return upper{arena.Dirty[float64](memory, padded*padded), padded, arena.Make[block](memory, padded/lanes)}
}

// factorise writes the Cholesky factor of H + diag(ε) into r, choosing ε as it goes.
func (p *Prepared) factorise(r upper, setup *Setup) error {
	var linear proximalScale
	suspect := setup.Proximal > 0
	err := cholesky(r, p.qp.H, p.qp.N, setup.Stop, func(j int, pivot float64) float64 {
		diagonal, weight := p.qp.H[j*p.padded+j], setup.Proximal
		switch {
		case weight == 0 && setup.nearlyLinear(j, diagonal):
			weight, suspect = linear.weight(p, setup, j)+2*math.Abs(pivot), true
		case pivot+weight > flatPivot*math.Abs(diagonal)+tolerance.Vanishing:
		case setup.Strict:
			return math.Inf(-1)
		case math.Abs(diagonal)+math.Abs(pivot) <= 4*tolerance.Vanishing:
			weight = linear.weight(p, setup, j)
			suspect = suspect || !numeric.AllZero(p.qp.H[j*p.padded:][:p.qp.N])
		default:
			weight = curvedWeight*math.Abs(diagonal) + 2*math.Abs(pivot)
			suspect = true
		}
		if weight > 0 {
			if p.proximal == nil {
				p.proximal, p.flat = arena.Make[float64](setup.Arena, p.padded), arena.Make[int](setup.Arena, p.qp.N-j)[:0]
			}
			p.proximal[j], p.flat = weight, append(p.flat, j)
		}
		return weight
	})
	if err != nil || !suspect || setup.Convex {
		return err
	}
	return CheckConvex(setup.Arena, p.qp.H, p.qp.N, tolerance.Concavity(setup.Reshaped), setup.Stop)
}

// CheckConvex returns a [*engine.NonconvexError] unless the padded matrix h is positive semidefinite once its diagonal
// has been enlarged by the given share. Memory may be nil.
func CheckConvex(memory *arena.Arena, h []float64, n int, share float64, stop engine.Stopper) error {
	padded := kernel.Pad(n)
	for j := range n {
		if row := h[j*padded:][:n]; row[j] <= 0 && !numeric.AllZero(row) {
			return &engine.NonconvexError{Variable: j}
		}
	}
	return cholesky(newUpper(memory, n), h, n, stop, func(j int, _ float64) float64 {
		if diagonal := h[j*padded+j]; diagonal > 0 {
			return share*diagonal + tolerance.Vanishing
		}
		return 1
	})
}

// cholesky factorises h + diag(ε) into r, four rows at a time, where shift chooses ε_j from the pivot without it.
func cholesky(r upper, h []float64, n int, stop engine.Stopper, shift func(j int, pivot float64) float64) error {
	padded, work := r.stride, 0
	copy(r.entries, h)
	for b := range r.blocks {
		block, j := &r.blocks[b], b*lanes
		block.top = firstNonzeroRow(r.entries[j:], padded, lanes, j)
		rows, above := r.entries[j*padded+j:], r.entries[block.top*padded+j:]
		kernel.SubtractFour(rows, padded, padded-j, above, padded, above, padded, j-block.top)
		for k := range min(lanes, n-j) {
			pivot := block.eliminate(k, rows, padded)
			pivot += shift(j+k, pivot)
			if !(pivot > 0) || pivot > math.MaxFloat64 {
				return &engine.NonconvexError{Variable: j + k}
			}
			block.corner[k][k] = 1 / math.Sqrt(pivot)
		}
		kernel.SolveFour(rows[lanes:], padded, padded-j-lanes, &block.corner)
		work += lanes * j * (padded - j)
		if work > pollWork && stop != nil {
			work = 0
			if stop.Stopped() {
				return engine.ErrStopped
			}
		}
	}
	return nil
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

// firstNonzeroRow returns the first of count rows with a nonzero among its first n entries, or else count.
func firstNonzeroRow(rows []float64, stride, n, count int) int {
	for i := range count {
		if !numeric.AllZero(rows[i*stride:][:n]) {
			return i
		}
	}
	return count
}
