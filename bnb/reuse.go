package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/model"
)

// maxLeaves is the size of tree past which none is kept for the next solve.
const maxLeaves = 4000

// memory is what one solve leaves for the next.
type memory struct {
	shift
	valid    bool
	point    []float64       // the best one, or empty
	members  []qp.Multiplier // its working set
	start    []float64       // scratch
	history  []average       // scratch
	old, new frontier
}

// frontier is the leaves of a tree. Their decisions alone cover every integer point, whatever the data.
// That is why a recorded search deduces nothing from its cutoff: each part of the space ends in a leaf.
type frontier struct {
	whole       bool // no leaf is missing
	leaves      []leaf
	decisions   []propagate.Change
	multipliers []qp.Multiplier
}

// leaf ends at these places in its frontier's lists, and starts where the one before it ends.
type leaf struct {
	decisions, multipliers int
	ray                    bool // its multipliers proved it infeasible
}

func (f *frontier) reset(whole bool) {
	f.whole, f.leaves, f.decisions, f.multipliers = whole, f.leaves[:0], f.decisions[:0], f.multipliers[:0]
}

func (f *frontier) add(path []propagate.Change, last propagate.Change, proof []qp.Multiplier, ray bool) {
	for _, change := range path {
		if change.Decision && change != last {
			f.decisions = append(f.decisions, change)
		}
	}
	if last.Decision {
		f.decisions = append(f.decisions, last)
	}
	f.multipliers = append(f.multipliers, proof...)
	f.leaves = append(f.leaves, leaf{len(f.decisions), len(f.multipliers), ray})
	f.whole = len(f.leaves) <= maxLeaves
}

// recording reports whether the leaves of this tree are being kept.
func (w *worker) recording() bool { return w.memory.new.whole }

// recordLeaf keeps the present node, or its child by the given decision.
func (w *worker) recordLeaf(last propagate.Change, proof []qp.Multiplier, bound float64) {
	if w.recording() && !w.probing {
		w.memory.new.add(w.Path(), last, proof, math.IsInf(bound, 1))
	}
}

func (w *worker) recordQueued(n *node) {
	if !w.recording() {
		return
	}
	proof := n.proof
	if len(proof) == 0 {
		proof = n.start.Members
	}
	w.memory.new.add(n.path, n.branch.change, proof, false)
}

// recall starts the tree from what the last solve left, and from the user's start.
func (s *search) recall(w *worker) {
	m := &s.memory
	m.old, m.new = m.new, m.old
	m.new.reset(m.declared() && knobTree > 0)
	if m.valid {
		m.prepare(w.Problem)
		m.shiftHistory(&w.brancher.pseudocosts)
		w.QP.WarmStart(m.multipliers(m.members[:0], m.members))
	}
	if m.members = m.members[:0]; len(s.start) > 0 {
		w.complete(s.start)
	}
	if m.valid && len(m.point) > 0 {
		m.start = m.shift.point(m.start, m.point)
		w.complete(m.start)
	}
	if m.valid && m.old.whole && len(m.point) > 0 {
		w.reopen(&m.old)
		return
	}
	w.enqueue(math.Inf(-1), branching{}, nil)
}

func (m *memory) shiftHistory(p *pseudocosts) {
	if !m.declared() {
		return
	}
	m.history = append(m.history[:0], p.history...)
	for j := range len(p.history) / 2 {
		if to := m.variable(j); to >= 0 {
			copy(p.history[2*to:2*to+2], m.history[2*j:])
		}
	}
}

// reopen shifts each old leaf, and queues those that their old multipliers no longer close.
func (w *worker) reopen(old *frontier) {
	var from leaf
	for _, to := range old.leaves {
		n := w.pool.get()
		n.branch, n.bound, n.proof = branching{}, math.Inf(-1), n.proof[:0]
		var matters bool
		if n.path, matters = w.shiftDecisions(n.path[:0], old.decisions[from.decisions:to.decisions]); matters {
			n.start.Members = w.memory.multipliers(n.start.Members[:0], old.multipliers[from.multipliers:to.multipliers])
			matters = !w.closesAgain(n, to.ray)
		}
		if w.pool.charge(n); matters {
			w.queue.push(n, false)
		} else {
			w.pool.put(n)
		}
		from = to
	}
}

// shiftDecisions returns false for a leaf that the others can do without. To see that those still cover every point,
// give it the last solution's values on the variables that left the horizon, and move it into the root's bounds.
func (w *worker) shiftDecisions(path, decisions []propagate.Change) ([]propagate.Change, bool) {
	m, p := &w.memory, w.Problem
	for _, change := range decisions {
		var lower, upper float64
		j, to := int(change.Variable), m.variable(int(change.Variable))
		if to >= 0 && p.Model.Variables[to].Kind == model.Integer {
			change.Variable, lower, upper = int32(to), p.RootLower[to], p.RootUpper[to]
		} else if j < len(m.point) {
			lower, upper = m.point[j], m.point[j]
		}
		switch {
		case (change.Upper && change.Value < lower) || (!change.Upper && change.Value > upper):
			return path, false
		case (change.Upper && change.Value < upper) || (!change.Upper && change.Value > lower):
			path = append(path, change)
		}
	}
	return path, true
}

// closesAgain bounds a shifted leaf by its old multipliers, and records it if that is enough.
func (w *worker) closesAgain(n *node, ray bool) bool {
	if w.watch.Stopped() {
		return false
	}
	switch w.QP.Proof = append(w.QP.Proof[:0], n.start.Members...); {
	case !w.Revisit(n.path):
		n.bound = math.Inf(1)
	case ray && w.QP.Refutes(&w.QP.Proof):
		n.bound = math.Inf(1)
	case ray:
		return false
	default:
		n.bound = w.QP.BoundFrom(n.start.Members)
	}
	if n.bound < w.cutoff() {
		return false
	}
	w.closed = min(w.closed, n.bound)
	w.stats.LeavesReused++
	if w.recording() {
		w.memory.new.add(n.path, propagate.Change{}, n.start.Members, ray)
	}
	return true
}

// remember keeps the solve's best point. Its tree is whole only if one worker made it and it was seen to the end.
func (s *search) remember(status Status) {
	m := &s.memory
	if s.once {
		return
	}
	m.point, _ = s.best.read(m.point[:0])
	m.valid = s.planted
	m.new.whole = m.new.whole && status != Unbounded
}
