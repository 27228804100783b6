package proof_test

import (
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

const (
	variables, equalities, activeRows = 8, 2, 4
	// enoughAsking earns every column of these problems.
	enoughAsking = 100
)

// known is a QP in small whole numbers that is built from its optimality conditions, so that its optimum is exact.
type known struct {
	qp          relaxed.QP
	optimum     *big.Rat
	multipliers []engine.Multiplier
	// kkt is H bordered by the equalities, which are the first rows.
	kkt *mat.Dense
}

func drawKnown(random *rand.Rand, limit float64) known {
	small := func() float64 { return float64(random.IntN(9) - 4) }
	k, m := known{kkt: mat.NewDense(variables+equalities, variables+equalities, nil)}, model.New()
	x, gradient := make([]float64, variables), make([]float64, variables)
	for j := range x {
		x[j] = small()
		m.AddProduct(3, m.Continuous("", -limit, limit), model.Var(j))
		k.kkt.Set(j, j, 6)
		gradient[j] += 6 * x[j]
	}
	for j := range variables / 2 { // The checker knows no curvature for these.
		m.AddProduct(1, model.Var(j), model.Var(j+1))
		k.kkt.Set(j, j+1, 1)
		k.kkt.Set(j+1, j, 1)
		gradient[j], gradient[j+1] = gradient[j]+x[j+1], gradient[j+1]+x[j]
	}
	for i := range equalities + activeRows {
		multiplier, side, terms := float64(1+random.IntN(5)), 0.0, []model.Term{}
		for j := range x {
			a := small()
			side, gradient[j], terms = side+a*x[j], gradient[j]+multiplier*a, append(terms, model.Var(j).Times(a))
			if i < equalities {
				k.kkt.Set(variables+i, j, a)
				k.kkt.Set(j, variables+i, a)
			}
		}
		if i < equalities {
			m.AddRow("", side, side, terms...)
		} else {
			m.AddRow("", math.Inf(-1), side, terms...)
			k.multipliers = append(k.multipliers, engine.Multiplier{Index: variables + i, Value: multiplier})
		}
	}
	for j, g := range gradient {
		m.AddCost(-g, model.Var(j))
	}
	k.qp, k.optimum = relaxed.Of(m), exactObjective(m, x)
	return k
}

func (k *known) gram() *proof.Gram {
	var g proof.Gram
	g.Init(k.qp.Checker(variables, variables+1))
	g.Load(k.qp.Data)
	return &g
}

// proposer minimises the Lagrangian on the equalities, and then spoils its answer.
type proposer struct {
	known *known
	spoil func(r *engine.Result)
	calls int
}

func (p *proposer) Evaluate(multipliers []engine.Multiplier) engine.Result {
	q := p.known.qp
	right := slices.Concat(q.Data.F, q.Data.Lower[variables:][:equalities])
	for _, m := range multipliers {
		q.Problem.A.AddScaled(right, m.Index-variables, m.Value)
	}
	for j := range variables {
		right[j] = -right[j]
	}
	var solution mat.VecDense
	if err := solution.SolveVec(p.known.kkt, mat.NewVecDense(len(right), right)); err != nil {
		panic(err)
	}
	result := engine.Result{Values: solution.RawVector().Data[:variables], Multipliers: slices.Clone(multipliers)}
	for i := variables; i < len(right); i++ {
		result.Multipliers = append(result.Multipliers, engine.Multiplier{Index: i, Value: solution.AtVec(i)})
	}
	if p.spoil != nil {
		p.spoil(&result)
	}
	p.calls++
	return result
}

func askOften(g *proof.Gram, p *proposer) (fact proof.Fact) {
	for range enoughAsking {
		fact = g.Bound(p.known.multipliers, 0, p)
	}
	return fact
}

func TestTheTableGivesTheOptimumForItsMultipliersAndMeasuresEachColumnOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 50 {
		k := drawKnown(random, 100)
		g, p := k.gram(), &proposer{known: &k}
		require.Equal(t, math.Inf(-1), g.Bound(k.multipliers, 0, p).Bound, "one bound does not repay a table")
		optimum, _ := k.optimum.Float64()
		bound := askOften(g, p).Bound
		require.Less(t, bound, optimum)
		require.InDelta(t, optimum, bound, 1e-7)
		require.Equal(t, 1+activeRows, p.calls)
	}
}

