// Package activeset is the dual active-set method DAQP (Arnström, Bemporad and Axehill,
// IEEE TAC 67(8), 2022), as a solver of its own and as an [Engine] of the search. Equation numbers are the paper's.
//
// The method touches M = [I; A]R⁻¹ only through the Gram matrix G = MM'. Its columns are
// computed on first use and kept, so an iteration costs one product with the working set's columns.
// Like every engine it only proposes: its bounds and rays are for package proof to confirm.
package activeset

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/dense"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/numeric"
)

const (
	// panelWidth columns of M' are eliminated together, so that they stay in cache.
	panelWidth = 48
	// The cost of a sparse entry and of a sparse row, in vectorised multiply-adds.
	sparseEntryCost, sparseRowCost = 9, 30
)

// Setup says how to prepare a problem.
type Setup struct {
	// F, Lower and Upper are typical values. They only scale the proximal weights.
	F, Lower, Upper []float64
	// Proximal, if positive, is the ε of Algorithm 2 on every variable.
	// Otherwise only the flat directions of H get a proximal term.
	Proximal float64
	// Strict refuses a flat direction, as if it were a nonconvex one.
	Strict bool
	// Exact regularises nothing that is positive definite, however slightly.
	Exact bool
	// Convex vouches that H is positive semidefinite, whatever rounding has made of it.
	Convex bool
	// Reshaped is as in [engine.Setup].
	Reshaped bool
	// Stop, if set, is asked now and then whether to give up.
	Stop engine.Stopper
	// Arena, if set, supplies the memory.
	Arena *arena.Arena
}

// Prepared is a factorised problem. Any number of solvers may share it, concurrently.
type Prepared struct {
	qp            qp.Matrices
	padded, width int       // the padded numbers of variables and of constraints
	stride        int       // between the rows of M', and the columns of G
	mt            []float64 // M'; its first N columns are R⁻ᵀ
	diagonal      []float64 // G_jj, softness included
	norm          []float64 // |M_j|
	inverseNorm   []float64 // its reciprocal, finite for a row of zeros
	roots         []float64 // of the diagonal of H
	proximal      []float64 // ε_j, or nil when H is used as it is
	flat          []int     // the variables with ε_j > 0
	sparseFrom    int       // the size of working set from which rows are priced through x and A
	maxMembers    int
	gram          []atomic.Pointer[float64] // its length is the number of constraints that there is room for
	shared        atomic.Bool               // another engine uses it too, so its rows must not change
}

// Prepare factorises m, which it keeps. It fails with a [*engine.NonconvexError] or [engine.ErrStopped].
func Prepare(m qp.Matrices, setup Setup) (*Prepared, error) {
	p := arena.New[Prepared](setup.Arena)
	p.qp, p.padded, p.width, p.maxMembers = m, kernel.Pad(m.N), kernel.Pad(m.Constraints()), m.N
	p.stride = kernel.PadToLine(p.width)
	floats := arena.Make[float64](setup.Arena, p.padded+3*p.width)
	p.mt, p.diagonal, p.norm = arena.Dirty[float64](setup.Arena, p.padded*p.stride), arena.Cut(&floats, p.width), arena.Cut(&floats, p.width)
	p.gram = arena.Objects[atomic.Pointer[float64]](setup.Arena, m.Constraints())
	p.inverseNorm, p.roots = arena.Cut(&floats, p.width), arena.Cut(&floats, p.padded)
	for j := range m.N {
		p.roots[j] = math.Sqrt(math.Abs(m.H[j*p.padded+j]))
	}
	r, poller := dense.NewCholesky(setup.Arena, m.N), poll.New(setup.Stop)
	if err := p.factorise(&r, &setup, &poller); err != nil {
		return nil, err
	}
	p.transform(&r, &poller)
	if poller.Stopped() {
		return nil, engine.ErrStopped
	}
	for j, s := range m.Softness {
		if s > 0 {
			p.diagonal[j] += s
			p.maxMembers++
		}
	}
	p.weighPricing()
	return p, nil
}

// weighPricing sets what pricing needs from the diagonal of G and the rows.
func (p *Prepared) weighPricing() {
	for j, d := range p.diagonal[:p.qp.Constraints()] {
		p.norm[j] = math.Sqrt(d)
		p.inverseNorm[j] = 1 / (p.norm[j] + 1e-150)
	}
	p.sparseFrom = (sparseEntryCost*len(p.qp.A.Index)+sparseRowCost*p.qp.A.Rows())/max(1, p.width-p.padded) + 1
}

