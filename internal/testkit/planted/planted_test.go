package planted

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

func rational(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }

func within(lower float64, value *big.Rat, upper float64) bool {
	return (math.IsInf(lower, -1) || value.Cmp(rational(lower)) >= 0) && (math.IsInf(upper, 1) || value.Cmp(rational(upper)) <= 0)
}

// exactViolation names the first bound, integrality or row that x misses by any amount at all.
func exactViolation(m *model.Model, x []float64) string {
	for j, v := range m.Variables {
		if !within(v.Lower, rational(x[j]), v.Upper) || v.Kind.Integral() && !rational(x[j]).IsInt() {
			return fmt.Sprint("variable ", j)
		}
	}
	for r, row := range m.Rows {
		if row.If != nil && (x[row.If.Var] == 1) != row.If.Value {
			continue
		}
		sum := new(big.Rat)
		for _, t := range row.Terms {
			sum.Add(sum, new(big.Rat).Mul(rational(t.Coef), rational(x[t.Var])))
		}
		if !within(row.Lower, sum, row.Upper) {
			return fmt.Sprint("row ", r)
		}
	}
	return ""
}

func TestTheCheckSeesTheLastBit(t *testing.T) {
	m := model.New()
	m.AddRow("", 0.30000000000000004, 0.30000000000000004, m.Binary("").Times(0.1), m.Binary("").Times(0.2))
	assert.Equal(t, "row 0", exactViolation(m, []float64{1, 1}))
	assert.Equal(t, "variable 1", exactViolation(m, []float64{1, 0.5}))
}

func TestThePointIsExactlyFeasible(t *testing.T) {
	for seed := range uint64(3000) {
		c := Draw(seed)
		require.NoError(t, c.Model.Validate(), c.Model.Name)
		require.Len(t, c.Point, len(c.Model.Variables), c.Model.Name)
		require.True(t, len(c.Point) >= leastVariables && len(c.Point) <= mostVariables, "%s has %d variables", c.Model.Name, len(c.Point))
		require.Empty(t, exactViolation(c.Model, c.Point), c.Model.Name)
		require.NoError(t, c.Model.Check(c.Point, model.Tolerance), c.Model.Name)
	}
}

func TestATypedPointIsFeasibleInDecimalAndOftenNotInBinary(t *testing.T) {
	for _, family := range Typed() {
		missed := 0
		for seed := range uint64(300) {
			c := family.Draw(seed)
			require.NoError(t, c.Model.Validate(), c.Model.Name)
			require.NoError(t, c.Model.Check(c.Point, 0), c.Model.Name)
			for _, row := range c.Model.Rows {
				sum := typedSum(row.Terms, c.Point)
				off := row.If != nil && (c.Point[row.If.Var] == 1) != row.If.Value
				require.True(t, off || (sum >= row.Lower && sum <= row.Upper), c.Model.Name)
			}
			if exactViolation(c.Model, c.Point) != "" {
				missed++
			}
		}
		assert.Greater(t, missed, 60, family.Name)
	}
}

func TestTheSeedDecidesTheCase(t *testing.T) {
	for _, family := range Families() {
		first := family.Draw(1)
		assert.Equal(t, first, family.Draw(1))
		assert.NotEqual(t, first.Point, family.Draw(2).Point)
	}
}

func exactObjective(m *model.Model, x []float64) float64 {
	sum := rational(m.Constant)
	for j, v := range m.Variables {
		sum.Add(sum, new(big.Rat).Mul(rational(v.Cost), rational(x[j])))
	}
	for _, p := range m.Quadratic {
		term := new(big.Rat).Mul(rational(x[p.I]), rational(x[p.J]))
		sum.Add(sum, term.Mul(term, rational(p.Coef)))
	}
	nearest, _ := sum.Float64()
	return nearest
}

