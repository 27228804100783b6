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
				require.NotNil(t, r)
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
	require.NotNil(t, s)
	lower, upper := s.Box()
	require.InDelta(t, 3, lower[x], 1e-9)
	require.Zero(t, upper[c])

	m.Variables[c].Lower = 1
	require.Nil(t, New(setupOf(m, allClasses)))
}

func TestProbingKeepsAModeThatIsFeasibleWithinTheTolerance(t *testing.T) {
	m := model.New()
	a, b := m.Binary("a"), m.Binary("b")
	m.AddRow("", -inf, 0.3-1e-8, a.Times(0.1), b.Times(0.2))
	m.AddRow("", 2, inf, a.Times(1), b.Times(1))
	require.NotNil(t, New(setupOf(m, allClasses)))
}

func TestEachClassCountsItsOwnCuts(t *testing.T) {
	r := newRoot(setupOf(lotSizing(), ImpliedBounds|Paths))
	r.finish()
	chosen := 0
	for _, class := range r.Classes {
		require.Positive(t, class.Chosen, class.Name)
		require.GreaterOrEqual(t, class.Found, class.Chosen, class.Name)
		chosen += class.Chosen
	}
	require.Equal(t, r.at.Problem.A.Rows()-r.setup.Problem.A.Rows(), chosen)
}

func TestARowThatHoldsOnlyAsTypedGivesNoCutOfRounding(t *testing.T) {
	m := model.New()
	x, b := m.Continuous("x", -0.7, 0.3), m.Binary("b")
	m.AddRow("", 0.3, 0.3, x.Times(1), b.Times(1))
	r := newRoot(setupOf(m, allClasses))
	r.x, r.at.Tableau = []float64{-0.2, 0.5}, nil
	require.False(t, r.round(), "the point is the mean of two feasible ones")
}

type stopAtOnce struct{}

func (stopAtOnce) Stopped() bool { return true }

func TestAStoppedSeparatorDoesNoMore(t *testing.T) {
	setup := setupOf(oddCycle(), allClasses)
	setup.Stop = stopAtOnce{}
	r := newRoot(setup)
	require.NotNil(t, r)
	r.solve(setup.Data.F)
	require.False(t, r.round())
}

type faultyTableau struct {
	sound engine.Tableau
	extra engine.Multiplier
}

func (f faultyTableau) Combination(index int) []engine.Multiplier {
	return append(f.sound.Combination(index), f.extra)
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
			require.NotNil(t, r)
			r.solve(r.setup.Data.F)
			r.x[j] = fault
			r.at.Tableau = faultyTableau{r, engine.Multiplier{Index: len(r.x) + j, Value: fault}}
			r.round()
			for _, cut := range r.cuts {
				requireValid(t, objectiveless, 0, cut.Index, cut.Value, cut.Upper)
			}
		}
	}
}
