// Package cholesky factorises a sparse symmetric matrix as L D L', in an order that depends on its pattern alone.
// That is sound for a quasi-definite matrix: a positive definite block and a negative definite one, coupled in any way
// (Vanderbei, 1995). A definite matrix is the special case with one block.
//
// The columns near the leaves of the elimination tree are stored one by one. The rest are gathered into fronts,
// which are dense and run on the vector kernels (Duff and Reid, 1983).
package cholesky

import (
	"errors"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/ordering"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// MaxEntries is the most numbers that a factor and its working space may hold. They take 800 MB.
const MaxEntries = 100_000_000

// The ways in which an analysis or a factorisation fails.
var (
	ErrTooLarge = errors.New("the sparse factor would hold more than 100 million numbers")
	ErrStopped  = errors.New("the factorisation was stopped")
)

const (
	none = -1
)

// Pattern says where each entry of a factor is. Nothing writes to it once it is made, so factors may share it.
// Rows keep the numbers that they have in the matrix.
type Pattern struct {
	n int
	// columns are those stored one by one. They are eliminated first, in this order.
	columns []column
	// rows holds the row of each entry of those columns.
	rows []int32
	// targets holds, for each pair of entries in a thin column, the entry from which their product is taken.
	targets []int32
	// fronts come children first.
	fronts []front
	copies []transfer

	entries, tallest int
	stacks           [2]int
	effort           int64
}

// transfer says which entry of the factor starts as which entry of the matrix.
type transfer struct{ from, to int32 }

// column is a single column of L. Its entries end at end, and start where those of the last one ended.
type column struct{ pivot, end int32 }

// front is a run of columns of L with one pattern. Its panel holds them, by columns: first the pivots' rows and then
// those below, each part padded. Its update is the square that it leaves for its parent to add to the rows below.
type front struct {
	pivots, below []int32
	// inParent holds the place of each row below among the rows of the parent's panel.
	inParent []int32
	children []int32
	leaves   []leaf
	// panel and update are offsets. Fronts at odd and even depths use different stacks, so no update is ever moved.
	panel, update, stack int
}

// leaf is a single column too long to be thin. The front above it forms the products of its entries.
type leaf struct {
	pivot, start int32
	inParent     []int32
}

// shape returns the padded numbers of pivots and of rows below them.
func (f *front) shape() (width, below int) {
	return kernel.Pad(len(f.pivots)), kernel.Pad(len(f.below))
}

// Analyse orders a matrix and lays out its factor. The matrix has both triangles, with no entry twice; its diagonal
// is ignored. The size of the factor is known, and refused with [ErrTooLarge], before any of it is allocated.
// Memory and stopped may be nil.
func Analyse(a *sparse.Matrix, memory *arena.Arena, stopped func() bool) (*Pattern, error) {
	order := ordering.MinimumDegree(a, memory, stopped)
	if order == nil {
		return nil, ErrStopped
	}
	poller := poll.New(poll.Func(stopped))
	t, err := newTree(a, order, memory, &poller)
	if err != nil {
		return nil, err
	}
	l := newLayout(t)
	if l.pattern.Entries()+l.pairs/2 > MaxEntries {
		return nil, ErrTooLarge
	}
	if poller.StopsAfter(len(order)) {
		return nil, ErrStopped
	}
	return l.fill(a, &poller)
}

// Entries returns how many numbers a factor holds, with its padding and working space.
func (p *Pattern) Entries() int { return p.n + p.entries + p.stacks[0] + p.stacks[1] }

// Effort estimates the work of one factorisation and of one solve, in vectorised multiply-adds.
func (p *Pattern) Effort() (factorise, solve int64) {
	return p.effort, int64(30*p.n + 12*len(p.rows) + 3*p.entries)
}
