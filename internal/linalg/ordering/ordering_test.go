package ordering

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/linalg/sparse"
)

type adjacency []map[int32]bool

func newAdjacency(n int) adjacency {
	g := make(adjacency, n)
	for i := range g {
		g[i] = map[int32]bool{}
	}
	return g
}

func (g adjacency) join(i, j int) { g[i][int32(j)], g[j][int32(i)] = true, true }

func (g adjacency) matrix() *sparse.Matrix {
	var a sparse.Matrix
	for _, row := range g {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			a.Add(int(j), 1)
		}
		a.EndRow()
	}
	return &a
}

// entries plays the elimination out, and counts the entries of L. It uses the graph up.
func (g adjacency) entries(t *testing.T) (count int) {
	t.Helper()
	order := MinimumDegree(g.matrix(), nil, nil)
	require.Len(t, order, len(g))
	for _, p := range order {
		require.NotNil(t, g[p], "a row is ordered twice")
		delete(g[p], p)
		count += len(g[p])
		for i := range g[p] {
			maps.Copy(g[i], g[p])
			delete(g[i], p)
		}
		g[p] = nil
	}
	return count
}

func TestOrdersEveryRowOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		g := newAdjacency(rng.IntN(60))
		for range len(g) * rng.IntN(8) {
			g.join(rng.IntN(len(g)), rng.IntN(len(g)))
		}
		g.entries(t)
	}
}

func TestATreeWithADenseRowHasNoFill(t *testing.T) {
	const n = 500
	rng, g := rand.New(rand.NewPCG(2, 2)), newAdjacency(n+1)
	for i := 1; i < n; i++ {
		g.join(i, rng.IntN(i))
	}
	for i := range n {
		g.join(i, n)
	}
	require.Equal(t, 2*n-1, g.entries(t))
}

func TestAGridFillsFarLessThanItsBand(t *testing.T) {
	const side = 40
	g := newAdjacency(side * side)
	for i := range g {
		if i%side > 0 {
			g.join(i, i-1)
		}
		if i >= side {
			g.join(i, i-side)
		}
	}
	require.Nil(t, MinimumDegree(g.matrix(), nil, func() bool { return true }))
	require.Less(t, g.entries(t), side*side*side*2/5)
}

func TestLongRowsAreNotScannedForEachOfTheirEntries(t *testing.T) {
	const side = 150 // a transport problem: each variable is in one row of supply and one of demand
	g := newAdjacency(side*side + 2*side)
	for k := range side * side {
		g.join(2*side+k, k/side)
		g.join(2*side+k, side+k%side)
	}
	polls := 0
	require.Len(t, MinimumDegree(g.matrix(), nil, func() bool { polls++; return false }), len(g))
	require.Less(t, polls, side)
}
