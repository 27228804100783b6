package explain

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

func assertConflict(t *testing.T, m *model.Model, want ...Member) {
	t.Helper()
	before := m.Clone()
	got, err := Find(t.Context(), m, bnb.Options{})
	require.NoError(t, err)
	assert.Equal(t, Clash{want, true}, got)
	assert.Equal(t, before, m)
}

func TestOnlyTheClashingRowsAndBoundsAreNamed(t *testing.T) {
	m := model.New()
	x, y, z := m.Continuous("x", 0, 1), m.Integer("y", 0, 2), m.Continuous("z", 0, 9)
	m.AddRow("harmless", -inf, 20, x.Times(1), z.Times(1))
	m.AddRow("demand", 4, inf, x.Times(1), y.Times(1))
	m.AddProduct(-1, x, z) // the objective plays no part, convex or not
	assertConflict(t, m, Member{Row, 1}, Member{Upper, 0}, Member{Upper, 1})
}

func TestCrossedBounds(t *testing.T) {
	m := model.New()
	m.Continuous("fine", 0, 1)
	m.Continuous("crossed", 2, 1)
	assertConflict(t, m, Member{Lower, 1}, Member{Upper, 1})
}

func TestIntegralityIsNamedWhenItIsTheCause(t *testing.T) {
	m := model.New()
	m.Binary("other")
	m.AddRow("between", 1, 2, m.Integer("n", -9, 9).Times(3))
	assertConflict(t, m, Member{Row, 0}, Member{Integrality, 1})
}

func TestIndicatorRows(t *testing.T) {
	m := model.New()
	on, x := m.Binary("on"), m.Continuous("x", 0, 5)
	m.AddIndicator("high", model.Condition{Var: on, Value: true}, 6, inf, x.Times(1))
	m.AddIndicator("low", model.Condition{Var: on}, -inf, -1, x.Times(1))
	assertConflict(t, m, Member{Row, 0}, Member{Row, 1}, Member{Lower, 1}, Member{Upper, 1})
}

func TestSets(t *testing.T) {
	m := model.New()
	m.Sets = []model.SOS{{Type: 1, Members: []model.Var{m.Continuous("a", 1, 2), m.Continuous("b", 0, 2), m.Continuous("c", 1, 2)}}}
	assertConflict(t, m, Member{Set, 0}, Member{Lower, 0}, Member{Lower, 2})
}

func TestSemiContinuousVariables(t *testing.T) {
	m := model.New()
	x := m.AddVariable(model.Variable{Lower: 5, Upper: 9, Kind: model.SemiContinuous})
	m.AddRow("a little", 1, 2, x.Times(1))
	assertConflict(t, m, Member{Row, 0}, Member{Lower, 0})
}

func TestAFeasibleModelHasNoConflict(t *testing.T) {
	m := model.New()
	m.Binary("b")
	_, err := Find(t.Context(), m, bnb.Options{})
	assert.ErrorIs(t, err, ErrNotProved)
}

func TestACancelledFilterKeepsItsMembersAndSaysSo(t *testing.T) {
	m := model.New()
	m.Binary("b")
	m.Continuous("crossed", 2, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	f := filter{m: m, members: membersOf(m), irreducible: true}
	f.drop(ctx, membersOf(m))
	assert.Equal(t, membersOf(m), f.members)
	assert.False(t, f.irreducible)
}

// Rows x_i - x_j <= c clash exactly when they hold a cycle of negative length,
// which Floyd and Warshall's algorithm finds with no help from the solver.
func TestDifferenceConstraintsAgainstShortestPaths(t *testing.T) {
	const n = 8
	rng := rand.New(rand.NewPCG(1, 2))
	conflicts := 0
	for range 40 {
		m := model.New()
		for range n {
			m.Continuous("", -inf, inf)
		}
		for range 3 * n {
			pair := rng.Perm(n)
			m.AddRow("", -inf, float64(rng.IntN(12)-3), model.Var(pair[0]).Times(1), model.Var(pair[1]).Times(-1))
		}
		got, err := Find(t.Context(), m, bnb.Options{})
		if !hasNegativeCycle(m, membersOf(m)) {
			require.ErrorIs(t, err, ErrNotProved)
			continue
		}
		conflicts++
		require.NoError(t, err)
		assert.True(t, got.Irreducible)
		assert.True(t, hasNegativeCycle(m, got.Members))
		for k := range got.Members {
			assert.False(t, hasNegativeCycle(m, slices.Delete(slices.Clone(got.Members), k, k+1)))
		}
	}
	assert.Greater(t, conflicts, 10)
}

func hasNegativeCycle(m *model.Model, rows []Member) bool {
	n := len(m.Variables)
	distance := slices.Repeat([]float64{inf}, n*n)
	for _, c := range rows {
		row := m.Rows[c.Index]
		edge := int(row.Terms[0].Var)*n + int(row.Terms[1].Var)
		distance[edge] = min(distance[edge], row.Upper)
	}
	for via := range n {
		for edge := range distance {
			distance[edge] = min(distance[edge], distance[edge/n*n+via]+distance[via*n+edge%n])
		}
		if distance[via*n+via] < 0 {
			return true
		}
	}
	return false
}
