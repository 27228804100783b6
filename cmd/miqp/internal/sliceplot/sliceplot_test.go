package sliceplot

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/daqp/certify"
)

// clipping projects θ in [-2, 2]³ onto [-1, 1]³, which takes a pivot for each entry outside.
func clipping(t *testing.T) *certify.Certificate {
	t.Helper()
	ones, minusOnes := []float64{1, 1, 1}, []float64{-1, -1, -1}
	c, err := certify.Run(t.Context(), certify.Problem{
		Base:       daqp.Problem{H: mat.NewDiagDense(3, ones), F: make([]float64, 3), Lower: minusOnes, Upper: ones},
		Gains:      certify.Gains{F: mat.NewDiagDense(3, minusOnes)},
		Parameters: certify.Polytope{Lower: []float64{-2, -2, -2}, Upper: []float64{2, 2, 2}},
	}, certify.Options{})
	require.NoError(t, err)
	return c
}

func TestPolygonsHaveTheAreasOfTheirCounts(t *testing.T) {
	c := clipping(t)
	for middle, want := range map[float64][]float64{0.5: {4, 8, 4, 0}, 1.5: {0, 4, 8, 4}} {
		plane := Plane{X: 2, Y: 0, Through: []float64{9, middle, 9}}
		areas := make([]float64, 4)
		for _, r := range c.Regions {
			corners, twice := plane.cut(r.Polytope()), 0.0
			for i, from := range corners {
				to := corners[(i+1)%len(corners)]
				twice += from.X*to.Y - to.X*from.Y
			}
			areas[len(r.Pivots)] += math.Abs(twice) / 2
		}
		assert.InDeltaSlice(t, want, areas, 1e-6)
	}
}

func TestNamesStayTextAndTheWitnessShowsOnlyInItsPlane(t *testing.T) {
	c, path := clipping(t), filepath.Join(t.TempDir(), "slice.svg")
	drawn := func(through []float64) string {
		require.NoError(t, Save(path, c, Plane{Names: []string{"a<b", "y", "z"}, X: 0, Y: 1, Through: through}))
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		return string(text)
	}
	assert.Contains(t, drawn(c.Witness), "witness")
	elsewhere := drawn([]float64{0, 0, 0.25})
	assert.NotContains(t, elsewhere, "witness")
	assert.Contains(t, elsewhere, "a&lt;b")
	assert.Contains(t, elsewhere, "z = 0.25")
}
