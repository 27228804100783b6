package ladder

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
)

// suspectShares are the parts in a ray, beside the largest, from which rows are taken in, round by round.
var suspectShares = [...]float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 0}

// refute has the second engine look for a ray among the rows that had most part in one that the proof did not confirm.
// The interior-point method spreads a contradiction over every chain of rows, in shares that fade into rounding and so
// never quite cancel. Among few rows, and with no objective, the simplex method finds a short ray that does.
// It reports whether the result is such a ray, or an interruption.
func (l *Ladder) refute(request *engine.Request) (result engine.Result, final bool) {
	p, plain := l.Plan.problem, *request
	plain.AnyPoint = true
	parts := make([]float64, p.Constraints())
	for _, m := range l.suspects {
		parts[m.Index] = math.Abs(m.Value) * floats.Norm(p.Coefficients(m.Index), math.Inf(1))
	}
	var checker proof.Checker
	checker.Init(proof.Statement{Problem: p}, nil)
	checker.Load(l.data)
	largest := floats.Norm(parts, math.Inf(1))
	for _, share := range suspectShares {
		for index := p.N; index < len(parts); index++ {
			if parts[index] < share*largest {
				l.second.SetBounds(index, math.Inf(-1), math.Inf(1))
			}
		}
		result = l.second.Solve(&plain)
		l.load(l.second)
		if result.Status == engine.Interrupted || (result.Status == engine.Infeasible && math.IsInf(checker.Ray(&result).Bound, 1)) {
			return result, true
		}
	}
	return result, false
}
