package bnb_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/model"
)

func familyInstance(t *testing.T, spec instances.Spec) *model.Model {
	t.Helper()
	m, err := instances.Generate(spec)
	require.NoError(t, err)
	return m
}

// Node counts are repeatable on one thread, so these pin each technique's effect without a clock.
func TestEachTechniqueShrinksTheTreeThatItIsFor(t *testing.T) {
	for _, c := range []struct {
		name      string
		spec      instances.Spec
		technique bnb.Technique
	}{
		{"on/off pairs beside a singular Hessian", instances.Spec{Family: "vehicle", Size: 16, Seed: 1}, bnb.Tightening},
		{"curvature on indefinite binaries", instances.Spec{Family: "qubo", Size: 40, Seed: 1}, bnb.Tightening},
		{"squares of binaries", instances.Spec{Family: "satellite", Size: 20, Seed: 1}, bnb.Tightening},
		{"cuts on a day of a microgrid", instances.Spec{Family: "microgrid", Size: 36, Seed: 1}, bnb.Cuts},
		{"gates out of the QP", instances.Spec{Family: "cartpole", Size: 12, Seed: 1}, bnb.Presolve},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := familyInstance(t, c.spec)
			with, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1})
			require.NoError(t, err)
			require.Equal(t, bnb.Optimal, with.Status)
			without, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Disable: c.technique, NodeLimit: 2 * with.Stats.Nodes})
			require.NoError(t, err)
			require.Equal(t, bnb.NodeLimit, without.Status)
		})
	}
}

func TestTheEarlyCutSavesIterations(t *testing.T) {
	for engine, spec := range map[bnb.Engine]instances.Spec{
		bnb.Dense: {Family: "random", Size: 10, Seed: 1}, bnb.Sparse: {Family: "random", Size: 8, Seed: 1},
	} {
		m := familyInstance(t, spec)
		with := solveWith(t, m, setting{Threads: 1, Engine: engine, Disable: bnb.Cuts}).Stats
		without := solveWith(t, m, setting{Threads: 1, Engine: engine, Disable: bnb.Cuts | bnb.EarlyCut}).Stats
		require.Positive(t, with.EarlyCuts, engine)
		require.Zero(t, without.EarlyCuts, engine)
		require.Less(t, with.Iterations, without.Iterations, engine)
	}
}

func TestChildrenStartFromTheirParentsFactor(t *testing.T) {
	m := familyInstance(t, instances.Spec{Family: "random", Size: 8, Seed: 1})
	for _, engine := range engines {
		with := solveWith(t, m, setting{Threads: 1, Engine: engine}).Stats
		require.Equal(t, []int64{with.Nodes - 1, 0}, []int64{with.FactorsReused, with.FactorsRebuilt}, engine)
		without := solveWith(t, m, setting{Threads: 1, Engine: engine, Disable: bnb.FactorReuse}).Stats
		require.Less(t, without.FactorsReused, without.FactorsRebuilt, engine)
	}
}

func TestAnOptimumWithFlatVariablesIsExactNotJustWithinTheGap(t *testing.T) {
	m := model.New()
	on, made, bought := m.Binary("on"), m.Continuous("made", 0, 40), m.Continuous("bought", 0, math.Inf(1))
	m.AddCost(3, on)
	m.AddCost(2, bought)
	m.AddProduct(0.25, made, made)
	m.AddRow("demand", 9, math.Inf(1), made.Times(1), bought.Times(1))
	m.AddRow("capacity", math.Inf(-1), 0, made.Times(1), on.Times(-40))
	result, err := bnb.Solve(t.Context(), m, bnb.Options{})
	require.NoError(t, err)
	require.InDeltaSlice(t, []float64{1, 4, 5}, result.X, 1e-8)
}

func TestAProductOfABinaryAndALinearVariableIsTaken(t *testing.T) {
	m := model.New()
	on, x := m.Binary("on"), m.Continuous("x", -2, 3)
	m.AddProduct(-4, on, x)
	m.AddCost(1, x)
	m.AddCost(6, on)
	result, err := bnb.Solve(t.Context(), m, bnb.Options{})
	require.NoError(t, err)
	require.Equal(t, bnb.Optimal, result.Status)
	require.InDeltaSlice(t, []float64{1, 3}, result.X, 1e-8)
	require.InDelta(t, -3, result.Objective, 1e-8)
}

