package propagate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/model"
)

func simplify(t *testing.T, m *model.Model) (lower, upper []float64, redundant []bool) {
	t.Helper()
	lower, upper = make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
	var root propagate.Root
	require.True(t, propagate.Declared(m, lower, upper))
	require.True(t, root.Tighten(m, lower, upper, nil))
	return lower, upper, root.Simplify(m)
}

func TestARowIsRedundantOnlyByBoundsThatAreEnforced(t *testing.T) {
	m := model.New()
	x, y, b := m.Continuous("x", 0, 10), m.Continuous("y", 0, 10), m.Binary("b")
	m.Variables[x].Cost, m.Variables[y].Cost = -1, -1
	m.AddRow("holds once a later row has fixed b", math.Inf(-1), 10, y.Times(1), b.Times(3))
	m.AddRow("holds only by its own bound on x", math.Inf(-1), 4, x.Times(1))
	m.AddRow("fixes b", math.Inf(-1), 50, x.Times(1), b.Times(100))
	lower, upper, redundant := simplify(t, m)
	require.Equal(t, []bool{true, false, true}, redundant)
	require.Zero(t, lower[x])
	require.Equal(t, []float64{10, 10}, []float64{lower[y], upper[y]}, "nothing is left to hold y back")
}

func TestARedundantRowHoldsAtEveryCornerOfTheEnforcedBounds(t *testing.T) {
	random, dropped := rand.New(rand.NewPCG(3, 4)), 0
	for range 3000 {
		m, _ := plantedModel(random)
		lower, upper, redundant := simplify(t, m)
		for range 10 {
			x := slices.Clone(lower)
			for j, v := range m.Variables {
				from, to := lower[j], upper[j]
				if v.Kind == model.Continuous && from < to {
					from, to = v.Lower, v.Upper
				}
				x[j] = [...]float64{max(from, -1e6), min(to, 1e6)}[random.IntN(2)]
			}
			for i, row := range m.Rows {
				if redundant[i] {
					dropped++
					require.NoError(t, (&model.Model{Variables: m.Variables, Rows: []model.Row{row}}).Check(x, 1e-9))
				}
			}
		}
	}
	require.Greater(t, dropped, 1000)
}
