// Package ordering chooses the order in which a sparse symmetric matrix is factorised, so that the factor stays sparse.
//
// The method is approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated node becomes an element,
// which stands for the clique of its neighbours, so the graph never grows. Nodes with the same neighbours are merged.
package ordering

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

const (
	none = -1
	// entryCost is the work of scanning one entry of a list.
	entryCost = 4
)

// node is a variable until it is eliminated, and an element afterwards.
type node struct {
	// A variable's list holds its elements, then the variables that it still touches directly. An element's holds variables.
	start, length, elements int32
	// weight is how many rows a variable stands for. It is zero once the variable is merged or eliminated.
	weight int32
	// degree bounds the weight of a variable's neighbours. For an element it is its list's weight, or none once absorbed.
	degree int32
	// stamp is the last step that met the node.
	stamp int32
	// outside is the weight of an element's variables that are not in the newest element. A variable keeps its hash here.
	outside int32
	// next and previous link the variables of one degree. Next also links those of one hash.
	next, previous int32
	// follower links, in a ring, the rows that a variable stands for.
	follower int32
}

type graph struct {
	nodes []node
	lists []int32
	// byDegree and byHash hold the first variable of each chain.
	byDegree, byHash []int32
	seen             []int32
	order            []int32

	// used and ordered are how much of lists and of order is filled.
	used, ordered                      int32
	least, remaining, step, comparison int32
	work                               int
}

// MinimumDegree returns the rows of a in the order in which to eliminate them. The pattern of a must be symmetric,
// with no entry twice; its diagonal and its values are ignored. The result is nil if stopped, which may be nil, says so.
// Memory may be nil too.
func MinimumDegree(a *sparse.Matrix, memory *arena.Arena, stopped func() bool) []int32 {
	poller := poll.New(poll.Func(stopped))
	g, dense := newGraph(a, memory, &poller)
	for g.remaining > 0 && !poller.Stopped() {
		for g.byDegree[g.least] == none {
			g.least++
		}
		g.eliminate(g.byDegree[g.least])
		poller.StopsAfter(entryCost * g.work)
		g.work = 0
	}
	if poller.Stopped() {
		return nil
	}
	copy(g.order[g.ordered:], dense)
	return g.order
}

func (g *graph) list(v *node) []int32 { return g.lists[v.start : v.start+v.length] }

func (g *graph) link(i int32) {
	v := &g.nodes[i]
	v.next, v.previous = g.byDegree[v.degree], none
	if v.next != none {
		g.nodes[v.next].previous = i
	}
	g.byDegree[v.degree], g.least = i, min(g.least, v.degree)
}

func (g *graph) unlink(v *node) {
	if v.next != none {
		g.nodes[v.next].previous = v.previous
	}
	if v.previous != none {
		g.nodes[v.previous].next = v.next
	} else {
		g.byDegree[v.degree] = v.next
	}
}

// emit puts the rows that variable i stands for next in the order.
func (g *graph) emit(i int32) {
	v := &g.nodes[i]
	for range v.weight {
		g.order[g.ordered], i = i, g.nodes[i].follower
		g.ordered++
	}
	g.remaining -= v.weight
	v.weight = 0
}

// reserve makes room for a list of the given length, by leaving the dead lists behind.
func (g *graph) reserve(length int32) {
	if int(g.used+length) <= len(g.lists) {
		return
	}
	live, used := make([]int32, len(g.lists)), int32(0)
	for i := range g.nodes {
		v := &g.nodes[i]
		copy(live[used:], g.list(v))
		v.start, used = used, used+v.length
	}
	g.lists, g.used = live, used
}
