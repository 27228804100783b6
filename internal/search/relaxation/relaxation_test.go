package relaxation_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

// The variables of sides: x is pulled to 1, must be at most -2 if left is on, and at least 3 if right is.
const (
	x = iota
	left
	right
	count // an integer that costs 2 a unit, of no use
)

func sides() *model.Model {
	m := model.New()
	m.Continuous("x", -10, 10)
	m.Binary("left")
	m.Binary("right")
	m.AddCost(2, m.Integer("count", 0, 100))
	m.Quadratic, m.Variables[x].Cost, m.Constant = []model.Product{{Coef: 1}}, -2, 1
	m.AddIndicator("", model.Condition{Var: left, Value: true}, math.Inf(-1), -2, model.Var(x).Times(1))
	m.AddIndicator("", model.Condition{Var: right, Value: true}, 3, math.Inf(1), model.Var(x).Times(1))
	return m
}

// eachFamily runs a test on a state at the root, for each family of engines.
func eachFamily(t *testing.T, test func(*testing.T, *relaxation.State)) {
	for name, family := range map[string]ladder.Family{"dense": ladder.Dense, "sparse": ladder.Sparse} {
		t.Run(name, func(t *testing.T) {
			f, err := reformulate.New(sides(), reformulate.Settings{Lasting: true, Presolve: true, Family: family})
			require.NoError(t, err)
			p := relaxation.NewProblem(&f.Form, true)
			p.PrepareSearch()
			var s relaxation.State
			require.True(t, s.Start(p))
			test(t, &s)
		})
	}
}

func on(j int) propagate.Change {
	return propagate.Change{Variable: int32(j), Value: 1, Decision: true}
}

func requireBound(t *testing.T, s *relaxation.State, want float64) {
	t.Helper()
	require.Equal(t, engine.Optimal, s.QP.Solve(relaxation.Rough))
	require.InDelta(t, want, s.QP.Bound(), 1e-6)
	require.LessOrEqual(t, s.QP.Bound(), want)
}

func TestTheQPFollowsTheDomainThereAndBack(t *testing.T) {
	eachFamily(t, func(t *testing.T, s *relaxation.State) {
		requireBound(t, s, 0)
		assert.Equal(t, 0.0, s.Leaning(left))
		require.True(t, s.Decide(on(left)))
		assert.Equal(t, 0.0, s.Domain.Upper[right], "its link no longer fits")
		requireBound(t, s, 9)
		s.Replay([]propagate.Change{on(right)})
		require.True(t, s.Propagate())
		requireBound(t, s, 4)
		s.Retreat(0)
		requireBound(t, s, 0)
	})
}

func TestALookAheadIsConfirmedAndChangesNothing(t *testing.T) {
	eachFamily(t, func(t *testing.T, s *relaxation.State) {
		requireBound(t, s, 0)
		push := s.Violation(presolve.LiteralOf(right, 1))
		assert.InDelta(t, -2, push.Excess, 1e-9)
		assert.InDelta(t, 4, s.QP.Ahead(push, 2/s.QP.Look(push.Index).Pivot).Bound, 1e-6)
		requireBound(t, s, 0)
	})
}

func TestMultipliersFixWhatWouldCostTooMuch(t *testing.T) {
	eachFamily(t, func(t *testing.T, s *relaxation.State) {
		requireBound(t, s, 0)
		changed, open := s.FixByMultipliers(7)
		assert.True(t, changed && open)
		assert.Equal(t, 3.0, s.Domain.Upper[count])
	})
}

func TestAConflictKeepsOnlyTheBoundsThatItsFactNeeds(t *testing.T) {
	eachFamily(t, func(t *testing.T, s *relaxation.State) {
		require.True(t, s.Decide(on(count)) && s.Decide(on(left)))
		requireBound(t, s, 11)
		assert.False(t, s.Learn(&s.QP.Answer().Fact, 12, 5), "the node is not closed")
		require.True(t, s.Learn(&s.QP.Answer().Fact, 8, 5))
		require.True(t, s.ApplyConflicts())
		assert.Equal(t, []float64{0, 100}, []float64{s.Domain.Upper[left], s.Domain.Upper[count]})
	})
}

// atLeast returns the row x + count >= side.
func atLeast(s *relaxation.State, side float64) []engine.Row {
	return []engine.Row{{
		Index: []int32{int32(s.Problem.Column(x)), int32(s.Problem.Column(count))}, Value: []float64{1, 1},
		Lower: side, Upper: math.Inf(1), Tolerance: 1e-9, Slack: 1e-7,
	}}
}

func TestARowJoinsInsideTheTreeAgesOutAndComesBack(t *testing.T) {
	eachFamily(t, func(t *testing.T, s *relaxation.State) {
		require.True(t, s.Decide(on(left)))
		requireBound(t, s, 9)
		require.True(t, s.AddRows(atLeast(s, 0)))
		requireBound(t, s, 13)
		var saved engine.Start
		s.QP.Save(&saved, true)

		s.Retreat(0)
		for _, want := range []int{1, 0} {
			requireBound(t, s, 0)
			require.Zero(t, s.ReviewRows(1))
			require.True(t, s.FollowRows())
			require.Equal(t, want, s.QP.Added())
		}

		require.True(t, s.Decide(on(left)))
		s.QP.Restore(&saved)
		requireBound(t, s, 9)
		require.Equal(t, 1, s.ReviewRows(1))
		require.True(t, s.FollowRows())
		requireBound(t, s, 13)
	})
}

func TestOtherStatesStartWithTheRowsThatWereSharedAndNoOthers(t *testing.T) {
	eachFamily(t, func(t *testing.T, s *relaxation.State) {
		owner := relaxation.State{Owner: true}
		require.True(t, owner.Start(s.Problem) && owner.AddRows(atLeast(s, 1.5)))
		owner.ShareRows()
		require.True(t, owner.AddRows(atLeast(s, 2)))
		requireBound(t, &owner, 1)
		for _, other := range []*relaxation.State{s, {}, &owner} {
			require.True(t, other.Start(s.Problem))
			requireBound(t, other, 0.25)
		}
		s.Problem.Reload()
		require.True(t, owner.Start(s.Problem))
		requireBound(t, &owner, 0)
	})
}
