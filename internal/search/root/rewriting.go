package root

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/reformulate/rewrite"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

const (
	// rewriteEffort is the effort of rewriting a model and setting it up again, for each of its entries.
	rewriteEffort = 3e3
	// rewriteAfter is how many times as much the tree must have cost first. It is more for a solve that loses its warm start.
	rewriteAfter, rewriteLastingAfter = 10, 25
	// leastRewritten is the share of the real variables that rewriting must change, to be worth a new start.
	leastRewritten = 0.125
)

// rewritesFirst reports whether m is so large that rewriting it costs nothing beside its root.
func rewritesFirst(m *model.Model, settings *reformulate.Settings) bool {
	const fewRows, manyRows, manyEntries, longEquality = 64, 2000, 4000, 12
	if (len(m.Rows) < fewRows && !settings.Eager) || !settings.Presolve || !slices.ContainsFunc(m.Variables, isInteger) {
		return false
	}
	entries, equalities := 0, 0
	for i := range m.Rows {
		if row := &m.Rows[i]; row.Lower == row.Upper {
			entries, equalities = entries+len(row.Terms), equalities+1
		}
	}
	return settings.Eager || (len(m.Rows) >= manyRows && !settings.Lasting) || entries >= max(manyEntries, longEquality*equalities)
}

func isInteger(v model.Variable) bool { return v.Kind == model.Integer }

// rewritten returns a root for the user's model in another spelling, which holds for the present solve.
// It returns nil, and leaves the audit as it was, if that would change too little or cannot be set up.
func (r *Root) rewritten(around []float64, share float64) *Root {
	m, settings := r.user, r.settings
	reals := 0
	for _, v := range m.Variables {
		if !isInteger(v) {
			reals++
		}
	}
	spelling := rewrite.Of(m, around, settings.Stop)
	if spelling == nil || spelling.Changed == 0 || (around != nil && spelling.Added() == 0) || float64(spelling.Changed) < share*float64(reals) {
		return nil
	}
	undo := settings.Audit.Mark()
	r.settings.Audit.Reset()
	settings.Audit.Restate("rewriting", spelling.Model, spelling.Forward)
	settings.Lasting, settings.RowDoubts = false, spelling.RowDoubts
	next := &Root{user: m, settings: r.settings, spelling: spelling, stated: r.stated}
	if err := next.formulate(spelling.Model, settings, nil); err != nil || len(next.Warnings) > 0 {
		undo()
		return nil
	}
	return next
}

// become moves to a rewritten root, and keeps the one for the model as stated.
func (r *Root) become(next *Root) {
	if r.spelling == nil && r.Formulation != nil {
		stated := *r
		next.stated = &stated
	}
	*r = *next
}

// rewrite moves to the rewritten model if that differs enough. If not, a lasting root does not look again.
func (r *Root) rewrite() bool {
	next := r.rewritten(nil, leastRewritten)
	if next != nil {
		r.become(next)
	}
	r.plain = next == nil && !r.stopped()
	return next != nil
}

// addIntegrality moves to a model with secants around the root's solution x, and with counts of alike integers,
// if a few nodes on that get well ahead of the whole tree so far.
func (r *Root) addIntegrality(state *tightening, x []float64) bool {
	const shareOfGap, leastStep = 0.05, 1e-4
	undo := r.settings.Audit.Mark()
	goal := state.least + min(shareOfGap*state.gap, max(state.least-state.root, leastStep*math.Abs(state.root)))
	next := r.rewritten(x, 0)
	if next != nil && (!next.Feasible() || next.reaches(goal, r.schedule.dueAt[integrality]/4)) {
		next.hasIntegrality = true
		r.become(next)
		return true
	}
	undo()
	return false
}

// reaches reports whether branching on the added integers alone raises the bound to the goal, within the given effort
// beyond that of the root.
func (r *Root) reaches(goal float64, effort int64) bool {
	r.Problem.PrepareSearch()
	s := relaxation.State{Owner: true}
	s.QP.Settings = relaxation.Settings{Stop: r.settings.Stop, Audit: r.settings.Audit}
	var search func() bool
	search = func() bool {
		status := s.QP.Solve(relaxation.Rough)
		if len(s.Path()) == 0 {
			effort += s.QP.Counts().Effort
		}
		if s.QP.Bound() > goal || status != engine.Optimal || s.QP.Counts().Effort > effort {
			return s.QP.Bound() > goal
		}
		split, furthest := -1, tolerance.Feasibility
		for _, j := range r.Problem.Integers {
			if distance := math.Abs(s.Value(j) - math.Round(s.Value(j))); j >= len(r.user.Variables) && distance > furthest {
				split, furthest = j, distance
			}
		}
		if split < 0 {
			return false
		}
		down, length := propagate.Change{Variable: int32(split), Upper: true, Value: math.Floor(s.Value(split))}, len(s.Path())
		for _, change := range [...]propagate.Change{down, down.Opposite()} {
			if s.Decide(change) && !search() {
				return false
			}
			s.Retreat(length)
		}
		return true
	}
	return !s.Start(r.Problem) || search()
}

// Begin starts a solve of a lasting root.
func (r *Root) Begin() {
	if r.settings.Lasting && !r.plain && rewritesFirst(r.user, &r.settings) {
		r.rewrite()
	}
}

// Rewritten returns how the model's spelling has been changed, or nil.
func (r *Root) Rewritten() *rewrite.Rewritten { return r.spelling }

// Recover turns a point of the problem, in place, into one that starts with the user's variables.
func (r *Root) Recover(x []float64) {
	if r.spelling != nil {
		r.spelling.Recover(x)
	}
}

// AsStated goes back to the user's own spelling. With forGood, it is not rewritten again.
func (r *Root) AsStated(forGood bool) error {
	r.settings.Audit.Reset()
	stated := r.stated
	if stated == nil || !r.settings.Lasting {
		stated = &Root{user: r.user, settings: r.settings}
		if err := stated.formulate(r.user, r.settings, nil); err != nil {
			return err
		}
	} else if forGood {
		stated.Reload(r.settings.Audit)
	}
	*r = *stated
	r.plain, r.hasIntegrality, r.schedule.made = forGood, forGood, r.schedule.made && !forGood
	return nil
}
