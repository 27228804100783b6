package precise_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

func solve(q relaxed.QP, start []engine.Multiplier) (engine.Result, int64) {
	return precise.Solve(q.Problem, q.Data, start, &engine.Request{Constant: q.Constant})
}

func crossed(q relaxed.QP) bool {
	for i, lower := range q.Data.Lower {
		if lower > q.Data.Upper[i] {
			return true
		}
	}
	return false
}

func TestAgreesWithTheOracleAndPassesTheProof(t *testing.T) {
	seen := map[engine.Status]int{}
	for _, family := range problems.Continuous() {
		for seed := range 150 {
			m := family.Example(seed)
			exact, err := oracle.Solve(m)
			q := relaxed.Of(m)
			if err != nil || crossed(q) {
				continue
			}
			got, _ := solve(q, nil)
			seen[got.Status]++
			switch {
			case got.Status == engine.Infeasible:
				require.Equal(t, oracle.Infeasible, exact.Status, "%s %d", family.Name, seed)
				require.Equal(t, math.Inf(1), q.Checker().Ray(&got).Bound, "%s %d", family.Name, seed)
			case exact.Status == oracle.Unbounded:
				require.Equal(t, engine.Unbounded, got.Status, "%s %d", family.Name, seed)
				require.True(t, q.Checker().Descends(&got), "%s %d", family.Name, seed)
			case exact.Status == oracle.Optimal:
				require.Equal(t, engine.Optimal, got.Status, "%s %d", family.Name, seed)
				want := exact.Objective
				if m.Maximize {
					want = -want
				}
				require.InDelta(t, want, q.Checker().Bound(&got, q.Constant, want).Bound, 1e-8*(1+math.Abs(want)), "%s %d", family.Name, seed)
			}
			if got.Status != engine.Infeasible {
				require.NoError(t, m.Check(got.Values[:q.Problem.N], model.Tolerance), "%s %d", family.Name, seed)
			}
		}
	}
	assert.Len(t, seen, 3)
}

func TestRowsThatDifferInTheirTenthDigitStillMeet(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", math.Inf(-1), math.Inf(1)), m.Continuous("y", math.Inf(-1), math.Inf(1))
	m.AddCost(1, x)
	m.AddRow("", 5e9+2, 5e9+2, x.Times(1e9), y.Times(1e9+1))
	m.AddRow("", 5e9+3, 5e9+3, x.Times(1e9+1), y.Times(1e9))
	q := relaxed.Of(m)
	got, _ := solve(q, nil)
	require.Equal(t, engine.Optimal, got.Status)
	assert.InDeltaSlice(t, []float64{3, 2}, got.Values[:2], 1e-14)
	assert.InDelta(t, 3, q.Checker().Bound(&got, 0, 3).Bound, 1e-14)
}

func TestHNeedBeConvexOnlyOnTheEqualities(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", -5, 5), m.Continuous("y", -5, 5)
	m.AddProduct(1, x, y)
	m.AddRow("", 1, 1, x.Times(1), y.Times(-1))
	got, _ := solve(relaxed.Of(m), nil)
	require.Equal(t, engine.Optimal, got.Status)
	assert.InDeltaSlice(t, []float64{0.5, -0.5}, got.Values[:2], 1e-14)
}

func TestAnyStartGivesTheSameOptimum(t *testing.T) {
	for seed := range 100 {
		q := relaxed.Of(problems.Continuous()[0].Example(seed))
		if crossed(q) {
			continue
		}
		cold, _ := solve(q, nil)
		var wrong []engine.Multiplier
		for i := range q.Problem.Constraints() {
			wrong = append(wrong, engine.Multiplier{Index: i, Value: float64(i%2) - 0.5})
		}
		for _, start := range [][]engine.Multiplier{cold.Multipliers, wrong} {
			got, _ := solve(q, start)
			require.Equal(t, cold.Status, got.Status, seed)
			if got.Status == engine.Optimal {
				require.InDelta(t, cold.Objective, got.Objective, 1e-7*(1+math.Abs(cold.Objective)), seed)
			}
		}
	}
}
