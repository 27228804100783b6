package oracle_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

func solve(t *testing.T, m *model.Model) oracle.Answer {
	t.Helper()
	answer, err := oracle.Solve(m)
	require.NoError(t, err)
	return answer
}

type dice struct{ *rand.Rand }

func newDice(seed int) dice { return dice{rand.New(rand.NewPCG(uint64(seed), 0))} }

func (d dice) roll(lower, upper int) float64 { return float64(lower + d.IntN(upper-lower+1)) }

func (d dice) terms(x []float64) (terms []model.Term, at float64) {
	for j, xj := range x {
		terms = append(terms, model.Var(j).Times(d.roll(-2, 2)))
		at += terms[j].Coef * xj
	}
	return terms, at
}

// fromKKT returns a degenerate convex QP whose costs are chosen to make x a KKT point.
func fromKKT(d dice) (m *model.Model, x []float64) {
	m = model.New()
	for range 1 + d.IntN(5) {
		at := d.roll(-3, 3)
		x = append(x, at)
		v := m.Continuous("", []float64{-inf, at - 1, at}[d.IntN(3)], []float64{inf, at + 1, at}[d.IntN(3)])
		if m.Variables[v].Lower == at {
			m.AddCost(d.roll(0, 2), v)
		}
	}
	for range d.IntN(5) {
		terms, at := d.terms(x)
		for _, a := range terms {
			m.AddCost(-2*at*a.Coef, a.Var)
			for _, b := range terms {
				m.AddProduct(a.Coef*b.Coef, a.Var, b.Var)
			}
		}
	}
	for range d.IntN(9) {
		terms, at := d.terms(x)
		m.AddRow("", []float64{-inf, -inf, at - 2, at}[d.IntN(4)], at, terms...)
		multiplier := d.roll(0, 1) * d.roll(1, 3)
		for _, a := range terms {
			m.AddCost(-multiplier*a.Coef, a.Var)
		}
	}
	return m, x
}

func TestFindsTheValueOfAKKTPoint(t *testing.T) {
	for seed := range 1500 {
		m, x := fromKKT(newDice(seed))
		require.Equal(t, m.Objective(x), solve(t, m).Objective, "seed %d", seed)
	}
}

func TestSeesTheThinnestInfeasibility(t *testing.T) {
	for seed := range 500 {
		m, _ := fromKKT(newDice(seed))
		var sum []model.Term
		var limit float64
		for _, row := range m.Rows {
			sum, limit = append(sum, row.Terms...), limit+row.Upper
		}
		m.AddCost(-1, m.Continuous("runaway", 0, inf))
		r := m.AddRow("", limit, inf, sum...)
		require.Equal(t, oracle.Unbounded, solve(t, m).Status, "seed %d", seed)
		m.Rows[r].Lower = math.Nextafter(limit, inf)
		require.Equal(t, oracle.Infeasible, solve(t, m).Status, "seed %d", seed)
	}
}

// onGrid makes m a model of whole numbers in [-2, 2], and finds its optimum with nothing but Check.
func onGrid(m *model.Model) float64 {
	for j := range m.Variables {
		v := &m.Variables[j]
		v.Lower, v.Upper = max(v.Lower, -2), min(v.Upper, 2)
		if v.Kind.Semi() {
			v.Kind = model.SemiInteger
		} else {
			v.Kind = model.Integer
		}
	}
	best, better := inf, math.Min
	if m.Maximize {
		best, better = -inf, math.Max
	}
	x := make([]float64, len(m.Variables))
	for code := range int(math.Pow(5, float64(len(x)))) {
		for j := range x {
			x[j], code = float64(code%5-2), code/5
		}
		if m.Check(x, 0) == nil {
			best = better(best, m.Objective(x))
		}
	}
	return best
}

