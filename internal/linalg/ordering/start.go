package ordering

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

const (
	// A row with more than denseFactor √n entries goes last, unexamined. Nearly every step would have to scan it.
	denseFactor = 10
	// A row of at most shortLength entries goes first if each of its neighbours has shortRatio times as many.
	shortLength, shortRatio = 32, 8
)

// newGraph returns the graph after its first eliminations, and the dense rows that it leaves out.
// It is of no use if the poller has stopped.
func newGraph(a *sparse.Matrix, memory *arena.Arena, poller *poll.Poller) (g *graph, dense []int32) {
	n := a.Rows()
	buckets := 1
	for buckets < n/4 {
		buckets *= 2
	}
	ints := func(length int) []int32 { return arena.Make[int32](memory, length) }
	g = &graph{
		nodes: arena.Make[node](memory, n), lists: ints(2*len(a.Index) + n), seen: ints(n), order: ints(n),
		byDegree: arena.Fill(ints(n+1), none), byHash: arena.Fill(ints(buckets), none),
	}
	dense = g.copyRows(a, poller)
	g.eliminateShort()
	for i := range g.nodes {
		if g.nodes[i].weight == 0 || poller.StopsAfter(entryCost*int(g.nodes[i].length)) {
			continue
		}
		if g.nodes[i].length >= shortRatio {
			g.sortOut(int32(i))
		}
		g.link(int32(i))
	}
	return g, dense
}

func (g *graph) copyRows(a *sparse.Matrix, poller *poll.Poller) (dense []int32) {
	limit, begin := int32(denseFactor*math.Sqrt(float64(a.Rows()))), int32(0)
	for i, end := range a.End {
		if end-begin > limit {
			dense = append(dense, int32(i))
		} else {
			g.nodes[i].weight = 1
		}
		begin = end
	}
	begin = 0
	for i, end := range a.End {
		row, v := a.Index[begin:end], &g.nodes[i]
		begin = end
		if v.weight == 0 || poller.StopsAfter(len(row)) {
			continue
		}
		lists, used := g.lists, g.used
		for _, j := range row {
			if int(j) != i && (dense == nil || g.nodes[j].weight > 0) {
				lists[used] = j
				used++
			}
		}
		v.start, v.length, v.degree, v.follower, g.used = g.used, used-g.used, used-g.used, int32(i), used
		g.remaining++
	}
	return dense
}

// eliminateShort eliminates, all at once, the short rows whose neighbours are all much longer. No two of them touch,
// so each list is already that of an element. One by one, they would have the long lists scanned again and again.
func (g *graph) eliminateShort() {
	for i := range g.nodes {
		v := &g.nodes[i]
		short := v.weight > 0 && v.length <= shortLength
		for k := 0; short && k < int(v.length); k++ {
			short = g.nodes[g.lists[int(v.start)+k]].length >= shortRatio*v.length
		}
		if short {
			g.emit(int32(i))
		}
	}
}

// sortOut moves the elements in the list of variable i to its front, and counts its neighbours.
func (g *graph) sortOut(i int32) {
	v, seen := &g.nodes[i], g.seen
	list := g.list(v)
	g.comparison++
	mark, degree := g.comparison, int32(0)
	seen[i] = mark
	for k, j := range list {
		reached := list[k : k+1]
		if other := &g.nodes[j]; other.weight == 0 {
			reached = g.list(other)
			list[k], list[v.elements] = list[v.elements], j
			v.elements++
		}
		for _, r := range reached {
			if seen[r] != mark {
				degree++
			}
			seen[r] = mark
		}
	}
	v.degree = degree
}
