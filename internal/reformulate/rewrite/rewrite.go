// Package rewrite undoes what modelling layers do to a model, so that its spelling does not decide its time.
//
// Each pass takes a model to another with the same optimum. Variables keep their numbers: a real one that a pass
// removes stays behind fixed at zero, and new ones come last. No integer is removed. Where a pass rounds, it widens
// the rows and lowers the objective by as much as that can matter within the bounds that the rows imply.
package rewrite

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/model"
)

const (
	// mostSweeps limits how often the passes are repeated. Each sweep removes one layer of copies.
	mostSweeps = 6
	// far is the size from which a bound is too large to pay for a coefficient's rounding.
	far = 1e9
	// assumedReach is the multiple of the largest bound that a variable without one is taken to stay within.
	assumedReach = 100
)

// pass returns how many variables or rows it has dealt with.
type pass struct {
	name string
	run  func(*rewriter) int
	// counts says that what it finds is a reason to solve the rewritten model. Otherwise it only prepares for others.
	counts bool
}

var (
	repeated = []pass{
		{"rows that are bounds", (*rewriter).boundRows, false},
		{"split equalities", (*rewriter).joinEqualities, false},
		{"copies of variables", (*rewriter).substituteCopies, true},
		{"helper variables", (*rewriter).projectHelpers, true},
	}
	final = []pass{
		{"residuals", (*rewriter).foldResiduals, true},
		{"implied bounds", (*rewriter).declareBounds, true},
		{"counts of alike integers", (*rewriter).nameCounts, true},
		{"squares of integers", (*rewriter).addSecants, true},
	}
)

// Count is what one pass has found.
type Count struct {
	Name  string
	Found int
}

// Rewritten is a model in another spelling.
type Rewritten struct {
	Model *model.Model
	// RowDoubts says for each row how much wider than its sides it must be taken. That is at most tolerance.Unseen,
	// which propagation allows every row. Writing so little into the sides would turn equalities into ranges.
	RowDoubts []float64
	Counts    []Count
	// Changed is the number of variables that have been removed or given another form.
	Changed int

	// doubt is how far the objective may be from the user's. It has been moved by that much, so its bounds hold for theirs.
	doubt float64
	// assumed lists the variables that had no bound to base that on, with the size that they were taken to have.
	assumed []model.Term
	removed []removal
	added   []func(x []float64) float64
}

// removal gives a removed variable its value, from those that were left at the time.
type removal struct {
	variable model.Var
	value    func(x []float64) float64
}

type rewriter struct {
	*Rewritten
	stop   engine.Stopper
	around []float64
	// The box holds every feasible point.
	lower, upper []float64
	// locked marks the variables that cannot be removed: all but the real ones that have no part in a special feature.
	locked []bool
	// Each pass sees these afresh: a variable's rows, its square in the minimised sense, and whether it is in another product.
	uses    [][]int32
	square  []float64
	coupled []bool
}

// Of returns m rewritten, or nil if it is plainly infeasible or the work is stopped. It does not change m.
// Around, if set, is a relaxed solution, and asks for the passes that add variables to
// bring out integrality. Stop may be nil.
func Of(m *model.Model, around []float64, stop engine.Stopper) *Rewritten {
	w := newRewriter(m, around, stop)
	if w.stopped() || !w.findBox() {
		return nil
	}
	for range mostSweeps {
		if w.run(repeated) == 0 {
			break
		}
	}
	w.run(final)
	if w.stopped() {
		return nil
	}
	w.Model.Constant -= w.sense() * w.doubt
	return w.Rewritten
}

func newRewriter(stated *model.Model, around []float64, stop engine.Stopper) *rewriter {
	m := *stated
	m.Variables, m.Rows, m.Quadratic = slices.Clone(m.Variables), slices.Clone(m.Rows), slices.Clip(m.Quadratic)
	w := &rewriter{Rewritten: &Rewritten{Model: &m, RowDoubts: make([]float64, len(m.Rows))}, stop: stop, around: around, locked: make([]bool, len(m.Variables))}
	for j, v := range m.Variables {
		w.locked[j] = v.Kind != model.Continuous
	}
	for _, set := range m.Sets {
		for _, j := range set.Members {
			w.locked[j] = true
		}
	}
	for i := range m.Rows {
		row, last, tidy := &m.Rows[i], model.Var(-1), true
		for _, t := range row.Terms {
			tidy, last = tidy && t.Var > last && t.Coef != 0, t.Var
			w.locked[t.Var] = w.locked[t.Var] || !plain(row)
		}
		if !tidy {
			row.Terms = slices.DeleteFunc(presolve.Normalise(slices.Clone(row.Terms)), func(t model.Term) bool { return t.Coef == 0 })
		}
	}
	return w
}