func TestAgreesWithBruteForceOnAGrid(t *testing.T) {
	discrete := []string{"semi", "indicators", "sos", "binary-rows", "everything", "indefinite-binaries", "empty-rows"}
	feasible := 0
	for _, family := range problems.Small() {
		for seed := 0; seed < 100 && slices.Contains(discrete, family.Name); seed++ {
			if m := family.Example(seed); len(m.Variables) <= 5 {
				want := onGrid(m)
				require.Equal(t, want, solve(t, m).Objective, "%s, seed %d", family.Name, seed)
				if !math.IsInf(want, 0) {
					feasible++
				}
			}
		}
	}
	assert.Greater(t, feasible, 200)
}

func TestScanOfWideIntegersAgreesWithTryingEveryValue(t *testing.T) {
	for seed := range 150 {
		d := newDice(seed)
		m, _ := fromKKT(d)
		m.AddCost(d.roll(-9, 9), 0)
		wide := min(2, len(m.Variables))
		for j := range wide {
			v := &m.Variables[j]
			v.Kind, v.Lower, v.Upper = model.Integer, -5, 5
		}
		got, want := solve(t, m).Objective, inf
		for code := range 11 * 11 {
			for j, value := range []int{code%11 - 5, code/11 - 5}[:wide] {
				m.Variables[j].Lower, m.Variables[j].Upper = float64(value), float64(value)
			}
			want = min(want, solve(t, m).Objective)
		}
		require.Equal(t, want, got, "seed %d", seed)
	}
}

func TestPointsAreFeasibleAndRewritesChangeNothing(t *testing.T) {
	seen := map[oracle.Status]int{}
	for _, family := range append(problems.Small(), problems.Large()[0]) {
		for seed := range 15 {
			m := family.Example(seed)
			require.Equal(t, m, family.Example(seed), "a seed must decide the model")
			answer := solve(t, m)
			seen[answer.Status]++
			if answer.Status == oracle.Optimal {
				require.NoError(t, m.Check(answer.X, 1e-9), "%s, seed %d", family.Name, seed)
				require.InDelta(t, answer.Objective, m.Objective(answer.X), 1e-8*(1+math.Abs(answer.Objective)))
			}
			for _, rewrite := range problems.Rewrites() {
				got := solve(t, rewrite.Of(m).Example(seed))
				require.Equal(t, answer.Objective, got.Objective, "%s, seed %d, %s", family.Name, seed, rewrite.Name)
			}
		}
	}
	assert.Greater(t, min(seen[oracle.Optimal], seen[oracle.Infeasible], seen[oracle.Unbounded]), 10)
}

func TestIntegersWithoutBounds(t *testing.T) {
	m := model.New()
	x, y := m.Integer("x", -inf, inf), m.Integer("y", -inf, inf)
	m.AddCost(1, x)
	r := m.AddRow("", 1, 1, x.Times(7), y.Times(-5))
	assert.Equal(t, oracle.Answer{Status: oracle.Unbounded, Objective: -inf}, solve(t, m))

	m.AddProduct(1, x, x)
	assert.Equal(t, oracle.Answer{Status: oracle.Optimal, Objective: 2, X: []float64{-2, -3}}, solve(t, m))

	m.Rows[r].Terms = []model.Term{x.Times(2), y.Times(-2)}
	_, err := oracle.Solve(m)
	assert.ErrorIs(t, err, oracle.ErrUndecided)
}

func TestConvexityIsJudgedOnTheEqualities(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", -1, 1), m.Continuous("y", -1, 1)
	m.AddProduct(1, x, y)
	m.AddCost(1, x)
	_, err := oracle.Solve(m)
	require.ErrorIs(t, err, oracle.ErrNonconvex)

	m.AddRow("", 0, 0, x.Times(1), y.Times(-1))
	assert.Equal(t, oracle.Answer{Status: oracle.Optimal, Objective: -0.25, X: []float64{-0.5, -0.5}}, solve(t, m))

	m.Maximize = true
	_, err = oracle.Solve(m)
	assert.ErrorIs(t, err, oracle.ErrNonconvex)
}

func TestRefusesAnInvalidModel(t *testing.T) {
	_, err := oracle.Solve(&model.Model{Constant: math.NaN()})
	assert.ErrorIs(t, err, model.ErrInvalid)
}
