package interior

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/internal/testkit/planted"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

func request(q relaxed.QP) *engine.Request {
	return &engine.Request{Constant: q.Constant, AbsoluteAccuracy: 2.5e-10, RelativeAccuracy: 2.5e-7}
}

func loaded(t *testing.T, q relaxed.QP) *Engine {
	t.Helper()
	e, err := New(q.Problem, convexity.Curvature{}, &engine.Setup{Data: q.Data})
	require.NoError(t, err)
	e.Load(q.Data)
	return e
}

func requireFeasible(t *testing.T, q relaxed.QP, values []float64) {
	t.Helper()
	rows := make([]float64, q.Problem.A.Rows())
	q.Problem.A.Times(rows, values)
	require.Equal(t, rows, values[q.Problem.N:])
	for k, v := range values {
		require.LessOrEqual(t, max(q.Data.Lower[k]-v, v-q.Data.Upper[k]), 2*q.Data.Slack[k], "constraint %d", k)
	}
}

// requireOptimal has a checker of its own confirm the result.
func requireOptimal(t *testing.T, q relaxed.QP, r engine.Result) {
	t.Helper()
	require.Equal(t, engine.Optimal, r.Status)
	requireFeasible(t, q, r.Values)
	wanted := r.Objective - 2.6e-10 - 2.5e-7*math.Abs(r.Objective)
	require.GreaterOrEqual(t, q.Checker().Bound(&r, q.Constant, wanted).Bound, wanted)
}

func crosses(d *engine.Data) bool {
	for k, lower := range d.Lower {
		if lower > d.Upper[k] {
			return true
		}
	}
	return false
}

func TestAgreesWithTheOracle(t *testing.T) {
	for _, family := range problems.Continuous() {
		t.Run(family.Name, func(t *testing.T) {
			const seeds = 300
			undecided := 0
			for seed := range seeds {
				m := family.Example(seed)
				want, err := oracle.Solve(m)
				require.NoError(t, err)
				q := relaxed.Of(m)
				if crosses(q.Data) {
					continue
				}
				ask := request(q)
				ask.Care = engine.Care(seed % 3)
				r := loaded(t, q).Solve(ask)
				if m.Maximize {
					want.Objective = -want.Objective
				}
				switch r.Status {
				case engine.Optimal:
					requireOptimal(t, q, r)
					require.NotEqual(t, oracle.Unbounded, want.Status, "seed %d", seed)
					if want.Status == oracle.Optimal {
						require.LessOrEqual(t, r.Estimate, want.Objective+1e-13*math.Abs(want.Objective), "seed %d", seed)
						require.InDelta(t, want.Objective, r.Objective, 1e-6*(1+math.Abs(want.Objective)), "seed %d", seed)
					}
				case engine.Infeasible:
					require.Equal(t, oracle.Infeasible, want.Status, "seed %d", seed)
					require.Equal(t, math.Inf(1), q.Checker().Ray(&r).Bound)
				case engine.Unbounded:
					require.NotEqual(t, oracle.Optimal, want.Status, "seed %d", seed)
					requireFeasible(t, q, r.Values)
					require.True(t, q.Checker().Descends(&r))
				default:
					require.Equal(t, engine.NumericalError, r.Status)
					t.Log("undecided: seed", seed, "is", want.Status)
					undecided++
				}
			}
			require.LessOrEqual(t, undecided, seeds/100)
		})
	}
}

func TestNeverContradictsAPlantedSolution(t *testing.T) {
	const seeds = 240
	undecided := 0
	for seed := range uint64(seeds) {
		c := planted.Draw(seed)
		q, value := relaxed.Of(c.Model), c.Model.Objective(c.Point)
		if c.Model.Maximize {
			value = -value
		}
		r := loaded(t, q).Solve(request(q))
		require.LessOrEqual(t, r.Estimate, value+1e-12*math.Abs(value), "seed %d", seed)
		if r.Status == engine.NumericalError {
			undecided++
			continue
		}
		require.Equal(t, engine.Optimal, r.Status, "seed %d", seed)
	}
	// In these the terms of the objective cancel beyond the digits of a float64, or the rows are nearly dependent.
	require.Less(t, undecided, seeds/5)
}

// cart steers a double integrator home from position 5 with limited force and speed. The speed limit is a row.
// With a linear cost it is a degenerate LP.
func cart(steps int, linear bool) *model.Model {
	m := &model.Model{}
	variable := func(lower, upper, weight float64) model.Var {
		m.Variables = append(m.Variables, model.Variable{Lower: lower, Upper: upper})
		v := model.Var(len(m.Variables) - 1)
		if !linear {
			m.Quadratic = append(m.Quadratic, model.Product{I: v, J: v, Coef: weight})
		}
		return v
	}
	position, speed := variable(5, 5, 1), variable(0, 0, 1)
	for range steps {
		force, nextPosition, nextSpeed := variable(-1, 1, 0.1), variable(0, math.Inf(1), 1), variable(math.Inf(-1), math.Inf(1), 1)
		m.Variables[nextPosition].Cost = 0.01
		m.Rows = append(m.Rows,
			model.Row{Terms: []model.Term{position.Times(1), speed.Times(0.1), nextPosition.Times(-1)}},
			model.Row{Terms: []model.Term{speed.Times(1), force.Times(0.1), nextSpeed.Times(-1)}},
			model.Row{Terms: []model.Term{nextSpeed.Times(2)}, Lower: -3, Upper: 3})
		position, speed = nextPosition, nextSpeed
	}
	return m
}

