package bnb_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/search/root"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

// tracking holds at most a few assets, each within a range, near a benchmark.
func tracking(random *rand.Rand, assets int) *model.Model {
	m := model.New()
	var budget, held []model.Term
	for range assets {
		w, on := m.Continuous("", 0, 0.4), m.Binary("")
		m.AddRow("", -inf, 0, w.Times(1), on.Times(-0.4))
		m.AddRow("", 0, inf, w.Times(1), on.Times(-0.01))
		risk, benchmark := 10+90*random.Float64(), 2*random.Float64()/float64(assets)
		m.AddProduct(risk, w, w)
		m.AddCost(-2*risk*benchmark, w)
		budget, held = append(budget, w.Times(1)), append(held, on.Times(1))
	}
	m.AddRow("", 1, 1, budget...)
	m.AddRow("", -inf, 5, held...)
	return m
}

// rootBound returns the bound of the root, once it has been rewritten and reshaped.
func rootBound(t *testing.T, m *model.Model, optimum float64) (before, after float64) {
	t.Helper()
	r, err := root.New(m, reformulate.Settings{Presolve: true, Propagation: true, Tightening: true, Family: ladder.Dense}, nil)
	require.NoError(t, err)
	before = r.Bound()
	for attempt, due := r.NextAttempt(1); due < math.MaxInt64; attempt, due = r.NextAttempt(1) {
		r.Tighten(attempt, optimum, r.Bound())
	}
	return before, r.Bound()
}

func TestEverySpellingGetsTheSameRootBound(t *testing.T) {
	for seed := range 12 {
		random := seeded(seed)
		m := tracking(random, 20)
		best, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1})
		require.NoError(t, err)
		weak, strong := rootBound(t, m, best.Objective)
		require.Greater(t, strong-weak, 0.8*(best.Objective-weak), "the perspective closes most of the gap")
		respelled, _ := problems.Respelled(m, random)
		_, got := rootBound(t, respelled, best.Objective)
		assert.InDelta(t, strong, got, 0.02*(strong-weak), "seed %d", seed)
	}
}

func TestAnExactFitIsProvedThoughItsFoldedObjectiveIsTooCoarse(t *testing.T) {
	random, m := seeded(1), model.New()
	const columns = 14
	var held []model.Term
	for j := range columns {
		m.Continuous("", -1e3, 1e3)
		held = append(held, model.Var(columns+j).Times(1))
	}
	for j := range model.Var(columns) {
		on := m.Binary("")
		m.AddRow("", -inf, 0, j.Times(1), on.Times(-1e3))
		m.AddRow("", 0, inf, j.Times(1), on.Times(1e3))
	}
	m.AddRow("", -inf, 2, held...)
	for range 300 {
		r := m.Continuous("", -inf, inf)
		terms := []model.Term{r.Times(-1)}
		for j := range model.Var(columns) {
			terms = append(terms, j.Times(float64(random.IntN(19)-9)))
		}
		y := 700*terms[1].Coef - 300*terms[2].Coef
		m.AddRow("", y, y, terms...)
		m.AddProduct(1, r, r)
	}
	got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, NodeLimit: 2000})
	require.NoError(t, err)
	require.Equal(t, bnb.Optimal, got.Status)
	assert.InDelta(t, 0, got.Objective, 1e-9)
	assert.LessOrEqual(t, got.Bound, 0.0)
}

// charger must deliver an amount that no whole number of its slots gives.
func charger(slots int) *model.Model {
	m := model.New()
	charge := m.Continuous("", 0, 0)
	for k := range slots {
		on, next := m.Binary(""), m.Continuous("", 0, inf)
		m.AddCost(0.25+0.01*math.Sin(2.3*float64(k)), on)
		m.AddRow("", 0, 0, charge.Times(-1), on.Times(-0.75), next.Times(1))
		charge = next
	}
	m.Variables[charge].Lower = 24.3
	return m
}

// seats shares out whole seats as near as possible to quotas that all lie between whole numbers.
func seats(parties int) *model.Model {
	m := model.New()
	var all []model.Term
	for k := range parties {
		n := m.Integer("", 0, 100)
		m.AddProduct(1, n, n)
		m.AddCost(-2*(float64(k%9)+0.5+0.1*math.Sin(float64(k))), n)
		all = append(all, n.Times(1))
	}
	m.AddRow("", float64(9*parties/2), float64(9*parties/2), all...)
	return m
}

func TestHiddenIntegralityIsFoundInEverySolve(t *testing.T) {
	for name, m := range map[string]*model.Model{"charger": charger(96), "seats": seats(90)} {
		options := bnb.Options{Threads: 1, NodeLimit: 20000}
		want, err := bnb.Solve(t.Context(), m, options)
		require.NoError(t, err)
		require.Equal(t, bnb.Optimal, want.Status, name)
		solver, err := bnb.NewSolver(m, options)
		require.NoError(t, err)
		for range 2 {
			got, err := solver.Solve(t.Context())
			require.NoError(t, err)
			require.Equal(t, bnb.Optimal, got.Status, name)
			assert.InEpsilon(t, want.Objective, got.Objective, 1e-6, name)
			require.NoError(t, solver.SetConstant(m.Constant+1))
			want.Objective++
		}
	}
}
