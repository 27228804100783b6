package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/dense"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	lanes = kernel.Lanes
	// flatPivot is the share of its diagonal entry below which a Cholesky pivot counts as zero.
	flatPivot = 1e-11
	// curvedWeight is the proximal weight of a flat pivot, as a share of its diagonal entry.
	curvedWeight = 1e-6
)

// factorise writes the Cholesky factor of H + diag(ε) into r, choosing ε as it goes.
func (p *Prepared) factorise(r *dense.Cholesky, setup *Setup, poller *poll.Poller) error {
	suspect := setup.Proximal > 0
	linear := proximalScale{poller: poller}
	least := p.norm[:p.qp.N] // not yet in use
	for j := range least {
		diagonal := p.qp.H[j*p.padded+j]
		least[j] = flatPivot*math.Abs(diagonal) + tolerance.Vanishing
		if setup.Proximal > 0 || setup.nearlyLinear(j, diagonal) {
			least[j] = math.Inf(1)
		}
	}
	shift := func(j int, pivot float64) float64 {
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
	}
	failed := r.Factorise(p.qp.H, &dense.Diagonal{Least: least, Shift: shift}, poller)
	switch {
	case poller.Stopped():
		return engine.ErrStopped
	case failed >= 0:
		return &engine.NonconvexError{Variable: failed}
	case !suspect || setup.Convex:
		return nil
	}
	return convexity.DenseSemidefinite(setup.Arena, p.qp.H, p.qp.N, tolerance.Concavity(setup.Reshaped), setup.Stop)
}
