package reformulate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/internal/search/propagate"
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
	// firstLook is the effort before which no attempt is due, so that a short search does not even list them.
	firstLook = 3e5
)

// Attempt is a way to look for a stronger relaxation. Each is made once, when the tree has cost about as much as it would.
type Attempt uint8

// The attempts.
const (
	noAttempt Attempt = iota
	reshaping         // the dense engine on the semidefinite program of package reshape, without the gates and then with them
	cutting           // the sparse engine with its cuts, in place of the dense one
	centring          // the perspective on the sparse engine
	attempts
)

// schedule has for each attempt the effort of the tree at which it is due, or zero.
type schedule struct {
	made  bool
	dueAt [attempts]int64
}

// NextAttempt returns the attempt that is due first, and the effort of the tree at which it is. That is
// math.MaxInt64 if none is left. Given no effort so far, it may return a time to ask again, with an Attempt that does nothing.
func (f *Formulation) NextAttempt(spent int64) (next Attempt, dueAt int64) {
	if !f.schedule.made && spent == 0 {
		return noAttempt, firstLook
	}
	if !f.schedule.made {
		f.makeSchedule()
	}
	dueAt = math.MaxInt64
	for attempt, effort := range f.schedule.dueAt {
		if effort > 0 && effort < dueAt {
			next, dueAt = Attempt(attempt), effort //nolint:gosec // there are few
		}
	}
	return next, dueAt
}

// Cost estimates the effort of an attempt.
func (f *Formulation) Cost(attempt Attempt) int64 {
	p := f.Problem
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
	case cutting, centring:
		entries := len(f.model.Quadratic) + len(f.model.Variables)
		for i := range f.model.Rows {
			length := len(f.model.Rows[i].Terms)
			entries += length * max(length, longRow) / longRow
		}
		return rootEffort * int64(entries)
	default:
		return 0
	}
}

func (f *Formulation) makeSchedule() {
	f.schedule = schedule{made: true}
	due, pairs := &f.schedule.dueAt, reshape.HasOnOffPairs(f.Problem.Reduction, &f.reduction)
	if f.Problem.Plan().Family == ladder.Sparse {
		if pairs && len(f.shape.Addend) == 0 {
			due[centring] = 3 * f.Cost(centring) // The root's cuts have already spent about that cost.
		}
		if f.options.Family == ladder.Automatic && len(f.model.Quadratic) > 0 && ladder.FitsDense(&f.Problem.Reduction.Problem) {
			due[reshaping] = f.Cost(reshaping)
		}
		return
	}
	due[reshaping] = f.Cost(reshaping)
	switch {
	case f.Inherited:
		due[reshaping] *= 4
	case len(f.shape.Addend) > 0: // The curvature that made it convex is crude.
		due[reshaping] /= 2
	case pairs:
		due[reshaping] /= earlyShare
	}
	if f.options.Family == ladder.Automatic && f.options.Cuts && len(f.shape.Addend) == 0 && len(f.model.Rows) > 0 && !fillsFactor(f.model) {
		due[cutting] = f.Cost(cutting)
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
func (f *Formulation) Tighten(attempt Attempt, best, least float64) (changed bool) {
	if attempt == noAttempt {
		return false
	}
	root, x := f.solveRoot(f.Problem, false)
	t := tightening{root: root, gap: best - root, least: least}
	if math.IsInf(t.gap, 1) {
		t.gap = max(2*(least-root), math.Abs(root)/10)
	}
	if t.gap > 0 && !math.IsInf(t.gap, 1) {
		switch attempt {
		case reshaping:
			changed = f.reshape(&t)
		case cutting:
			changed = f.cut(&t)
		default:
			changed = f.centre(&t, x)
		}
	}
	switch {
	case changed && attempt == cutting:
		f.makeSchedule()
	case changed:
		f.schedule = schedule{made: true}
	case f.options.Stop == nil || !f.options.Stop.Stopped():
		f.schedule.dueAt[attempt] = 0
	}
	return changed
}

// trial is a relaxation that the formulation may adopt.
type trial struct {
	model     *model.Model
	reduction presolve.Options
	shape     reshape.Shape
	problem   *relaxation.Problem
	bound     float64
	x         []float64 // the solution of its root, or nil
}

// newTrial returns a copy of the formulation to experiment on.
func (f *Formulation) newTrial() trial {
	t := trial{model: f.model, reduction: f.reduction, shape: f.shape}
	t.reduction.Lower, t.reduction.Upper = slices.Clone(t.reduction.Lower), slices.Clone(t.reduction.Upper)
	if f.options.Lasting {
		// The root's bounds hold for this solve only.
		propagate.Declared(f.model, t.reduction.Lower, t.reduction.Upper)
	}
	return t
}

// withGates returns a trial with the gates in its QP.
func (f *Formulation) withGates() trial {
	t := f.newTrial()
	t.model, t.reduction.KeepGates = f.withSmallBigMs(), true
	return t
}

// evaluate gives a trial its problem, for the present root, and the bound of that root.
func (f *Formulation) evaluate(t *trial, family ladder.Family, cut bool) {
	t.reduction.Addend, t.bound, t.x = t.shape.Addend, math.Inf(-1), nil
	p, err := f.compileProblem(presolve.Reduce(t.model, &t.reduction), &t.reduction, family)
	if err != nil {
		return
	}
	p.Reload(slices.Clone(f.reduction.Lower), slices.Clone(f.reduction.Upper))
	p.PrepareSearch(f.options.Propagation)
	t.problem = p
	t.bound, t.x = f.solveRoot(p, cut)
}

// adopt takes a trial if its root closes the given share of the gap.
func (f *Formulation) adopt(t *trial, state *tightening, share float64) bool {
	if !(t.bound > state.root+share*state.gap) {
		return false
	}
	f.Inherited = false
	f.Problem, f.model, f.reduction, f.shape, state.root = t.problem, t.model, t.reduction, t.shape, t.bound
	f.reduction.Lower, f.reduction.Upper = t.problem.RootLower, t.problem.RootUpper
	return true
}

// solveRoot returns the bound of a problem's root and its solution, or -Inf and nil if it has no optimum.
// With cut it adds cuts first, so no worker may be on the problem.
func (f *Formulation) solveRoot(p *relaxation.Problem, cut bool) (bound float64, x []float64) {
	state := relaxation.State{Owner: p != f.Problem}
	state.QP.Settings = relaxation.Settings{Stop: f.options.Stop, Audit: f.options.Audit}
	open := state.Start(p)
	if open {
		state.QP.Restore(&engine.Start{})
	}
	if open && cut {
		open, _ = state.Cut(0)
	}
	solved := open && state.QP.Solve(relaxation.Rough) == engine.Optimal
	if !solved {
		return math.Inf(-1), nil
	}
	x = make([]float64, len(p.Reduction.Roles))
	state.Postsolve(x)
	return state.QP.Bound(), x
}
