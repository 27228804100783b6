package simplex_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/testkit/planted"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

// eachRelaxation visits the convex relaxations of some models of every small family.
func eachRelaxation(t *testing.T, seeds int, visit func(t *testing.T, seed int, m *model.Model)) {
	for _, family := range problems.Small() {
		t.Run(family.Name, func(t *testing.T) {
			for seed := range seeds {
				if m := continuous(family.Example(seed)); m != nil {
					visit(t, seed, m)
				}
			}
		})
	}
}

func TestAgreesWithTheOracle(t *testing.T) {
	eachRelaxation(t, 60, func(t *testing.T, seed int, m *model.Model) {
		q := relaxed.Of(m)
		e := load(t, q)
		_, care, err := certified(e, q)
		require.NoError(t, err, "seed %d", seed)
		result := e.Solve(&engine.Request{Care: max(care, engine.Careful), Constant: q.Constant})
		require.NoError(t, agree(m, &result), "seed %d", seed)
	})
}

// session changes a problem at random in every way that the contract allows, and tells its engine.
type session struct {
	*rand.Rand
	engine   engine.Engine
	q, first relaxed.QP
	starts   []engine.Start
	last     engine.Result
}

func newSession(t testing.TB, m *model.Model, seed int) *session {
	q := relaxed.Of(m)
	return &session{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), engine: load(t, q), q: q, first: relaxed.Of(m)}
}

func (s *session) setBounds(k int, lower, upper float64) {
	s.q.Data.Lower[k], s.q.Data.Upper[k] = lower, upper
	s.engine.SetBounds(k, lower, upper)
}

func (s *session) branch() {
	k, d := s.IntN(s.q.Problem.N), s.q.Data
	if s.IntN(2) == 0 {
		s.setBounds(k, min(math.Floor(s.last.Values[k])+1, d.Upper[k]), d.Upper[k])
	} else {
		s.setBounds(k, d.Lower[k], max(math.Ceil(s.last.Values[k])-1, d.Lower[k]))
	}
}

func (s *session) loosen() {
	for k := range s.q.Problem.N {
		s.setBounds(k, s.first.Data.Lower[k], s.first.Data.Upper[k])
	}
}

func (s *session) changeCosts() {
	for j, f := range s.first.Data.F {
		s.q.Data.F[j] = f * float64(s.IntN(6)-1) / 2
	}
	s.engine.Load(s.q.Data)
}

// replaceRows drops some rows, and adds one that cuts the last point off.
func (s *session) replaceRows(t testing.TB) {
	old, d := s.q.Problem, s.q.Data
	next, origin := &engine.Problem{N: old.N, H: old.H}, []int32(nil)
	lower, upper := slices.Clone(d.Lower[:old.N]), slices.Clone(d.Upper[:old.N])
	for _, i := range s.Perm(old.A.Rows()) {
		if s.IntN(8) > 0 {
			index, value := old.A.Row(i)
			next.A.Index, next.A.Value = append(next.A.Index, index...), append(next.A.Value, value...)
			next.A.EndRow()
			origin, lower, upper = append(origin, int32(i)), append(lower, d.Lower[old.N+i]), append(upper, d.Upper[old.N+i])
		}
	}
	for j := s.IntN(old.N); j < old.N; j += 1 + s.IntN(old.N) {
		next.A.Add(j, float64(2*s.IntN(4)-3))
	}
	side := math.Ceil(next.A.Dot(next.A.EndRow(), s.last.Values)) - 1
	lower, upper = append(lower, math.Inf(-1)), append(upper, side)
	d.Lower, d.Upper = lower, upper
	d.Tolerance, d.Slack = slices.Repeat(d.Tolerance[:1], len(d.Lower)), slices.Repeat(d.Slack[:1], len(d.Lower))
	require.NoError(t, s.engine.ReplaceRows(next, append(origin, -1)))
	s.q.Problem, s.starts = next, nil
	s.engine.Load(d)
}

func (s *session) change(t testing.TB) {
	var start engine.Start
	s.engine.Save(&start, s.IntN(2) == 0)
	s.starts = append(s.starts, start)
	if s.last.Status != engine.Optimal {
		s.loosen()
	}
	switch s.IntN(10) {
	case 0:
		s.changeCosts()
	case 1:
		s.replaceRows(t)
	case 2:
		s.branch()
		s.engine.Restore(&engine.Start{Members: slices.Clone(s.last.Multipliers)})
	case 3:
		s.engine = s.engine.Fork()
		s.engine.Load(s.q.Data)
		s.engine.Restore(&start)
	case 4, 5:
		s.loosen()
		s.engine.Restore(&s.starts[s.IntN(len(s.starts))])
		s.branch()
	case 6:
		s.branch()
		s.engine.Solve(&engine.Request{Iterations: 1})
	default:
		s.branch()
	}
}