func TestNewDataNeedANewOriginButNoNewColumns(t *testing.T) {
	k := drawKnown(rand.New(rand.NewPCG(3, 3)), 100)
	g, p := k.gram(), &proposer{known: &k}
	before := askOften(g, p).Bound
	k.qp.Data.Lower[variables]++
	k.qp.Data.Upper[variables]++
	g.Load(k.qp.Data)
	after := g.Bound(k.multipliers, 0, p).Bound
	assert.Equal(t, 2+activeRows, p.calls)
	assert.Greater(t, math.Abs(after-before), 0.01)
	assert.InDelta(t, askOften(k.gram(), p).Bound, after, 1e-7)
}

func TestNoEngineCanMakeTheTablePassTheOptimum(t *testing.T) {
	random, confirmed := rand.New(rand.NewPCG(4, 4)), 0
	lies := map[string]func(r *engine.Result, size float64){
		"a noisy point": func(r *engine.Result, size float64) {
			for j := range r.Values {
				r.Values[j] *= 1 + size*random.NormFloat64()
			}
		},
		"a short step": func(r *engine.Result, size float64) {
			for j := range r.Values {
				r.Values[j] *= 1 - size
			}
		},
		"an equality's multiplier": func(r *engine.Result, size float64) { r.Multipliers[len(r.Multipliers)-1].Value *= 1 + size },
		"another multiplier":       func(r *engine.Result, size float64) { r.Multipliers[0].Value *= 1 - size },
		"no number":                func(r *engine.Result, _ float64) { r.Values[0] = math.NaN() },
		"no point":                 func(r *engine.Result, _ float64) { r.Values = nil },
	}
	for trial := range 20 {
		k := drawKnown(random, []float64{5, math.Inf(1)}[trial%2])
		for _, name := range slices.Sorted(maps.Keys(lies)) {
			for _, size := range []float64{1e-15, 1e-12, 1e-8, 1e-3, 1} {
				for _, onOrigin := range []bool{false, true} {
					p := &proposer{known: &k}
					p.spoil = func(r *engine.Result) {
						if (p.calls == 0) == onOrigin {
							lies[name](r, size)
						}
					}
					if bound := askOften(k.gram(), p).Bound; !math.IsInf(bound, -1) {
						require.LessOrEqual(t, new(big.Rat).SetFloat64(bound).Cmp(k.optimum), 0, "%s, by %g", name, size)
						confirmed++
					}
				}
			}
		}
	}
	assert.Greater(t, confirmed, 300)
}

func TestAnEngineThatMeetsOtherEqualitiesCannotRaiseTheBound(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 20 {
		k := drawKnown(random, 100)
		other, moved := k, *k.qp.Data
		moved.Lower = slices.Clone(moved.Lower)
		moved.Lower[variables] += 1e-3 * random.NormFloat64()
		other.qp.Data = &moved
		optimum, _ := k.optimum.Float64()
		bound := askOften(k.gram(), &proposer{known: &other}).Bound
		require.Less(t, bound, optimum)
		require.InDelta(t, optimum, bound, 1)
	}
}

// Beside a large constant, the last sum rounds upwards about half of the time, and by far more than any flaw of a column.
func TestTheTableAllowsForTheRoundingOfItsOwnSums(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 40 {
		k := drawKnown(random, 100)
		g, p := k.gram(), &proposer{known: &k}
		askOften(g, p)
		constant := math.Ldexp(random.NormFloat64(), 54+random.IntN(8))
		optimum := new(big.Rat).Add(k.optimum, new(big.Rat).SetFloat64(constant))
		bound := g.Bound(k.multipliers, constant, p).Bound
		require.InEpsilon(t, constant, bound, 1e-9)
		require.LessOrEqual(t, new(big.Rat).SetFloat64(bound).Cmp(optimum), 0)
	}
}

// roundedConstant is an objective whose constant may be one less than it is said to be.
type roundedConstant struct{ proof.Objective }

func (roundedConstant) Errors() (linear []float64, constant float64) { return nil, 1 }

func TestTheTableAllowsForTheErrorOfTheObjective(t *testing.T) {
	k := drawKnown(rand.New(rand.NewPCG(7, 7)), 100)
	var checker proof.Checker
	checker.Init(proof.Statement{Problem: k.qp.Problem, Eliminated: []int32{variables, variables + 1}, Objective: roundedConstant{}}, nil)
	checker.Load(k.qp.Data)
	var g proof.Gram
	g.Init(&checker)
	g.Load(k.qp.Data)
	optimum, _ := k.optimum.Float64()
	assert.InDelta(t, optimum-1, askOften(&g, &proposer{known: &k}).Bound, 1e-6)
}
