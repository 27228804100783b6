package instances

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/model"
)

func solve(t *testing.T, m *model.Model) bnb.Result {
	t.Helper()
	result, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Gap: 1e-9})
	require.NoError(t, err, m.Name)
	require.Equal(t, bnb.Optimal, result.Status, m.Name)
	return result
}

// The costs were found by other solvers, on models written independently from the plants' equations.
func TestReferenceCosts(t *testing.T) {
	for cost, spec := range map[float64]Spec{
		26.702787: {Family: "cartpole", Size: 20, Initial: []float64{0, 0, 1, 0}, Singular: true},
		26.753162: {Family: "cartpole", Size: 20, Initial: []float64{0, 0, 1, 0}},
		1775.2601: {Family: "satellite", Size: 20, Initial: []float64{0.5, 0, 0}},
		38.992054: {Family: "pwa", Size: 10, Initial: []float64{5, -4}, Singular: true},
	} {
		for _, spec.States = range []bool{false, true} {
			assert.InEpsilon(t, cost, solve(t, generate(t, spec)).Objective, 1e-7, "%+v", spec)
		}
	}
}

func TestBothFormsOfAPlantHaveOneOptimum(t *testing.T) {
	for _, family := range Families() {
		if family.State == nil {
			continue
		}
		for seed := range uint64(3) {
			condensed := generate(t, Spec{Family: family.Name, Size: 6, Seed: seed})
			states := generate(t, Spec{Family: family.Name, Size: 6, Seed: seed, States: true})
			assert.Len(t, states.Variables, len(condensed.Variables)+6*len(family.State))
			assert.InEpsilon(t, solve(t, condensed).Objective, solve(t, states).Objective, 1e-6, states.Name)
		}
	}
}

func TestEveryDrawIsFeasible(t *testing.T) {
	for _, family := range Families() {
		for seed := range uint64(15) {
			m := generate(t, Spec{Family: family.Name, Size: 1 + int(seed%5), Seed: seed})
			assert.NoError(t, m.Check(solve(t, m).X, model.Tolerance), m.Name)
		}
	}
}

func TestThePlantedPointIsOptimal(t *testing.T) {
	for _, condition := range []float64{1, 1e3, 1e8} {
		m, optimum := kktWithOptimum(Spec{Size: 20, Condition: condition}, rand.New(rand.NewPCG(1, 2)))
		assert.InDeltaSlice(t, optimum, solve(t, m).X, 1e-6)
	}
}

// In the steady state the machine's flux turns with the current, at speed one.
func TestTheMachineTurnsAtTheReferenceSpeed(t *testing.T) {
	flux := mutualReactance / complex(1, rotorTime*(1-rotorSpeed))
	rates := product(machineRates(), constants(1, 0, real(flux), imag(flux), 0, 0, 0))
	assert.InDeltaSlice(t, []float64{-imag(flux), real(flux)}, []float64{rates[2].constant, rates[3].constant}, 1e-12)
	// Holding that current takes about the rated voltage, which is one.
	voltage := math.Hypot(rates[0].constant, 1-rates[1].constant) * leakage / rotorReactance
	assert.InDelta(t, 1, voltage, 0.05)
}

func TestExampleFiles(t *testing.T) {
	for path, want := range map[string]float64{"cartpole.mps": 26.702787, "dispatch.lp": 2474.4, "tiny.json": -13.75} {
		m, warnings, err := format.ReadFile(path)
		require.NoError(t, err)
		assert.Empty(t, warnings)
		assert.InEpsilon(t, want, solve(t, m).Objective, 1e-7, path)
	}
}