func TestEveryWarmAnswerIsConfirmed(t *testing.T) {
	check := func(t *testing.T, seed int, m *model.Model) {
		s := newSession(t, m, seed)
		for step := range 15 {
			var err error
			s.last, _, err = certified(s.engine, s.q)
			require.NoError(t, err, "seed %d, step %d", seed, step)
			s.change(t)
		}
	}
	eachRelaxation(t, 30, check)
	for seed := range 30 {
		check(t, seed, storage(30, float64(seed%3), seed))
	}
}

// storage is a day of a battery, a grid and a generator with a start-up, whose fuel has the given curvature.
func storage(steps int, curvature float64, seed int) *model.Model {
	random, m := rand.New(rand.NewPCG(uint64(seed), 2)), model.New()
	add := func(upper, cost float64) model.Var { return m.AddVariable(model.Variable{Upper: upper, Cost: cost}) }
	row := func(lower, upper float64, terms ...model.Term) {
		m.Rows = append(m.Rows, model.Row{Lower: lower, Upper: upper, Terms: terms})
	}
	charge, on := add(0, 0), add(0, 0)
	for range steps {
		into, out, grid, power := add(5, 0.02), add(5, 0.02), add(6, 1+3*random.Float64()), add(math.Inf(1), 1.5)
		nextCharge, nextOn, start := add(20, 0), add(1, 1), add(1, 4)
		load := 2 + 8*random.Float64()
		m.AddProduct(curvature/10, power, power)
		row(load, load, out.Times(1), grid.Times(1), power.Times(1), into.Times(-1))
		row(0, 0, nextCharge.Times(1), charge.Times(-1), into.Times(-0.95), out.Times(1.05))
		row(math.Inf(-1), 0, power.Times(1), nextOn.Times(-8))
		row(0, math.Inf(1), start.Times(1), nextOn.Times(-1), on.Times(1))
		charge, on = nextCharge, nextOn
	}
	return m
}

// cart is a double integrator that is steered home by a limited force, with its states as variables.
func cart(steps int) *model.Model {
	m := model.New()
	position, speed := m.Continuous("", 300, 300), m.Continuous("", 0, 0)
	for range steps {
		force, nextPosition, nextSpeed := m.Continuous("", -1, 1), m.Continuous("", math.Inf(-1), math.Inf(1)), m.Continuous("", -9, 9)
		for _, v := range []model.Var{force, nextPosition, nextSpeed} {
			m.AddProduct(1, v, v)
		}
		m.Rows = append(m.Rows,
			model.Row{Terms: []model.Term{nextPosition.Times(-1), position.Times(1), speed.Times(0.1)}},
			model.Row{Terms: []model.Term{nextSpeed.Times(-1), speed.Times(1), force.Times(0.1)}})
		position, speed = nextPosition, nextSpeed
	}
	return m
}

func TestLongHorizonTakesFewIterationsAndLinearEffort(t *testing.T) {
	var efforts []int64
	for _, steps := range []int{500, 5000} {
		q := relaxed.Of(cart(steps))
		e := load(t, q)
		result, _, err := certified(e, q)
		require.NoError(t, err)
		onBounds := slices.DeleteFunc(slices.Clone(result.Multipliers), func(m engine.Multiplier) bool { return m.Index >= q.Problem.N })
		require.Greater(t, len(onBounds), 150)
		require.Less(t, e.Counts().Iterations, int64(50))
		efforts = append(efforts, e.Counts().Effort)
	}
	require.Less(t, efforts[1], 15*efforts[0])
}

func TestLongLinearDayTakesFewIterations(t *testing.T) {
	for _, curvature := range []float64{0, 1} {
		q := relaxed.Of(storage(1000, curvature, 1))
		e := load(t, q)
		_, _, err := certified(e, q)
		require.NoError(t, err)
		require.Less(t, e.Counts().Iterations, int64(500))
	}
}

// These models have an optimum, but rounding makes them look infeasible or unbounded.
func TestRoundingDrawsNoVerdict(t *testing.T) {
	for _, family := range planted.Families() {
		if !slices.Contains([]string{"network", "signals", "deadbeat"}, family.Name) {
			continue
		}
		for seed := range uint64(60) {
			q := relaxed.Of(family.Draw(seed).Model)
			result, _, err := certified(load(t, q), q)
			require.NoError(t, err, "%s %d", family.Name, seed)
			require.Equal(t, engine.Optimal, result.Status, "%s %d", family.Name, seed)
		}
	}
}
