package bnb

import (
	"cmp"
	"math"
	"sync"
	"sync/atomic"

	"github.com/emirpasic/gods/queues/priorityqueue"
)

// padding stays at the back of every heap. The heap reallocates when it falls to a quarter
// of its capacity, and padding keeps it from doing so.
var padding = &node{bound: math.Inf(1), layer: math.MaxInt, order: math.MinInt64}

// queue holds one worker's open nodes, best bound first. Other workers lock it only to steal.
type queue struct {
	mutex sync.Mutex
	heap  *priorityqueue.Queue
	open  int     // in the heap
	peak  int     // the most entries that the heap has held, padding included
	stack []*node // taken before the heap, last in first out, when memory is short
	order int64
	// working is the bound of the node from which the worker's present plunge began.
	working float64
	// abandoned is the least bound of the nodes that could not be resolved.
	abandoned float64
	// best holds the bits of the heap's least bound, for others to read without the lock.
	best atomic.Uint64
}

func byBound(first, second any) int {
	a, b := first.(*node), second.(*node) //nolint:forcetypeassert // the heap holds nothing else
	switch {
	case a.bound < b.bound:
		return -1
	case a.bound > b.bound:
		return 1
	case a.layer != b.layer:
		return cmp.Compare(a.layer, b.layer)
	case a.order > b.order:
		return -1
	case a.order < b.order:
		return 1
	}
	return 0
}

func (q *queue) clear() {
	q.heap, q.open, q.peak, q.stack, q.working = priorityqueue.NewWith(byBound), 0, 0, nil, math.Inf(1)
	q.best.Store(math.Float64bits(math.Inf(1)))
}

func (q *queue) leastQueued() float64 { return math.Float64frombits(q.best.Load()) }

func (q *queue) push(n *node, onStack bool) {
	q.mutex.Lock()
	q.order++
	n.order = q.order
	if onStack {
		q.stack = append(q.stack, n)
	} else {
		q.heap.Enqueue(n)
		q.open, q.peak = q.open+1, max(q.peak, q.heap.Size())
		if n.bound < q.leastQueued() {
			q.best.Store(math.Float64bits(n.bound))
		}
	}
	q.mutex.Unlock()
}

// take removes the next node, or returns nil. The caller holds the lock.
func (q *queue) take() *node {
	if last := len(q.stack) - 1; last >= 0 {
		n := q.stack[last]
		q.stack = q.stack[:last]
		return n
	}
	return q.takeBest()
}

// takeBest removes the heap's first node, or returns nil. The caller holds the lock.
func (q *queue) takeBest() *node {
	if q.open == 0 {
		return nil
	}
	if q.heap.Size()-1 <= q.peak/2+1 {
		q.heap.Enqueue(padding)
		q.heap.Enqueue(padding)
		q.peak = max(q.peak, q.heap.Size())
	}
	first, _ := q.heap.Dequeue()
	q.open--
	second, _ := q.heap.Peek()
	q.best.Store(math.Float64bits(second.(*node).bound)) //nolint:forcetypeassert // the heap holds nothing else
	return first.(*node)                                 //nolint:forcetypeassert // likewise
}

// pop takes the worker's own next node, and makes it the one being worked on.
func (q *queue) pop() *node {
	q.mutex.Lock()
	n := q.take()
	q.working = math.Inf(1)
	if n != nil {
		q.working = n.bound
	}
	q.mutex.Unlock()
	return n
}

func (q *queue) setWorking(bound float64) {
	q.mutex.Lock()
	q.working = bound
	q.mutex.Unlock()
}

// abandon notes the bound of a node that could not be resolved.
func (q *queue) abandon(bound float64) {
	q.mutex.Lock()
	q.abandoned = min(q.abandoned, bound)
	q.mutex.Unlock()
}

// least returns the least bound and the number of open nodes, the one being worked on included.
// The caller holds the lock.
func (q *queue) least() (bound float64, count int) {
	bound = min(q.leastQueued(), q.working)
	for _, n := range q.stack {
		bound = min(bound, n.bound)
	}
	return bound, q.open + len(q.stack)
}

// each visits the open nodes. The caller holds the lock.
func (q *queue) each(visit func(*node)) {
	for _, n := range q.stack {
		visit(n)
	}
	// The heap's own iterator sorts each level for every element, so empty and refill it instead.
	nodes := make([]*node, 0, q.open)
	for n := q.takeBest(); n != nil; n = q.takeBest() {
		nodes = append(nodes, n)
	}
	for _, n := range nodes {
		visit(n)
		q.heap.Enqueue(n)
	}
	q.open = len(nodes)
	if q.open > 0 {
		q.best.Store(math.Float64bits(nodes[0].bound))
	}
}
