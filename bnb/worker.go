package bnb

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/search/relaxation"
)

const (
	// nodeEffort is the effort charged for a node, beside that of its QP.
	nodeEffort = 5000
	// nodeBatch is how many nodes a worker counts for itself between visits to the shared counter.
	nodeBatch = 32
)

// worker searches a part of the tree.
type worker struct {
	search  *search
	options *Options
	watch   *watch
	// incumbent is the search's, or in a deterministic run a private one that is merged between rounds.
	incumbent *incumbent

	state    relaxation.State
	queue    queue
	nodes    nodeStore
	brancher brancher
	ledger   proof.Ledger
	dive     dive
	quota    quota
	points   points

	until   int64 // the effort at which the present phase of the search ends
	stats   Stats
	counted relaxation.Counts // the QP's work before this tree
	failure Status            // why nodes were abandoned
}

// quota is a worker's share of the node limit.
type quota struct {
	left     int64        // the nodes that it may still count before asking the search for more
	rationed bool         // it may not ask
	solved   atomic.Int64 // stats.Nodes, for others to read
}

// points is scratch memory, with an entry for each variable of the formulation.
type points struct {
	candidate, snapped []float64
	relaxed            []float64 // the last relaxed solution that a heuristic asked for
	wanted             bool      // one is asking
}

func (w *worker) cutoff() float64 { return w.incumbent.cutoff.Get() }

func (w *worker) leads() bool { return w == w.search.workers[0] }

func (w *worker) sparse() bool { return w.state.Problem.Plan().Family == ladder.Sparse }

func (w *worker) effort() int64 {
	return w.state.QP.Counts().Effort - w.counted.Effort + nodeEffort*(w.stats.Nodes+w.dive.guesses)
}

// begin puts the worker at the root of the loaded problem, and reports whether any point may remain.
func (w *worker) begin() bool {
	p, memory := w.search.form.Problem, w.state.Arena
	w.state.QP.Settings = relaxation.Settings{
		Cutoff: &w.incumbent.cutoff, Stop: w.watch, FullSolves: !w.options.uses(EarlyCut), Audit: w.options.audit,
	}
	feasible := w.state.Start(p)
	if !w.search.past.valid {
		w.state.QP.Forget()
	}
	if w.options.eager {
		w.state.QP.Hasten()
	}
	if w.search.lasting {
		w.nodes.reserveFor(p.Plan().Variables, len(p.Integers)+len(p.Gates))
	}
	w.brancher.style = &denseStyle
	if w.sparse() {
		w.brancher.style = &sparseStyle
	}
	w.openAccounts()
	n := p.Variables()
	w.points.candidate, w.points.snapped = arena.Zeros(memory, w.points.candidate, n), arena.Zeros(memory, w.points.snapped, n)
	return feasible
}

// openAccounts starts the counts of a new tree.
func (w *worker) openAccounts() {
	w.ledger.Open()
	w.queue.abandoned, w.failure, w.nodes.hasShed, w.counted = math.Inf(1), 0, false, w.state.QP.Counts()
	w.dive.count, w.dive.guesses, w.brancher.trialEffort = 0, 0, 0
}

// cut strengthens the root, and reports whether any point may remain.
func (w *worker) cut() bool {
	s := w.search
	open := s.form.Cut(&w.state, w.options.unusedCuts, func(round int) {
		bound := w.state.QP.Bound()
		s.raiseFloor(bound)
		if s.options.Log != nil {
			s.log("the root's bound is %.10g after %d rounds, with %d cuts", s.best.sense*bound, round, w.state.QP.Added())
		}
		s.scout.seeRoot(w, round)
	})
	w.stats.Cuts = int64(w.state.QP.Added())
	return open
}

func (w *worker) forgetHistory() {
	w.brancher.reset(w.state.Arena, w.state.Problem.Variables(), w.search.form.Chains())
}

// startCold forgets the working set and the pseudocosts.
func (w *worker) startCold() {
	w.forgetHistory()
	w.dive.scratch = engine.Start{Members: w.dive.scratch.Members[:0], States: w.dive.scratch.States[:0], Factor: w.dive.scratch.Factor[:0]}
	w.state.QP.Restore(&w.dive.scratch)
}

// moveStats adds the counts of this tree to total, and starts them afresh.
func (w *worker) moveStats(total *Stats) {
	closed, counts := &w.ledger.Closed, w.state.QP.Counts()
	w.stats.addWork(w.counted, counts)
	w.stats.LookaheadCuts, w.stats.Propagated = closed[proof.LookedAhead], closed[proof.Propagated]
	w.search.spent += w.effort()
	total.add(&w.stats)
	w.stats, w.counted = Stats{}, counts
	clear(closed[:])
	w.quota.solved.Store(0)
}

// workUntil processes the worker's own nodes until it has spent the given effort. It reports whether any are left to do.
func (w *worker) workUntil(effort int64) bool {
	goesOn := w.watch.status() == 0
	w.until = effort
	for goesOn && (w.effort() < effort || (w.stats.Nodes == 0 && w.search.active == 1)) {
		n := w.queue.pop()
		goesOn = n != nil && w.processAndImprove(n)
	}
	w.queue.setWorking(math.Inf(1))
	return goesOn && (w.queue.leastQueued() < w.cutoff() || len(w.queue.stack) > 0)
}

// processAndImprove processes one node from a queue, and runs any heuristics that are due. It reports whether the search may go on.
func (w *worker) processAndImprove(n *node) bool {
	asked := w.leads() && w.search.heuristics.due(w)
	scouting := w.search.scout.isDue(w)
	w.points.wanted = asked || scouting
	w.process(n)
	if w.watch.status() != 0 || (w.quota.rationed && w.quota.left == 0) {
		w.queue.setWorking(math.Inf(1))
		return false
	}
	if scouting && !w.points.wanted {
		w.search.scout.visit(w, slices.Clone(w.points.relaxed))
	}
	if asked && !w.points.wanted {
		w.search.heuristics.run(w)
	}
	return true
}

// countNode counts a node and returns true, unless a limit has been reached.
func (w *worker) countNode() bool {
	q := &w.quota
	if w.watch.Stopped() || (q.rationed && q.left == 0) {
		return false
	}
	if q.left == 0 {
		before := w.search.granted.Add(nodeBatch) - nodeBatch
		q.left = min(max(w.options.NodeLimit-before, 0), nodeBatch)
	}
	if q.left == 0 || w.options.excursion.spent(w) {
		w.watch.stop(NodeLimit)
		return false
	}
	q.left--
	w.stats.Nodes++
	q.solved.Add(1)
	return true
}
