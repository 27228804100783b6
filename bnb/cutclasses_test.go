package bnb_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/internal/search/cuts"
)

// BenchmarkWithoutCuts counts the nodes without each class of cuts, which no public option can turn off alone.
func BenchmarkWithoutCuts(b *testing.B) {
	const nodeLimit = 3000
	classes := []struct {
		name string
		off  cuts.Class
	}{
		{"nothing", 0}, {"probing", cuts.Probing}, {"implied bounds", cuts.ImpliedBounds}, {"paths", cuts.Paths},
		{"Gomory", cuts.Gomory}, {"hulls", cuts.Hulls}, {"all", ^cuts.Class(0)},
	}
	for _, spec := range []instances.Spec{
		{Family: "commitment", Size: 24, Count: 8, Seed: 1},
		{Family: "microgrid", Size: 48, States: true, Singular: true, Seed: 1},
		{Family: "microgrid", Size: 48, States: true, Seed: 1},
		{Family: "platoon", Size: 10, Count: 5, Seed: 1},
	} {
		m, err := instances.Generate(spec)
		require.NoError(b, err)
		for _, class := range classes {
			b.Run(fmt.Sprintf("%s/%s", m.Name, class.name), func(b *testing.B) {
				options := bnb.WithoutCuts(bnb.Options{Threads: 1, Engine: bnb.Sparse, NodeLimit: nodeLimit}, class.off)
				for b.Loop() {
					result, err := bnb.Solve(b.Context(), m, options)
					require.NoError(b, err)
					b.ReportMetric(float64(result.Stats.Nodes), "nodes")
				}
			})
		}
	}
}
