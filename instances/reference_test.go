package instances

import (
	"math"
	"math/rand/v2"
	"runtime"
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
		26.702787:    {Family: "cartpole", Size: 20, Initial: []float64{0, 0, 1, 0}, Singular: true},
		26.753162:    {Family: "cartpole", Size: 20, Initial: []float64{0, 0, 1, 0}},
		1775.2601:    {Family: "satellite", Size: 20, Initial: []float64{0.5, 0, 0}},
		38.992054:    {Family: "pwa", Size: 10, Initial: []float64{5, -4}, Singular: true},
		0.7630585079: {Family: "heatpump", Size: 24, Initial: []float64{18}},
	} {
		for _, spec.States = range []bool{false, true} {
			assert.InEpsilon(t, cost, solve(t, generate(t, spec)).Objective, 1e-7, "%+v", spec)
		}
	}
}

// These families draw more than an initial state, so their reference problems are built from the data.
func TestReferenceCostsOfGivenData(t *testing.T) {
	for cost, m := range map[float64]*model.Model{
		772.89111:   microgridDay(Spec{Size: 24, States: true, Singular: true}, typicalLoad, clearSun),
		94191.78167: platoonFrom(6, []body{{3000, 12}, {2890, 27}, {2815, 17}}),
		280.48956:   massesFrom(80, 0, []body{{-1.548637581, 0}, {0.345343518, 0}, {1.268429896, 0}, {0.076855398, 0}}),
		229223.58: commitmentOf([]thermalUnit{
			{395, 659.605085, 16.8443021, 0.00365627565, 2120.72934, 3},
			{112, 455.736126, 21.7159451, 0.00453841623, 1266.38978, 5},
			{348, 868.205403, 18.1104898, 0.00411553431, 1384.06055, 4},
			{307, 925.511161, 26.5845726, 0.00602765041, 272.202095, 2},
		}, []float64{
			385.673247, 340.584716, 347.755000, 417.144873, 497.302256, 647.371033, 708.093196, 860.705845,
			932.533390, 952.406725, 933.699860, 846.559782, 794.778661, 673.109005, 568.793716, 460.287903,
		}),
	} {
		assert.InEpsilon(t, cost, solve(t, m).Objective, 1e-7)
	}
}

func TestALongHorizonIsBuiltInLinearMemory(t *testing.T) {
	allocated := func(horizon int) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		assert.Len(t, generate(t, Spec{Family: "masses", Size: horizon, Count: 10}).Variables, 30*horizon)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	assert.Less(t, allocated(1000), 15*allocated(100))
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
