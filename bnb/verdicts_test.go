package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/internal/testkit/planted"
	"github.com/miqp/miqp/model"
)

var engines = []bnb.Engine{bnb.Dense, bnb.Sparse}

// The node limit is what shows that each is solved at once.
func TestFilesThatInviteAFalseVerdictOrAnEndlessTree(t *testing.T) {
	for name, want := range map[string]float64{
		"infeasible-binary.lp": 0, "infeasible-integer.lp": 0, "infeasible-continuous.lp": 0, "suboptimal-integer.lp": -2,
		"suboptimal-charge.lp": 0, "stale-bound.lp": 0, "unbounded.lp": -inf, "no-retry.lp": 0, "flat-integers.lp": 0.16,
		"deep-tree-memory.lp": 0.16, "rounded-covariance.mps": -0.00151148922, "tiny-coefficient.lp": -1.1,
	} {
		t.Run(name, func(t *testing.T) {
			m, _, err := format.ReadFile(filepath.Join("testdata", "pitfalls", name))
			require.NoError(t, err)
			for _, engine := range engines {
				for threads := 1; threads <= 2; threads++ {
					got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: threads, Engine: engine, NodeLimit: 200})
					require.NoError(t, err)
					require.NoError(t, m.Check(got.X, model.Tolerance), engine)
					if math.IsInf(want, -1) {
						require.Equal(t, bnb.Unbounded, got.Status, engine)
						continue
					}
					require.Equal(t, bnb.Optimal, got.Status, engine)
					assert.InDelta(t, want, got.Objective, 1e-8, engine)
					assert.LessOrEqual(t, senseOf(m)*got.Bound, senseOf(m)*want+1e-9, engine)
				}
			}
		})
	}
}

func TestFilesThatAreFeasibleOnlyAsTyped(t *testing.T) {
	for name, want := range map[string]float64{"cut-from-rounding.lp": 126.8, "shrunk-big-m.lp": -714339.0038, "millions.lp": -260369964.7} {
		m, _, err := format.ReadFile(filepath.Join("testdata", "decimals", name))
		require.NoError(t, err)
		for _, engine := range engines {
			got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Engine: engine, NodeLimit: 100})
			require.NoError(t, err)
			assert.LessOrEqual(t, got.Bound, want+1e-9*math.Abs(want), "%s on %v", name, engine)
			if got.Status != bnb.NodeLimit {
				assert.InEpsilon(t, want, got.Objective, 1e-6, "%s on %v", name, engine)
			}
		}
	}
}

func TestNoStepExcludesAPlantedSolution(t *testing.T) {
	for _, family := range append(planted.Families(), planted.Typed()...) {
		t.Run(family.Name, func(t *testing.T) {
			for seed := range 24 {
				ex := plantedExercise(family.Draw(uint64(seed)))
				ex.Setting = setting{Threads: 1 + seed%2, Eager: seed%3 == 0, Engine: bnb.Engine(seed / 8)} //nolint:gosec // below three
				requireRight(t, ex)
			}
		})
	}
}

// Some of its variables have so little room that a wrong multiplier on them costs the bound nothing.
func TestMultipliersBalanceEvenWhereTheBoundDoesNotNeedThem(t *testing.T) {
	m, _, err := format.ReadFile(filepath.Join("testdata", "narrow-signals.lp"))
	require.NoError(t, err)
	for _, engine := range engines {
		got, err := bnb.Solve(t.Context(), m, bnb.Options{Engine: engine})
		require.NoError(t, err)
		assert.Equal(t, verdict{}, judgeMultipliers(m, got), engine)
	}
}

func TestSumsDoNotSlowIntegersThatCannotDrift(t *testing.T) {
	for seed := range uint64(10) {
		// A least absolute deviations fit in free integers, with two decimals in each coefficient.
		random, m := rand.New(rand.NewPCG(seed, 1)), model.New()
		for range 6 {
			m.AddVariable(model.Variable{Kind: model.Integer, Lower: -inf, Upper: inf})
		}
		for range 9 {
			var terms []model.Term
			for j := range model.Var(6) {
				terms = append(terms, j.Times(math.Round(100*random.NormFloat64())/100))
			}
			miss, target := m.Continuous("", 0, inf), 5*random.NormFloat64()
			m.AddCost(1, miss)
			m.AddRow("", -inf, target, append(slices.Clone(terms), miss.Times(-1))...)
			m.AddRow("", target, inf, append(terms, miss.Times(1))...)
		}
		got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, NodeLimit: 300})
		require.NoError(t, err)
		assert.Equal(t, bnb.Optimal, got.Status, "seed %d", seed)
	}
}

