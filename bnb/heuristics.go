package bnb

import (
	"math"
	"time"

	"github.com/miqp/miqp/heuristics"
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

const (
	// heuristicEffort is the effort, about a millisecond's worth, after which the built-in heuristics start.
	heuristicEffort = 1e7
	// heuristicShare is the share of the effort that they get at first.
	heuristicShare = 0.05
	// shortLimit is the time limit below which a plunge may not reach a point in time.
	shortLimit = 20 * time.Millisecond
)

// heuristicRunner runs the heuristics on the first worker, between its plunges. It is their heuristics.Search.
type heuristicRunner struct {
	worker   *worker
	builtIn  [3]heuristics.Heuristic
	runs     int   // of built-in ones
	urgent   bool  // time is short, so without a point the root is rounded before any branching
	nextUser int64 // the node count at which the user's heuristics are next due
	next     int64 // the effort at which a built-in one is
	best     []float64
	relaxed  []float64
}

func (f *heuristicRunner) reset(s *search) {
	f.worker, f.runs, f.nextUser, f.next = s.workers[0], 0, 0, s.options.threshold(heuristicEffort)
	f.urgent = s.watch.limit > 0 && s.watch.limit < shortLimit && s.options.uses(Heuristics)
	if s.options.eager {
		f.next = 0
	}
}

func (f *heuristicRunner) userDue(w *worker) bool {
	return len(w.options.Heuristics) > 0 && w.stats.Nodes >= f.nextUser
}

func (f *heuristicRunner) builtInDue(w *worker) bool {
	return f.pressed(w) || (w.options.uses(Heuristics) && w.effort() >= f.next)
}

// pressed reports whether the first heuristic should run before the first plunge.
func (f *heuristicRunner) pressed(w *worker) bool {
	return f.urgent && f.runs == 0 && math.IsInf(w.cutoff(), 1)
}

// userGoesFirst reports whether the user's heuristics are still owed their call after the root's relaxation, with no point found.
func (f *heuristicRunner) userGoesFirst(w *worker) bool {
	return f.nextUser == 0 && f.userDue(w) && math.IsInf(w.cutoff(), 1)
}

func (f *heuristicRunner) due(w *worker) bool { return f.userDue(w) || f.builtInDue(w) }

// run gives the built-in heuristics a small share of the effort, and a larger one after a success.
func (f *heuristicRunner) run(w *worker) {
	defer func() { w.dive.guesser = "" }()
	if f.userDue(w) {
		w.dive.guesser = "the user's heuristic"
		f.nextUser = 2*w.stats.Nodes + 10
		for _, h := range w.options.Heuristics {
			f.callUser(h)
		}
	}
	if !f.builtInDue(w) || w.queue.leastQueued() >= w.cutoff() {
		return
	}
	if f.builtIn[0] == nil {
		f.builtIn = [...]heuristics.Heuristic{&heuristics.Rounding{}, &heuristics.Diving{}, &heuristics.LocalSearch{}}
	}
	before, cutoff := w.effort(), w.cutoff()
	w.dive.guesser = [...]string{"rounding", "diving", "local search"}[f.runs%len(f.builtIn)]
	f.builtIn[f.runs%len(f.builtIn)].Improve(f)
	f.runs++
	pause := float64(w.effort()-before+nodeEffort) / heuristicShare * (1 + float64(f.runs)/8)
	if w.cutoff() < cutoff {
		pause /= 10
	}
	f.next = max(f.next, w.effort()+w.options.threshold(int64(pause)))
}

func (f *heuristicRunner) callUser(h heuristics.Heuristic) {
	if f.worker.watch.status() != 0 {
		return
	}
	loan := &lentSearch{heuristics: f, model: f.Model()}
	defer func() { loan.heuristics = nil }()
	defer f.worker.watch.catch()
	h.Improve(loan)
}

// lentSearch is a heuristicRunner for the length of one call of a user's heuristic. If kept past that, it does nothing.
type lentSearch struct {
	heuristics *heuristicRunner
	model      *model.Model
}

func (l *lentSearch) Model() *model.Model { return l.model }

func (l *lentSearch) Relaxed() []float64 {
	if l.heuristics == nil {
		return nil
	}
	return l.heuristics.Relaxed()
}

func (l *lentSearch) Best() []float64 {
	if l.heuristics == nil {
		return nil
	}
	return l.heuristics.Best()
}

func (l *lentSearch) Try(values []float64) heuristics.Attempt {
	// A progress callback can run within a Try, and might try in its turn.
	if l.heuristics == nil || l.heuristics.worker.dive.guessing {
		return heuristics.Attempt{}
	}
	return l.heuristics.Try(values)
}

func (f *heuristicRunner) Model() *model.Model { return f.worker.search.model() }

func (f *heuristicRunner) Relaxed() []float64 { return f.worker.points.relaxed }

func (f *heuristicRunner) Best() []float64 {
	var value float64
	f.best, value = f.worker.incumbent.read(f.best[:0])
	if math.IsInf(value, 1) {
		return nil
	}
	return f.best
}

func (f *heuristicRunner) Try(values []float64) heuristics.Attempt {
	w := f.worker
	before := w.incumbent.objective()
	w.dive.guessing = true
	defer func() { w.dive.guessing = false }()
	open := len(values) == len(w.search.model().Variables) && !w.watch.Stopped() && w.fixAt(values, false) &&
		!w.watch.Stopped() && w.state.QP.Solve(relaxation.Rough) == engine.Optimal
	if !open {
		return heuristics.Attempt{}
	}
	f.relaxed = w.appendRelaxed(f.relaxed[:0])
	for j, v := range f.relaxed {
		if w.search.model().Variables[j].Kind.Integral() && math.Abs(v-math.Round(v)) > model.Tolerance && w.brancher.choose(w) != nil {
			return heuristics.Attempt{Relaxed: f.relaxed}
		}
	}
	w.plunge(math.Inf(-1), branching{})
	return heuristics.Attempt{Improved: w.incumbent.objective() < before}
}

// complete fixes the integers of a start and plunges from there, to fill in what the start leaves open.
func (w *worker) complete(start []float64) {
	w.dive.guessing = true
	open := w.fixAt(start, false) || w.options.uses(Heuristics) && w.fixAt(start, true)
	if open {
		w.plunge(math.Inf(-1), branching{})
	}
	w.dive.guessing = false
	w.state.Retreat(0)
}

// fixAt fixes, from the root, the integers whose values are given. If lenient, it passes over those that cannot be.
func (w *worker) fixAt(values []float64, lenient bool) bool {
	w.state.Retreat(0)
	w.dive.depth, w.dive.guesses = 0, w.dive.guesses+1
	for j, v := range values {
		if !numeric.Finite(v) || !w.search.model().Variables[j].Kind.Integral() {
			continue
		}
		change, length := propagate.Change{Variable: int32(j), Value: math.Round(v)}, len(w.state.Path())
		ok := w.state.Domain.Apply(change)
		change.Upper = true
		ok = ok && w.state.Domain.Apply(change) && (!lenient || w.state.Propagate())
		switch {
		case ok:
		case lenient:
			w.state.Retreat(length)
		default:
			return false
		}
	}
	return w.state.Propagate()
}
