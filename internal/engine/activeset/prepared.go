// Package activeset is the dual active-set method DAQP (Arnström, Bemporad and Axehill,
// IEEE TAC 67(8), 2022), as a solver of its own and as an [Engine] of the search. Equation numbers are the paper's.
//
// The method touches M = [I; A]R⁻¹ only through the Gram matrix G = MM'. Its columns are
// computed on first use and kept, so an iteration costs one product with the working set's columns.
// A [Solver] trusts nothing that comes from G or the factor, and confirms its bounds and rays on the H and A that it
// was given. An Engine may leave that to package proof.
package activeset

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/numeric"
)

const (
	// panelWidth columns of M' are eliminated together, so that they stay in cache.
	panelWidth = 48
	// largeProblem is the number of variables past which strided access to a panel misses the cache.
	largeProblem = 128
	// The cost of a sparse entry and of a sparse row, in vectorised multiply-adds.
	sparseEntryCost, sparseRowCost = 9, 30
	// pollWork is roughly how many multiply-adds pass between two calls of a stop function.
	pollWork = 1 << 16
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
	// Stop, if set, is asked now and then whether to give up.
	Stop engine.Stopper
	// Arena, if set, supplies the memory.
	Arena *arena.Arena
}

// Prepared is a factorised problem. Any number of solvers may share it, concurrently.
type Prepared struct {
	qp            qp.Matrices
	padded, width int       // the padded numbers of variables and of constraints
	mt            []float64 // M', padded by width; its first N columns are R⁻ᵀ
	diagonal      []float64 // G_jj, softness included
	norm          []float64 // |M_j|
	roots         []float64 // of the diagonal of H
	proximal      []float64 // ε_j, or nil when H is used as it is
	flat          []int     // the variables with ε_j > 0
	sparseFrom    int       // the size of working set from which rows are priced through x and A
	maxMembers    int
	gram          []atomic.Pointer[float64]
}

// Prepare factorises m, which it keeps. It fails with a [*engine.NonconvexError] or [engine.ErrStopped].
func Prepare(m qp.Matrices, setup Setup) (*Prepared, error) {
	p := arena.New[Prepared](setup.Arena)
	p.qp, p.padded, p.width, p.maxMembers = m, kernel.Pad(m.N), kernel.Pad(m.Constraints()), m.N
	floats := arena.Make[float64](setup.Arena, p.padded*(p.width+p.padded+1)+2*p.width)
	p.mt, p.diagonal, p.norm = arena.Cut(&floats, p.padded*p.width), arena.Cut(&floats, p.width), arena.Cut(&floats, p.width)
	p.gram = arena.Objects[atomic.Pointer[float64]](setup.Arena, m.Constraints())
	p.roots = arena.Cut(&floats, p.padded)
	for j := range m.N {
		p.roots[j] = math.Sqrt(math.Abs(m.H[j*p.padded+j]))
	}
	r := arena.Cut(&floats, p.padded*p.padded)
	if err := p.factorise(r, &setup); err != nil {
		return nil, err
	}
	if err := p.transform(r, setup.Stop); err != nil {
		return nil, err
	}
	for j, s := range m.Softness {
		if s > 0 {
			p.diagonal[j] += s
			p.maxMembers++
		}
	}
	for j, d := range p.diagonal {
		p.norm[j] = math.Sqrt(d)
	}
	p.sparseFrom = (sparseEntryCost*len(m.A.Index)+sparseRowCost*m.A.Rows())/max(1, p.width-p.padded) + 1
	return p, nil
}

// Flat reports whether some variable has a proximal term.
func (p *Prepared) Flat() bool { return len(p.flat) > 0 }

// curvature returns for each variable a c_j >= 0 such that H - diag(c) is semidefinite. If H is definite in k
// variables, then d_j² <= (H⁻¹)_jj d'Hd for each of them, and (H⁻¹)_jj is |M_j|². The factor two covers its error.
func (p *Prepared) curvature(memory *arena.Arena) []float64 {
	c := arena.Make[float64](memory, p.qp.N)
	tied := slices.ContainsFunc(p.flat, func(j int) bool { return p.roots[j] > 0 && !p.isolated(j) })
	for j := range c {
		switch {
		case p.roots[j] == 0:
		case !tied && (p.proximal == nil || p.proximal[j] == 0):
			c[j] = 1 / (2 * float64(p.qp.N-len(p.flat)) * p.diagonal[j])
		case p.isolated(j):
			c[j] = max(p.qp.H[j*p.padded+j], 0)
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

// transform solves R'M' = [I A'] (4) by rows, and sums the squares of each column.
func (p *Prepared) transform(r []float64, stop engine.Stopper) error {
	n, width := p.qp.N, p.width
	for j := range n {
		p.mt[j*width+j] = 1
	}
	for i := range p.qp.A.Rows() {
		index, value := p.qp.A.Row(i)
		for k, j := range index {
			p.mt[int(j)*width+n+i] = value[k]
		}
	}
	// A large M' is eliminated in a copy of each panel, and from a transposed R, so that both are contiguous.
	var buffer []float64
	if n > largeProblem {
		buffer = make([]float64, n*panelWidth)
		for i := range n {
			for k := range i {
				r[i*p.padded+k] = r[k*p.padded+i]
			}
		}
	}
	for start := 0; start < width; start += panelWidth {
		if stop != nil && n*n*panelWidth > pollWork && stop.Stopped() {
			return engine.ErrStopped
		}
		p.transformPanel(r, buffer, start, min(start+panelWidth, width))
	}
	return nil
}

func (p *Prepared) transformPanel(r, buffer []float64, start, end int) {
	// The panel is zero above its first nonzero row, and stays so (Remark 7).
	first, padded, width := p.firstNonzeroRow(start, end), p.padded, p.width
	for i := first; i < p.qp.N; i++ {
		row, inverse := p.mt[i*width+start:i*width+end], r[i*padded+i]
		if buffer == nil {
			kernel.SubtractRows(row, p.mt[first*width+start:], width, r[first*padded+i:], padded, i-first, inverse)
		} else {
			from := first
			for from < i && r[i*padded+from] == 0 {
				from++
			}
			kernel.SubtractRows(row, buffer[from*panelWidth:], panelWidth, r[i*padded+from:], 1, i-from, inverse)
			copy(buffer[i*panelWidth:], row)
		}
		kernel.AddSquares(p.diagonal[start:end], row)
	}
}

func (p *Prepared) firstNonzeroRow(start, end int) int {
	first := min(start, p.qp.N)
	for j := max(start, p.qp.N); j < min(end, p.qp.Constraints()) && first > 0; j++ {
		index, _ := p.qp.A.Row(j - p.qp.N)
		for _, i := range index {
			first = min(first, int(i))
		}
	}
	return first
}

// combine sets the zeroed dst to -scale * M u, where u has the given stride.
func (p *Prepared) combine(dst, u []float64, stride int, scale float64) {
	if p.qp.N < p.sparseFrom {
		kernel.SubtractRows(dst, p.mt, p.width, u, stride, p.qp.N, scale)
		return
	}
	kernel.SubtractRows(dst[:p.padded], p.mt, p.width, u, stride, p.qp.N, scale)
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
