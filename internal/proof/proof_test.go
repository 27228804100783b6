package proof_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/testkit/planted"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

// exactObjective is the minimised objective in rational arithmetic.
func exactObjective(m *model.Model, x []float64) *big.Rat {
	exact := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	sum := exact(m.Constant)
	for j, v := range m.Variables {
		sum.Add(sum, new(big.Rat).Mul(exact(v.Cost), exact(x[j])))
	}
	for _, p := range m.Quadratic {
		sum.Add(sum, new(big.Rat).Mul(exact(p.Coef), new(big.Rat).Mul(exact(x[p.I]), exact(x[p.J]))))
	}
	if m.Maximize {
		sum.Neg(sum)
	}
	return sum
}

// Near the optimal multipliers a bound is tight, so that any rounding which the check forgot would show.
func TestNoProposalPassesAnExactlyFeasiblePoint(t *testing.T) {
	random, tight := rand.New(rand.NewPCG(1, 1)), 0
	for seed := range uint64(120) {
		c := planted.Draw(seed)
		if len(c.Point) > 40 {
			continue
		}
		q, value := relaxed.Of(c.Model), exactObjective(c.Model, c.Point)
		near, _ := value.Float64()
		optimum, _ := precise.Solve(q.Problem, q.Data, nil, &engine.Request{})
		checker := q.Checker()
		for _, noise := range []float64{0, 1e-16, 1e-15, 1e-12, 1e-6, 1, 1e6} {
			proposal := engine.Result{}
			for _, v := range optimum.Values {
				proposal.Values = append(proposal.Values, v*(1+noise*random.NormFloat64()))
			}
			for _, m := range optimum.Multipliers {
				m.Value *= 1 + noise*random.NormFloat64()
				proposal.Multipliers = append(proposal.Multipliers, m)
			}
			require.Equal(t, math.Inf(-1), checker.Ray(&proposal).Bound, c.Model.Name)
			for _, wanted := range []float64{math.Inf(1), near} {
				if bound := checker.Bound(&proposal, q.Constant, wanted).Bound; !math.IsInf(bound, -1) {
					require.LessOrEqual(t, new(big.Rat).SetFloat64(bound).Cmp(value), 0, "%s: %v passes %v", c.Model.Name, bound, near)
					if near-bound <= 1e-9*math.Abs(near) {
						tight++
					}
				}
			}
		}
	}
	assert.Greater(t, tight, 50)
}

func TestASlopeThatNothingStopsGivesNoBoundUnlessItIsRounding(t *testing.T) {
	m := model.New()
	x := m.Continuous("x", math.Inf(-1), math.Inf(1))
	m.AddCost(0.3, x)
	m.AddRow("", 1, math.Inf(1), x.Times(0.1))
	bound := func(multiplier float64) float64 {
		proposal := engine.Result{Values: []float64{10}, Multipliers: []engine.Multiplier{{Index: 1, Value: multiplier}}}
		return relaxed.Of(m).Checker().Bound(&proposal, 0, math.Inf(1)).Bound
	}
	assert.InDelta(t, 3, bound(-3), 1e-10)
	assert.Equal(t, math.Inf(-1), bound(-3*(1+1e-9)))
	assert.Equal(t, math.Inf(-1), bound(3), "a multiplier on a side that is not there")
}

func TestASideThatTheBoundDoesNotReachGetsNoMultiplier(t *testing.T) {
	m := model.New()
	x := m.Continuous("x", -1e18, 1e18)
	m.AddCost(0.3, x)
	m.AddRow("", 1, math.Inf(1), x.Times(0.1))
	for _, multiplier := range []float64{-3 * (1 + 1e-14), -3 * (1 - 1e-14)} {
		proposal := engine.Result{Values: []float64{10}, Multipliers: []engine.Multiplier{{Index: 1, Value: multiplier}}}
		fact := relaxed.Of(m).Checker().Bound(&proposal, 0, math.Inf(1))
		require.InDelta(t, 3, fact.Bound, 1e-4)
		assert.Equal(t, proposal.Multipliers, fact.Multipliers, "one on a bound would claim that x = 10 costs thousands")
	}
}

func TestARayMustHoldOverTheWholeBox(t *testing.T) {
	refuted := func(upper float64) bool {
		m := model.New()
		x, y := m.Continuous("x", 0, upper), m.Continuous("y", math.Inf(-1), math.Inf(1))
		m.AddRow("", 1, math.Inf(1), x.Times(1+0x1p-30), y.Times(1))
		m.AddRow("", math.Inf(-1), 0, x.Times(1), y.Times(1))
		ray := engine.Result{Multipliers: []engine.Multiplier{{Index: 2, Value: -1}, {Index: 3, Value: 1}}}
		return math.IsInf(relaxed.Of(m).Checker().Ray(&ray).Bound, 1)
	}
	assert.True(t, refuted(0x1p29))
	assert.False(t, refuted(0x1p30))
	assert.False(t, refuted(math.Inf(1)))
}

