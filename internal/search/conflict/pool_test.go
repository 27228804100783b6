package conflict

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/propagate"
)

// The watched bounds must find exactly what a scan of every conflict finds, through any order of undoing.
func TestWatchingAgreesWithAFullScan(t *testing.T) {
	const variables = 8
	rng := rand.New(rand.NewPCG(1, 1))
	bound := func(j int) propagate.Change {
		if rng.IntN(2) == 0 {
			return propagate.Change{Variable: int32(j), Upper: true, Value: float64(rng.IntN(2))}
		}
		return propagate.Change{Variable: int32(j), Value: float64(1 + rng.IntN(2))}
	}
	for range 200 {
		var pool Pool
		var d propagate.Domain
		pool.Reset(nil, variables)
		d.Start(nil, &propagate.Rows{}, make([]float64, variables), slices.Repeat([]float64{2}, variables), 0)
		conflicts := make([][]propagate.Change, 12)
		for i := range conflicts {
			for _, j := range rng.Perm(variables)[:2+rng.IntN(3)] {
				conflicts[i] = append(conflicts[i], bound(j))
			}
			pool.Add(conflicts[i])
		}
		for range 30 {
			start, ok := len(d.Trail), true
			d.Apply(bound(rng.IntN(variables)))
			for k := start; ok && k < len(d.Trail); k++ {
				ok = pool.Propagate(&d, d.Trail[k])
			}
			complete := false
			for _, c := range conflicts {
				open := slices.DeleteFunc(slices.Clone(c), d.Holds)
				complete = complete || len(open) == 0
				require.False(t, ok && len(open) == 1 && !d.Holds(open[0].Opposite()), "a deduction was missed")
			}
			require.Equal(t, complete, !ok)
			if !ok {
				d.Undo(start * rng.IntN(2))
			}
		}
	}
}

func TestAFullPoolKeepsTheConflictsThatWereUsed(t *testing.T) {
	var pool Pool
	var d propagate.Domain
	pool.Reset(nil, 4)
	d.Start(nil, &propagate.Rows{}, make([]float64, 4), []float64{1, 1, 1, 1}, 0)
	one := func(j int32) propagate.Change { return propagate.Change{Variable: j, Value: 1} }
	rulesOutSecond := func() bool {
		defer d.Undo(0)
		return d.Apply(one(0)) && pool.Propagate(&d, one(0)) && d.Upper[1] == 0
	}
	pool.Add([]propagate.Change{one(0), one(1)})
	require.True(t, rulesOutSecond())
	for range capacity {
		pool.Add([]propagate.Change{one(2), one(3)})
	}
	require.Equal(t, 2, pool.Len())
	require.True(t, rulesOutSecond())
}
