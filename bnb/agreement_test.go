package bnb_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

// requireRight stops the test at a wrong answer or an honest failure, and shows it shrunk.
func requireRight(t *testing.T, ex exercise) bnb.Result {
	t.Helper()
	v, got := ex.run()
	if v.grade >= honest {
		t.Fatalf("%s: %s", ex.Model.Name, explain(ex, v))
	}
	return got
}

// examples returns models of every small and every large family, each with a seed of its own from first on.
func examples(first, perSmall, perLarge int) []*model.Model {
	var models []*model.Model
	draw := func(families []problems.Family, count int) {
		for _, family := range families {
			for range count {
				models = append(models, family.Example(first+len(models)))
			}
		}
	}
	draw(problems.Small(), perSmall)
	draw(problems.Large(), perLarge)
	return models
}

func TestAgreesWithTheOracleAtAnyThreadCount(t *testing.T) {
	for _, threads := range []int{1, 2, 8} {
		t.Run(fmt.Sprint(threads), func(t *testing.T) {
			workers := 0
			for _, m := range examples(threads*1000, 8, 2) {
				for _, eager := range []bool{false, true} {
					got := requireRight(t, exercise{Model: m, Setting: setting{Threads: threads, Eager: eager}})
					workers = max(workers, got.Stats.Workers)
				}
			}
			assert.LessOrEqual(t, workers, threads)
			assert.GreaterOrEqual(t, workers, min(threads, 2), "the workers must have been put to the test")
		})
	}
}

func TestAgreesWithTheOracleWithoutEachTechnique(t *testing.T) {
	for i, technique := range techniques {
		t.Run(technique.name, func(t *testing.T) {
			for k, m := range examples(10000+i*1000, 6, 1) {
				requireRight(t, exercise{Model: m, Setting: setting{Threads: 1, Eager: k%2 == 0, Disable: technique.bit}})
			}
		})
	}
}

func TestALooseGapKeepsTheBoundValid(t *testing.T) {
	for k, m := range examples(20000, 4, 3) {
		requireRight(t, exercise{Model: m, Setting: setting{Threads: 1 + k%2, Eager: k%3 == 0, Gap: 0.25}})
	}
}

func TestAnyStartIsHarmless(t *testing.T) {
	for k, m := range examples(21000, 6, 1) {
		requireRight(t, exercise{Model: m, Setting: setting{Threads: 1, Start: anyStart(seeded(k), m)}})
	}
}

func TestAnEditedSolverAgreesWithTheOracle(t *testing.T) {
	for k, m := range examples(22000, 4, 1) {
		random := seeded(k)
		requireRight(t, exercise{Model: m, Setting: anySetting(random)}.withRounds(random, 5))
	}
}

func TestMultipliersMeetTheKKTConditions(t *testing.T) {
	checked := 0
	for _, family := range problems.Continuous() {
		for seed := range 100 {
			m := family.Example(seed)
			require.True(t, continuous(m), "else the judge looks at no multipliers")
			checked += len(requireRight(t, exercise{Model: m}).RowDuals)
		}
	}
	assert.Greater(t, checked, 1000)
}

// The other tests are worth what the judge is worth.
func TestTheJudgeSeesEachFault(t *testing.T) {
	m := model.New()
	n := m.Integer("n", 1, 5)
	m.AddCost(1, n)
	solved := oracle.Answer{Status: oracle.Optimal, Objective: 1, X: []float64{1}}
	at := func(status bnb.Status, x, bound float64) bnb.Result {
		return bnb.Result{Status: status, X: []float64{x}, Objective: x, Bound: bound}
	}
	for kind, got := range map[string]bnb.Result{
		"":                        at(bnb.Optimal, 1, 1),
		"suboptimal":              at(bnb.Optimal, 2, 2),
		"gap-open":                at(bnb.Optimal, 1, 0.999),
		"infeasible-point":        at(bnb.Optimal, 0, 0),
		"fractional":              at(bnb.Optimal, 1+1e-12, 1),
		"false-unbounded":         at(bnb.Unbounded, 1, -inf),
		"bound-past-optimum":      at(bnb.NodeLimit, 2, 1+1e-7),
		"numerical_error":         at(bnb.NumericalError, 2, 0),
		"false-infeasible":        {Status: bnb.Infeasible, Objective: inf, Bound: inf},
		"false-optimal":           {Status: bnb.Optimal, Objective: inf},
		"objective-without-point": {Status: bnb.NodeLimit},
		"misreported-objective":   {Status: bnb.Optimal, X: []float64{2}, Objective: 1, Bound: 1},
	} {
		assert.Equal(t, kind, judge(m, solved, got, defaultGap).kind)
	}
	unbounded := oracle.Answer{Status: oracle.Unbounded, Objective: -inf}
	assert.Equal(t, "false-optimal", judge(m, unbounded, at(bnb.Optimal, 1, 1), defaultGap).kind)
	assert.Equal(t, "bound-past-optimum", judge(m, unbounded, at(bnb.NodeLimit, 1, -1e30), defaultGap).kind)

	m.Variables[n].Kind = model.Continuous
	got := at(bnb.Optimal, 1, 1)
	got.ReducedCosts = []float64{1}
	assert.Equal(t, right, judge(m, solved, got, defaultGap).grade)
	got.ReducedCosts[0] = -1
	assert.Equal(t, "multipliers", judge(m, solved, got, defaultGap).kind)
}
