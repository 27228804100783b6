package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/model"
)

const (
	// maxLeaves is how many leaves a solve keeps for the next.
	maxLeaves = 1000
	// longestReused is the length past which a conflict from an old leaf is not worth watching.
	longestReused = 64
	// longestRest is the most solves in a row that keep no leaves.
	longestRest = 15
	// usefulShare is the share of the old leaves that must take part in a search to repay their bounds.
	usefulShare = 0.4
)

// leaves holds closed nodes of a tree, each as its path and the multipliers that closed it.
// Multipliers of the right signs give a valid bound on any data, so the next solve can try them again.
type leaves struct {
	wanted      bool
	list        []leaf
	changes     []propagate.Change
	multipliers []qp.Multiplier
}

// leaf ends at these places in the lists of its leaves, and starts where the one before it ends.
type leaf struct {
	changes, multipliers int
	ray                  bool // its multipliers proved it infeasible
	conflict             int  // for a leaf of an earlier tree, the number of the conflict that it became, plus one
	idle                 bool // that conflict was never used
}

func (l *leaves) reset(wanted bool) {
	l.wanted, l.list, l.changes, l.multipliers = wanted, l.list[:0], l.changes[:0], l.multipliers[:0]
}

// recording reports whether the worker keeps its leaves.
func (w *worker) recording() bool {
	return w == w.workers[0] && w.memory.new.wanted && len(w.memory.new.list) < maxLeaves
}

// recordLeaf keeps the node at the end of a path, or its child by the given decision.
func (w *worker) recordLeaf(path []propagate.Change, last propagate.Change, proof []qp.Multiplier, bound float64) {
	if !w.recording() || w.probing || len(proof) == 0 || (len(path) == 0 && !last.Decision) {
		return
	}
	l := &w.memory.new
	if l.changes = append(l.changes, path...); last.Decision {
		l.changes = append(l.changes, last)
	}
	l.multipliers = append(l.multipliers, proof...)
	l.list = append(l.list, leaf{changes: len(l.changes), multipliers: len(l.multipliers), ray: math.IsInf(bound, 1)})
}

// closeAgain tries each old leaf on the new data. One that its multipliers still close becomes a conflict of the
// new search, which then passes through the old tree by propagation alone.
func (w *worker) closeAgain(old *leaves) {
	m := &w.memory
	var from leaf
	for _, to := range old.list {
		changes, multipliers := old.changes[from.changes:to.changes], old.multipliers[from.multipliers:to.multipliers]
		if from = to; w.watch.Stopped() {
			return
		}
		if to.idle {
			continue
		}
		w.tryLeaf(&m.shift, changes, multipliers, to.ray)
		// Nothing shifts into the last stage, but it looks much as it did.
		if m.isNew[changes[len(changes)-1].Variable] {
			w.tryLeaf(&shift{}, changes, multipliers, to.ray)
		}
	}
}

func (w *worker) tryLeaf(by *shift, changes []propagate.Change, multipliers []qp.Multiplier, ray bool) {
	m := &w.memory
	if !w.shiftPath(by, changes) {
		return
	}
	if w.Replay(m.path); !w.Propagate() {
		return // A conflict already covers it.
	}
	m.tried++
	m.multipliers = by.shiftMultipliers(m.multipliers[:0], multipliers)
	bound := w.boundAgain(m.multipliers, ray)
	spare := bound
	if !math.IsInf(bound, 0) {
		spare -= w.incumbent.ceiling.Get()
	}
	if spare >= 0 && w.Learn(w.QP.Proof, spare, longestReused) {
		w.stats.LeavesReused++
		number := len(m.new.list)
		if w.recordLeaf(m.path, propagate.Change{}, m.multipliers, bound); number < len(m.new.list) {
			m.new.list[number].conflict = w.Conflicts.Len()
		}
	}
}

func (w *worker) boundAgain(multipliers []qp.Multiplier, ray bool) float64 {
	switch {
	case ray:
		if w.QP.Proof = append(w.QP.Proof[:0], multipliers...); w.QP.Refutes(&w.QP.Proof) {
			return math.Inf(1)
		}
	case w.incumbent.found():
		return w.QP.BoundFrom(multipliers)
	}
	return math.Inf(-1)
}

// shiftPath shifts changes into memory.path. It returns false for a leaf that the last solution's first stage,
// or the new root's bounds, have left behind.
func (w *worker) shiftPath(by *shift, changes []propagate.Change) bool {
	m, p := &w.memory, w.Problem
	m.path = m.path[:0]
	for _, change := range changes {
		lower, upper := change.Value, change.Value
		j, to := int(change.Variable), by.variable(int(change.Variable))
		if to >= 0 && p.Model.Variables[to].Kind == model.Integer {
			change.Variable, lower, upper = int32(to), p.RootLower[to], p.RootUpper[to]
		} else if j < len(m.point) {
			lower, upper = m.point[j], m.point[j]
		}
		switch {
		case (change.Upper && change.Value < lower) || (!change.Upper && change.Value > upper):
			return false
		case (change.Upper && change.Value < upper) || (!change.Upper && change.Value > lower):
			m.path = append(m.path, change)
		}
	}
	return len(m.path) > 0
}

// review drops the old leaves that did nothing for this search. If too few did anything, it takes a rest from them.
func (m *memory) review(w *worker) {
	used := 0
	for i := range m.new.list {
		if l := &m.new.list[i]; l.conflict > 0 {
			if l.idle = !w.Conflicts.Used(l.conflict - 1); !l.idle {
				used++
			}
		}
	}
	switch {
	case m.tried == 0:
	case float64(used) >= usefulShare*float64(m.tried):
		m.pause = 0
	default:
		// One poor solve may be chance, so the first rest is of length zero.
		m.rest, m.pause = m.pause, min(2*m.pause+1, longestRest)
		if m.rest > 0 {
			m.new.reset(false)
		}
	}
}
