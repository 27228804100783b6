package main

import (
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/internal/plot"
)

func TestAccurateDotSurvivesCancellation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	a, b := make([]float64, 50), make([]float64, 50)
	exact := new(big.Rat)
	for i := range a {
		a[i], b[i] = random.NormFloat64(), random.NormFloat64()
		exact.Add(exact, new(big.Rat).Mul(new(big.Rat).SetFloat64(a[i]), new(big.Rat).SetFloat64(b[i])))
	}
	rounded, _ := exact.Float64()
	want, _ := exact.Sub(exact, new(big.Rat).SetFloat64(rounded)).Float64()
	assert.InEpsilon(t, want, accurateDot(-rounded, a, b), 1e-10)
}

func TestQualityMeasures(t *testing.T) {
	fam := &family{h: mat.NewDense(2, 2, []float64{2, 0, 0, 4}), a: mat.NewDense(1, 2, []float64{1, 1})}
	fam.steps = []step{{f: []float64{1, 0}, lower: []float64{0, 0, 0}, upper: []float64{5, 1.5, 2}}}
	excess, violation := fam.quality([]outcome{{X: []float64{1, 2}}}, []outcome{{X: []float64{1, 0}}})
	assert.Equal(t, 8.0, excess)
	assert.Equal(t, 1.0, violation)
}

func TestRandomQPsMeetTheirAccuracy(t *testing.T) {
	for _, condition := range []float64{1e1, 1e4, 1e8} {
		j := job{repeats: 1, withSetup: true}
		var optima [][]float64
		for seed := range uint64(10) {
			fam, optimum, err := randomQP(t.Context(), condition, seed)
			require.NoError(t, err)
			assert.InEpsilon(t, condition, mat.Cond(fam.h, 2), 1e-4)
			_, err = provenOptimum(fam, nil)
			require.ErrorContains(t, err, "not the optimal one")
			j.families, optima = append(j.families, fam), append(optima, optimum)
		}
		outcomes, err := solver{Proximal: proximalWeight}.solve(t.Context(), j, peers{})
		require.NoError(t, err)
		assert.Zero(t, failures(outcomes))
		assert.Less(t, worstDistance(outcomes, optima), 1e-6, "cond(H) = %g", condition)
	}
}

func TestAircraftTracksItsReferenceWithinLimits(t *testing.T) {
	for horizon, condition := range map[int]float64{5: 6e10, 30: 2e13} {
		c := newController(horizon)
		assert.InEpsilon(t, condition, mat.Cond(c.h, 2), 0.1)
		trajectory, err := c.fly(t.Context())
		require.NoError(t, err)
		assert.Greater(t, trajectory[stepsPerSwitch-1][pitch], 5.0)
		assert.Less(t, trajectory[2*stepsPerSwitch-1][pitch], -3.0)
		for _, state := range trajectory {
			assert.Less(t, math.Abs(state[attack]), attackLimit+1e-3)
		}
		for _, s := range []solver{{}, {Cold: true}, {Proximal: proximalWeight}} {
			outcomes, err := s.pass(t.Context(), &c.family, false)
			require.NoError(t, err)
			assert.Zero(t, failures(outcomes), "N = %d, %+v", horizon, s)
			_, violation := c.quality(outcomes, outcomes)
			assert.LessOrEqual(t, violation, primalTolerance, "N = %d, %+v", horizon, s)
		}
	}
}

func TestTablePrintsMarkdownAndDraws(t *testing.T) {
	x := &axis{label: "N", format: "%.0f", values: []float64{5, 10}}
	x.solvers = peers{}.available(solver{Name: "ours"}, solver{Name: "theirs", Peer: "daqp"})
	measured := x.newTable("Title", "%.1e")
	measured.add(0, cell{})
	measured.add(0, cell{value: -0.25, failed: 3})
	var out suite.Report
	measured.addTo(&out)
	assert.Equal(t, "\nTitle\n\n| N | ours |\n|---|---|\n| 5 | 0 |\n| 10 | -2.5e-01 (3 failed) |\n", out.String())
	assert.NoError(t, plot.Save(filepath.Join(t.TempDir(), "figure.svg"), measured.panel("y", true)))
}
