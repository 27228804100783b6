package presolve_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/model"
)

func reduce(t *testing.T, spec instances.Spec) *presolve.Reduction {
	t.Helper()
	m, err := instances.Generate(spec)
	require.NoError(t, err)
	lower, upper := make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
	require.True(t, propagate.Declared(m, lower, upper))
	r := presolve.Reduce(m, &presolve.Options{Lower: lower, Upper: upper})
	require.True(t, r.Load(lower, upper))
	return r
}

func TestBothFormsOfAPlantShrinkToItsContinuousInputs(t *testing.T) {
	const horizon = 8
	for family, inputs := range map[string]int{"cartpole": 3, "obstacle": 2, "pwa": 3} {
		for _, states := range []bool{false, true} {
			r := reduce(t, instances.Spec{Family: family, Size: horizon, States: states, Seed: 1})
			require.Equal(t, inputs*horizon, r.N, "%s, states %v", family, states)
		}
	}
}

func TestEveryPointOfTheQPKeepsItsObjectiveAndItsRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, family := range []string{"cartpole", "obstacle", "pwa", "vehicle", "portfolio"} {
		r := reduce(t, instances.Spec{Family: family, Size: 6, States: family != "portfolio", Seed: 2})
		values, x := make([]float64, r.Constraints()), make([]float64, len(r.Roles))
		for j := range r.N {
			values[j] = rng.NormFloat64()
		}
		r.A.Times(values[r.N:], values)
		r.Postsolve(x, values)

		objective := r.Constant
		for i, zi := range values[:r.N] {
			objective += r.F[i] * zi
			for j, zj := range values[:r.N] {
				objective += r.H[i*kernel.Pad(r.N)+j] * zi * zj / 2
			}
		}
		require.InEpsilon(t, r.Model.Objective(x), objective, 1e-10, family)
		for i, row := range r.Model.Rows {
			if image := r.Rows[i]; image.InQP() {
				require.InDelta(t, valueOf(row, x), image.Scale*values[image.Index]+image.Offset, 1e-9, family)
			} else if row.Lower == row.Upper && r.Roles[row.Terms[0].Var] != presolve.Switch {
				require.InDelta(t, row.Lower, valueOf(row, x), 1e-9, family)
			}
		}
	}
}

func valueOf(row model.Row, x []float64) (sum float64) {
	for _, t := range row.Terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}

func TestWhatRoundingLeavesOfARowNeverBecomesABound(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", -10, 10), m.Continuous("y", -10, 10)
	m.AddRow("tie", 0, 0, x.Times(3), y.Times(-1))
	m.AddRow("nearly the same", 0, 1, x.Times(3), y.Times(-1+1e-10))
	r := presolve.Reduce(m, &presolve.Options{Lower: []float64{-10, -10}, Upper: []float64{10, 10}})
	require.True(t, r.Load([]float64{-10, -10}, []float64{10, 10}))
	require.Equal(t, 1, r.N)
	require.Negative(t, r.Lower[0])
}