func cancelledSoon(t *testing.T) context.Context {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	timer := time.AfterFunc(time.Millisecond, cancel)
	t.Cleanup(func() { timer.Stop() })
	return ctx
}

func TestCancellationIsSeenDuringALongSetUp(t *testing.T) {
	const n = 3000 // the dense set-up alone takes seconds
	m := model.New()
	for j := range n {
		m.AddProduct(1, m.Continuous("", -1, 1), model.Var(j))
		m.AddProduct(0.5, model.Var(j), model.Var(max(j-1, 0)))
		m.AddRow("", -1, 1, model.Var(0).Times(1), model.Var(j).Times(2))
	}
	result, err := bnb.Solve(cancelledSoon(t), m, bnb.Options{Engine: bnb.Dense})
	require.NoError(t, err)
	require.Equal(t, bnb.Interrupted, result.Status)
	require.Zero(t, result.Stats.Nodes)
}

func TestTheHeapStaysNearTheMemoryLimit(t *testing.T) {
	const limit = 4 << 20
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc) //nolint:gosec // far below 2^63
	}
	m := familyInstance(t, instances.Spec{Family: "qubo", Size: 80, Seed: 1})
	solver, err := bnb.NewSolver(m, bnb.Options{Threads: 1, MemoryLimit: limit, NodeLimit: 12000, Disable: bnb.Tightening})
	require.NoError(t, err)
	before := live()
	result, err := solver.Solve(t.Context())
	require.NoError(t, err)
	require.Equal(t, bnb.NodeLimit, result.Status)
	// A Solver keeps its pools, so what is live now is the most that the tree held.
	require.Less(t, live()-before, int64(limit*5/4))
	runtime.KeepAlive(solver)
}

func TestAbsurdMagnitudesGiveAStatusOrAnErrorAndNeverAnUncheckedPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	values := []float64{0, 1, 2, 0.5, 3, 5e-324, 1e-300, 1e-160, 1e-30, 1e17, 1e30, 1e160, 1e300, math.MaxFloat64}
	draw := func() float64 {
		return values[rng.IntN(2+rng.IntN(len(values)-1))] * float64(1-2*rng.IntN(2))
	}
	for range 3000 {
		m := model.New()
		for range 3 {
			a, b := draw(), draw()
			v := m.AddVariable(model.Variable{Lower: min(a, b), Upper: max(a, b), Cost: draw(), Kind: model.Kind(rng.IntN(4))}) //nolint:gosec // below four
			m.AddProduct(math.Abs(draw()), v, v)
		}
		for range 2 {
			a, b := draw(), draw()
			m.AddRow("", min(a, b), max(a, b), model.Var(0).Times(draw()), model.Var(1).Times(draw()), model.Var(2).Times(draw()))
		}
		result, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, NodeLimit: 200})
		if err != nil {
			require.ErrorIs(t, err, model.ErrInvalid)
			continue
		}
		require.False(t, math.IsNaN(result.Bound) || math.IsNaN(result.Objective))
		if result.X != nil {
			require.NoError(t, m.Check(result.X, model.Tolerance))
		}
	}
}

func TestAContinuousVariableBetweenZeroAndOneSwitchesNothing(t *testing.T) {
	for seed := range uint64(4) {
		rng, m := rand.New(rand.NewPCG(seed, 1)), model.New()
		var shares, held []model.Term
		for k := range 12 {
			x, on := m.Continuous("", 0, 1), m.Binary("")
			m.AddProduct(1+rng.Float64(), x, x)
			m.AddCost(0.02, on)
			m.AddRow("", math.Inf(-1), 0, x.Times(1), on.Times(-1))
			if k%2 == 1 {
				follower := m.Continuous("", 0, 1)
				m.AddProduct(1, follower, follower)
				m.AddCost(-rng.Float64(), follower)
				m.AddRow("", math.Inf(-1), 0, follower.Times(1), x.Times(-1))
			}
			shares, held = append(shares, x.Times(1)), append(held, on.Times(1))
		}
		m.AddRow("", 1, 1, shares...)
		m.AddRow("", 0, 4, held...)
		want, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Disable: bnb.Tightening})
		require.NoError(t, err)
		got, err := bnb.Solve(t.Context(), m, bnb.Eager(bnb.Options{Threads: 1}))
		require.NoError(t, err)
		require.InDelta(t, want.Objective, got.Objective, 1e-6)
	}
}

