package convexity

import (
	"errors"
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/cholesky"
	"github.com/miqp/miqp/internal/linalg/dense"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/tolerance"
)

// share is the part of its diagonal that a definite block is asked to spare. The proof divides the square of a slope
// by it, and slopes are near rounding error, so a small share serves as well as the largest and takes one trial.
const share = 1e-6

// memberCost is the work that each variable adds to the test of a small block.
const memberCost = 200

// smallBlock is the order up to which a dense factorisation of a block is quicker than finding an ordering for it.
const smallBlock = 32

// A sparse H is tested one connected block at a time. A block whose diagonal dominates it needs no factorisation,
// and nothing is dense in the order of the matrix.

// Semidefinite returns nil if H + shift diag(H) is positive semidefinite, where shift is at least tolerance.Curvature.
// H has both triangles. The error is an *engine.NonconvexError, engine.ErrStopped or engine.ErrTooLarge. Stop may be nil.
func Semidefinite(h *sparse.Matrix, shift float64, stop engine.Stopper) error {
	shift = max(shift, tolerance.Curvature)
	return eachBlock(h, stop, nil, func(b *block) error {
		if b.margin() >= -shift {
			return nil
		}
		return b.definite(shift)
	})
}

// Derive makes the test of [Semidefinite] at the set-up's shift, and finds the curvature. That is the diagonal itself for
// a variable that H ties to no other, a share of the diagonal in a definite block, and zero in one that is singular or nearly so.
func Derive(p *engine.Problem, setup *engine.Setup) (Curvature, error) {
	if isDiagonal(p) {
		return Isolated(&p.H.Sparse, setup.Arena), nil
	}
	c, shift := arena.Make[float64](setup.Arena, p.N), tolerance.Concavity(setup.Reshaped)
	err := eachBlock(p.SparseHessian(), setup.Stop, setup.Arena, func(b *block) error {
		spare, err := b.spare(shift)
		for _, j := range b.members {
			c[j] = spare * b.diagonal[j]
		}
		return err
	})
	if err != nil {
		return Curvature{}, err
	}
	return Curvature{c}, nil
}

// block is a set of variables that H ties together.
type block struct {
	h       *sparse.Matrix
	members []int32
	// diagonal and place have an entry for each variable of H. Place is its position in its block, counted from one.
	diagonal []float64
	place    []int32
	stopped  func() bool
	memory   *arena.Arena
	dense    []float64 // scratch

	// scaled is the block alone with a unit diagonal. It and its factor are made when first needed.
	scaled sparse.Matrix
	factor *cholesky.Factor
}

func eachBlock(h *sparse.Matrix, stop engine.Stopper, memory *arena.Arena, visit func(*block) error) error {
	b, ints := arena.New[block](memory), arena.Make[int32](memory, 2*h.Rows())
	b.h, b.memory, b.diagonal, b.place, b.members = h, memory, arena.Make[float64](memory, h.Rows()), arena.Cut(&ints, h.Rows()), ints[:0]
	if stop != nil {
		b.stopped = stop.Stopped
	}
	for j := range b.diagonal {
		index, value := h.Row(j)
		for k, i := range index {
			if int(i) == j {
				b.diagonal[j] = value[k]
			}
		}
		if len(index) > 0 && !(b.diagonal[j] > 0) {
			return &engine.NonconvexError{Variable: j}
		}
	}
	poller := poll.New(stop)
	for j, d := range b.diagonal {
		if d == 0 || b.place[j] > 0 {
			continue
		}
		b.gather(int32(j))
		if err := visit(b); err != nil {
			return err
		}
		if poller.StopsAfter(memberCost * len(b.members)) {
			return engine.ErrStopped
		}
	}
	return nil
}

// gather makes b the block of the given variable.
func (b *block) gather(first int32) {
	b.members, b.place[first], b.factor = append(b.members[:0], first), 1, nil
	for k := 0; k < len(b.members); k++ {
		index, _ := b.h.Row(int(b.members[k]))
		for _, j := range index {
			if b.place[j] == 0 {
				b.members = append(b.members, j)
				b.place[j] = int32(len(b.members))
			}
		}
	}
}

// margin returns the least share of a diagonal entry that is left when the rest of its row is taken from it.
// By Gershgorin's theorem the block can spare that share of its diagonal.
func (b *block) margin() float64 {
	least := 1.0
	for _, j := range b.members {
		index, value := b.h.Row(int(j))
		rest := 0.0
		for k, i := range index {
			if i != j {
				rest += math.Abs(value[k])
			}
		}
		least = min(least, 1-rest/b.diagonal[j])
	}
	return least
}

// spare returns a share of its diagonal that the block can lose and stay semidefinite.
// It claims half of what it has shown, which leaves far more than the rounding of either test.
func (b *block) spare(shift float64) (float64, error) {
	if len(b.members) == 1 {
		return 1, nil
	}
	margin := b.margin()
	if margin >= share {
		return margin / 2, nil
	}
	err := b.definite(-share)
	var nonconvex *engine.NonconvexError
	switch {
	case err == nil:
		return share / 2, nil
	case errors.Is(err, engine.ErrStopped):
		return 0, err
	case margin >= -shift:
		return 0, nil
	case errors.As(err, &nonconvex):
		return 0, b.definite(shift)
	default:
		return 0, err
	}
}

// definite factorises the block with its diagonal enlarged by the given share.
func (b *block) definite(shift float64) error {
	if len(b.members) <= smallBlock {
		return b.definiteDensely(shift)
	}
	if b.factor == nil {
		b.scale()
		pattern, err := cholesky.Analyse(&b.scaled, nil, b.stopped)
		if errors.Is(err, cholesky.ErrTooLarge) {
			return fmt.Errorf("%w: to test convexity, %w", engine.ErrTooLarge, err)
		}
		if err != nil {
			return engine.ErrStopped
		}
		b.factor = pattern.NewFactor(nil)
	}
	diagonal := make([]float64, len(b.members))
	for k := range diagonal {
		diagonal[k] = 1 + shift
	}
	if b.factor.Factorise(b.scaled.Value, diagonal, b.stopped) != nil {
		return engine.ErrStopped
	}
	if count, first := b.factor.Repairs(); count > 0 {
		return &engine.NonconvexError{Variable: int(b.members[first])}
	}
	return nil
}

func (b *block) definiteDensely(shift float64) error {
	n, padded := len(b.members), kernel.Pad(len(b.members))
	b.dense = arena.Zeros(b.memory, b.dense, padded*(padded+1))
	added := b.dense[padded*padded:]
	for row, j := range b.members {
		index, value := b.h.Row(int(j))
		for k, i := range index {
			b.dense[row*padded+int(b.place[i]-1)] = value[k]
		}
		added[row] = shift * b.diagonal[j]
	}
	factor := dense.NewCholesky(b.memory, n)
	if failed := factor.Factorise(b.dense, &dense.Diagonal{Added: added}, &poll.Poller{}); failed >= 0 {
		return &engine.NonconvexError{Variable: int(b.members[failed])}
	}
	return nil
}

func (b *block) scale() {
	roots, entries := make([]float64, len(b.members)), 0
	for k, j := range b.members {
		index, _ := b.h.Row(int(j))
		roots[k], entries = 1/math.Sqrt(b.diagonal[j]), entries+len(index)
	}
	b.scaled = sparse.WithCapacity(nil, len(b.members), entries)
	for row, j := range b.members {
		index, value := b.h.Row(int(j))
		for k, i := range index {
			column := int(b.place[i] - 1)
			b.scaled.Add(column, value[k]*roots[row]*roots[column])
		}
		b.scaled.EndRow()
	}
}
