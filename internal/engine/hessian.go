package engine

import (
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// Hessian is a symmetric matrix in one of two forms.
type Hessian struct {
	// Dense has kernel.Pad(N) rows and columns, or is nil.
	Dense []float64
	// Sparse is used if Dense is nil. It has N rows, with both triangles, rising indices and no zeros.
	Sparse sparse.Matrix
}

// DenseHessian returns H in its dense form, which the caller must not write to. Memory may be nil.
func (p *Problem) DenseHessian(memory *arena.Arena) []float64 {
	if p.H.Dense != nil {
		return p.H.Dense
	}
	padded := kernel.Pad(p.N)
	dense := arena.Make[float64](memory, padded*padded)
	for i := range p.N {
		p.H.Sparse.AddScaled(dense[i*padded:], i, 1)
	}
	return dense
}

// SparseHessian returns H in its sparse form, which the caller must not write to.
func (p *Problem) SparseHessian() *sparse.Matrix {
	if p.H.Dense == nil {
		return &p.H.Sparse
	}
	h := sparse.WithCapacity(nil, p.N, len(p.H.Dense)+p.N)
	for i := range p.N {
		h.AddDense(nil, p.H.Dense[i*kernel.Pad(p.N):][:p.N])
	}
	return &h
}

// EachHessianEntry visits the entries of row i of H that are not zero.
func (p *Problem) EachHessianEntry(i int, visit func(j int, value float64)) {
	if p.H.Dense == nil {
		index, value := p.H.Sparse.Row(i)
		for k, j := range index {
			visit(int(j), value[k])
		}
		return
	}
	for j, value := range p.H.Dense[i*kernel.Pad(p.N):][:p.N] {
		if value != 0 {
			visit(j, value)
		}
	}
}

// Diagonal returns H_jj.
func (p *Problem) Diagonal(j int) float64 {
	if p.H.Dense != nil {
		return p.H.Dense[j*kernel.Pad(p.N)+j]
	}
	index, value := p.H.Sparse.Row(j)
	if k, found := slices.BinarySearch(index, int32(j)); found {
		return value[k]
	}
	return 0
}

// Gradient sets dst to Hx + f. Both dst and f have kernel.Pad(N) entries.
func (p *Problem) Gradient(dst, x, f []float64) {
	if p.H.Dense == nil {
		p.H.Sparse.Times(dst, x)
		for j, fj := range f[:p.N] {
			dst[j] += fj
		}
		return
	}
	for j, fj := range f {
		dst[j] = -fj
	}
	kernel.SubtractRows(dst, p.H.Dense, len(dst), x, 1, p.N, -1)
}