func TestAStartFarOutCannotPassForBetterThanTheOptimum(t *testing.T) {
	m := model.New()
	x, y := m.Continuous("x", 0, math.Inf(1)), m.Continuous("y", 0, math.Inf(1))
	m.AddCost(1, x)
	m.AddCost(-1, y)
	m.AddRow("", 0, math.Inf(1), x.Times(1), y.Times(-1))
	result, err := bnb.Solve(t.Context(), m, bnb.Options{Start: []float64{1e12, 1e12 + 0.125}})
	require.NoError(t, err)
	require.InDelta(t, 0, result.Objective, 1e-9)
}

func TestTwoBigMRowsThatMeetOnlyBeforeRoundingStillMeet(t *testing.T) {
	for _, side := range []float64{-0.0005, 0.0005, -0.0007, 0.0007} {
		m := model.New()
		x, on := m.Continuous("x", -30000, 30000), m.Binary("on")
		m.AddCost(-1, on)
		m.AddRow("", math.Inf(-1), 3e7+side, x.Times(0.001), on.Times(3e7))
		m.AddRow("", side-30, math.Inf(1), x.Times(0.001), on.Times(-30))
		require.InDelta(t, -1, solved(t, solverFor(t, m, bnb.Options{})).Objective, 1e-9, "side %v", side)
		result, err := bnb.Solve(t.Context(), m, bnb.Options{})
		require.NoError(t, err)
		require.InDelta(t, -1, result.Objective, 1e-9, "side %v", side)
	}
}

func TestARayCountsOnlyFromAPointOfItsOwnNode(t *testing.T) {
	m := model.New()
	members := []model.Var{m.Continuous("", math.Inf(-1), 8), m.Binary(""), m.Continuous("", -4, 0), m.Continuous("", -5, 0)}
	m.AddCost(4, members[0])
	m.AddRow("", 2, math.Inf(1), members[3].Times(1), members[2].Times(-1))
	m.Sets = []model.SOS{{Type: 2, Members: members}}
	result, err := bnb.Solve(t.Context(), m, bnb.Options{Disable: bnb.Presolve | bnb.Propagation})
	require.NoError(t, err)
	require.Equal(t, bnb.Optimal, result.Status)
	require.InDelta(t, 0, result.Objective, 1e-9)
}

// Curvature of 1e-10 beside costs of 20 puts the unconstrained minimiser at 1e11.
func TestNextToNoCurvatureGivesTheAnswerOfNone(t *testing.T) {
	commitment := func(seed uint64, curvature float64) *model.Model {
		rng, m := rand.New(rand.NewPCG(seed, 1)), model.New()
		for range 3 {
			var outputs []model.Term
			for unit := range 5 {
				on, output := m.Binary(""), m.Continuous("", 0, 200)
				m.AddCost(100+400*rng.Float64(), on)
				m.AddCost(20+10*rng.Float64(), output)
				m.AddProduct([]float64{0.03, curvature, 10 * curvature}[unit%3], output, output)
				m.AddRow("", math.Inf(-1), 0, output.Times(1), on.Times(-80-20*float64(unit)))
				m.AddRow("", 0, math.Inf(1), output.Times(1), on.Times(-30))
				outputs = append(outputs, output.Times(1))
			}
			demand := 150 + 200*rng.Float64()
			m.AddRow("", demand, demand, outputs...)
		}
		return m
	}
	for seed := range uint64(10) {
		want, err := bnb.Solve(t.Context(), commitment(seed, 0), bnb.Options{Threads: 1})
		require.NoError(t, err)
		got, err := bnb.Solve(t.Context(), commitment(seed, 1e-10), bnb.Options{Threads: 1})
		require.NoError(t, err)
		require.Equal(t, bnb.Optimal, got.Status)
		require.InEpsilon(t, want.Objective, got.Objective, 2e-6)
	}
}

