package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/propagate"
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
	multipliers []engine.Multiplier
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
	return w.leads() && w.search.past.new.wanted && len(w.search.past.new.list) < maxLeaves
}

// recordLeaf keeps a region with the multipliers behind its bound.
func (w *worker) recordLeaf(where region, bound float64, multipliers []engine.Multiplier) {
	if len(multipliers) == 0 || (len(where.path) == 0 && !where.last.Decision) || !w.recording() {
		return
	}
	l := &w.search.past.new
	l.changes, l.multipliers = append(l.changes, where.path...), append(l.multipliers, multipliers...)
	if where.last.Decision {
		l.changes = append(l.changes, where.last)
	}
	l.list = append(l.list, leaf{changes: len(l.changes), multipliers: len(l.multipliers), ray: math.IsInf(bound, 1)})
}

// closeAgain tries each old leaf on the new data. One that its multipliers still close becomes a conflict of the
// new search, which then passes through the old tree by propagation alone.
func (w *worker) closeAgain(old *leaves) {
	c := w.search.past
	var from leaf
	for _, to := range old.list {
		changes, multipliers := old.changes[from.changes:to.changes], old.multipliers[from.multipliers:to.multipliers]
		from = to
		if w.watch.Stopped() {
			return
		}
		if to.idle {
			continue
		}
		w.tryLeaf(&c.shift, changes, multipliers, to.ray)
		// Nothing shifts into the last stage, but it looks much as it did.
		if c.shift.isNew[changes[len(changes)-1].Variable] {
			w.tryLeaf(&shift{}, changes, multipliers, to.ray)
		}
	}
}

func (w *worker) tryLeaf(by *shift, changes []propagate.Change, multipliers []engine.Multiplier, ray bool) {
	c := w.search.past
	applies := (ray || w.incumbent.found()) && w.shiftPath(by, changes)
	if !applies {
		return
	}
	w.state.Replay(c.path)
	open := w.state.Propagate()
	if !open {
		return // A conflict already covers it.
	}
	c.tried++
	c.multipliers = by.multipliers(c.multipliers[:0], multipliers, c.problem)
	fact := w.state.QP.Reuse(c.multipliers, ray)
	learnt := w.state.Learn(&fact, w.incumbent.ceiling.Get(), longestReused)
	if !learnt {
		return
	}
	w.stats.LeavesReused++
	number := len(c.new.list)
	w.recordLeaf(region{path: c.path}, fact.Bound, fact.Multipliers)
	if number < len(c.new.list) {
		c.new.list[number].conflict = w.state.Conflicts.Len()
	}
}

// shiftPath shifts changes into carryover.path. It returns false for a leaf that the last solution's first stage,
// or the new root's bounds, have left behind.
func (w *worker) shiftPath(by *shift, changes []propagate.Change) bool {
	c, p := w.search.past, w.state.Problem
	c.path = c.path[:0]
	for _, change := range changes {
		lower, upper := change.Value, change.Value
		j, to := int(change.Variable), by.variable(int(change.Variable))
		if to >= 0 && p.Model.Variables[to].Kind == model.Integer {
			change.Variable, lower, upper = int32(to), p.RootLower[to], p.RootUpper[to]
		} else if j < len(c.point) {
			lower, upper = c.point[j], c.point[j]
		}
		switch {
		case (change.Upper && change.Value < lower) || (!change.Upper && change.Value > upper):
			return false
		case (change.Upper && change.Value < upper) || (!change.Upper && change.Value > lower):
			c.path = append(c.path, change)
		}
	}
	return len(c.path) > 0
}

// review drops the old leaves that did nothing for this search. If too few did anything, it takes a rest from them.
func (c *carryover) review(w *worker) {
	used := 0
	for i := range c.new.list {
		if l := &c.new.list[i]; l.conflict > 0 {
			l.idle = !w.state.Conflicts.Used(l.conflict - 1)
			if !l.idle {
				used++
			}
		}
	}
	switch {
	case c.tried == 0:
	case float64(used) >= usefulShare*float64(c.tried):
		c.pause = 0
	default:
		// One poor solve may be chance, so the first rest is of length zero.
		c.rest, c.pause = c.pause, min(2*c.pause+1, longestRest)
		if c.rest > 0 {
			c.new.reset(false)
		}
	}
}
