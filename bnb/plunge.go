package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof"
)

// plungeShare is the share of the gap by which a child may trail the best open node and still be solved next.
const plungeShare = 0.25

// dive is the state of a worker's plunge.
type dive struct {
	guessing bool   // it is a heuristic's, and proves nothing
	guesser  string // the name of that heuristic
	depth    int    // of the present node
	count    int    // of plunges in this tree
	guesses  int64  // that heuristics have made in it
	scratch  engine.Start
}

// process solves a node from the queue, and plunges below it.
func (w *worker) process(n *node) {
	bound, branch := n.bound, n.branch
	if bound >= w.cutoff() {
		w.close(n.region(), proof.Inherited, bound, n.multipliers)
		w.nodes.put(n)
		return
	}
	w.state.Replay(n.path)
	open := (!branch.change.Decision || w.state.Domain.Apply(branch.change)) && w.state.Propagate()
	if !open {
		w.closeEmpty(n.region())
		w.nodes.put(n)
		return
	}
	reused := w.state.QP.Restore(&n.start)
	if w.stats.Nodes > 0 { // The root has no parent.
		w.countStart(reused)
	}
	w.dive.depth, w.dive.count = n.depth, w.dive.count+1
	w.nodes.put(n)
	w.plunge(bound, branch)
}

func (w *worker) countStart(reused bool) {
	if reused {
		w.stats.FactorsReused++
	} else {
		w.stats.FactorsRebuilt++
	}
}

// layer returns a depth at which a tree over binaries has long ended. Only wide integers lead further, perhaps for ever.
func (w *worker) layer() int {
	return 2*(len(w.state.Problem.Integers)+len(w.state.Problem.Gates)) + 20
}

// plunge solves the present node, and then one child after another on the same factor, queueing their siblings.
func (w *worker) plunge(bound float64, branch branching) {
	for left := w.layer(); ; left-- {
		counted := w.dive.guessing || w.countNode()
		if !counted {
			w.enqueue(bound, branching{}, nil)
			return
		}
		choice := w.solveNode(&bound, &branch)
		if choice == nil {
			return
		}
		w.dive.depth++
		first, second := choice.children(w, bound)
		if second.open {
			w.enqueue(second.bound, second.branch, second.multipliers)
		}
		if !first.open {
			return
		}
		bound, branch = first.bound, first.branch
		if left == 0 || !w.worthPlunging(bound) {
			w.enqueue(bound, branch, nil)
			return
		}
		open := w.descend(bound, branch)
		if !open {
			return
		}
	}
}

// descend moves to a child of the present node, and reports whether it is open.
func (w *worker) descend(bound float64, branch branching) bool {
	if w.options.Progress != nil && !w.dive.guessing {
		w.queue.setWorking(bound)
	}
	length := len(w.state.Path())
	open := w.state.Decide(branch.change)
	if !open {
		w.closeEmpty(region{w.state.Path()[:length], branch.change})
		return false
	}
	if !w.options.uses(FactorReuse) {
		w.state.QP.Save(&w.dive.scratch, false)
		w.state.QP.Restore(&w.dive.scratch)
	}
	w.countStart(w.options.uses(FactorReuse))
	return true
}

// worthPlunging weighs the saving of going on in place against the risk of solving nodes that best-first would skip.
func (w *worker) worthPlunging(bound float64) bool {
	if w.dive.guessing {
		return true
	}
	if w.search.active == 1 && (w.search.heuristics.pressed(w) || w.search.heuristics.userGoesFirst(w)) {
		return false
	}
	if !math.IsInf(w.cutoff(), 1) && w.leads() && w.search.scout.series != nil && (w.effort() >= w.until || w.search.scout.isDue(w)) {
		// A plunge through a large model is so long that what is due cannot wait for its end.
		return false
	}
	least, cutoff := w.queue.leastQueued(), w.cutoff()
	return w.dive.count == 1 || math.IsInf(cutoff, 1) || bound <= least || bound-least <= plungeShare*(cutoff-least) || w.nodes.budget.mustDive()
}

// enqueue saves a child of the present node, or with no branching the node itself.
func (w *worker) enqueue(bound float64, branch branching, multipliers []engine.Multiplier) {
	if w.dive.guessing {
		return
	}
	n := w.nodes.get()
	n.bound, n.branch, n.multipliers = bound, branch, n.multipliers[:0]
	n.depth, n.layer = w.dive.depth, w.dive.depth/w.layer()
	if w.recording() {
		n.multipliers = append(arena.Room(w.state.Arena, n.multipliers, max(len(multipliers), w.nodes.multiplierRoom)), multipliers...)
	}
	w.nodes.save(n, &w.state, w.options.uses(FactorReuse))
	w.queue.push(n, w.nodes.budget.mustDive())
	if w.nodes.budget.mustShed() && !w.nodes.hasShed {
		w.nodes.shedAll(&w.queue)
	}
	if w.nodes.budget.mustStop() {
		w.watch.stop(MemoryLimit)
	}
}
