package reshape_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/model"
)

func optionsFor(m *model.Model) *presolve.Options {
	options := &presolve.Options{Lower: make([]float64, len(m.Variables)), Upper: make([]float64, len(m.Variables)), KeepGates: true}
	propagate.Declared(m, options.Lower, options.Upper)
	return options
}

// relax returns the least eigenvalue of the reshaped H, and the relaxation's optimum.
func relax(t *testing.T, m *model.Model, shape reshape.Shape) (eigenvalue, bound float64) {
	t.Helper()
	options := optionsFor(m)
	options.Addend = shape.Addend
	r := presolve.Reduce(m, options)
	require.True(t, r.Load(options.Lower, options.Upper))
	h := mat.NewSymDense(r.Problem.N, nil)
	for i := range r.Problem.N {
		r.Problem.EachHessianEntry(i, func(j int, value float64) { h.SetSym(i, j, value) })
	}
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(h, false))
	result, _ := precise.Solve(&r.Problem, &r.Data, nil, &engine.Request{Constant: r.Objective.Constant})
	return eigen.Values(nil)[0], result.Objective
}

func TestCurvatureOnBinariesMakesTheObjectiveConvex(t *testing.T) {
	random, m := rand.New(rand.NewPCG(1, 1)), model.New()
	for i := range model.Var(8) {
		m.Binary("")
		for j := range i {
			m.AddProduct(random.NormFloat64(), i, j)
		}
	}
	before, _ := relax(t, m, reshape.Shape{})
	shape, err := reshape.Convexify(m, optionsFor(m))
	require.NoError(t, err)
	after, _ := relax(t, m, shape)
	assert.GreaterOrEqual(t, after, 0.0)
	assert.Less(t, after, -before/2, "much more than is needed would weaken the bound")
	for _, term := range shape.Addend {
		assert.Equal(t, presolve.Vanishing{First: term.First, Second: term.First, SecondRoot: 1, Weight: term.Weight}, term)
	}
	assert.False(t, shape.AllowsBounds(0, 0, 2))
}

func TestNoCurvatureOnBinariesMendsARealVariable(t *testing.T) {
	m := model.New()
	on, x := m.Binary("on"), m.Continuous("x", 0, 1)
	m.Quadratic = []model.Product{{I: on, J: x, Coef: 1}, {I: x, J: x, Coef: -1}}
	_, err := reshape.Convexify(m, optionsFor(m))
	var nonconvex *engine.NonconvexError
	require.ErrorAs(t, err, &nonconvex)
	assert.EqualValues(t, x, nonconvex.Variable)
}

// generators must make one between them. Each costs x² and 1/4 if it is on, so the optimum is 1, with two of them.
// The plain relaxation spreads the load and pays 1/8 + 1/40. That of the perspective pays the whole 1.
func generators() *model.Model {
	m := model.New()
	var outputs []model.Term
	for range 8 {
		on, x := m.Binary(""), m.Continuous("", 0, 10)
		m.AddCost(0.25, on)
		m.AddProduct(1, x, x)
		m.AddRow("", math.Inf(-1), 0, x.Times(1), on.Times(-10))
		outputs = append(outputs, x.Times(1))
	}
	m.AddRow("", 1, 1, outputs...)
	return m
}

func TestOnOffPairsComeNearTheBoundOfThePerspective(t *testing.T) {
	m := generators()
	_, plain := relax(t, m, reshape.Shape{})
	require.InDelta(t, 0.15, plain, 1e-9)
	shape, found := reshape.Tighten(m, optionsFor(m), 1-plain, 0.05)
	require.True(t, found)
	eigenvalue, bound := relax(t, m, shape)
	assert.Greater(t, eigenvalue, -1e-9)
	assert.Greater(t, bound, 0.95)
	assert.LessOrEqual(t, bound, 1+1e-9)
	assert.False(t, shape.AllowsRowBounds(0, math.Inf(-1), 1), "x would no longer be zero when it is off")
	assert.True(t, shape.AllowsRowBounds(8, 2, 2))
}