func plain(row *model.Row) bool { return row.If == nil && !row.Binary }

func equality(row *model.Row) bool { return row.Lower == row.Upper && plain(row) }

func (w *rewriter) stopped() bool { return w.stop != nil && w.stop.Stopped() }

func (w *rewriter) sense() float64 {
	if w.Model.Maximize {
		return -1
	}
	return 1
}

func (w *rewriter) findBox() (feasible bool) {
	m := w.Model
	w.lower, w.upper = make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
	feasible = propagate.Declared(m, w.lower, w.upper)
	for j, v := range m.Variables {
		if v.Kind.Semi() {
			w.lower[j], w.upper[j] = min(v.Lower, 0), max(v.Upper, 0)
		}
	}
	return feasible && new(propagate.Root).Tighten(m, w.lower, w.upper, w.stop)
}

// reach returns the largest size of a variable at a feasible point.
func (w *rewriter) reach(j model.Var) float64 { return max(-w.lower[j], w.upper[j]) }

func (w *rewriter) run(passes []pass) (total int) {
	for _, p := range passes {
		if w.uses == nil && !w.stopped() {
			w.index()
		}
		if w.stopped() {
			return 0
		}
		found := p.run(w)
		if found == 0 {
			continue
		}
		w.uses, total = nil, total+found
		if p.counts {
			w.Changed += found
		}
		if at := slices.IndexFunc(w.Counts, func(c Count) bool { return c.Name == p.name }); at >= 0 {
			w.Counts[at].Found += found
		} else {
			w.Counts = append(w.Counts, Count{p.name, found})
		}
	}
	return total
}

func (w *rewriter) index() {
	m, n := w.Model, len(w.Model.Variables)
	w.uses, w.square, w.coupled = make([][]int32, n), make([]float64, n), make([]bool, n)
	counts, entries := make([]int32, n), 0
	for i := range m.Rows {
		entries += len(m.Rows[i].Terms)
		for _, t := range m.Rows[i].Terms {
			counts[t.Var]++
		}
	}
	room := make([]int32, entries)
	for j, count := range counts {
		w.uses[j], room = room[:0:count], room[count:]
	}
	for i := range m.Rows {
		for _, t := range m.Rows[i].Terms {
			w.uses[t.Var] = append(w.uses[t.Var], int32(i))
		}
	}
	for _, p := range m.Quadratic {
		if p.I == p.J {
			// Two squares might cancel, and their sum's rounding is not accounted for.
			w.coupled[p.I] = w.coupled[p.I] || w.square[p.I]*w.sense()*p.Coef < 0
			w.square[p.I] += w.sense() * p.Coef
		} else {
			w.coupled[p.I], w.coupled[p.J] = true, true
		}
	}
}

func (w *rewriter) curved(j model.Var) bool { return w.square[j] != 0 || w.coupled[j] }

// removable reports whether j is a real variable with a choice of values, which no special feature holds on to.
func (w *rewriter) removable(j model.Var) bool {
	v := &w.Model.Variables[j]
	return !w.locked[j] && v.Lower < v.Upper
}

// remove leaves a variable behind, once nothing refers to it.
func (w *rewriter) remove(j model.Var, value func(x []float64) float64) {
	v := &w.Model.Variables[j]
	v.Lower, v.Upper, v.Cost = 0, 0, 0
	w.removed = append(w.removed, removal{j, value})
}

func (w *rewriter) dropRow(i int32) {
	w.Model.Rows[i] = model.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
	w.RowDoubts[i] = 0
}

// Recover turns a point of the rewritten model, in place, into one that starts with the user's variables.
func (r *Rewritten) Recover(x []float64) {
	for _, gone := range slices.Backward(r.removed) {
		x[gone.variable] = gone.value(x)
	}
}

// Added returns the number of variables that are new.
func (r *Rewritten) Added() int { return len(r.added) }

// Forward returns the point of the rewritten model that stands for a point of the user's.
func (r *Rewritten) Forward(x []float64) []float64 {
	x = slices.Clone(x[:len(r.Model.Variables)-len(r.added)])
	for _, gone := range r.removed {
		x[gone.variable] = 0
	}
	for _, value := range r.added {
		x = append(x, value(x))
	}
	return x
}

// Resolves reports whether the rewritten objective is exact enough to prove a point optimal to within the given gap.
func (r *Rewritten) Resolves(x []float64, gap float64) bool {
	const margin = 8
	return margin*r.doubt <= gap && !slices.ContainsFunc(r.assumed, func(t model.Term) bool { return math.Abs(x[t.Var]) > t.Coef })
}
