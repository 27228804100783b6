package reader

import (
	"slices"
	"strconv"
	"strings"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
)

// varies reports whether a single value uses any name but the parameters and those given.
func (r *reader) varies(n document.Node, besides ...string) bool {
	if n.IsEmpty() || number.Is(n.Text()) || infinity(n) != 0 {
		return false
	}
	return slices.ContainsFunc(expr.Names(formulaText(n)), func(name string) bool {
		_, isParameter := r.scope[name]
		return !isParameter && !slices.Contains(besides, name)
	})
}

// datum reads a constant, or else a formula, a list with a value for each step, or a schedule.
func (r *reader) datum(n document.Node, constant func(document.Node) float64) (float64, spec.Datum) {
	switch {
	case n.IsList():
		values := r.series(n, constant)
		if len(values) == 0 {
			return 0, nil
		}
		return 0, values
	case n.IsMap():
		var s spec.Schedule
		s.Starts = r.schedule(n, func(piece document.Node) {
			if r.varies(piece) {
				s.Pieces = append(s.Pieces, spec.Formula(formulaText(piece)))
			} else {
				s.Pieces = append(s.Pieces, spec.Series{constant(piece)})
			}
		})
		return 0, s
	case r.varies(n):
		return 0, spec.Formula(formulaText(n))
	}
	return constant(n), nil
}

// reference reads a profile, or else a datum if it needs more than the time.
func (r *reader) reference(n document.Node) (spec.Profile, spec.Datum) {
	needsMore := func(formula document.Node) bool { return r.varies(formula, "time", "step") }
	if n.IsMap() && slices.ContainsFunc(n.Entries(), needsMore) || !n.IsMap() && !n.IsList() && needsMore(n) {
		_, d := r.datum(n, r.number)
		return nil, d
	}
	return r.profile(n), nil
}

// profile reads a formula in time, a list with a value for each step, or a schedule of such formulas.
func (r *reader) profile(n document.Node) spec.Profile {
	w := &spec.Written{}
	switch {
	case n.IsList():
		w.Values = r.series(n, r.value)
	case n.IsMap():
		w.Starts = r.schedule(n, func(piece document.Node) { w.Pieces = append(w.Pieces, r.formula(piece)) })
	case n.Present():
		w.Starts, w.Pieces = []int{0}, []*expr.Node{r.formula(n)}
	}
	if !n.Present() || len(w.Values)+len(w.Pieces) == 0 {
		return nil
	}
	return r.source.Profile(w)
}

func (r *reader) formula(n document.Node) *expr.Node {
	// A step evaluates each formula at each stage, and that cannot be interrupted.
	const mostWork = 400e6
	r.formulaWork += float64(len(n.Text())) * float64(min(r.horizon, bnb.MaxVariables))
	if r.formulaWork > mostWork {
		n.Failf("the formulas are too long for a horizon of %d steps; give their values as lists", r.horizon)
	}
	checkOneEntry(n, false)
	f, err := r.scope.InSteps(r.valueText(n), r.sampleTime)
	n.Fail(err)
	return f
}

// schedule visits the pieces of a map from steps to what begins there, and returns the steps.
func (r *reader) schedule(n document.Node, read func(piece document.Node)) (starts []int) {
	entries := n.Entries()
	// A writer that sorts the keys as text puts 100 before 15.
	if slices.IsSortedFunc(entries, func(a, b document.Node) int { return strings.Compare(a.Key, b.Key) }) {
		slices.SortStableFunc(entries, func(a, b document.Node) int { return len(a.Key) - len(b.Key) })
	}
	for _, entry := range entries {
		start, err := strconv.Atoi(strings.ReplaceAll(entry.Key, "_", ""))
		if entry.IsNull() && len(starts) > 0 && number.Is(entry.Key) {
			entry.Failf("the value is missing; %s", document.CommaAdvice)
		} else if err != nil {
			entry.Failf("%q is not a step number", entry.Key)
		} else if len(starts) > 0 && start <= starts[len(starts)-1] {
			entry.Failf("the steps must rise")
		}
		starts = append(starts, start)
		read(entry)
	}
	if len(starts) == 0 || starts[0] != 0 {
		n.Failf("a schedule must begin at step 0")
	}
	return starts
}