// facilities has a binary for each site, and a square for each share of a client that a site serves.
func facilities(sites, clients int) *model.Model {
	random, m := seeded(1), model.New()
	for range sites {
		m.AddCost(20+40*random.Float64(), m.Binary(""))
	}
	for range clients {
		var shares []model.Term
		for site := range model.Var(sites) {
			share := m.Continuous("", 0, inf)
			m.AddProduct(5+30*random.Float64(), share, share)
			m.AddRow("", -inf, 0, share.Times(1), site.Times(-1))
			shares = append(shares, share.Times(1))
		}
		m.AddRow("", 1, 1, shares...)
	}
	return m
}

func TestThePerspectiveShrinksASparseTree(t *testing.T) {
	m := facilities(14, 16)
	with := solveWith(t, m, setting{Threads: 1, Engine: bnb.Sparse})
	without := solveWith(t, m, setting{Threads: 1, Engine: bnb.Sparse, Disable: bnb.Tightening})
	requireSameOptimum(t, without, with)
	require.Less(t, 2*with.Stats.Nodes, without.Stats.Nodes)
}

// The curve is concave, so the relaxation mixes its two ends, and each split must halve what is left.
func TestAnOrderedSetIsSplitAsAWhole(t *testing.T) {
	const points = 1024
	m, set := model.New(), model.SOS{Type: 2}
	var weights, places []model.Term
	for k := range points {
		weight := m.Continuous("", 0, 1)
		m.AddCost(math.Sqrt(float64(k)), weight)
		weights, places, set.Members = append(weights, weight.Times(1)), append(places, weight.Times(float64(k))), append(set.Members, weight)
	}
	m.AddRow("", 1, 1, weights...)
	m.AddRow("", 300.5, 300.5, places...)
	m.Sets = []model.SOS{set}
	got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, NodeLimit: 40})
	require.NoError(t, err)
	require.Equal(t, bnb.Optimal, got.Status)
	require.InDelta(t, (math.Sqrt(300)+math.Sqrt(301))/2, got.Objective, 1e-6)
}

func TestTheEngineFollowsTheStructureUnlessItIsNamed(t *testing.T) {
	for want, spec := range map[bnb.Engine]instances.Spec{
		bnb.Dense: {Family: "cartpole", Size: 10, States: true, Seed: 1}, bnb.Sparse: {Family: "masses", Size: 40, Seed: 1},
	} {
		m := familyInstance(t, spec)
		chosen := solveWith(t, m, setting{Threads: 1})
		require.Equal(t, want, chosen.Stats.Engine)
		for _, engine := range engines {
			forced := solveWith(t, m, setting{Threads: 1, Engine: engine})
			require.Equal(t, engine, forced.Stats.Engine)
			requireSameOptimum(t, chosen, forced)
		}
	}
}

// A cut made for one demand would cut off the optimum of a smaller one.
func TestNoCutOutlivesItsData(t *testing.T) {
	m := familyInstance(t, instances.Spec{Family: "commitment", Size: 6, Seed: 1})
	solver := solverFor(t, m, bnb.Options{Threads: 1, Engine: bnb.Sparse})
	require.Positive(t, solved(t, solver).Stats.Cuts)
	for i := range m.Rows {
		if row := &m.Rows[i]; row.Lower == row.Upper {
			row.Lower, row.Upper = 0.6*row.Lower, 0.6*row.Upper
			require.NoError(t, solver.SetRowBounds(i, row.Lower, row.Upper))
		}
	}
	requireSameOptimum(t, solveWith(t, m, setting{Threads: 1, Disable: bnb.Cuts}), solved(t, solver))
}
