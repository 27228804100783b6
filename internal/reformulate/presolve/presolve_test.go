package presolve_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

func reduce(t *testing.T, m *model.Model) *presolve.Reduction {
	t.Helper()
	lower, upper := make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
	require.True(t, propagate.Declared(m, lower, upper))
	r := presolve.Reduce(m, &presolve.Options{Lower: lower, Upper: upper})
	require.True(t, r.Load(lower, upper))
	return r
}

func generate(t *testing.T, spec instances.Spec) *model.Model {
	t.Helper()
	m, err := instances.Generate(spec)
	require.NoError(t, err)
	return m
}

func TestAPlantShrinksToItsContinuousInputs(t *testing.T) {
	const horizon = 8
	for family, inputs := range map[string]int{"cartpole": 3, "obstacle": 2, "pwa": 3} {
		r := reduce(t, generate(t, instances.Spec{Family: family, Size: horizon, Seed: 1}))
		require.Equal(t, inputs*horizon, r.Problem.N, family)
	}
}

func TestEveryPointOfTheQPKeepsItsObjective(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, family := range []string{"cartpole", "obstacle", "pwa", "vehicle", "portfolio"} {
		m := generate(t, instances.Spec{Family: family, Size: 6, States: family != "portfolio", Seed: 2})
		m.Variables[1].Lower, m.Variables[1].Upper = 3, 3
		m.Rows = nil
		r := reduce(t, m)
		padded := kernel.Pad(r.Problem.N)
		z, f, gradient, x := make([]float64, padded), make([]float64, padded), make([]float64, padded), make([]float64, len(m.Variables))
		for j := range r.Problem.N {
			z[j], f[j] = rng.NormFloat64(), r.Data.F[j]
		}
		r.Postsolve(x, z)
		r.Problem.Gradient(gradient, z, f)
		objective := r.Objective.Constant
		for j := range z {
			objective += z[j] * (gradient[j] + f[j]) / 2
		}
		require.InEpsilon(t, m.Objective(x), objective, 1e-12, family)
	}
}

func TestOnlyExactMultiplesShareARow(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", -10, 10), m.Continuous("y", -10, 10)
	m.AddRow("first", 0, 1, x.Times(3), y.Times(-1))
	m.AddRow("a multiple", -4, 0, y.Times(2), x.Times(-6))
	m.AddRow("a last digit away", 0, 1, x.Times(3), y.Times(math.Nextafter(-1, 0)))
	r := reduce(t, m)
	require.Equal(t, r.Rows[0].Index, r.Rows[1].Index)
	require.NotEqual(t, r.Rows[0].Index, r.Rows[2].Index)
}

// The sides of x follow from a*x + b*fixed = side, in which nearly everything cancels.
func TestComputedSidesHoldTheExactOnesAndLittleMore(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	exact := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	for k := range 4000 {
		a, b, at := rng.NormFloat64(), 1e5*rng.NormFloat64(), 1e4*rng.NormFloat64()
		side := b*at + rng.NormFloat64()
		if k%2 == 1 { // Only the last subtraction rounds.
			a, at, side = math.Copysign(1, a), 1, rng.NormFloat64()
		}
		m := model.New()
		x, fixed := m.Continuous("x", math.Inf(-1), math.Inf(1)), m.Continuous("fixed", at, at)
		m.AddRow("", side, side, x.Times(a), fixed.Times(b))
		r := reduce(t, m)

		want := new(big.Rat).Sub(exact(side), new(big.Rat).Mul(exact(b), exact(at)))
		want.Quo(want, exact(a))
		lower, upper := r.Data.Lower[0], r.Data.Upper[0]
		require.LessOrEqual(t, exact(lower).Cmp(want), 0)
		require.GreaterOrEqual(t, exact(upper).Cmp(want), 0)
		require.LessOrEqual(t, upper-lower, 1e-15*math.Abs(lower)+3*tolerance.Typed(math.Abs(side)+math.Abs(b*at))/math.Abs(a))
	}
}

func TestARowAmongGatesEntersTheQPWithOneOfThem(t *testing.T) {
	m := model.New()
	x, a, b, c := m.Continuous("x", 0, 10), m.Binary("a"), m.Binary("b"), m.Binary("c")
	m.AddRow("among gates, until the last row", math.Inf(-1), 1, a.Times(1), b.Times(1))
	m.AddRow("a link", math.Inf(-1), 0, x.Times(1), c.Times(-5))
	m.AddRow("an equality", 2, 2, x.Times(1), a.Times(1))
	r := reduce(t, m)
	require.Equal(t, []presolve.Role{presolve.Kept, presolve.Kept, presolve.Gate, presolve.Gate}, r.Roles)
	require.True(t, r.Rows[0].InQP())
}

func TestARowIsWiderByItsDoubt(t *testing.T) {
	m := model.New()
	m.AddRow("", 0, 0, m.Continuous("x", -1, 1).Times(1), m.Continuous("y", -1, 1).Times(1))
	options := presolve.Options{Lower: []float64{-1, -1}, Upper: []float64{1, 1}, RowDoubts: []float64{1e-13}}
	r := presolve.Reduce(m, &options)
	require.True(t, r.Load(options.Lower, options.Upper))
	require.Equal(t, []float64{-1e-13, 1e-13}, []float64{r.Data.Lower[2], r.Data.Upper[2]})
}