func TestTheRightCentresGiveTheBoundOfThePerspective(t *testing.T) {
	m := generators()
	options := optionsFor(m)
	perspective := reshape.NewPerspective(presolve.Reduce(m, options), options)
	require.NotNil(t, perspective)
	for centre, want := range map[float64]float64{0: 0.15, 0.5: 1} {
		eigenvalue, bound := relax(t, m, perspective.Shape(slices.Repeat([]float64{centre}, 8)))
		assert.GreaterOrEqual(t, eigenvalue, 0.0)
		assert.InDelta(t, want, bound, 1e-5)
	}
}

func TestALargeModelIsMadeConvexWithNothingDense(t *testing.T) {
	m := model.New()
	for j := range model.Var(20000) {
		m.AddProduct(-1, m.Binary(""), max(j-1, 0))
	}
	shape, err := reshape.Convexify(m, optionsFor(m))
	require.NoError(t, err)
	assert.InDelta(t, 1.4, shape.Addend[1].Weight, 0.2)
}

// thrusters has pairs of binaries that cancel each other, each with a weight of ten on its square.
func thrusters(pairs int, tie float64) *model.Model {
	m := model.New()
	for range pairs {
		up, down := m.Binary(""), m.Binary("")
		m.AddProduct(10+tie, up, up)
		m.AddProduct(10+tie, down, down)
		if tie != 0 {
			m.AddProduct(-2*tie, up, down)
		}
		m.AddCost(-4, up)
	}
	return m
}

func TestFlatteningTakesOnlyTheCurvatureThatCanBeSpared(t *testing.T) {
	for _, c := range []struct {
		name                 string
		tie, least, greatest float64
	}{
		{"on their own", 0, 9, 10}, {"slightly tied", 0.1, 9, 10}, {"tied", 5, 5, 10}, {"strongly tied", 100, 0, 0},
	} {
		m := thrusters(3, c.tie)
		options := optionsFor(m)
		r := presolve.Reduce(m, options)
		shape, taken := reshape.Flatten(r, options, true), 0.0
		for _, term := range shape.Addend {
			taken -= term.Weight / 6
		}
		assert.True(t, c.least <= taken && taken <= c.greatest, "%s: %v", c.name, taken)
		assert.InDelta(t, 2*(10+c.tie-taken), r.Problem.Diagonal(0), 1e-12, c.name)
		assert.Equal(t, taken == 0, shape.AllowsBounds(0, 0, 2), c.name)
		eigenvalue, bound := relax(t, m, shape)
		assert.Greater(t, eigenvalue, 0.5, c.name)
		assert.Equal(t, taken > 0, math.Abs(bound) < 1e-12, "%s: the optimum is zero, and the bound %v", c.name, bound)
	}
}

func TestFlatteningLeavesASquareThatOnlyMakesHDefinite(t *testing.T) {
	m := thrusters(1, 0)
	x := m.Continuous("", 0, 1)
	m.AddProduct(1e6, x, x)
	options := optionsFor(m)
	assert.Empty(t, reshape.Flatten(presolve.Reduce(m, options), options, false).Addend)
}

// All that b can spare is 2⁻¹⁶, which a test to nine digits of its diagonal cannot tell from much more.
func TestFlatteningTakesNothingThatOnlyTheToleranceLends(t *testing.T) {
	m := model.New()
	x, b, c := m.Continuous("x", -5, 5), m.Binary("b"), m.Binary("c")
	m.AddProduct(0x1p23+0x1p-16, x, x)
	m.AddProduct(0x1p24, x, b)
	m.AddProduct(0x1p23, b, b)
	m.AddProduct(0x1p-10, c, c)
	m.AddProduct(0x1p-10, m.Continuous("y", -5, 5), 3)
	options := optionsFor(m)
	assert.Empty(t, reshape.Flatten(presolve.Reduce(m, options), options, false).Addend)
}

func TestASaferShapeMovesAPairAwayFromTheEdgeOfConvexity(t *testing.T) {
	// With x², these make (x - b)², which is singular.
	edge := reshape.Shape{Addend: []presolve.Vanishing{{First: 0, Second: 1, SecondRoot: 1, Weight: -2}, {First: 1, Second: 1, SecondRoot: 1, Weight: 1}}}
	safer := edge.Safer(1e-4).Addend
	require.Less(t, safer[0].Weight*safer[0].Weight, 4*safer[1].Weight)
	require.Equal(t, -2.0, edge.Addend[0].Weight)
}
