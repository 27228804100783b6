package stage

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc/internal/expr"
)

// The signals of newScope.
const (
	x = iota + 1
	y
	u
	on
	q
	n
	d
)

func newScope() *Scope {
	s := &Scope{System: New("", 2), Names: map[string]Affine{}, Budget: 1e6}
	s.Resolve = func(string) (Affine, bool, error) { return Affine{}, false, nil }
	for _, signal := range []Signal{
		{Name: "x", Role: State, Range: Everything, Span: Predicted}, {Name: "y", Role: State, Range: Everything, Span: Predicted},
		{Name: "u", Role: Input, Range: Everything, Span: Acting, Decided: true}, {Name: "on", Role: Input, Range: Unit, Whole: true, Span: Acting, Decided: true},
		{Name: "q", Role: Auxiliary, Range: Everything, Span: Acting, Decided: true}, {Name: "n", Role: Auxiliary, Range: Everything, Whole: true, Span: Acting, Decided: true},
		{Name: "d", Role: Known, Range: Everything},
	} {
		signal.Limits = signal.Range
		s.Names[signal.Name] = Of(s.Add(signal))
	}
	return s
}

func (s *Scope) must(t *testing.T, text string) Affine {
	t.Helper()
	a, err := s.Read(text)
	require.NoError(t, err)
	return a
}

func (s *Scope) demand(t *testing.T, conditions ...string) {
	t.Helper()
	for _, text := range conditions {
		condition, err := expr.Parse(text)
		require.NoError(t, err)
		require.NoError(t, s.Require(condition, Demand{Origin: Origin{Field: "f", Text: text}, Stem: "c", When: Number(1)}))
	}
}

func (s *Scope) advance(t *testing.T, state int, text string) {
	t.Helper()
	s.AddRule(Rule{Relation: Relation{Expr: Of(state).Earlier(Next).Plus(-1, s.must(t, text))}, Span: Acting})
}

func (s *Scope) at(values map[int]float64) Timeline {
	t := s.NewTimeline()
	for signal, value := range values {
		t.Fill(signal, -s.Depth, value)
	}
	t.Compute(s.Horizon)
	t.Measure()
	t.Derive()
	return t
}

func TestAnExpressionHasItsValueAndLiesInItsRange(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for text, value := range map[string]func(x, u, on, d float64) float64{
		"d*x/(2 + sin(d)) - u":    func(x, u, _, d float64) float64 { return d*x/(2+math.Sin(d)) - u },
		"(1 + 2*on)*(x - 3e4)":    func(x, _, on, _ float64) float64 { return (1 + 2*on) * (x - 3e4) },
		"min(abs(x), 1, u)":       func(x, u, _, _ float64) float64 { return min(math.Abs(x), 1, u) },
		"abs(on - 0.25)":          func(_, _, on, _ float64) float64 { return math.Abs(on - 0.25) },
		"(x >= u or not on)*d*on": func(x, u, on, d float64) float64 { return max(0, math.Copysign(1, x-u)) * d * on },
	} {
		s := newScope()
		a := s.must(t, text)
		s.Finish([]Affine{a})
		for range 20 {
			v := map[int]float64{x: random.NormFloat64(), u: random.NormFloat64(), on: float64(random.IntN(2)), d: random.NormFloat64()}
			got := s.at(v).Value(a, 0)
			assert.InDelta(t, value(v[x], v[u], v[on], v[d]), got, 1e-9, text)
			assert.Equal(t, Interval{got, got}, s.Range(a).Within(Interval{got, got}), text)
		}
	}
}

func TestOnlyAUseThatIsNotConvexGetsBinaries(t *testing.T) {
	for text, switches := range map[string]int{"abs(u) <= 1": 0, "min(x, y) >= 0": 0, "abs(u) >= 1": 1, "x <= 0 or x >= 1": 1} {
		s := newScope()
		s.demand(t, text)
		s.Finish(nil)
		assert.Len(t, s.Switches, switches, text)
	}
}

func TestATimelineFollowsAndPrecedes(t *testing.T) {
	s := newScope()
	s.Finish([]Affine{s.must(t, "prev(x)")})
	first, second, back := s.NewTimeline(), s.NewTimeline(), s.NewTimeline()
	copy(first.From(x, -2), []float64{1, 2, 3, 4, 5})
	second.Follow(first)
	back.Precede(second)
	assert.Equal(t, []float64{2, 3, 4, 5, 5}, second.From(x, -2))
	assert.Equal(t, []float64{2, 3}, back.From(x, -1)[:2])
}

func TestFixingItsGatesMakesADerivativeLinear(t *testing.T) {
	s := newScope()
	a := s.must(t, "d*on*(u - (y >= 1)*x) + on*u + prev(on*x) + abs(u)")
	flow := s.FlowOf(a, s.Flowing(map[int]bool{x: true}))
	require.Len(t, flow.Gates, 2)
	assert.Equal(t, Flow{States: []int{x}, Gates: flow.Gates}, flow)
	assert.Equal(t, s.must(t, "d*(u - x) + u + prev(on*x) + abs(u)"), s.WithGates(a, map[Symbol]float64{flow.Gates[0]: 1, flow.Gates[1]: 1}))
	assert.Equal(t, map[int]int{x: 3, u: 1}, s.Delays(s.must(t, "prev(x, 3) + prev(u, 4) + prev(u)")))
}

func TestAReactionGoesBackOnAChoiceAndHasTheSlopesOfItsMode(t *testing.T) {
	s := newScope()
	s.demand(t, "n <= x < n + 1", "q = 2*x and u >= n or q = -y and u <= n - 1")
	s.advance(t, x, "max(q, y) + on*x")
	s.advance(t, y, "d*y + n")
	s.Finish(nil)
	r := s.NewReaction(nil)
	for _, c := range []struct{ u, q, next, byX, byY float64 }{{4, 7, 10.5, 3, 0}, {1, -2, 5.5, 1, 1}} {
		line := s.at(map[int]float64{x: 3.5, y: 2, u: c.u, on: 1, d: 0.5, n: -7, q: 99})
		require.True(t, r.Settle(line))
		assert.Equal(t, []float64{3, c.q, c.next, 4}, []float64{*line.At(n, 0), *line.At(q, 0), *line.At(x, 1), *line.At(y, 1)})
		r.Linearise(line, ReactionTolerance)
		for cause, want := range map[int][]float64{x: {c.byX, 0}, y: {c.byY, 0.5}} {
			change := s.NewTimeline()
			*change.At(cause, 0) = 1
			r.Propagate(line, change)
			assert.Equal(t, want, []float64{*change.At(x, 1), *change.At(y, 1)})
		}
	}
	assert.False(t, r.Settle(s.at(map[int]float64{x: 3.5, u: 2.5})), "no region has this input")
}

func TestNearbyNumbersAreEachTriedOnce(t *testing.T) {
	for first, want := range map[float64][]float64{0: {0, 1, 2, 3, 4}, 1: {1, 2, 0, 3, 4}, 2: {2, 3, 1, 4, 0}, 3: {3, 4, 2, 1, 0}, 4: {4, 3, 2, 1, 0}} {
		for i := range want {
			assert.InDelta(t, want[i], nearby(first, i, 0, 4), 0, "try %d from %v", i, first)
		}
	}
}
