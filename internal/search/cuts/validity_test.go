package cuts

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

var (
	seeds     = flag.Uint64("seeds", 100, "random models for each class of cut")
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first of them")
)

// generator draws small models around a feasible point. Few of their numbers are exact in binary.
type generator struct {
	*rand.Rand
	m                   *model.Model
	point, unit         []float64
	binaries, variables []model.Var
	decades             float64
}

func randomModel(random *rand.Rand) *model.Model {
	g := generator{Rand: random, m: model.New(), decades: []float64{0, 0, 2, 5}[random.IntN(4)]}
	size := 2 + g.IntN(2)
	chosen := g.IntN(size)
	for k := range size {
		value := 0.0
		if k == chosen {
			value = 1
		}
		g.binaries = append(g.binaries, g.note(g.m.Binary(""), value, 1))
	}
	if g.IntN(3) > 0 {
		var terms []model.Term
		for _, b := range g.binaries {
			terms = append(terms, b.Times(1))
		}
		g.m.AddRow("", float64(g.IntN(2)), 1, terms...)
	}
	from := math.Round(g.NormFloat64() * g.magnitude())
	g.variables = append(g.variables, g.note(g.m.Integer("", from, from+float64(1+g.IntN(2))), from+float64(g.IntN(2)), 1))
	for range 2 + g.IntN(2) {
		g.addContinuous()
	}
	for range 2 + g.IntN(4) {
		g.addRow()
	}
	return g.m
}

func (g *generator) magnitude() float64 { return math.Pow(10, g.decades*(2*g.Float64()-1)) }

func (g *generator) note(v model.Var, value, unit float64) model.Var {
	g.point, g.unit = append(g.point, value), append(g.unit, unit)
	return v
}

func (g *generator) addContinuous() {
	unit := g.magnitude()
	from := unit * []float64{0, 0, -0.7, 1e6 + 0.1}[g.IntN(4)]
	lower, upper := from, from+3.3*unit
	switch g.IntN(10) {
	case 0:
		lower = -inf
	case 1:
		upper = inf
	case 2:
		lower, upper = -inf, inf
	case 3:
		upper = 1e15
	}
	g.variables = append(g.variables, g.note(g.m.Continuous("", lower, upper), from+3.3*unit*g.Float64(), unit))
}

func (g *generator) addRow() {
	var terms []model.Term
	activity, scale, b := 0.0, g.magnitude(), g.binaries[g.IntN(len(g.binaries))]
	for _, v := range slices.Concat(g.variables, g.binaries) {
		if v != b && g.IntN(5) < 2 {
			coefficient := scale / g.unit[v] * []float64{1, -1, 0.3, -1.7, 2.1, g.NormFloat64(), 1e-9}[g.IntN(7)]
			terms, activity = append(terms, v.Times(coefficient)), activity+coefficient*g.point[v]
		}
	}
	lower, upper := activity-scale*g.Float64(), activity+scale*g.Float64()
	switch g.IntN(6) {
	case 0:
		g.m.AddRow("", activity, activity, terms...)
	case 1:
		g.m.AddRow("", lower, upper, terms...)
	case 2:
		g.m.AddIndicator("", model.Condition{Var: b, Value: g.IntN(2) == 0}, lower-scale, upper-scale, terms...)
	case 3:
		bigM := scale * []float64{3.7, 1e7}[g.IntN(2)]
		g.m.AddRow("", -inf, upper+bigM*g.point[b], append(terms, b.Times(bigM))...)
	default:
		g.m.AddRow("", lower, inf, terms...)
	}
}

// requireValid maximises the violation of terms <= limit over the model, in rational arithmetic.
func requireValid(t *testing.T, m *model.Model, seed uint64, index []int32, value []float64, limit float64) {
	t.Helper()
	m = m.Clone()
	m.Maximize, m.Constant = true, -limit
	for k, j := range index {
		m.Variables[j].Cost = value[k]
	}
	answer, err := oracle.Solve(m)
	require.NoError(t, err)
	require.LessOrEqual(t, answer.Objective, 0.0, "seed %d: %v %v <= %v", seed, index, value, limit)
}

// checkRounds checks the cuts that some rounds find under random costs, and returns their number.
func checkRounds(t *testing.T, m *model.Model, seed uint64, random *rand.Rand, r *root) (checked int) {
	t.Helper()
	for range 4 {
		cost := make([]float64, len(m.Variables))
		for j := range cost {
			cost[j] = random.NormFloat64()
		}
		r.solve(cost)
		if !r.round() {
			continue
		}
		for _, cut := range r.cuts {
			require.IsIncreasing(t, cut.Index)
			largest := max(slices.Max(cut.Value), -slices.Min(cut.Value))
			require.True(t, largest >= 1 && largest < 2)
			require.False(t, slices.ContainsFunc(cut.Value, func(v float64) bool { return math.Abs(v) < leastCoefficient }))
			requireValid(t, m, seed, cut.Index, cut.Value, cut.Upper)
			checked++
		}
	}
	return checked
}

func TestNoCutExcludesAFeasiblePoint(t *testing.T) {
	classes := map[string]Class{"implied bounds": Probing | ImpliedBounds, "paths": Paths | Probing, "Gomory": Gomory, "hulls": Hulls | Probing, "all": allClasses}
	for name, on := range classes {
		t.Run(name, func(t *testing.T) {
			checked := 0
			for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
				random := rand.New(rand.NewPCG(seed, uint64(on)))
				m := randomModel(random)
				r := newRoot(setupOf(m, on))
				if r != nil {
					checked += checkRounds(t, m, seed, random, r)
				}
			}
			require.Greater(t, checked, int(*seeds/20))
		})
	}
}

func TestProbingExcludesNoFeasiblePoint(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		m := randomModel(rand.New(rand.NewPCG(seed, 0)))
		s := New(setupOf(m, allClasses))
		if s == nil {
			answer, err := oracle.Solve(m)
			require.NoError(t, err)
			require.Equal(t, oracle.Infeasible, answer.Status, "seed %d", seed)
			continue
		}
		lower, upper := s.Box()
		for j, v := range m.Variables {
			if lower[j] > v.Lower {
				requireValid(t, m, seed, []int32{int32(j)}, []float64{-1}, -lower[j])
			}
			if upper[j] < v.Upper {
				requireValid(t, m, seed, []int32{int32(j)}, []float64{1}, upper[j])
			}
		}
	}
}
