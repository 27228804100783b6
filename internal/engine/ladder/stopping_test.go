package ladder_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

// questions says yes from its question number from on.
type questions struct{ asked, from int }

func (q *questions) Stopped() bool {
	q.asked++
	return q.asked >= q.from
}

// full has no zero in H or in A. Its first rows are equalities.
func full(n, equalities int) (relaxed.QP, []engine.Kind) {
	random, m, kinds := rand.New(rand.NewPCG(1, 1)), model.New(), make([]engine.Kind, 2*n)
	for i := range model.Var(n) {
		m.AddCost(random.NormFloat64(), m.Continuous("", -1, 1))
		for j := range i + 1 {
			m.AddProduct(1, i, j)
		}
	}
	for i := range n {
		terms, lower := make([]model.Term, n), math.Inf(-1)
		for j := range terms {
			terms[j] = model.Var(j).Times(random.NormFloat64())
		}
		if i < equalities {
			lower, kinds[n+i] = 0, engine.Equality
		}
		m.AddRow("", lower, 0, terms...)
	}
	return relaxed.Of(m), kinds
}

// The cubic parts of a set-up must ask in proportion to their work, and every part must end soon after a yes.
func TestASetUpAsksOftenAndHeedsTheAnswer(t *testing.T) {
	const n = 240
	q, kinds := full(n, n/2)
	for name, options := range families {
		options.Kinds = kinds
		setUp := func(stop *questions) error {
			_, err := ladder.New(q.Problem, options, &engine.Setup{Data: q.Data, Stop: stop})
			return err
		}
		all := questions{from: math.MaxInt}
		require.NoError(t, setUp(&all), name)
		if options.Family == ladder.Dense {
			assert.Greater(t, all.asked, n*n*n>>17, name)
		}
		for from := 1; from <= all.asked; from += 1 + all.asked/8 {
			stop := questions{from: from}
			require.ErrorIs(t, setUp(&stop), engine.ErrStopped, "%s, at question %d", name, from)
			assert.LessOrEqual(t, stop.asked, from+4, name)
		}
	}
}
