package condense_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/engine/condense"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

// horizon steers x⁺ = pole x + u / 10 from one towards zero, with a floor on x.
func horizon(pole float64, steps int) *model.Model {
	m := model.New()
	x := m.Continuous("", 1, 1)
	for range steps {
		u, next := m.Continuous("", -1, 1), m.Continuous("", 0.2, math.Inf(1))
		m.AddProduct(0.01, u, u)
		m.AddProduct(1, next, next)
		m.AddRow("", 0, 0, x.Times(pole), u.Times(0.1), next.Times(-1))
		x = next
	}
	return m
}

func reduce(t *testing.T, q relaxed.QP, integers ...int) *condense.Reduction {
	t.Helper()
	kinds := make([]engine.Kind, q.Problem.Constraints())
	for i := range kinds {
		if q.Data.Lower[i] == q.Data.Upper[i] {
			kinds[i] = engine.Equality
		}
	}
	for _, j := range integers {
		kinds[j] = engine.Integer
	}
	r, err := condense.Reduce(q.Problem, kinds, false, &engine.Setup{})
	require.NoError(t, err)
	return r
}

func newEngine(t *testing.T, q relaxed.QP) engine.Engine {
	t.Helper()
	e, err := condense.NewEngine(reduce(t, q), func(p *engine.Problem, setup *engine.Setup) (engine.Engine, error) {
		return activeset.NewEngine(p, setup, activeset.Options{})
	}, &engine.Setup{Data: q.Data})
	require.NoError(t, err)
	e.Load(q.Data)
	return e
}

// requireOptimum has the proof confirm the engine's answer on the stated rows, and another method find the same.
func requireOptimum(t *testing.T, e engine.Engine, q relaxed.QP) {
	t.Helper()
	got := e.Solve(&engine.Request{AbsoluteAccuracy: 1e-9})
	require.Equal(t, engine.Optimal, got.Status)
	want, _ := precise.Solve(q.Problem, q.Data, nil, &engine.Request{})
	assert.InDeltaSlice(t, want.Values, got.Values, 1e-8)
	assert.InDelta(t, want.Objective, q.Checker().Bound(&got, 0, math.Inf(1)).Bound, 1e-9)
}

func TestAProposalComesBackWithTheMultipliersOfTheEqualities(t *testing.T) {
	q := relaxed.Of(horizon(0.95, 12))
	require.Equal(t, 12, reduce(t, q).Problem.N)
	e := newEngine(t, q)
	requireOptimum(t, e, q)

	const secondState = 4
	q.Data.Lower[secondState], q.Data.Upper[secondState] = 0.2, 0.3
	e.SetBounds(secondState, 0.2, 0.3)
	ray := e.Solve(&engine.Request{})
	require.Equal(t, engine.Infeasible, ray.Status)
	assert.Equal(t, math.Inf(1), q.Checker().Ray(&ray).Bound)
}

func TestRowsComeAndGo(t *testing.T) {
	m := horizon(0.95, 6)
	plain := relaxed.Of(m)
	e := newEngine(t, plain)
	requireOptimum(t, e, plain)

	m.AddRow("", -1.5, math.Inf(1), model.Var(1).Times(1), model.Var(3).Times(1))
	cut := relaxed.Of(m)
	require.NoError(t, e.ReplaceRows(cut.Problem, []int32{0, 1, 2, 3, 4, 5, -1}))
	e.Load(cut.Data)
	requireOptimum(t, e, cut)

	require.NoError(t, e.ReplaceRows(plain.Problem, []int32{0, 1, 2, 3, 4, 5}))
	e.Load(plain.Data)
	requireOptimum(t, e, plain)
}

func TestPoorlyConditionedEqualitiesAreKept(t *testing.T) {
	// Real inputs can take over as pivots before an unstable plant has grown far. Integer ones are kept.
	long := relaxed.Of(horizon(1.5, 60))
	assert.NotNil(t, reduce(t, long))
	var inputs []int
	for j := 1; j < long.Problem.N; j += 2 {
		inputs = append(inputs, j)
	}
	assert.Nil(t, reduce(t, long, inputs...))

	m := model.New()
	x, y, z := m.Continuous("", 0, 1), m.Continuous("", 0, 1), m.Continuous("", 0, 1)
	m.AddRow("", 2e7, 2e7, x.Times(1e7+29), y.Times(1e7+68), z.Times(1e7+66))
	m.AddRow("", 2, 2, x.Times(1), y.Times(1), z.Times(1))
	assert.Nil(t, reduce(t, relaxed.Of(m)), "rows that differ in their last digits")
}

// Lifting a proposal is counted by the entries of the factor.
func TestTheFactorOfAStableHorizonGrowsOnlyWithItsLength(t *testing.T) {
	lifting := func(steps int) int64 {
		q := relaxed.Of(horizon(0.95, steps))
		e := newEngine(t, q)
		requireOptimum(t, e, q)
		result := e.Solve(&engine.Request{Brief: true})
		before := e.Counts().Effort
		result.Rest.Complete(&result)
		return e.Counts().Effort - before
	}
	assert.Less(t, lifting(60), 5*lifting(15))
}

func TestEqualitiesThatAreNotTriangularAreEliminatedToo(t *testing.T) {
	m := horizon(0.95, 8)
	m.AddRow("", -0.5, -0.5, model.Var(1).Times(1), model.Var(3).Times(1))
	q := relaxed.Of(m)
	require.Equal(t, 7, reduce(t, q).Problem.N)
	requireOptimum(t, newEngine(t, q), q)
}
