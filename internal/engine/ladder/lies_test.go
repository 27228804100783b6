package ladder_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

// liar spoils a copy of each proposal, and overrates each look-ahead.
type liar struct {
	engine.Engine
	spoil func(*engine.Result)
}

func lying(spoil func(*engine.Result)) func(engine.Engine) engine.Engine {
	return func(e engine.Engine) engine.Engine { return liar{e, spoil} }
}

func (l liar) tell(r engine.Result) engine.Result {
	r.Values, r.Multipliers = slices.Clone(r.Values), slices.Clone(r.Multipliers)
	l.spoil(&r)
	return r
}

func (l liar) Solve(request *engine.Request) engine.Result { return l.tell(l.Engine.Solve(request)) }

func (l liar) Step(index int, side, multiplier float64) engine.Result {
	return l.tell(l.Engine.Step(index, side, multiplier))
}

func (l liar) Evaluate(multipliers []engine.Multiplier) engine.Result {
	return l.tell(l.Engine.Evaluate(multipliers))
}

func (l liar) Look(index int) engine.Lookahead {
	return engine.Lookahead{Pivot: l.Engine.Look(index).Pivot / 100, Room: [2]float64{math.Inf(1), math.Inf(1)}}
}

func (l liar) Fork() engine.Engine { return liar{l.Engine.Fork(), l.spoil} }

func times(values []float64, by float64) []float64 {
	values = slices.Clone(values)
	for k := range values {
		values[k] *= by
	}
	return values
}

// scaledHessian also scales the dense engine's M, by one over the root.
func scaledHessian(by float64) func(*engine.Problem) *engine.Problem {
	return func(p *engine.Problem) *engine.Problem {
		other := *p
		other.H.Dense, other.H.Sparse.Value = times(p.H.Dense, by), times(p.H.Sparse.Value, by)
		return &other
	}
}

func faults() map[string]ladder.Fault {
	random := rand.New(rand.NewPCG(1, 1))
	return map[string]ladder.Fault{
		"M is 32 times too small": {Problem: scaledHessian(1024)},
		"M is 32 times too large": {Problem: scaledHessian(1.0 / 1024)},
		"the rows are halved": {Problem: func(p *engine.Problem) *engine.Problem {
			other := *p
			other.A.Value = times(p.A.Value, 0.5)
			return &other
		}},
		"the point is off, and curvature is claimed that would excuse it": {Boast: 9, Wrap: lying(func(r *engine.Result) {
			r.Values = times(r.Values, 1.25)
		})},
		"multipliers are inflated, flipped and repeated": {Wrap: lying(func(r *engine.Result) {
			r.Tails = nil
			for k, m := range r.Multipliers {
				r.Multipliers[k].Value *= []float64{1, 30, -1}[random.IntN(3)]
				if k == 0 {
					r.Multipliers = append(r.Multipliers, m)
				}
			}
		})},
		"everything is infeasible": {Wrap: lying(func(r *engine.Result) { r.Status, r.Estimate = engine.Infeasible, math.Inf(1) })},
		"everything is cut off":    {Wrap: lying(func(r *engine.Result) { r.Status, r.Objective, r.Estimate = engine.CutOff, 1e30, 1e30 })},
		"everything is optimal":    {Wrap: lying(func(r *engine.Result) { r.Status, r.Objective, r.Estimate = engine.Optimal, 1, 1 })},
		"everything is unbounded": {Wrap: lying(func(r *engine.Result) {
			r.Status, r.Direction = engine.Unbounded, make([]float64, len(r.Values))
			for j := range r.Direction {
				r.Direction[j] = float64(random.IntN(3) - 1)
			}
		})},
		"some numbers are not finite": {Wrap: lying(func(r *engine.Result) {
			wild := []float64{math.NaN(), math.Inf(1), -1e300}[random.IntN(3)]
			if k := random.IntN(2*len(r.Values) + 1); k < len(r.Values) {
				r.Values[k] = wild
			} else if len(r.Multipliers) > 0 {
				r.Multipliers[k%len(r.Multipliers)].Value = wild
			}
		})},
	}
}

