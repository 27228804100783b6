package horizon_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/compile"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/reader"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// tank has data in every kind of number: a bound, a coefficient, a linear cost, a product and the constant.
const tank = `version: 1
horizon: 4
states: {x: {min: -1e5, max: 1e5, weight: 1 + gain, reference: goal}}
inputs: {u: {min: -2, max: 2, weight: 0.1, cost: gain}, on: {type: binary, control_horizon: [1, 3], cost: 0.2}}
disturbances: {gain: {value: 1 + step/4}, goal: {value: 2e4 + step}}
constraints: [{require: x <= goal - 0.5, soft: {weight: 1, cost: gain}}, {if: not on, then: u <= 0}]
switches: {s: {low: {when: u <= 1, dynamics: x+ = x + gain*u}, high: {when: u >= 1, dynamics: x+ = x + u + 0.5}}}
`

func stepOf(t *testing.T, state float64) (*compiled.Plant, stage.Timeline) {
	t.Helper()
	described, err := reader.Read(strings.NewReader(tank), "tank", nil)
	require.NoError(t, err)
	p, err := compile.Plant(described)
	require.NoError(t, err)
	line := p.System.NewTimeline()
	line.Fill(p.States[0].Index, 0, state)
	require.NoError(t, p.Fill(line, 0, &compiled.Data{}))
	return p, line
}

func activity(row model.Row, x []float64) (sum float64) {
	for _, term := range row.Terms {
		sum += term.Coef * x[term.Var]
	}
	return sum
}

func TestEachRowIsItsRuleAtItsStage(t *testing.T) {
	p, line := stepOf(t, 3)
	m, err := p.Problem.Instance(line.Cells)
	require.NoError(t, err)
	x, random := make([]float64, len(m.Variables)), rand.New(rand.NewPCG(1, 1))
	for v := range x {
		x[v] = random.NormFloat64()
		if p.Problem.IsMeasured(model.Var(v)) {
			x[v] = m.Variables[v].Lower
		}
	}
	p.Problem.Store(line.Cells, x)
	for r, row := range p.Problem.Rows {
		value := line.Value(row.Rule.Expr, row.Stage)
		if row.Rule.Soft != nil {
			value -= *line.At(row.Rule.Slack, row.Stage)
		}
		if math.IsInf(row.Rule.Max, 1) {
			assert.InDelta(t, value-row.Rule.Min, activity(m.Rows[r], x)-m.Rows[r].Lower, 1e-9, row.Name)
		} else {
			assert.InDelta(t, value-row.Rule.Max, activity(m.Rows[r], x)-m.Rows[r].Upper, 1e-9, row.Name)
		}
	}
}

func TestEveryFormOfAStepHasOneOptimum(t *testing.T) {
	p, line := stepOf(t, 2e4-3)
	stated, err := p.Problem.Instance(line.Cells)
	require.NoError(t, err)
	exported, err := p.Problem.BigM(line.Cells)
	require.NoError(t, err)
	assert.False(t, slices.ContainsFunc(exported.Rows, func(row model.Row) bool { return row.If != nil }))

	origin, strong := p.Problem.NewOrigin(), p.Problem.Strengthened()
	require.True(t, origin.Follow(line, 1))
	assert.False(t, origin.Follow(line, 1))
	solver, err := bnb.NewSolver(strong.ForSetUp(line.Cells, origin), bnb.Options{Threads: 1})
	require.NoError(t, err)
	loader := strong.NewLoader(solver, origin)
	require.NoError(t, loader.Load(line.Cells))
	centred, err := solver.Solve(t.Context())
	require.NoError(t, err)
	require.Equal(t, bnb.Optimal, centred.Status)
	assert.Less(t, max(slices.Max(centred.X), -slices.Min(centred.X)), 10.0)

	loader.Store(line.Cells, centred.X)
	assert.InDeltaSlice(t, centred.X, loader.Point(line.Cells), 1e-9)
	x := p.Problem.NewLoader(nil, nil).Point(line.Cells)
	for _, m := range []*model.Model{stated, exported} {
		require.NoError(t, m.Check(x, model.Tolerance))
		assert.InDelta(t, centred.Objective, m.Objective(x), 1e-4)
		result, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1})
		require.NoError(t, err)
		assert.InDelta(t, centred.Objective, result.Objective, 1e-2, "at this origin the cost has lost some digits")
	}
}

func TestADraftCompletesInputsToAFeasiblePoint(t *testing.T) {
	p, line := stepOf(t, 2e4)
	line.Fill(p.Remembered["u"], 0, 1.5)
	line.Fill(p.Remembered["on"], 0, 1)
	draft := p.Problem.NewDraft(nil)
	require.NoError(t, draft.Begin(line.Cells))
	for k := range p.System.Horizon + 1 {
		require.True(t, draft.Settle(line.Cells, k))
	}
	_, feasible := draft.Judge()
	assert.True(t, feasible)
	assert.Equal(t, []float64{2e4, 2e4 + 2, 2e4 + 4, 2e4 + 6, 2e4 + 8}, line.From(p.Remembered["x"], 0))
}

func TestDataThatAreNotFiniteAreNotLoaded(t *testing.T) {
	p, line := stepOf(t, 0)
	*line.At(p.Remembered["gain"], 2) = math.NaN()
	_, err := p.Problem.Instance(line.Cells)
	assert.ErrorIs(t, err, horizon.ErrNotFinite)
}
