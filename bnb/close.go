package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/propagate"
)

const (
	// longestConflict is the length past which a conflict is unlikely ever to apply again.
	longestConflict = 24
	// A best-first search seldom meets a conflict again, and each one slows all later nodes. So after the first ones,
	// a tree earns them by the nodes that propagation closes.
	firstConflicts, conflictsPerClosing = 32, 2
)

// region is the part of the root at the end of a path, and of one more change if that is a decision.
type region struct {
	path []propagate.Change
	last propagate.Change
}

// present returns the region of the worker's present node.
func (w *worker) present() region { return region{path: w.state.Path()} }

// close discards a node for good. Every closing goes through here, with the multipliers behind its bound if it has any.
// A heuristic's nodes are no part of the tree, so closing them proves nothing.
func (w *worker) close(where region, reason proof.Reason, bound float64, multipliers []engine.Multiplier) {
	if w.dive.guessing {
		return
	}
	w.ledger.Close(reason, bound, w.cutoff())
	if w.options.audit != nil {
		w.state.AuditRegion("closing a node by "+reason.String(), bound, where.path, where.last)
	}
	w.recordLeaf(where, bound, multipliers)
}

// closeEmpty closes a node in which propagation has left no point worth finding.
func (w *worker) closeEmpty(where region) { w.close(where, proof.Propagated, math.Inf(1), nil) }

// closeSolved closes the present node on its relaxation, and learns from the multipliers that did so.
func (w *worker) closeSolved(bound float64) {
	fact, reason := &w.state.QP.Answer().Fact, proof.Bounded
	if math.IsInf(fact.Bound, 1) {
		reason = proof.Refuted
	}
	w.close(w.present(), reason, bound, fact.Multipliers)
	earned := w.options.uses(Conflicts) && w.stats.Conflicts < firstConflicts+conflictsPerClosing*w.ledger.Closed[proof.Propagated]
	// A conflict with more bounds than the path has decisions says nothing new.
	learnt := earned && w.state.Learn(fact, w.incumbent.ceiling.Get(), min(longestConflict, w.state.Decisions()))
	if learnt {
		w.stats.Conflicts++
	}
}

// abandon gives up on the present node without closing it. Its bound stays in the solve's, and the status says why.
func (w *worker) abandon(bound float64, why Status) {
	if !w.dive.guessing {
		w.queue.abandon(bound)
		w.failure = why
	}
}
