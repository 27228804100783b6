package cuts

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

// looseBigM has a supply that only the demand's row limits.
func looseBigM() *model.Model {
	m := model.New()
	supply, bought, on := m.Continuous("supply", 0, inf), m.Continuous("bought", 0, inf), m.Binary("on")
	m.AddRow("", -inf, 0, supply.Times(1), on.Times(-1000))
	m.AddRow("", 7, 7, supply.Times(1), bought.Times(1))
	m.AddCost(1, bought)
	m.AddCost(5, on)
	return m
}

// indicatorRow pays for a switch that, while off, holds a sum down.
func indicatorRow() *model.Model {
	m := model.New()
	x, y, on := m.Continuous("x", 0, 4), m.Continuous("y", 0, 3), m.Binary("on")
	m.AddIndicator("", model.Condition{Var: on}, -inf, 1, x.Times(1), y.Times(1))
	m.AddCost(-1, x)
	m.AddCost(-1, y)
	m.AddCost(2, on)
	return m
}

// lotSizing meets a demand from a store, with a fixed cost in each period that fills it.
func lotSizing() *model.Model {
	m := model.New()
	stock := m.Continuous("", 0, 0)
	for _, demand := range []float64{3, 7, 4, 6} {
		made, next, on := m.Continuous("", 0, inf), m.Continuous("", 0, 50), m.Binary("")
		m.AddRow("", -inf, 0, made.Times(1), on.Times(-50))
		m.AddRow("", demand, demand, stock.Times(1), made.Times(1), next.Times(-1))
		m.AddCost(9, on)
		m.AddCost(1, next)
		stock = next
	}
	return m
}

// oddCycle picks from five binaries in a ring, with no two neighbours.
func oddCycle() *model.Model {
	m := model.New()
	for j := range 5 {
		m.AddCost(-1, m.Binary(""))
		m.AddRow("", -inf, 1, model.Var(j).Times(1), model.Var((j+1)%5).Times(1))
	}
	return m
}

// gears gains speed at a rate that depends on the band that the speed is in.
func gears() *model.Model {
	m := model.New()
	speed, next, push := m.Continuous("", 0, 30), m.Continuous("", 0, 40), m.Continuous("", -1, 1)
	var one []model.Term
	low, high := []model.Term{speed.Times(1)}, []model.Term{speed.Times(1)}
	for k, gain := range []float64{5, 3, 1} {
		gear := m.Binary("")
		one, low, high = append(one, gear.Times(1)), append(low, gear.Times(-10*float64(k))), append(high, gear.Times(-10*float64(k+1)))
		m.AddRow("", -inf, 50, next.Times(1), speed.Times(-1), push.Times(-gain), gear.Times(50))
	}
	m.AddRow("", 1, 1, one...)
	m.AddRow("", 0, inf, low...)
	m.AddRow("", -inf, 0, high...)
	m.AddCost(-1, next)
	m.AddCost(0.9, speed)
	m.AddCost(2, push)
	return m
}

func TestEachClassClosesTheGapOfItsExample(t *testing.T) {
	for name, example := range map[string]struct {
		m          *model.Model
		on, beside Class
	}{
		"loose big-M":   {looseBigM(), ImpliedBounds, 0},
		"indicator row": {indicatorRow(), ImpliedBounds, 0},
		"lot sizing":    {lotSizing(), Paths, ImpliedBounds},
		"odd cycle":     {oddCycle(), Gomory, 0},
		"gears":         {gears(), Hulls, ImpliedBounds},
	} {
		t.Run(name, func(t *testing.T) {
			answer, err := oracle.Solve(example.m)
			require.NoError(t, err)
			bound := func(on Class) float64 {
				r := newRoot(setupOf(example.m, on|example.beside|Probing))
				require.True(t, r.Probe())
				return r.finish()
			}
			require.Less(t, bound(0), answer.Objective-0.4)
			require.InDelta(t, answer.Objective, bound(example.on), 1e-6)
		})
	}
}

func TestProbingKeepsWhatHoldsInEveryMode(t *testing.T) {
	m := model.New()
	x, y, b, c := m.Continuous("x", 0, 10), m.Continuous("y", 0, 10), m.Binary("b"), m.Binary("c")
	m.AddIndicator("", model.Condition{Var: b, Value: true}, 3, inf, x.Times(1))
	m.AddIndicator("", model.Condition{Var: b}, 4, inf, y.Times(1))
	m.AddRow("", 0, inf, x.Times(1), y.Times(-1))
	m.AddRow("", -inf, 10, x.Times(1), c.Times(8))
	s := New(setupOf(m, allClasses))
	require.True(t, s.Probe())
	lower, upper := s.Box()
	require.InDelta(t, 3, lower[x], 1e-9)
	require.Zero(t, upper[c])

	m.Variables[c].Lower = 1
	require.False(t, New(setupOf(m, allClasses)).Probe())
}

func TestProbingKeepsAModeThatIsFeasibleWithinTheTolerance(t *testing.T) {
	m := model.New()
	a, b := m.Binary("a"), m.Binary("b")
	m.AddRow("", -inf, 0.3-1e-8, a.Times(0.1), b.Times(0.2))
	m.AddRow("", 2, inf, a.Times(1), b.Times(1))
	require.True(t, New(setupOf(m, allClasses)).Probe())
}

func TestPruneDropsTheSlackCutsAndSaysWhereTheOthersWere(t *testing.T) {
	m := lotSizing()
	r := newRoot(setupOf(m, allClasses))
	require.True(t, r.Probe())
	r.finish()
	before := r.cuts
	r.x = []float64{0, 14, 11, 1, 0, 4, 0, 0, 0, 0, 6, 0, 1} // the first period supplies the next two
	after, changed := r.Prune(r.x)
	require.True(t, changed)
	require.NotEmpty(t, after.Upper)
	require.Less(t, len(after.Upper), len(before.Upper))
	for i, was := range after.Origin {
		require.Equal(t, before.Problem.A.Dot(int(was), r.x), after.Problem.A.Dot(i, r.x))
		if k := i - len(m.Rows); k >= 0 {
			require.InDelta(t, after.Upper[k], after.Problem.A.Dot(i, r.x), tight)
		} else {
			require.EqualValues(t, i, was)
		}
	}
	_, changed = r.Prune(r.x)
	require.False(t, changed)
}

type stopAtOnce struct{}

func (stopAtOnce) Stopped() bool { return true }

func TestAStoppedSeparatorDoesNoMore(t *testing.T) {
	setup := setupOf(oddCycle(), allClasses)
	setup.Stop = stopAtOnce{}
	r := newRoot(setup)
	require.True(t, r.Probe())
	r.solve(setup.Data.F)
	require.False(t, r.round())
}

func TestAFaultyEngineCausesNoInvalidCut(t *testing.T) {
	m := gears()
	objectiveless := m.Clone()
	for j := range m.Variables {
		objectiveless.Variables[j].Cost = 0
	}
	for _, fault := range []float64{math.NaN(), inf, -inf, 1e300, -17.5} {
		for j := range m.Variables {
			r := newRoot(setupOf(m, allClasses))
			require.True(t, r.Probe())
			r.solve(r.setup.Data.F)
			r.x[j] = fault
			rows, _ := r.Round(r.x, func(index int) []engine.Multiplier {
				return append(r.tableau(index), engine.Multiplier{Index: len(r.x) + j, Value: fault})
			})
			for k, limit := range rows.Upper {
				index, value := rows.Problem.A.Row(len(m.Rows) + k)
				requireValid(t, objectiveless, 0, index, value, limit)
			}
		}
	}
}
