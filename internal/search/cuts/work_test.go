package cuts

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/model"
)

// sharedPeak has one variable in the rows of every period, one binary that allows them all, and a row over all binaries.
func sharedPeak(periods int) (m *model.Model, x []float64) {
	m = model.New()
	peak, built, stock := m.Continuous("", 0, 40), m.Binary(""), m.Continuous("", 0, 0)
	x = []float64{5, 0.2, 0}
	var all []model.Term
	for range periods {
		made, next, on := m.Continuous("", 0, inf), m.Continuous("", 0, 50), m.Binary("")
		m.AddRow("", -inf, 0, made.Times(1), on.Times(-50))
		m.AddRow("", -inf, 0, made.Times(1), built.Times(-90))
		m.AddRow("", -inf, 0, made.Times(1), peak.Times(-1))
		m.AddRow("", 0, inf, peak.Times(1), on.Times(-9))
		m.AddRow("", 0, 5, stock.Times(1), made.Times(1), next.Times(-1))
		stock, all, x = next, append(all, on.Times(1)), append(x, 5, 0, 0.1)
	}
	m.AddRow("", -inf, float64(periods/2), all...)
	return m, x
}

// allPairs forbids each pair of binaries by a row of its own.
func allPairs(rows int) (m *model.Model, x []float64) {
	m = model.New()
	for len(m.Rows) < rows {
		last := m.Binary("")
		for j := range last {
			m.AddRow("", -inf, 1, j.Times(1), last.Times(1))
		}
	}
	return m, slices.Repeat([]float64{0.5}, len(m.Variables))
}

func TestWorkIsLinearInTheModel(t *testing.T) {
	for name, generate := range map[string]func(int) (*model.Model, []float64){"shared peak": sharedPeak, "all pairs": allPairs} {
		work := func(size int) int {
			m, x := generate(size)
			r := newRoot(setupOf(m, allClasses))
			r.x, r.at.Tableau = x, nil
			require.True(t, r.round(), name)
			return r.shared.work
		}
		require.Less(t, work(10_000), 12*work(1000), name)
	}
}
