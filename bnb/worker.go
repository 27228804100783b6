package bnb

import (
	"math"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
)

const (
	// nodeAccuracy is the relative accuracy of a relaxation that is only going to be branched on.
	nodeAccuracy = 1e-5
	// plungeShare is the share of the gap by which a child may trail the best open node and still be solved next.
	plungeShare = 0.25
	// nodeEffort is the effort charged for a node, beside that of its QP.
	nodeEffort = 5000
	// longestConflict is the length past which a conflict is unlikely ever to apply again.
	longestConflict = 24
)

// worker searches a part of the tree.
type worker struct {
	*search
	relaxation.State
	queue queue
	pool  pool
	// incumbent is the search's, or in a deterministic run a private one that is merged between rounds.
	incumbent      *incumbent
	brancher       brancher
	stats          Stats
	point, snapped []float64 // scratch for candidates
	relaxed        []float64 // the last relaxed solution that a heuristic asked for
	wantPoint      bool
	scratch        activeset.Snapshot

	closed    float64      // the least bound of the nodes that were discarded
	solved    atomic.Int64 // stats.Nodes, for others to read
	rationed  bool         // the worker may not ask for more nodes
	failure   Status       // why nodes were abandoned
	probing   bool         // the present plunge is a heuristic's, and proves nothing
	plunges   int
	shedDone  bool
	nodeQuota int64 // the nodes that this worker may still count before asking the search for more
}

func (w *worker) cutoff() float64 { return w.incumbent.cutoff.Get() }

func (w *worker) effort() int64 { return w.QP.Effort + nodeEffort*w.stats.Nodes }

// begin puts the worker at the root of the loaded problem, and reports whether any point may remain.
func (w *worker) begin() bool {
	known := w.Problem == w.form.problem
	feasible := w.Start(w.form.problem)
	if !known && !w.once {
		w.QP.ReserveIfSmall()
		w.pool.reserveFor(w.Problem.N, len(w.Problem.Integers)+len(w.Problem.Switches))
	}
	w.QP.Settings = activeset.Settings{Cutoff: &w.incumbent.cutoff, Stop: &w.watch, FullSolves: !w.options.uses(EarlyCut)}
	w.closed, w.queue.abandoned, w.failure, w.shedDone = math.Inf(1), math.Inf(1), 0, false
	w.plunges, w.brancher.strongEffort = 0, 0
	w.point, w.snapped = arena.Zeros(w.Memory, w.point, len(w.Problem.Roles)), arena.Zeros(w.Memory, w.snapped, len(w.Problem.Roles))
	return feasible
}

// process solves a node from the queue, and plunges below it.
func (w *worker) process(n *node) {
	bound, branch := n.bound, n.branch
	if bound >= w.cutoff() {
		w.closed = min(w.closed, bound)
		w.recordLeaf(n.path, branch.change, n.proof, bound)
		w.pool.put(n)
		return
	}
	if !w.enter(n) {
		w.stats.Propagated++
		w.pool.put(n)
		return
	}
	if w.QP.Restore(&n.start) {
		w.stats.FactorsReused++
	} else {
		w.stats.FactorsRebuilt++
	}
	if w.stats.Nodes == 0 {
		w.stats.FactorsReused, w.stats.FactorsRebuilt = 0, 0 // The root has no parent.
	}
	w.pool.put(n)
	w.plunges++
	w.plunge(bound, branch)
}

// enter moves the domain to a node, and reports whether any point may remain.
func (w *worker) enter(n *node) bool {
	w.Replay(n.path)
	return (!n.branch.change.Decision || w.Domain.Apply(n.branch.change)) && w.Propagate()
}

// plunge solves the present node, and then one child after another on the same factor, queueing their siblings.
func (w *worker) plunge(bound float64, branch branching) {
	// Unbounded integers could keep a plunge going for ever.
	for left := 2*(len(w.Problem.Integers)+len(w.Problem.Switches)) + 20; ; left-- {
		if !w.probing && !w.mayCountNode() {
			w.enqueue(bound, branching{}, nil)
			return
		}
		choice, open := w.solveNode(&bound, &branch)
		if !open {
			return
		}
		first, second := choice.children(w, bound)
		if second.open {
			w.enqueue(second.bound, second.branching, second.proof)
		}
		if !first.open {
			return
		}
		if bound, branch = first.bound, first.branching; left == 0 || !w.worthPlunging(bound) {
			w.enqueue(bound, branch, nil)
			return
		}
		if w.options.Progress != nil && !w.probing {
			w.queue.setWorking(bound)
		}
		if !w.Domain.Apply(branch.change) || !w.Propagate() {
			w.stats.Propagated++
			return
		}
		if w.options.uses(FactorReuse) {
			w.stats.FactorsReused++
		} else {
			w.stats.FactorsRebuilt++
			w.QP.Save(&w.scratch, false)
			w.QP.Restore(&w.scratch)
		}
	}
}