// leastSquares has a dense H and free variables, so that its bounds rest on curvature alone.
func leastSquares(random *rand.Rand) *model.Model {
	const n = 5
	m := model.New()
	for j := range n {
		if j < 3 {
			m.Integer("", -2, 2)
		} else {
			m.Continuous("", math.Inf(-1), math.Inf(1))
		}
		m.AddCost(float64(random.IntN(41)-20), model.Var(j))
		m.AddProduct(1, model.Var(j), model.Var(j))
	}
	for range n {
		row := random.Perm(n)
		for i, a := range row {
			for j, b := range row {
				m.AddProduct(float64((a-2)*(b-2)), model.Var(i), model.Var(j))
			}
		}
	}
	return m
}

func TestEnginesThatLieCostNoOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var models []*model.Model
	for range 20 {
		models = append(models, leastSquares(random))
	}
	for _, family := range problems.Small() {
		models = append(models, family.Example(1), family.Example(2))
	}
	answers := map[*model.Model]oracle.Answer{}
	models = slices.DeleteFunc(models, func(m *model.Model) bool {
		answer, err := oracle.Solve(m)
		answers[m] = answer
		return err != nil
	})
	for name, fault := range faults() {
		t.Run(name, func(t *testing.T) {
			ladder.Inject(t, fault)
			var verdicts, recovered int
			for _, m := range models {
				for _, family := range []bnb.Engine{bnb.Dense, bnb.Sparse} {
					got, err := bnb.Solve(t.Context(), m, bnb.Options{Engine: family, Threads: 1, NodeLimit: 200})
					require.NoError(t, err, m.Name)
					requireTruthful(t, m, answers[m], &got)
					if got.Status == bnb.Optimal || got.Status == bnb.Infeasible || got.Status == bnb.Unbounded {
						verdicts++
					}
					if got.Stats.Recoveries > 0 {
						recovered++
					}
				}
			}
			assert.Greater(t, verdicts, 2*len(models)*9/10, "the precise engine takes over")
			assert.Greater(t, recovered, 10, "the lie is noticed")
		})
	}
}

func requireTruthful(t *testing.T, m *model.Model, exact oracle.Answer, got *bnb.Result) {
	t.Helper()
	if got.X != nil {
		require.NoError(t, m.Check(got.X, model.Tolerance), m.Name)
	}
	switch exact.Status {
	case oracle.Optimal:
		require.NotContains(t, []bnb.Status{bnb.Infeasible, bnb.Unbounded}, got.Status, m.Name)
		sense, slack := 1.0, 2e-6*(1+math.Abs(exact.Objective))
		if m.Maximize {
			sense = -1
		}
		require.LessOrEqual(t, sense*got.Bound, sense*exact.Objective+slack, m.Name)
		require.True(t, got.Status != bnb.Optimal || sense*got.Objective <= sense*exact.Objective+slack, m.Name)
	case oracle.Unbounded:
		require.NotContains(t, []bnb.Status{bnb.Infeasible, bnb.Optimal}, got.Status, m.Name)
	default:
		require.True(t, got.X != nil || got.Status != bnb.Unbounded, m.Name)
	}
}

func TestAnEngineCannotPassOffANonconvexObjective(t *testing.T) {
	ladder.Inject(t, ladder.Fault{})
	for _, withEquality := range []bool{false, true} {
		m := model.New()
		x, y, z := m.Continuous("x", -1, 1), m.Continuous("y", -1, 1), m.Continuous("z", -1, 1)
		m.AddProduct(1, x, x)
		m.AddProduct(1, y, y)
		m.AddProduct(3, x, y)
		m.AddProduct(1, z, z)
		if withEquality {
			m.AddRow("", 0, 0, x.Times(0.1), z.Times(1))
		}
		_, err := bnb.Solve(t.Context(), m, bnb.Options{Engine: bnb.Dense})
		require.ErrorIs(t, err, bnb.ErrNonconvex)
	}
}
