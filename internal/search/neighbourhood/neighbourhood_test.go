package neighbourhood_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/search/neighbourhood"
	"github.com/miqp/miqp/model"
)

func unfixed(m *model.Model) (list []int) {
	for j, v := range m.Variables {
		if v.Lower < v.Upper {
			list = append(list, j)
		}
	}
	return list
}

func TestNeighbourhoodsFollowTheRelaxationAndThenGrowWhileTheyAreEasy(t *testing.T) {
	const n = 100
	m := model.New()
	for range n {
		m.Binary("")
	}
	relaxed, best := make([]float64, n), make([]float64, n)
	relaxed[3], relaxed[4], best[7] = 0.4, 1, 1
	series := neighbourhood.NewSeries()
	for _, want := range [][]int{{3}, {3, 4, 7}, {3, 4, 7}} {
		got, _ := series.Next(m, relaxed, best)
		require.Equal(t, want, unfixed(got))
	}
	size := func(finished bool) int {
		got, _ := series.Next(m, relaxed, best)
		require.NoError(t, got.Check(best, 0))
		series.Note(finished)
		return len(unfixed(got))
	}
	first, second, third := size(true), size(false), size(false)
	require.Greater(t, second, first)
	require.Less(t, third, second)
	require.Len(t, unfixed(m), n)

	got, _ := neighbourhood.NewSeries().Next(m, slices.Repeat([]float64{0.5}, n), nil)
	require.Nil(t, got, "nothing can be fixed")
}
