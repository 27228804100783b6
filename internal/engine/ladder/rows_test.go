package ladder_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// chain steers x⁺ = 0.9 x + u from five towards zero. Its inputs have a square in the cost if curved.
func chain(random *rand.Rand, steps int, curved bool) relaxed.QP {
	m := model.New()
	x := m.Continuous("", 5, 5)
	for range steps {
		u, next := m.Continuous("", -1, 1), m.Continuous("", -9, 9)
		m.AddCost(random.NormFloat64(), u)
		m.AddCost(random.NormFloat64(), next)
		if curved {
			m.AddProduct(0.5, u, u)
			m.AddProduct(1, next, next)
		}
		m.AddRow("", 0, 0, x.Times(0.9), u.Times(1), next.Times(-1))
		m.AddRow("", -4, 6, x.Times(1), u.Times(2))
		x = next
	}
	return relaxed.Of(m)
}

// worker is a ladder with the proof that follows it.
type worker struct {
	*ladder.Ladder
	data    engine.Data
	checker proof.Checker
	gram    proof.Gram
}

func newWorker(l *ladder.Ladder, data *engine.Data) *worker {
	w := &worker{Ladder: l, data: *data}
	w.Load(&w.data)
	w.checker.Init(proof.Statement{Problem: l.Problem(), Curvature: l.Plan.Curvature, Eliminated: l.Plan.Eliminated}, nil)
	w.checker.Load(&w.data)
	w.gram.Init(&w.checker)
	w.gram.Load(data)
	return w
}

func start(t *testing.T, q relaxed.QP, options ladder.Options) *worker {
	t.Helper()
	options.Kinds = make([]engine.Kind, q.Problem.Constraints())
	for j := range options.Kinds {
		if q.Data.Lower[j] == q.Data.Upper[j] {
			options.Kinds[j] = engine.Equality
		}
	}
	l, err := ladder.New(q.Problem, options, &engine.Setup{Data: q.Data})
	require.NoError(t, err)
	return newWorker(l, q.Data)
}

func (w *worker) change(t *testing.T, drop func(int32) bool, add ...engine.Row) {
	t.Helper()
	origin, err := w.ChangeRows(drop, add)
	require.NoError(t, err)
	w.checker.ReplaceRows(w.Problem())
	w.gram.ReplaceRows(origin)
}

// solve requires a rung to find what a method that keeps nothing finds, and the proof to confirm it.
func (w *worker) solve(t *testing.T, rung int) engine.Result {
	t.Helper()
	want, _ := precise.Solve(w.Problem(), &w.data, nil, &engine.Request{})
	got := w.Solve(rung, &engine.Request{AbsoluteAccuracy: 1e-9})
	require.Equal(t, want.Status, got.Status)
	if got.Status == engine.Infeasible {
		require.Equal(t, math.Inf(1), w.checker.Ray(&got).Bound)
		return got
	}
	require.InDelta(t, want.Objective, got.Objective, 1e-6)
	require.InDelta(t, want.Objective, w.checker.Bound(&got, 0, math.Inf(1)).Bound, 1e-6)
	return got
}

// cutOff returns a row that the point violates.
func cutOff(random *rand.Rand, id int, x []float64) engine.Row {
	row := engine.Row{ID: int32(id), Lower: math.Inf(-1), Upper: -0.1, Tolerance: tolerance.Pivot, Slack: tolerance.Slack}
	for j := 1 + random.IntN(4); j < len(x); j += 1 + random.IntN(4) {
		a := random.NormFloat64()
		row.Index, row.Value, row.Upper = append(row.Index, int32(j)), append(row.Value, a), row.Upper+a*x[j]
	}
	return row
}

var families = map[string]ladder.Options{
	"dense":     {Family: ladder.Dense, KeepEqualities: true, Discrete: true},
	"condensed": {Family: ladder.Dense, Discrete: true},
	"lasting":   {Family: ladder.Dense, Discrete: true, Lasting: true},
	"simplex":   {Family: ladder.Sparse, Discrete: true},
	"interior":  {Family: ladder.Sparse},
}

func TestWorkersAddAndDropRowsAndSwapTheirStarts(t *testing.T) {
	for name, options := range families {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(12) {
				wander(t, rand.New(rand.NewPCG(seed, 1)), options, seed%3 > 0)
			}
		})
	}
}

func wander(t *testing.T, random *rand.Rand, options ladder.Options, curved bool) {
	q := chain(random, 4+random.IntN(8), curved)
	workers := []*worker{start(t, q, options)}
	var pool []engine.Row
	var starts []engine.Start
	for range 70 {
		w := workers[random.IntN(len(workers))]
		result := w.solve(t, 2*(random.IntN(10)/9))
		if result.Status == engine.Infeasible {
			w.change(t, func(int32) bool { return true })
			continue
		}
		x := slices.Clone(result.Values[:q.Problem.N])
		if options.Family == ladder.Dense && !w.Plan.Flat {
			w.requireBriefBound(t, &result)
		}
		starts = append(starts, engine.Start{})
		w.Save(&starts[len(starts)-1], random.IntN(2) == 0)
		add := []engine.Row{cutOff(random, len(pool), x)}
		if old := random.IntN(len(pool) + 1); old < len(pool) && !slices.Contains(w.Added(), int32(old)) {
			add = append(add, pool[old])
		}
		pool = append(pool, add[0])
		w.change(t, func(int32) bool { return random.IntN(12) == 0 }, add...)
		switch random.IntN(12) {
		case 0:
			workers = append(workers, newWorker(w.Fork(), &w.data))
			w.data.Lower, w.data.Upper = slices.Clone(w.data.Lower), slices.Clone(w.data.Upper)
		case 1, 2, 3:
			w.Restore(&starts[random.IntN(len(starts))])
		}
	}
}

// requireBriefBound has the table of the proof confirm an optimum from its multipliers alone.
func (w *worker) requireBriefBound(t *testing.T, result *engine.Result) {
	t.Helper()
	multipliers, fact := slices.Clone(result.Multipliers), proof.Nothing()
	for attempt := 0; attempt < 20 && math.IsInf(fact.Bound, -1); attempt++ {
		w.gram.Hasten()
		fact = w.gram.Bound(multipliers, 0, w.First())
	}
	require.InDelta(t, result.Objective, fact.Bound, 1e-6)
}

func TestTheWorkingSetOutlivesAChangeOfRows(t *testing.T) {
	for _, name := range []string{"dense", "condensed", "simplex"} {
		random := rand.New(rand.NewPCG(2, 2))
		q := chain(random, 30, true)
		w := start(t, q, families[name])
		x := slices.Clone(w.solve(t, 0).Values[:q.Problem.N])
		slack, tight := cutOff(random, 1, x), cutOff(random, 2, x)
		slack.Upper += 100
		w.change(t, nil, slack, tight)
		w.solve(t, 0)
		var saved engine.Start
		w.Save(&saved, true)

		before := w.Counts().Iterations
		w.change(t, func(id int32) bool { return id == slack.ID })
		assert.Equal(t, []int32{tight.ID}, w.Added())
		w.solve(t, 0)
		w.Restore(&engine.Start{})
		assert.Equal(t, name != "simplex", w.Restore(&saved), "%s: the factor follows the members", name)
		w.solve(t, 0)
		assert.Equal(t, before, w.Counts().Iterations, name)
		assert.Equal(t, name == "simplex", w.Tableau() != nil)
	}
}