func TestIntegersThatMoveTogetherAreSolvedAtOnce(t *testing.T) {
	free := func(m *model.Model) model.Var { return m.Continuous("", -inf, inf) }
	for name, c := range map[string]struct {
		build func(m *model.Model, a, b, c model.Var)
		want  float64
	}{
		"with a common divisor": {func(m *model.Model, a, b, c model.Var) {
			miss := free(m)
			m.AddProduct(1, miss, miss)
			m.AddRow("", 12.9, 12.9, a.Times(6), b.Times(-10), c.Times(14), miss.Times(1))
		}, 0.81},
		"in tenths": {func(m *model.Model, a, b, _ model.Var) {
			miss := free(m)
			m.AddProduct(1, miss, miss)
			m.AddRow("", 7.04, 7.04, a.Times(0.3), b.Times(-0.1), miss.Times(1))
		}, 0.0016},
		"in the objective alone": {func(m *model.Model, a, b, _ model.Var) { // (a - 2b - 3.4)²
			m.Quadratic = []model.Product{{I: a, J: a, Coef: 1}, {I: a, J: b, Coef: -4}, {I: b, J: b, Coef: 4}}
			m.Variables[a].Cost, m.Variables[b].Cost, m.Constant = -6.8, 13.6, 11.56
		}, 0.16},
		"under a linear cost": {func(m *model.Model, a, b, _ model.Var) {
			m.Variables[a].Cost, m.Variables[b].Cost = 0.37, -0.37
			m.AddRow("", 4.5, inf, a.Times(1), b.Times(-1))
		}, 1.85},
		"in two rows": {func(m *model.Model, a, b, c model.Var) {
			first, second := free(m), free(m)
			m.Quadratic = []model.Product{{I: first, J: first, Coef: 1}, {I: second, J: second, Coef: 1}}
			m.AddRow("", 2.3, 2.3, a.Times(1), b.Times(-1), first.Times(1))
			m.AddRow("", 5.6, 5.6, b.Times(1), c.Times(-1), second.Times(1))
		}, 0.25},
	} {
		for _, engine := range engines {
			m := model.New()
			c.build(m, m.Integer("a", 0, inf), m.Integer("b", 0, inf), m.Integer("c", 0, 1e6))
			got, err := bnb.Solve(t.Context(), m, bnb.Options{Engine: engine, NodeLimit: 300})
			require.NoError(t, err)
			require.Equal(t, bnb.Optimal, got.Status, "%s, %v", name, engine)
			assert.InDelta(t, c.want, got.Objective, 1e-7, name)
		}
	}
}

// No whole a and b make √2 a - b vanish, and no sum can be named, so the tree goes down and down.
func TestANodeIsNoLargerForBeingDeep(t *testing.T) {
	m := model.New()
	a, b, miss := m.Integer("a", 1, inf), m.Integer("b", 1, inf), m.Continuous("miss", -inf, inf)
	m.AddProduct(1e12, miss, miss)
	m.AddRow("", 0, 0, a.Times(math.Sqrt2), b.Times(-1), miss.Times(1))
	const nodes = 20000
	options := bnb.Options{Threads: 1, NodeLimit: nodes, MemoryLimit: 1000 * nodes, Disable: bnb.Propagation | bnb.Conflicts}
	got, err := bnb.Solve(t.Context(), m, options)
	require.NoError(t, err)
	assert.Equal(t, bnb.NodeLimit, got.Status)
}

// storedCovariance returns a portfolio whose covariance has rank three, with its entries stored as given.
func storedCovariance(seed int, store func(float64) float64) *model.Model {
	const assets, factors = 20, 3
	random, m := seeded(seed), model.New()
	loadings := mat.NewDense(assets, factors, nil)
	loadings.Apply(func(int, int, float64) float64 { return random.NormFloat64() / 10 }, loadings)
	var budget []model.Term
	for i := range assets {
		budget = append(budget, m.Continuous("", 0, 1).Times(1))
		m.AddCost(-random.Float64()/20, model.Var(i))
		for j := range assets {
			m.AddProduct(store(mat.Dot(loadings.RowView(i), loadings.RowView(j))), model.Var(i), model.Var(j))
		}
	}
	m.AddRow("", 1, 1, budget...)
	return m
}

func TestASemidefiniteMatrixWithFewDigitsIsRepairedWithAWarning(t *testing.T) {
	for name, store := range map[string]func(float64) float64{
		"single precision": func(v float64) float64 { return float64(float32(v)) },
		"six digits": func(v float64) float64 {
			stored, _ := strconv.ParseFloat(fmt.Sprintf("%.6g", v), 64)
			return stored
		},
	} {
		for seed := range 6 {
			options := bnb.Options{Engine: engines[seed%2]}
			want, err := bnb.Solve(t.Context(), storedCovariance(seed, func(v float64) float64 { return v }), options)
			require.NoError(t, err)
			require.Empty(t, want.Warnings)
			got, err := bnb.Solve(t.Context(), storedCovariance(seed, store), options)
			require.NoError(t, err, name)
			require.Equal(t, bnb.Optimal, got.Status, name)
			assert.InEpsilon(t, want.Objective, got.Objective, 2e-5, name)
			require.Len(t, got.Warnings, 1, name)
			assert.Regexp(t, `eigenvalue of about -[\d.]+e-\d+\).* raised by [\d.]+e-0[5-8] of its size`, got.Warnings[0])
		}
	}
}

func TestARefusalGivesTheSizeOfTheNegativeCurvature(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", -1, 1), m.Continuous("y", -1, 1)
	m.Quadratic = []model.Product{{I: x, J: x, Coef: 1}, {I: y, J: y, Coef: 1}, {I: x, J: y, Coef: 2.0005}}
	_, err := bnb.Solve(t.Context(), m, bnb.Options{})
	require.ErrorIs(t, err, bnb.ErrNonconvex)
	require.ErrorContains(t, err, "eigenvalue of about -0.0005")
	assert.ErrorContains(t, err, "its entries were rounded")
}
