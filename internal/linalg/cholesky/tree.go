package cholesky

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// thinLength is the most entries that a thin column has. Each pair of them costs an index and a scalar operation.
const thinLength = 10

// kind says how a column is stored and eliminated.
type kind uint8

const (
	thinColumn kind = iota // short, and so are all its descendants
	leafColumn             // long, but all its descendants are thin
	frontColumn
)

// tree is the elimination tree. Its columns are numbered in the order of elimination.
type tree struct {
	order, parent []int32
	// length is the number of entries below each column's diagonal.
	length []int32
	memory *arena.Arena
}

// newTree walks, for each row of L, the part of the tree that holds its entries (Liu, 1990).
func newTree(a *sparse.Matrix, order []int32, memory *arena.Arena, poller *poll.Poller) (*tree, error) {
	n := len(order)
	ints := arena.Make[int32](memory, 4*n)
	parent, length, place, met := ints[:n], ints[n:2*n], ints[2*n:3*n], ints[3*n:]
	for k, i := range order {
		place[i] = int32(k)
	}
	total := 0
	for step, i := range order {
		k, found := int32(step), 0
		parent[k], met[k] = none, k
		index, _ := a.Row(int(i))
		for _, neighbour := range index {
			for j := place[neighbour]; j < k && met[j] != k; j = parent[j] {
				if parent[j] == none {
					parent[j] = k
				}
				met[j] = k
				length[j]++
				found++
			}
		}
		total += found
		if total > MaxEntries {
			return nil, ErrTooLarge
		}
		if poller.StopsAfter(found + len(index)) {
			return nil, ErrStopped
		}
	}
	return &tree{order, parent, length, memory}, nil
}

func (t *tree) kinds() []kind {
	kinds := arena.Make[kind](t.memory, len(t.order))
	for j, parent := range t.parent {
		if kinds[j] == thinColumn && t.length[j] > thinLength {
			kinds[j] = leafColumn
		}
		if kinds[j] != thinColumn && parent != none {
			kinds[parent] = frontColumn
		}
	}
	return kinds
}

// columnCost is the time, in processor cycles, that a column of a front adds to a factorisation and a few solves.
func columnCost(length float64) float64 { return length * (length/12 + 4) }

// frontCost is the time that a front takes beyond its columns, chiefly to hand its update to its parent.
func frontCost(below float64) float64 { return 600 + below*(below+20) }

// tops returns, for each column of a front, the last column of that front. A front joins its parent
// if the zeros that this stores, with those stored already, cost less than a front of its own.
func (t *tree) tops(kinds []kind) []int32 {
	type growing struct{ joined, waste float32 }
	top, fronts := arena.Make[int32](t.memory, len(kinds)), arena.Make[growing](t.memory, len(kinds))
	for j, parent := range t.parent {
		top[j] = int32(j)
		if kinds[j] != frontColumn || parent == none {
			continue
		}
		child, above := fronts[j], &fronts[parent]
		width, below := float64(child.joined+1), float64(t.length[j])
		longer := float64(above.joined+1) + float64(t.length[parent])
		added := width * (columnCost(longer+width/2) - columnCost(below+width/2))
		waste := added + float64(child.waste+above.waste)
		if longer == below || waste < frontCost(below) {
			top[j], above.joined, above.waste = parent, above.joined+child.joined+1, float32(waste)
		}
	}
	for j := len(top) - 1; j >= 0; j-- {
		top[j] = top[top[j]]
	}
	return top
}
