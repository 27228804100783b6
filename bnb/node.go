package bnb

import (
	"math"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/hostmemory"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
)

// factorBudget is the most memory for saved factors. Past it they only push each other out of the cache.
const factorBudget = 24 << 20

// node is an open part of the tree: its parent's domain and working set, and one more decision.
type node struct {
	bound float64 // confirmed
	// Among equal bounds the shallower layer goes first, so that no endless branch starves the others,
	// and within a layer the later node does.
	depth, layer int
	order        int64
	// path holds each bound once, so its length is limited by the model's integers and not by the depth.
	path        []propagate.Change
	branch      branching
	start       engine.Start
	multipliers []engine.Multiplier // behind its bound, if the tree is being recorded
	next        *node               // in the free list
	bytes       int64               // as last charged to the budget, without the factor
}

func (n *node) region() region { return region{n.path, n.branch.change} }

// branching is the step from a parent to a child.
type branching struct {
	change      propagate.Change // Decision is false for a node with no parent
	parentBound float64
	distance    float64 // how far the child is from the parent's solution, for the pseudocosts
}

// hostAllowance is the memory that the host's limits leave for nodes. The rest is for the model, the engines,
// and the garbage that the heap holds between collections.
var hostAllowance = sync.OnceValue(func() int64 {
	if allowed := hostmemory.Budget(); allowed < hostmemory.Unlimited {
		return int64(allowed) / 3
	}
	return math.MaxInt64
})

// budget counts the memory of all nodes, open or pooled.
type budget struct {
	limit          int64
	nodes, factors atomic.Int64
}

// The stages by which the search gives way as its memory runs out.
func (b *budget) mustShed() bool { return b.nodes.Load()+b.factors.Load() > b.limit/2 }
func (b *budget) mustDive() bool { return b.nodes.Load() > b.limit/4*3 }
func (b *budget) mustStop() bool { return b.nodes.Load() > b.limit }

func (b *budget) allowsFactor() bool { return b.factors.Load() <= factorBudget && !b.mustShed() }

// fork makes b a private copy of shared, so that a worker's choices do not depend on another's timing.
func (b *budget) fork(shared *budget) {
	b.limit = shared.limit
	b.nodes.Store(shared.nodes.Load())
	b.factors.Store(shared.factors.Load())
}

// join adds to b what each of its forks has charged since.
func (b *budget) join(forks []budget) {
	nodes, factors := b.nodes.Load(), b.factors.Load()
	for i := range forks {
		b.nodes.Add(forks[i].nodes.Load() - nodes)
		b.factors.Add(forks[i].factors.Load() - factors)
	}
}

// nodeStore recycles one worker's nodes and factors, so that a warm search does not allocate.
type nodeStore struct {
	arena   *arena.Arena
	budget  *budget
	free    *node
	block   []node
	factors [][]float64
	// The least capacities to allocate. A Solver sets them so high that a recycled node never has to grow.
	pathRoom, multiplierRoom int
	hasShed                  bool // the queued nodes have given up their factors
}

func (p *nodeStore) get() *node {
	n := p.free
	if n != nil {
		p.free = n.next
		return n
	}
	if len(p.block) == 0 {
		const blockNodes = 8
		p.block = arena.Objects[node](p.arena, blockNodes)
	}
	n, p.block = &p.block[0], p.block[1:]
	return n
}

func (p *nodeStore) put(n *node) {
	if cap(n.start.Factor) > 0 {
		p.factors = append(p.factors, n.start.Factor)
	}
	n.start.Factor, n.next, p.free = nil, p.free, n
}

// save gives n the state's path and working set, and also its factor if the budget allows.
func (p *nodeStore) save(n *node, state *relaxation.State, withFactor bool) {
	n.path = state.Domain.AppendLatest(arena.Room(p.arena, n.path, max(len(state.Path()), p.pathRoom)), state.Path())
	if last := len(p.factors) - 1; withFactor && last >= 0 {
		n.start.Factor, p.factors = p.factors[last], p.factors[:last]
	}
	charged := cap(n.start.Factor)
	state.QP.Save(&n.start, withFactor && (charged > 0 || p.budget.allowsFactor()))
	if grown := cap(n.start.Factor) - charged; grown != 0 {
		p.budget.factors.Add(8 * int64(grown))
	}
	p.charge(n)
}

// reserveFor sizes the nodes of a small problem for its worst case.
func (p *nodeStore) reserveFor(variables, integers int) {
	const small = 128
	if variables <= small {
		p.pathRoom, p.multiplierRoom = 2*integers, variables+1
	}
}

func (p *nodeStore) charge(n *node) {
	const queueEntry = 64 // with the heap's spare capacity and its padding
	bytes := int64(unsafe.Sizeof(*n)) + queueEntry + int64(cap(n.start.States)) + int64(cap(n.path))*int64(unsafe.Sizeof(propagate.Change{})) +
		int64(cap(n.start.Members)+cap(n.multipliers))*int64(unsafe.Sizeof(engine.Multiplier{}))
	if bytes != n.bytes {
		p.budget.nodes.Add(bytes - n.bytes)
		n.bytes = bytes
	}
}

// shed gives up the factor of n for good.
func (p *nodeStore) shed(n *node) {
	p.budget.factors.Add(-8 * int64(cap(n.start.Factor)))
	n.start.Factor = nil
}

// shedAll gives up the factors of a queue's nodes, and the pooled ones.
func (p *nodeStore) shedAll(q *queue) {
	q.mutex.Lock()
	q.each(p.shed)
	q.mutex.Unlock()
	for _, room := range p.factors {
		p.budget.factors.Add(-8 * int64(cap(room)))
	}
	p.factors, p.hasShed = nil, true
}
