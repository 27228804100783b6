// Package ldl keeps the factorisation L D L' of a symmetric matrix G that gains a last row
// (Lemma 3) or loses any row (Lemma 4), together with z = D⁻¹L⁻¹b for a right-hand side b.
// Carrying z through the updates is Remark 5: solving G x = b then takes one substitution.
package ldl

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// firstCapacity keeps the storage of a small working set within the first-level cache.
const firstCapacity = 24

// Factor is the factorisation. The zero value is that of the empty matrix.
// Vectors passed to its methods have length kernel.Pad(Size()) or more, and are zero past Size().
type Factor struct {
	// Arena, if set, supplies the storage. Largest, if set, is an order that G never exceeds.
	Arena   *arena.Arena
	Largest int

	size   int
	stride int
	l      []float64 // laid out as package kernel describes
	d      []float64 // one past size
	z      []float64 // zero past size
	work   []float64
}

// Size returns the order of G.
func (f *Factor) Size() int { return f.size }

// Bytes returns the size of the storage.
func (f *Factor) Bytes() int { return 8 * (len(f.l) + 3*f.stride) }

// Reserve makes room for a matrix of order k.
func (f *Factor) Reserve(k int) {
	if k+kernel.Lanes <= f.stride {
		return
	}
	old := *f
	columns := max(firstCapacity, 2*old.size)
	if f.Largest > 0 && 3*columns > 2*f.Largest {
		columns = f.Largest
	}
	columns = kernel.Pad(max(columns, k))
	f.stride = columns + kernel.Lanes
	floats := arena.Make[float64](f.Arena, (columns+3)*f.stride)
	f.l, f.d = arena.Cut(&floats, columns*f.stride), arena.Fill(arena.Cut(&floats, f.stride), 1)
	f.z, f.work = arena.Cut(&floats, f.stride), arena.Cut(&floats, f.stride)
	copy(f.d, old.d)
	copy(f.z, old.z)
	for j := range old.size {
		copy(f.l[j*f.stride:], old.l[j*old.stride:][:old.size])
	}
}

// Reset makes f the factorisation of the empty matrix.
func (f *Factor) Reset() { f.truncate(0) }

func (f *Factor) truncate(k int) {
	if k >= f.size {
		return
	}
	for j := range f.size {
		clear(f.l[j*f.stride+max(k, j) : j*f.stride+f.size])
	}
	arena.Fill(f.d[k:f.size], 1)
	clear(f.z[k:f.size])
	f.size = k
}

// Border prepares a new row of G, with off-diagonal entries row, the given diagonal and right-hand side.
// It overwrites row with the new row l of L, and returns the pivot δ of (15) and the new entry of L⁻¹b.
// The factor is unchanged until Append.
func (f *Factor) Border(row []float64, diagonal, rhs float64) (pivot, residual float64) {
	row = row[:kernel.Pad(f.size)]
	kernel.Forward(f.l, f.stride, row)
	square, dot := kernel.Border(row, f.d, f.z)
	return diagonal - square, rhs - dot
}

// Append adds the row that Border prepared. The pivot must be positive.
func (f *Factor) Append(row []float64, pivot, residual float64) {
	k := f.size
	f.Reserve(k + 1)
	l, at := f.l, k
	for _, v := range row[:k] {
		l[at] = v
		at += f.stride
	}
	f.d[k], f.z[k] = pivot, residual/pivot
	f.size++
}

// Remove deletes row and column r of G, and entry r of b.
func (f *Factor) Remove(r int) {
	kernel.Remove(f.l, f.stride, f.d, f.z, f.work, r, f.size)
	f.size--
	f.d[f.size], f.z[f.size] = 1, 0
}

// SetRHS replaces b, and overwrites its argument.
func (f *Factor) SetRHS(b []float64) {
	f.Border(b, 0, 0)
	copy(f.z, b[:f.size])
}

// Solution writes the solution of G x = b into x, padding included.
func (f *Factor) Solution(x []float64) {
	copy(x, f.z[:kernel.Pad(f.size)])
	f.Backward(x)
}

// Backward overwrites x with L⁻ᵀx. Applied to a row from Border, it gives the combination
// of the present rows that comes nearest to the new one (Lemma 2).
func (f *Factor) Backward(x []float64) { kernel.Backward(f.l, f.stride, x[:kernel.Pad(f.size)]) }

// Solve overwrites x with G⁻¹x.
func (f *Factor) Solve(x []float64) {
	f.Border(x, 0, 0)
	f.Backward(x)
}

// PackedLen returns how many values Pack appends.
func (f *Factor) PackedLen() int { return f.size * (f.size + 1) / 2 }

// Pack appends D and L to packed, and returns it.
func (f *Factor) Pack(packed []float64) []float64 {
	packed = append(packed, f.d[:f.size]...)
	for j := range f.size {
		packed = append(packed, f.l[j*f.stride+j+1:j*f.stride+f.size]...)
	}
	return packed
}

// Unpack restores a factorisation of order k from Pack's output. Call SetRHS next.
func (f *Factor) Unpack(packed []float64, k int) {
	f.truncate(k)
	f.Reserve(k)
	f.size = k
	packed = packed[copy(f.d[:k], packed):]
	for j := range k {
		packed = packed[copy(f.l[j*f.stride+j+1:j*f.stride+k], packed):]
	}
}