func TestMultipliersAreZeroOffTheActiveSet(t *testing.T) {
	for _, linear := range []bool{false, true} {
		q := relaxed.Of(cart(500, linear))
		r := loaded(t, q).Solve(request(q))
		requireOptimal(t, q, r)
		require.NotEmpty(t, r.Multipliers)
		for _, m := range r.Multipliers {
			require.InDelta(t, m.Side(q.Data.Lower, q.Data.Upper), r.Values[m.Index], 1e-9)
		}
	}
}

func TestTheUnitsOfTheObjectiveDoNotMatter(t *testing.T) {
	var iterations []int64
	for _, unit := range []float64{1, 0x1p30, 0x1p-16} {
		m := cart(100, false)
		for j := range m.Variables {
			m.Variables[j].Cost *= unit
			m.Quadratic[j].Coef *= unit
		}
		q := relaxed.Of(m)
		e := loaded(t, q)
		requireOptimal(t, q, e.Solve(request(q)))
		iterations = append(iterations, e.Counts().Iterations)
	}
	require.InDelta(t, slices.Min(iterations), slices.Max(iterations), 1)
}

func TestWorkAndMemoryAreLinearInTheHorizon(t *testing.T) {
	measure := func(steps int) (effort int64, entries int) {
		q := relaxed.Of(cart(steps, false))
		e := loaded(t, q)
		requireOptimal(t, q, e.Solve(request(q)))
		return e.Counts().Effort, e.pattern.Entries()
	}
	effort, entries := measure(300)
	longEffort, longEntries := measure(3000)
	require.Less(t, longEffort, 15*effort)
	require.Less(t, longEntries, 11*entries)
}

func TestASavedWorkingSetSolvesInOnePass(t *testing.T) {
	q := relaxed.Of(cart(200, false))
	e := loaded(t, q)
	cold := e.Solve(request(q))
	var start engine.Start
	e.Save(&start, true)

	fork := e.Fork()
	fork.Load(q.Data)
	require.False(t, fork.Restore(&start))
	warm := fork.Solve(request(q))
	requireOptimal(t, q, warm)
	require.InEpsilon(t, cold.Objective, warm.Objective, 1e-10)
	require.EqualValues(t, 1, fork.Counts().Iterations)

	fork.Restore(&engine.Start{})
	fork.Solve(request(q))
	require.Equal(t, 1+e.Counts().Iterations, fork.Counts().Iterations)
}

func TestFollowsChangingBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, linear := range []bool{false, true} {
		q := relaxed.Of(cart(60, linear))
		e, infeasible := loaded(t, q), 0
		for range 30 {
			j := 2 + rng.IntN(q.Problem.N-2)
			lower, upper := q.Data.Lower[j], q.Data.Upper[j]
			q.Data.Lower[j], q.Data.Upper[j] = 0.5, 0.5+float64(rng.IntN(2))
			e.SetBounds(j, q.Data.Lower[j], q.Data.Upper[j])
			if r := e.Solve(request(q)); r.Status == engine.Infeasible {
				require.Equal(t, math.Inf(1), q.Checker().Ray(&r).Bound)
				infeasible++
			} else {
				requireOptimal(t, q, r)
			}
			q.Data.Lower[j], q.Data.Upper[j] = lower, upper
			e.SetBounds(j, lower, upper)
		}
		require.Positive(t, infeasible)
	}
}

func TestReplaceRowsKeepsTheWorkingSet(t *testing.T) {
	m := cart(80, false)
	q := relaxed.Of(m)
	e := loaded(t, q)
	want := e.Solve(request(q)).Objective
	origin := []int32{-1}
	for i := range slices.Backward(m.Rows) {
		origin = append(origin, int32(i))
	}
	m.Rows = append(m.Rows, model.Row{Terms: []model.Term{model.Var(2).Times(1)}, Lower: -9, Upper: 9})
	slices.Reverse(m.Rows)
	next, before := relaxed.Of(m), e.Counts().Iterations
	require.NoError(t, e.ReplaceRows(next.Problem, origin))
	e.Load(next.Data)
	r := e.Solve(request(next))
	requireOptimal(t, next, r)
	require.InEpsilon(t, want, r.Objective, 1e-10)
	require.Equal(t, before+1, e.Counts().Iterations)
}

func TestAcceptsRowsThatClashWithinTheirSlack(t *testing.T) {
	m := cart(20, false)
	sum := []model.Term{model.Var(2).Times(1), model.Var(5).Times(1)}
	m.Rows = append(m.Rows, model.Row{Terms: sum, Lower: 1, Upper: 1}, model.Row{Terms: sum, Lower: 1 + 2e-7, Upper: 1 + 2e-7})
	q := relaxed.Of(m)
	requireOptimal(t, q, loaded(t, q).Solve(request(q)))
}

// countdown says stop from its given question on.
type countdown int

func (c *countdown) Stopped() bool { *c--; return *c < 0 }

func TestHonoursItsLimits(t *testing.T) {
	q := relaxed.Of(cart(1000, true))
	_, err := New(q.Problem, convexity.Curvature{}, &engine.Setup{Data: q.Data, Stop: new(countdown)})
	require.ErrorIs(t, err, engine.ErrStopped)

	e := loaded(t, q)
	optimum := e.Solve(request(q)).Objective
	for limit := 1; limit < 6; limit++ {
		e.Restore(&engine.Start{})
		ask, before := request(q), e.Counts().Iterations
		ask.Iterations = limit
		r := e.Solve(ask)
		require.Equal(t, engine.IterationLimit, r.Status)
		require.Equal(t, before+int64(limit), e.Counts().Iterations)
		require.NotNil(t, r.Values)
		require.LessOrEqual(t, r.Estimate, optimum)

		questions := countdown(limit - 1)
		ask.Iterations, ask.Stop = 0, &questions
		require.Equal(t, engine.Interrupted, e.Solve(ask).Status)
	}
	requireOptimal(t, q, e.Solve(request(q)))
}
