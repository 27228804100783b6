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
	// flatPivot is the share of its diagonal entry below which a Cholesky pivot counts as zero.
	flatPivot = 1e-11
	// curvedWeight is the proximal weight of a flat pivot, as a share of its diagonal entry.
	curvedWeight = 1e-6
)

// factorise writes the Cholesky factor of H + diag(ε) into r, choosing ε as it goes.
func (p *Prepared) factorise(r []float64, setup *Setup) error {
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
	return checkConvex(arena.Make[float64](setup.Arena, len(p.qp.H)), p.qp.H, p.qp.N, setup.Stop)
}

// CheckConvex returns a [*engine.NonconvexError] unless the padded matrix h is positive semidefinite to within rounding.
func CheckConvex(h []float64, n int, stop engine.Stopper) error {
	return checkConvex(make([]float64, len(h)), h, n, stop)
}

func checkConvex(scratch, h []float64, n int, stop engine.Stopper) error {
	padded := kernel.Pad(n)
	for j := range n {
		if row := h[j*padded:][:n]; row[j] <= 0 && !numeric.AllZero(row) {
			return &engine.NonconvexError{Variable: j}
		}
	}
	return cholesky(scratch, h, n, stop, func(j int, _ float64) float64 {
		if diagonal := h[j*padded+j]; diagonal > 0 {
			return tolerance.Curvature*diagonal + tolerance.Vanishing
		}
		return 1
	})
}

// cholesky factorises h + diag(ε) into r by rows, where shift chooses ε_j from the pivot without it.
// The diagonal of r holds reciprocals. Entries below the diagonal are left undefined.
func cholesky(r, h []float64, n int, stop engine.Stopper, shift func(j int, pivot float64) float64) error {
	padded := kernel.Pad(n)
	work := 0
	for j := range n {
		start := j &^ (kernel.Lanes - 1)
		row := r[j*padded+start : (j+1)*padded]
		copy(row, h[j*padded+start:])
		kernel.SubtractRows(row, r[start:], padded, r[j:], padded, j, 1)
		pivot := row[j-start]
		pivot += shift(j, pivot)
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return &engine.NonconvexError{Variable: j}
		}
		inverse := 1 / math.Sqrt(pivot)
		kernel.Scale(row, inverse)
		row[j-start] = inverse
		work += j * len(row)
		if work > pollWork && stop != nil {
			work = 0
			if stop.Stopped() {
				return engine.ErrStopped
			}
		}
	}
	return nil
}