// nearThePoint narrows each wide integer to three values, which the oracle can enumerate.
func nearThePoint(c Case) *model.Model {
	m := c.Model.Clone()
	for j := range m.Variables {
		v := &m.Variables[j]
		if v.Kind.Integral() && v.Upper-v.Lower > 3 {
			v.Lower, v.Upper = max(v.Lower, c.Point[j]-1), min(v.Upper, c.Point[j]+1)
		}
	}
	return m
}

func TestTheOracleAgreesOnSmallCases(t *testing.T) {
	for _, family := range Families() {
		var optimal, bettered int
		for seed := range uint64(300) {
			c := family.Draw(seed)
			if len(c.Point) > 7 {
				continue
			}
			answer, err := oracle.Solve(nearThePoint(c))
			require.NoError(t, err, c.Model.Name)
			require.Equal(t, oracle.Optimal, answer.Status, c.Model.Name)
			value := exactObjective(c.Model, c.Point)
			switch {
			case c.Optimal:
				require.Equal(t, answer.Objective, value, c.Model.Name)
				optimal++
			case answer.Objective != value:
				bettered++
			}
		}
		assert.Positive(t, optimal, family.Name)
		assert.Positive(t, bettered, family.Name)
	}
}

// semidefinite eliminates in rational arithmetic, and returns the rank of the Hessian if it is convex.
func semidefinite(m *model.Model) (rank int, convex bool) {
	h := map[[2]model.Var]*big.Rat{}
	at := func(i, j model.Var) *big.Rat {
		if h[[2]model.Var{i, j}] == nil {
			h[[2]model.Var{i, j}] = new(big.Rat)
		}
		return h[[2]model.Var{i, j}]
	}
	for _, p := range m.Quadratic {
		if m.Maximize {
			p.Coef *= -1
		}
		at(p.I, p.J).Add(at(p.I, p.J), rational(p.Coef))
		at(p.J, p.I).Add(at(p.J, p.I), rational(p.Coef))
	}
	n := model.Var(len(m.Variables))
	for k := range n {
		rank += at(k, k).Sign()
		for i := k + 1; i < n; i++ {
			if at(i, k).Sign() == 0 {
				continue
			}
			if at(k, k).Sign() == 0 {
				return 0, false
			}
			ratio := new(big.Rat).Quo(at(i, k), at(k, k))
			for j := k + 1; j < n; j++ {
				at(i, j).Sub(at(i, j), new(big.Rat).Mul(ratio, at(k, j)))
			}
		}
		if at(k, k).Sign() < 0 {
			return 0, false
		}
	}
	return rank, true
}

func TestEveryFamilyIsConvexAndVaried(t *testing.T) {
	for _, family := range Families() {
		seen := map[string]bool{}
		count := func(what string, holds bool) {
			seen[what] = seen[what] || holds
		}
		for seed := range uint64(120) {
			m := family.Draw(seed).Model
			anyVariable := func(f func(v model.Variable) bool) bool { return slices.ContainsFunc(m.Variables, f) }
			count("large", len(m.Variables) > 100)
			count("small", len(m.Variables) < 10)
			count("maximised", m.Maximize)
			count("integers", anyVariable(func(v model.Variable) bool { return v.Kind.Integral() }))
			count("free", anyVariable(func(v model.Variable) bool { return v.Lower == -inf && v.Upper == inf }))
			count("indicator", slices.ContainsFunc(m.Rows, func(r model.Row) bool { return r.If != nil }))
			count("equality", slices.ContainsFunc(m.Rows, func(r model.Row) bool { return r.Lower == r.Upper }))
			if len(m.Variables) > 40 {
				continue
			}
			rank, convex := semidefinite(m)
			require.True(t, convex, m.Name)
			count("singular", rank > 0 && rank < len(m.Variables))
			if family.Name != "flat-integers" {
				costs := anyVariable(func(v model.Variable) bool { return v.Cost != 0 })
				count("zero", rank == 0 && !costs)
				count("linear", rank == 0 && costs)
				count("definite", rank == len(m.Variables))
			}
		}
		for what, found := range seen {
			assert.True(t, found, "%s has no %s case", family.Name, what)
		}
	}
}