// Flat reports whether some variable has a proximal term.
func (p *Prepared) Flat() bool { return len(p.flat) > 0 }

// Curvature proposes for each variable a c_j >= 0 such that H - diag(c) is semidefinite, for [convexity.Confirm]. If H is
// definite in k variables, then d_j² <= (H⁻¹)_jj d'Hd for each of them, and (H⁻¹)_jj is |M_j|². It claims half of what follows.
func (p *Prepared) Curvature(memory *arena.Arena) []float64 {
	c := arena.Make[float64](memory, p.qp.N)
	if slices.ContainsFunc(p.flat, func(j int) bool { return p.roots[j] > 0 && !p.isolated(j) }) {
		return c
	}
	for j := range c {
		if p.proximal == nil || p.proximal[j] == 0 {
			c[j] = 1 / (2 * float64(p.qp.N-len(p.flat)) * p.diagonal[j])
		}
	}
	return c
}

// isolated reports whether H ties variable j to no other.
func (p *Prepared) isolated(j int) bool {
	row := p.qp.H[j*p.padded:][:p.qp.N]
	return numeric.AllZero(row[:j]) && numeric.AllZero(row[j+1:])
}

// Norm returns |M_j|. Moving constraint j by t costs at least t²/2|M_j|², when nothing is flat.
func (p *Prepared) Norm(j int) float64 { return p.norm[j] }

// transform solves R'M' = [I A'] (4), four rows at a time, and sums the squares of each column.
func (p *Prepared) transform(r *dense.Cholesky, poller *poll.Poller) {
	n, stride := p.qp.N, p.stride
	for j := 0; j < p.padded && !poller.StopsAfter(stride); j++ {
		clear(p.mt[j*stride:][:stride])
		if j < n {
			p.mt[j*stride+j] = 1
		}
	}
	for start := 0; start < p.width && n > 0 && !poller.Stopped(); start += panelWidth {
		p.transformPanel(r, start, min(start+panelWidth, p.width), poller)
	}
}

func (p *Prepared) transformPanel(r *dense.Cholesky, start, end int, poller *poll.Poller) {
	// The panel is zero above its first nonzero row, and stays so (Remark 7).
	n, panel, stride := p.qp.N, p.mt[start:], p.stride
	first := min(start, n)
	for j := max(start, n); j < min(end, p.qp.Constraints()); j++ {
		if index, value := p.qp.A.Row(j - n); len(index) > 0 {
			scatter(p.mt[j:], stride, index, value)
			first = min(first, int(index[0]))
		}
	}
	for i := first &^ (lanes - 1); i < n; i += lanes {
		count := end - start
		if end <= n || p.qp.A.Rows() == 0 {
			count = min(count, i+lanes-start) // R⁻ᵀ is lower triangular
		}
		r.SolveFour(panel, stride, count, first, i)
		kernel.AddSquares(p.diagonal[start:][:count], panel[i*stride:], stride)
		if poller.StopsAfter(lanes * count * (i - first + lanes)) {
			return
		}
	}
}

// scatter writes a sparse row into a column. Inlined, its loop runs out of registers.
//
//go:noinline
func scatter(column []float64, stride int, index []int32, value []float64) {
	value = value[:len(index)]
	for k, j := range index {
		column[int(j)*stride] = value[k]
	}
}

// combine sets the zeroed dst to -scale * M u, where u has the given stride.
func (p *Prepared) combine(dst, u []float64, stride int, scale float64) {
	if p.qp.N < p.sparseFrom {
		kernel.SubtractRows(dst, p.mt, p.stride, u, stride, p.qp.N, scale)
		return
	}
	kernel.SubtractRows(dst[:p.padded], p.mt, p.stride, u, stride, p.qp.N, scale)
	p.qp.A.Times(dst[p.qp.N:], dst)
}

// hessianTimes sets dst = Hx + add. Rows of H that are zero cost nothing; scratch is overwritten.
func (p *Prepared) hessianTimes(dst, x, add, scratch []float64) {
	dst = dst[:p.padded]
	for j, v := range add[:len(dst)] {
		dst[j] = -v
	}
	if p.Flat() {
		copy(scratch, x[:p.qp.N])
		for _, j := range p.flat {
			if p.roots[j] == 0 {
				scratch[j] = 0
			}
		}
		x = scratch
	}
	kernel.SubtractRows(dst, p.qp.H, p.padded, x, 1, p.qp.N, -1)
}
