package root

import (
	"errors"
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

// The shares of the root's gap that a new relaxation must close to be worth a restart.
// Bringing the gates into the QP makes every node dearer, and cuts on the sparse engine dearer still.
const (
	worthReshaping = 0.05
	worthGates     = 0.4
	worthCuts      = 0.4
)

const (
	// rootEffort is the effort of a sparse root with its cuts, for each entry of the matrices.
	rootEffort = 1e4
	// longRow is the length past which a row fills the factor, so that each of its entries costs in proportion.
	longRow = 24
	// earlyShare is how much sooner than its cost an attempt is due if it nearly always pays.
	earlyShare = 16
	// rootsFirst is how many times the effort of a sparse root a tree must have cost, before another is solved from cold.
	rootsFirst = 6
	// firstLook is the effort before which no attempt is due, so that a short search does not even list them.
	firstLook = 3e5
)

// Attempt is a way to look for a stronger relaxation. Each is made once, when the tree has cost about as much as it would.
type Attempt uint8

// The attempts.
const (
	noAttempt   Attempt = iota
	rewriting           // another spelling of the model
	integrality         // secants in place of the squares of integers, and counts of alike ones
	reshaping           // the dense engine on the semidefinite program of package reshape, without the gates and then with them
	cutting             // the sparse engine with its cuts, in place of the dense one
	centring            // the perspective on the sparse engine
	attempts
)

// schedule has for each attempt the effort of the tree at which it is due, or zero.
type schedule struct {
	made  bool
	dueAt [attempts]int64
}

// NextAttempt returns the attempt that is due first, and the effort of the tree at which it is. That is
// math.MaxInt64 if none is left. Given no effort so far, it may return a time to ask again, with an Attempt that does nothing.
func (r *Root) NextAttempt(spent int64) (next Attempt, dueAt int64) {
	if !r.schedule.made && spent == 0 {
		return noAttempt, firstLook
	}
	if !r.schedule.made {
		r.makeSchedule()
	}
	dueAt = math.MaxInt64
	for attempt, effort := range r.schedule.dueAt {
		if effort > 0 && effort < dueAt {
			next, dueAt = Attempt(attempt), effort //nolint:gosec // there are few
		}
	}
	return next, dueAt
}

// Cost estimates the effort of an attempt.
func (r *Root) Cost(attempt Attempt) int64 {
	p := r.Problem
	switch attempt {
	case reshaping:
		equalities := 0
		for _, kind := range p.Reduction.Kinds {
			if kind == engine.Equality {
				equalities++
			}
		}
		stated := &p.Reduction.Problem
		return reshape.Effort(max(stated.N-equalities, 0)+len(p.Gates), stated.Constraints()-equalities+len(p.Reduction.Links))
	case rewriting, integrality:
		return rewriteEffort * int64(len(r.Model.Quadratic)/8+len(r.Model.Variables)+len(p.Reduction.Problem.A.Index))
	case cutting, centring:
		entries := len(r.Model.Quadratic) + len(r.Model.Variables)
		for i := range r.Model.Rows {
			length := len(r.Model.Rows[i].Terms)
			entries += length * max(length, longRow) / longRow
		}
		if attempt == centring && r.effort > 0 {
			return min(rootEffort*int64(entries), r.effort)
		}
		return rootEffort * int64(entries)
	default:
		return 0
	}
}

func (r *Root) makeSchedule() {
	r.schedule = schedule{made: true}
	if !r.Feasible() {
		return
	}
	r.scheduleForms()
	if !r.settings.Presolve || len(r.Warnings) > 0 {
		return
	}
	due, after := &r.schedule.dueAt, int64(rewriteAfter)
	if r.settings.Lasting {
		after = rewriteLastingAfter
	}
	if !r.hasIntegrality {
		due[integrality] = max(2*after*r.Cost(integrality), rootsFirst*r.effort)
	}
	if !r.plain && r.spelling == nil && len(r.user.Rows) > 0 {
		due[rewriting] = max(after*r.Cost(rewriting), r.effort)
	}
}

func (r *Root) scheduleForms() {
	due, pairs := &r.schedule.dueAt, reshape.HasOnOffPairs(r.Reduction, &r.Options)
	if r.Problem.Plan().Family == ladder.Sparse {
		if pairs && len(r.Shape.Addend) == 0 {
			due[centring] = max(3*r.Cost(centring), r.effort) // The root's cuts have already spent about that cost.
		}
		if r.Settings.Family == ladder.Automatic && len(r.Model.Quadratic) > 0 && ladder.FitsDense(&r.Reduction.Problem) {
			due[reshaping] = r.Cost(reshaping)
		}
		return
	}
	due[reshaping] = r.Cost(reshaping)
	switch {
	case r.Inherited:
		due[reshaping] *= 4
	case len(r.Shape.Addend) > 0: // The curvature that made it convex is crude.
		due[reshaping] /= 2
	case pairs:
		due[reshaping] /= earlyShare
	}
	if r.Settings.Family == ladder.Automatic && r.Settings.Cuts && len(r.Shape.Addend) == 0 && len(r.Model.Rows) > 0 && !fillsFactor(r.Model) {
		due[cutting] = r.Cost(cutting)
	}
}

// fillsFactor reports whether there are as many long, nearly full rows as variables. No cut repays the sparse engine then.
func fillsFactor(m *model.Model) bool {
	n, full := len(m.Variables), 0
	for i := range m.Rows {
		if length := len(m.Rows[i].Terms); length > longRow && 10*length >= 9*n {
			full++
		}
	}
	return full >= n
}

// tightening is one attempt under way.
type tightening struct {
	root, gap float64
	least     float64 // of the open nodes
}

// Tighten makes an attempt, and reports whether the formulation now has a relaxation with a better root bound.
// It is given the best objective so far and the least bound of the open nodes.
func (r *Root) Tighten(attempt Attempt, best, least float64) (changed bool) {
	switch attempt {
	case noAttempt:
		return false
	case rewriting:
		changed = r.rewrite()
		if r.plain {
			r.schedule.dueAt[rewriting] = 0
		}
		return changed
	default:
	}
	r.attemptEffort = 0
	present := r.present()
	root, x := present.bound, present.x
	t := tightening{root: root, gap: best - root, least: least}
	if math.IsInf(t.gap, 1) {
		t.gap = max(2*(least-root), math.Abs(root)/10)
	}
	if t.gap > 0 && !math.IsInf(t.gap, 1) {
		switch attempt {
		case reshaping:
			changed = r.reshape(&t)
		case cutting:
			changed = r.moveToCuts(&t)
		case integrality:
			changed = r.addIntegrality(&t, x)
		default:
			changed = r.centre(&t, present)
		}
	}
	r.logAttempt(attempt, root, t.root, changed)
	switch {
	case changed && (attempt == cutting || attempt == integrality):
		r.makeSchedule()
	case changed:
		r.schedule.dueAt[reshaping], r.schedule.dueAt[cutting], r.schedule.dueAt[centring] = 0, 0, 0
	case !r.stopped():
		r.schedule.dueAt[attempt] = 0
	}
	return changed
}

// variant is a form that the root may adopt.
type variant struct {
	reformulate.Form
	problem *relaxation.Problem
	bound   float64
	start   engine.Start // the working set there
	x       []float64    // the solution of its root, or nil
}

// evaluate compiles a variant, and finds the bound of its root.
func (r *Root) evaluate(v *variant, family ladder.Family, withCuts bool) {
	v.bound, v.x = math.Inf(-1), nil
	form, err := r.Compile(v.Form, family)
	for _, share := range [...]float64{1e-4, 1e-2} {
		if _, nonconvex := errors.AsType[*engine.NonconvexError](err); nonconvex {
			v.Shape = v.Shape.Safer(share)
			form, err = r.Compile(v.Form, family)
		}
	}
	if err == nil {
		last := v.problem
		v.problem = relaxation.NewProblem(&form, r.Settings.Propagation)
		v.problem.PrepareSearch()
		if last == nil || family != ladder.Sparse || !v.problem.NumbersAs(last) {
			v.start = engine.Start{}
		}
		r.solve(v, withCuts)
	}
}

// adopt takes a variant if its root closes the given share of the gap.
func (r *Root) adopt(v *variant, state *tightening, share float64) bool {
	if !(v.bound > state.root+share*state.gap) {
		return false
	}
	r.Form, r.Problem, r.Inherited, state.root = v.problem.Form, v.problem, false, v.bound
	r.hasCuts, r.start = r.Problem.Plan().Family == ladder.Sparse, v.start
	return true
}

// present returns the present form as a variant that has been solved.
func (r *Root) present() variant {
	v := variant{problem: r.Problem}
	if r.hasCuts {
		v.start = r.start
	}
	r.solve(&v, false)
	return v
}

// solve finds the bound of a variant's root and its solution, or -Inf and nil if it has no optimum.
func (r *Root) solve(v *variant, withCuts bool) {
	v.bound, v.x = math.Inf(-1), nil
	state := relaxation.State{Owner: v.problem != r.Problem}
	state.QP.Settings = relaxation.Settings{Stop: r.Settings.Stop, Audit: r.Settings.Audit}
	if !state.Start(v.problem) {
		return
	}
	state.QP.Restore(&v.start)
	solved := (!withCuts || r.cut(&state, 0, func(int) {})) && state.QP.Solve(relaxation.Rough) == engine.Optimal
	r.attemptEffort += state.QP.Counts().Effort
	if solved {
		v.bound, v.x, v.start = state.QP.Bound(), make([]float64, v.problem.Variables()), engine.Start{}
		state.Postsolve(v.x)
		state.QP.Save(&v.start, false)
	}
}
