package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
)

// memory is what one solve leaves for the next.
type memory struct {
	shift
	easy     bool // it ended at the root, without help from older leaves
	valid    bool
	point    []float64       // the best one, or empty
	members  []qp.Multiplier // its working set
	old, new leaves
	// rest is how many more solves keep no leaves, because the last ones were of little use. It doubles as pause.
	rest, pause int
	tried       int // the old leaves that this solve bounded again

	start       []float64 // scratch, like all below
	history     []average
	path        []propagate.Change
	multipliers []qp.Multiplier
}

// recall queues the root, after using the user's start and what the last solve left.
func (s *search) recall(w *worker) {
	m := &s.memory
	if m.old, m.new = m.new, m.old; !m.valid {
		m.old.reset(false)
		m.point, m.rest, m.pause = m.point[:0], 0, 0
	} else {
		m.prepare(w.Problem)
		m.shiftHistory(&w.brancher.pseudocosts, w.Problem)
		w.QP.WarmStart(m.shiftMultipliers(m.members[:0], m.members))
	}
	m.new.reset(m.declared() && m.rest == 0)
	m.members, m.rest, m.tried = m.members[:0], max(m.rest-1, 0), 0
	if len(s.start) > 0 {
		w.complete(s.start)
	}
	if len(m.point) > 0 {
		// After a solve that needed no tree, the root is likely to give the same point for the same work.
		if m.start = m.shiftPoint(m.start, m.point); !m.easy || s.finder.urgent {
			w.complete(m.start)
		}
	}
	if len(m.old.list) > 0 {
		w.closeAgain(&m.old)
	}
	if w.ApplyConflicts() {
		w.enqueue(math.Inf(-1), branching{}, nil)
	}
}

func (m *memory) shiftHistory(p *pseudocosts, problem *relaxation.Problem) {
	if !m.declared() {
		return
	}
	// An old observation counts for less than a new one.
	m.history, p.overall = append(m.history[:0], p.history...), p.overall.faded()
	for _, j := range problem.Integers {
		m.shiftHistoryOf(p, j)
	}
	for _, j := range problem.Switches {
		m.shiftHistoryOf(p, j)
	}
}

func (m *memory) shiftHistoryOf(p *pseudocosts, j int) {
	if to := m.variable(j); to >= 0 {
		p.history[2*to], p.history[2*to+1] = m.history[2*j].faded(), m.history[2*j+1].faded()
	}
}

// remember keeps the solve's best point for the next, beside the working set noted when that was found.
func (s *search) remember(stats *Stats) {
	m := &s.memory
	if m.valid = s.planted && !s.once; !m.valid {
		return
	}
	m.review(s.workers[0])
	m.easy = stats.Nodes <= 1 && stats.LeavesReused == 0
	if s.best.found() {
		m.point, _ = s.best.read(m.point[:0])
	} else if m.members = s.workers[0].QP.AppendMembers(m.members[:0]); len(m.point) > 0 {
		// A solve that was cut short passes on how far it got, and the plan that it was given.
		m.point = append(m.point[:0], m.start...)
	}
}
