package direct_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/search/direct"
	"github.com/miqp/miqp/model"
)

type stopper bool

func (s stopper) Stopped() bool { return bool(s) }

// plainQP has zero as a feasible point, and rows of every kind: long, empty, single, and the last one negated.
func plainQP(rng *rand.Rand, n int) *model.Model {
	m, sense := &model.Model{Maximize: rng.IntN(2) == 0, Constant: rng.NormFloat64()}, 1.0
	if m.Maximize {
		sense = -1
	}
	side := func() float64 { return [...]float64{math.Inf(1), 0.1 + rng.Float64()}[rng.IntN(2)] }
	for j := range model.Var(n) {
		m.Variables = append(m.Variables, model.Variable{Lower: -side(), Upper: side(), Cost: 4 * float64(n) * rng.NormFloat64()})
		m.Quadratic = append(m.Quadratic, model.Product{I: j, J: j, Coef: sense * float64(n)})
		for i := range j {
			coef := rng.Float64() - 0.5
			m.Quadratic = append(m.Quadratic, []model.Product{{I: i, J: j, Coef: coef}, {I: j, J: i, Coef: coef}}[:rng.IntN(3)]...)
		}
	}
	var terms []model.Term
	for range 3 * n {
		last := terms
		terms = nil
		switch kind := rng.IntN(6); kind {
		case 0:
			terms = []model.Term{model.Var(rng.IntN(n)).Times([...]float64{1, -1, 0.3}[rng.IntN(3)])}
		case 1:
			for _, t := range last {
				terms = append(terms, t.Var.Times(-t.Coef))
			}
		case 2:
		default:
			for j := range model.Var(n) {
				if kind == 3 || rng.IntN(2) == 0 {
					terms = append(terms, j.Times(rng.NormFloat64()*float64(min(rng.IntN(8), 1))))
				}
			}
		}
		m.Rows = append(m.Rows, model.Row{Terms: terms, Lower: -side(), Upper: side()})
	}
	return m
}

// requireActive checks that a multiplier, in the minimised sense, acts on a side that the value is on.
func requireActive(t *testing.T, rate, value, lower, upper float64) {
	t.Helper()
	if rate > 0 {
		require.InDelta(t, lower, value, 1e-9)
	} else if rate < 0 {
		require.InDelta(t, upper, value, 1e-9)
	}
}

func TestTheAnswerMeetsTheKKTConditionsOfTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		m, memory := plainQP(rng, 1+trial%30), arena.Borrow()
		q := direct.New(m, stopper(false), memory)
		require.NotNil(t, q)
		x := q.Solve(trial%2 == 0, 1e-10, 1e-9)
		require.NoError(t, m.Check(x, 1e-8))
		sense := map[bool]float64{false: 1, true: -1}[m.Maximize]
		require.InDelta(t, sense*m.Objective(x), q.Bound(math.Inf(1)), 1e-6)

		rowDuals, residual := make([]float64, len(m.Rows)), make([]float64, len(x))
		q.Duals(rowDuals, residual)
		for j, v := range m.Variables {
			requireActive(t, sense*residual[j], x[j], v.Lower, v.Upper)
			residual[j] -= v.Cost
		}
		for _, p := range m.Quadratic {
			residual[p.I] -= p.Coef * x[p.J]
			residual[p.J] -= p.Coef * x[p.I]
		}
		for i, row := range m.Rows {
			value := 0.0
			for _, term := range row.Terms {
				value += term.Coef * x[term.Var]
				residual[term.Var] += rowDuals[i] * term.Coef
			}
			requireActive(t, sense*rowDuals[i], value, row.Lower, row.Upper)
		}
		require.InDeltaSlice(t, make([]float64, len(x)), residual, 1e-7)
		memory.Return()
	}
}

func small() *model.Model {
	return &model.Model{
		Variables: []model.Variable{{Lower: -1, Upper: 1, Cost: 1}, {Lower: -1, Upper: 1}},
		Quadratic: []model.Product{{I: 0, J: 0, Coef: 1}, {I: 0, J: 1, Coef: 1}, {I: 1, J: 1, Coef: 1}},
		Rows: []model.Row{
			{Terms: []model.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: 2}}, Lower: 1, Upper: 9},
			{Terms: []model.Term{{Var: 0, Coef: -1}}, Lower: -1, Upper: 1},
		},
	}
}

func TestOtherModelsAreLeftToTheGeneralPath(t *testing.T) {
	require.NotNil(t, direct.New(small(), stopper(false), nil))
	require.Nil(t, direct.New(small(), stopper(true), nil))
	for name, change := range map[string]func(m *model.Model){
		"integer":          func(m *model.Model) { m.Variables[1].Kind = model.Integer },
		"set":              func(m *model.Model) { m.Sets = []model.SOS{{Type: 1, Members: []model.Var{0, 1}}} },
		"condition":        func(m *model.Model) { m.Rows[0].If = &model.Condition{} },
		"binary row":       func(m *model.Model) { m.Rows[0].Binary = true },
		"equality":         func(m *model.Model) { m.Rows[0].Upper = 1 },
		"crossed by a row": func(m *model.Model) { m.Rows[1].Lower, m.Rows[1].Upper = 2, 3 },
		"unmet empty row":  func(m *model.Model) { m.Rows[0].Terms = nil },
		"repeated term":    func(m *model.Model) { m.Rows[0].Terms[1].Var = 0 },
		"rounded H":        func(m *model.Model) { m.Quadratic = append(m.Quadratic, model.Product{I: 1, J: 0, Coef: 1e-20}) },
		"singular":         func(m *model.Model) { m.Quadratic[1].Coef = 2 },
		"nonconvex":        func(m *model.Model) { m.Maximize = true },
	} {
		m := small()
		change(m)
		assert.Nil(t, direct.New(m, stopper(false), nil), name)
	}
}

func TestAnInfeasibleModelGetsNoAnswer(t *testing.T) {
	m := small()
	m.Rows[0].Lower = 4
	q := direct.New(m, stopper(false), nil)
	assert.Nil(t, q.Solve(false, 1e-10, 1e-9))
	assert.False(t, q.Refinable())
}
