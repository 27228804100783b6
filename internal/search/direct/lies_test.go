package direct

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/model"
)

type never struct{}

func (never) Stopped() bool { return false }

// The least of x² + xy + y² - 3x is -3. An engine whose M is too small stops near zero, and claims curvature that would excuse it.
func TestAWrongFactorGivesNoWrongBound(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", math.Inf(-1), math.Inf(1)), m.Continuous("y", math.Inf(-1), math.Inf(1))
	m.AddProduct(1, x, x)
	m.AddProduct(1, x, y)
	m.AddProduct(1, y, y)
	m.AddCost(-3, x)
	for _, scale := range []float64{1, 0x1p10, 0x1p40} {
		q := New(m, never{}, nil)
		p := &q.statement.problem
		h := slices.Clone(p.H.Dense)
		kernel.Scale(h, scale)
		prepared, err := activeset.Prepare(qp.Matrices{N: p.N, H: h, A: p.A}, activeset.Setup{Strict: true})
		require.NoError(t, err)
		require.NoError(t, q.adopt(prepared, &engine.Setup{}))
		point := q.Solve(false, 1e-7, 1e-7)
		require.Equal(t, scale == 1, point != nil)
		require.LessOrEqual(t, q.Bound(0), -3.0)
	}
}
