package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/model"
)

const (
	// maxLeaves is how many leaves a solve keeps for the next.
	maxLeaves = 1000
	// longestReused is the length past which a conflict from an old leaf is not worth watching.
	longestReused = 64
)

// memory is what one solve leaves for the next.
type memory struct {
	shift
	valid    bool
	point    []float64       // the best one, or empty
	members  []qp.Multiplier // its working set
	old, new leaves
	// rest is how many more solves keep no leaves, because the last ones were of little use. It doubles as pause.
	rest, pause int

	start       []float64 // scratch, like all below
	history     []average
	path        []propagate.Change
	multipliers []qp.Multiplier
}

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
	if !w.recording() || w.probing || len(proof) == 0 {
		return
	}
	l := &w.memory.new
	if l.changes = append(l.changes, path...); last.Decision {
		l.changes = append(l.changes, last)
	}
	l.multipliers = append(l.multipliers, proof...)
	l.list = append(l.list, leaf{len(l.changes), len(l.multipliers), math.IsInf(bound, 1)})
}

// recall queues the root, after using the user's start and what the last solve left.
func (s *search) recall(w *worker) {
	m := &s.memory
	if m.old, m.new = m.new, m.old; !m.valid {
		m.old.reset(false)
		m.point, m.rest, m.pause = m.point[:0], 0, 0
	} else {
		m.prepare(w.Problem)
		m.shiftHistory(&w.brancher.pseudocosts)
		w.QP.WarmStart(m.shiftMultipliers(m.members[:0], m.members))
	}
	m.new.reset(m.declared() && m.rest == 0)
	m.members, m.rest = m.members[:0], max(m.rest-1, 0)
	if len(s.start) > 0 {
		w.complete(s.start)
	}
	if len(m.point) > 0 {
		m.start = m.shiftPoint(m.start, m.point)
		w.complete(m.start)
	}
	if len(m.old.list) > 0 {
		w.closeAgain(&m.old)
	}
	if w.ApplyConflicts() {
		w.enqueue(math.Inf(-1), branching{}, nil)
	}
}

func (m *memory) shiftHistory(p *pseudocosts) {
	if !m.declared() {
		return
	}
	// An old observation counts for less than a new one.
	m.history = m.history[:0]
	for _, past := range p.history {
		m.history = append(m.history, past.faded())
	}
	p.overall = p.overall.faded()
	for j := range len(p.history) / 2 {
		if to := m.variable(j); to >= 0 {
			copy(p.history[2*to:2*to+2], m.history[2*j:])
		}
	}
}

// closeAgain shifts each old leaf. If its multipliers still close it, it becomes a conflict of the new search,
// which then passes through the old tree by propagation alone.
func (w *worker) closeAgain(old *leaves) {
	m, tried, before := &w.memory, int64(0), w.stats.LeavesReused
	var from leaf
	for _, to := range old.list {
		changes, multipliers := old.changes[from.changes:to.changes], old.multipliers[from.multipliers:to.multipliers]
		if from = to; w.watch.Stopped() {
			return
		}
		if !w.shiftPath(changes) {
			continue
		}
		if w.Replay(m.path); !w.Propagate() {
			continue // A conflict already covers it.
		}
		tried++
		m.multipliers = m.shiftMultipliers(m.multipliers[:0], multipliers)
		bound := w.boundAgain(m.multipliers, to.ray)
		if spare := bound - w.incumbent.ceiling.Get(); math.IsInf(bound, 1) || spare >= 0 {
			if math.IsNaN(spare) {
				spare = bound
			}
			if w.Learn(w.QP.Proof, spare, longestReused) {
				w.stats.LeavesReused++
				w.recordLeaf(m.path, propagate.Change{}, m.multipliers, bound)
			}
		}
	}
	if reused := w.stats.LeavesReused - before; 3*reused >= tried {
		m.pause = 0
	} else {
		m.pause = min(2*m.pause+1, 8)
		m.rest = m.pause - 1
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
func (w *worker) shiftPath(changes []propagate.Change) bool {
	m, p := &w.memory, w.Problem
	m.path = m.path[:0]
	for _, change := range changes {
		lower, upper := change.Value, change.Value
		j, to := int(change.Variable), m.variable(int(change.Variable))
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

// remember keeps the solve's best point for the next, beside the working set noted when that was found.
func (s *search) remember() {
	m := &s.memory
	if m.valid = s.planted && !s.once; !m.valid {
		return
	}
	if s.best.found() {
		m.point, _ = s.best.read(m.point[:0])
	} else if m.members = s.workers[0].QP.AppendMembers(m.members[:0]); len(m.point) > 0 {
		// A solve that was cut short passes on how far it got, and the plan that it was given.
		m.point = append(m.point[:0], m.start...)
	}
}
