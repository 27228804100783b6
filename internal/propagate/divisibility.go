package propagate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// Divisible reports whether every row over integers alone has, between its bounds, a multiple of
// its coefficients' common divisor. Branching on unbounded integers never finds out that it has none.
func Divisible(m *model.Model, lower, upper []float64) bool {
	for i := range m.Rows {
		row := &m.Rows[i]
		if row.If != nil || math.IsInf(row.Upper-row.Lower, 0) || slices.ContainsFunc(row.Terms, func(t model.Term) bool {
			return m.Variables[t.Var].Kind != model.Integer && lower[t.Var] < upper[t.Var]
		}) {
			continue
		}
		divisor, constant, size := 0.0, 0.0, 0.0
		for _, t := range row.Terms {
			if lower[t.Var] == upper[t.Var] {
				constant, size = constant+t.Coef*lower[t.Var], size+math.Abs(t.Coef*lower[t.Var])
				continue
			}
			divisor = CommonDivisor(divisor, t.Coef)
			if divisor < tolerance.Slack {
				divisor = 0
				break
			}
		}
		allowed := tolerance.Slack + tolerance.Summed(size+math.Abs(row.Upper), len(row.Terms))
		if divisor > 0 && math.Floor((row.Upper-constant+allowed)/divisor) < math.Ceil((row.Lower-constant-allowed)/divisor) {
			return false
		}
	}
	return true
}

// CommonDivisor returns the largest number of which a and b are exact multiples. For numbers with no
// such relation it is tiny, and the search for it ends early, at zero.
func CommonDivisor(a, b float64) float64 {
	a, b = math.Abs(a), math.Abs(b)
	if a == b || a == 0 {
		return b
	}
	for floor := 1e-9 * max(a, b); b != 0; a, b = b, math.Mod(a, b) {
		if b < floor {
			return 0
		}
	}
	return a
}