func TestADirectionJustOffTheNullSpaceIsNoRay(t *testing.T) {
	// (x - y)² + (z - 1)² is never negative. Along (1, 1, 1e-9) it falls, with a curvature lost in the rounding of (x - y)².
	descends := func(costOfY, alongZ float64) bool {
		m := model.New()
		x, y := m.Continuous("x", math.Inf(-1), math.Inf(1)), m.Continuous("y", math.Inf(-1), math.Inf(1))
		z := m.Continuous("z", math.Inf(-1), math.Inf(1))
		m.AddProduct(1, x, x)
		m.AddProduct(-2, x, y)
		m.AddProduct(1, y, y)
		m.AddProduct(1, z, z)
		m.AddCost(-2, z)
		m.AddCost(costOfY, y)
		return relaxed.Of(m).Checker().Descends(&engine.Result{Direction: []float64{1, 1, alongZ}})
	}
	assert.False(t, descends(0, 1e-9))
	assert.True(t, descends(-1, 0))
}

func TestTheLedgerRefusesABoundBelowTheCutoff(t *testing.T) {
	var ledger proof.Ledger
	ledger.Open()
	ledger.Close(proof.Bounded, 5, 4)
	ledger.Close(proof.Refuted, math.Inf(1), 4)
	assert.Panics(t, func() { ledger.Close(proof.Inherited, 3, 4) })
	assert.Panics(t, func() { ledger.Close(proof.Inherited, math.NaN(), 4) })
	assert.Equal(t, 5.0, ledger.Least)
}

func TestTheAuditExcusesOnlyAPointThatHasBeenMatched(t *testing.T) {
	m := model.New()
	m.AddCost(2, m.Continuous("x", 0, 9))
	audit := proof.NewAudit(m, []float64{3})
	audit.Exclude("a true bound", 6)
	audit.Reach(7)
	assert.Panics(t, func() { audit.Exclude("a conflict", math.Inf(1)) })
	audit.Reach(6)
	audit.Exclude("a conflict", math.Inf(1))
	assert.Panics(t, func() { audit.Bound("a check", 6.001) })
}

// On x = y, the objective x² - y² is zero. A far point that misses that by its rounding sees a slope towards the box.
func TestAPointBesideTheEqualitiesThatMakeHConvexProvesNoMore(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", 0, 1), m.Continuous("y", 0, 1)
	m.AddProduct(1, x, x)
	m.AddProduct(-1, y, y)
	m.AddRow("", 0, 0, x.Times(1), y.Times(-1))
	q := relaxed.Of(m)
	var checker proof.Checker
	checker.Init(proof.Statement{Problem: q.Problem, Equalities: []int32{2}}, nil)
	checker.Load(q.Data)
	for _, miss := range []float64{-1e-8, 1e-8} {
		proposal := engine.Result{Values: []float64{1e4, 1e4 + miss}, Multipliers: []engine.Multiplier{{Index: 2, Value: -2e4}}}
		bound := checker.Bound(&proposal, 0, 0).Bound
		assert.LessOrEqual(t, bound, 0.0)
		assert.Greater(t, bound, -0.1)
	}
}

func TestFurtherDigitsCannotTurnAMultiplierRound(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", 0, 1), m.Continuous("y", 0, 1)
	m.AddRow("", math.Inf(-1), 5, x.Times(1), y.Times(1))
	checker := relaxed.Of(m).Checker()
	proposal := engine.Result{
		Values: []float64{0, 0}, Multipliers: []engine.Multiplier{{Index: 2, Value: 1}}, Tails: &engine.Tails{Multipliers: []float64{-2}},
	}
	assert.Equal(t, math.Inf(-1), checker.Ray(&proposal).Bound)
	assert.LessOrEqual(t, checker.Bound(&proposal, 0, 1).Bound, 0.0)
}

func TestAStrayMultiplierDoesNotSpoilARay(t *testing.T) {
	m := model.New()
	x, y, z := m.Continuous("x", 0, 1), m.Continuous("y", math.Inf(-1), math.Inf(1)), m.Continuous("z", math.Inf(-1), math.Inf(1))
	m.AddRow("", 2, math.Inf(1), x.Times(1))
	m.AddRow("", 0, 0, x.Times(1), y.Times(1))
	m.AddRow("", 0, 0, y.Times(1), z.Times(1))
	checker := relaxed.Of(m).Checker()
	ray := func(first float64) float64 {
		return checker.Ray(&engine.Result{Multipliers: []engine.Multiplier{{Index: 3, Value: first}, {Index: 4, Value: 1e-20}, {Index: 5, Value: -1e-20}}}).Bound
	}
	assert.Equal(t, math.Inf(1), ray(-1))
	assert.Equal(t, math.Inf(-1), ray(0))
}

// As typed, x = 3e9 and y = 1e9 meet the row. In binary they miss by 3e-8, which a check in 31 digits could see.
func TestARayDoesNotRestOnHowDecimalsWereRounded(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", 3e9, 4e9), m.Continuous("y", 0, 1e9)
	m.AddRow("", math.Inf(-1), 0, x.Times(0.1), y.Times(-0.3))
	checker := relaxed.Of(m).Checker()
	for _, tails := range []*engine.Tails{nil, {Multipliers: []float64{0}}} {
		ray := engine.Result{Values: []float64{3e9, 1e9}, Multipliers: []engine.Multiplier{{Index: 2, Value: 1}}, Tails: tails}
		assert.Equal(t, math.Inf(-1), checker.Ray(&ray).Bound)
	}
}