// worthPlunging weighs the saving of going on in place against the risk of solving nodes that best-first would skip.
func (w *worker) worthPlunging(bound float64) bool {
	least, cutoff := w.queue.leastQueued(), w.cutoff()
	if !w.probing && w.active == 1 && w.finder.pressed(w) {
		return false
	}
	return w.probing || w.plunges == 1 || math.IsInf(cutoff, 1) || bound <= least || bound-least <= plungeShare*(cutoff-least) || w.pool.budget.mustDive()
}

// enqueue saves a child of the present node, or with no branching the node itself.
func (w *worker) enqueue(bound float64, branch branching, proof []qp.Multiplier) {
	if w.probing {
		return
	}
	n := w.pool.get()
	if n.bound, n.branch, n.proof = bound, branch, n.proof[:0]; w.recording() {
		n.proof = append(arena.Room(w.Memory, n.proof, max(len(proof), w.pool.memberRoom)), proof...)
	}
	w.pool.save(n, w.Path(), w.QP, w.options.uses(FactorReuse))
	w.queue.push(n, w.pool.budget.mustDive())
	if w.pool.budget.mustShed() && !w.shedDone {
		w.shedDone = true
		w.pool.shedSpare()
		w.queue.mutex.Lock()
		w.queue.each(w.pool.shed)
		w.queue.mutex.Unlock()
	}
	if w.pool.budget.mustStop() {
		w.watch.stop(MemoryLimit)
	}
}

// solveNode solves the present node's relaxation and raises its bound. If the node stays open, it returns how to branch.
func (w *worker) solveNode(bound *float64, branch *branching) (*candidate, bool) {
	w.QP.AbsoluteAccuracy, w.QP.RelativeAccuracy = nodeAccuracy*nodeAccuracy, nodeAccuracy
	status, precision := w.QP.Solve(), rough
	w.brancher.observe(branch, w.QP.Bound, w.cutoff())
	for {
		*bound = max(*bound, w.QP.Bound)
		switch {
		case status == qp.Infeasible || status == qp.CutOff || *bound >= w.cutoff():
			w.closeNode(*bound, status)
			return nil, false
		case status == qp.Interrupted:
			w.enqueue(*bound, branching{}, nil)
			return nil, false
		case status == qp.Unbounded:
			return w.resolveUnbounded(*bound)
		case status != qp.Optimal:
			return w.branchBlindly(*bound, w.statusOf(status))
		}
		if w.wantPoint {
			w.relaxed, w.wantPoint = w.appendRelaxed(w.relaxed[:0]), false
		}
		if w.QP.Objective < w.cutoff() || precision > rough {
			switch changed, ok := w.fixByMultipliers(); {
			case !ok:
				return nil, false
			case changed && !w.QP.WithinBounds():
				status = w.QP.Solve()
				continue
			}
			if choice := w.brancher.choose(w); choice != nil {
				return choice, true
			}
			if precision == rough && w.drifts() {
				precision = accurate
				status = w.solveAgain(precision)
				continue
			}
			choice := w.offerSolution()
			if *bound >= w.cutoff() {
				continue
			}
			if choice != nil {
				return choice, true
			}
		}
		if precision++; precision > accurate && (precision > exact || w.QP.Recovered || w.firstUnfixed(false) >= 0) {
			return w.branchBlindly(*bound, NumericalError)
		}
		status = w.solveAgain(precision)
	}
}

// The efforts made on a relaxation whose solution seems integral but does not close its node.
const (
	rough = iota
	accurate
	exact
)

// drifts reports whether proximal iterations stopped visibly short, which is good enough for a bound but not for a point.
func (w *worker) drifts() bool {
	return w.QP.Flat() && w.QP.Objective-w.QP.Bound > 1e-10*(1+math.Abs(w.QP.Objective))
}

func (w *worker) solveAgain(precision int) qp.Status {
	if w.incumbent.demandAccuracy(w.QP); precision == exact {
		return w.QP.SolvePrecisely()
	}
	return w.QP.SolveToFeasibility()
}

func (w *worker) fixByMultipliers() (changed, ok bool) {
	cutoff := w.cutoff()
	if math.IsInf(cutoff, 1) || !w.options.uses(Propagation) {
		return false, true
	}
	return w.FixByMultipliers(w.incumbent.ceiling.Get() - w.QP.Bound)
}

// closeNode discards the present node, and learns from the multipliers that closed it.
func (w *worker) closeNode(bound float64, status qp.Status) {
	if !w.probing {
		w.closed = min(w.closed, bound)
	}
	w.recordLeaf(w.Path(), propagate.Change{}, w.QP.Proof, bound)
	spare := w.QP.Bound - w.incumbent.ceiling.Get()
	if status == qp.Infeasible {
		spare = math.Inf(1)
	}
	// A conflict with more bounds than the path has decisions says nothing new.
	if w.options.uses(Conflicts) && spare >= 0 && w.Learn(w.QP.Proof, spare, min(longestConflict, w.Decisions())) {
		w.stats.Conflicts++
	}
}
