package ladder_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/testkit/scaled"
	"github.com/miqp/miqp/model"
)

func TestBadlyScaledQPsGetTheirVerdicts(t *testing.T) {
	for family, variables := range map[bnb.Engine]int{bnb.Dense: 40, bnb.Sparse: 150} {
		for seed := range uint64(40) {
			c := scaled.Draw(seed, variables)
			got, err := bnb.Solve(t.Context(), c.Model, bnb.Options{Engine: family})
			require.NoError(t, err)
			require.Equal(t, string(c.Verdict), got.Status.String(), c.Model.Name)
			if c.Verdict == scaled.Optimal {
				require.InEpsilon(t, c.Model.Objective(c.Point), got.Objective, 2e-6, c.Model.Name)
			}
		}
	}
}

// The precise engine, which is the third recovery, would take thousands of slow iterations on these.
func TestHardQPsNeedNoLastResort(t *testing.T) {
	for name, want := range map[string]bnb.Status{
		"unbounded.lp": bnb.Unbounded, "unbounded-chain.json.gz": bnb.Unbounded,
		"infeasible-small.json.gz": bnb.Infeasible, "infeasible-large.json.gz": bnb.Infeasible,
		"handed-over.json.gz": bnb.Optimal, "slow-qp.json.gz": bnb.Optimal,
	} {
		m, _, err := format.ReadFile("testdata/" + name)
		require.NoError(t, err)
		got, err := bnb.Solve(t.Context(), m, bnb.Options{})
		require.NoError(t, err)
		assert.Equal(t, want, got.Status, name)
		assert.Less(t, got.Stats.Recoveries, int64(3), name)
	}
}

func TestAConfirmedRayWaitsForAnotherEnginesPoint(t *testing.T) {
	told := false
	ladder.Inject(t, ladder.Fault{Wrap: lying(func(r *engine.Result) {
		if r.Status == engine.Unbounded && told {
			r.Status = engine.Optimal
		} else if r.Status == engine.Unbounded {
			clear(r.Values)
			told = true
		}
	})})
	m := model.New()
	x, y := m.Continuous("x", 0, math.Inf(1)), m.Continuous("y", 0, math.Inf(1))
	m.AddCost(-1, x)
	m.AddRow("", 1, 2, x.Times(1), y.Times(-1))
	got, err := bnb.Solve(t.Context(), m, bnb.Options{Engine: bnb.Sparse})
	require.NoError(t, err)
	assert.Equal(t, bnb.Unbounded, got.Status)
	assert.Equal(t, int64(1), got.Stats.Recoveries)
}
