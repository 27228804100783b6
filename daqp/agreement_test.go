package daqp_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

var problemCount = flag.Int("problems", 100, "how many problems of each family a property is tested on")

// smallQPs yields problems of every continuous family, each with a random source of its own.
func smallQPs(yield func(qp, *rand.Rand) bool) {
	for seed := range *problemCount {
		for k, family := range problems.Continuous() {
			if !yield(fromModel(family.Example(seed), fmt.Sprint(family.Name, ", seed ", seed)), seeded(seed+k<<24)) {
				return
			}
		}
	}
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// dense returns a strictly convex problem that is feasible near the origin and pulled far from it.
func dense(n, m, seed int) qp {
	random := seeded(seed)
	draw := func(count int, mean, deviation float64) []float64 {
		values := make([]float64, count)
		for k := range values {
			values[k] = mean + math.Round(8*deviation*max(-2, min(2, random.NormFloat64())))/8
		}
		return values
	}
	var h mat.SymDense
	h.SymOuterK(1, mat.NewDense(n, n, draw(n*n, 0, 1)))
	for j := range n {
		h.SetSym(j, j, h.At(j, j)+0.5)
	}
	return qp{daqp.Problem{
		H: &h, F: draw(n, 0, 4*float64(n)), A: mat.NewDense(m, n, draw(m*n, 0, 1)),
		RowLower: draw(m, -3, 1), RowUpper: draw(m, 3, 1), Lower: draw(n, -1.5, 0.5), Upper: draw(n, 1.5, 0.5),
	}, fmt.Sprintf("dense(%d, %d, %d)", n, m, seed)}
}

func newSolver(t *testing.T, p qp, settings daqp.Settings) *daqp.Solver {
	t.Helper()
	solver, err := daqp.New(p.Problem, settings)
	require.NoError(t, err, "%v", p)
	return solver
}

func solve(t *testing.T, solver *daqp.Solver) daqp.Result {
	t.Helper()
	got, err := solver.Solve(t.Context())
	require.NoError(t, err)
	return got
}

func TestAgreesWithTheOracle(t *testing.T) {
	seen := map[daqp.Status]int{}
	for p := range smallQPs {
		got := solve(t, newSolver(t, p, daqp.Settings{}))
		p.requireRight(t, got)
		seen[got.Status]++
	}
	assert.Positive(t, seen[daqp.Infeasible])
	assert.Positive(t, seen[daqp.Unbounded])
}

// The sizes straddle the widths of the vector kernels.
func TestMeetsTheKKTConditionsOnLargerProblems(t *testing.T) {
	for _, n := range []int{1, 3, 4, 7, 8, 9, 15, 17, 32, 33, 70} {
		for _, m := range []int{1, n + 1, 4 * n} {
			p := dense(n, m, n+m)
			for _, settings := range []daqp.Settings{{}, {Certifiable: true}, {Proximal: 0.25}} {
				got := solve(t, newSolver(t, p, settings))
				require.Equal(t, daqp.Optimal, got.Status, p.name)
				p.requireKKT(t, got)
			}
		}
	}
}

func TestManyDependentEqualitiesOnASingularHessian(t *testing.T) {
	for seed := range 10 {
		const n, rank, independent, m = 20, 6, 8, 24
		p, random := dense(n, m, seed), seeded(seed)
		a := mat.DenseCopyOf(p.A)
		var h mat.SymDense
		h.SymOuterK(1, a.Slice(m-rank, m, 0, n).T())
		for r := range 2 * independent {
			if r >= independent {
				floats.AddScaledTo(a.RawRowView(r), a.RawRowView(random.IntN(r)), -2, a.RawRowView(random.IntN(independent)))
			}
			p.RowLower[r] = floats.Sum(a.RawRowView(r)) / 16
			p.RowUpper[r] = p.RowLower[r]
		}
		p.H, p.A = &h, a
		solver := newSolver(t, p, daqp.Settings{})
		got := solve(t, solver)
		require.Equal(t, daqp.Optimal, got.Status, p.name)
		p.requireKKT(t, got)

		p.RowLower[independent] += 1e-4
		p.RowUpper[independent] += 1e-4
		require.NoError(t, solver.SetRowBounds(p.RowLower, p.RowUpper))
		got = solve(t, solver)
		require.Equal(t, daqp.Infeasible, got.Status, p.name)
		p.requireFarkasRay(t, got.Ray)
	}
}

func TestSoftRowsCostTheirSquaredViolation(t *testing.T) {
	for p, random := range smallQPs {
		for r := range p.RowLower {
			p.Softness = append(p.Softness, []float64{0, 1.0 / 1024, 0.5, 4}[random.IntN(4)])
			shift := float64(random.IntN(3))
			p.RowLower[r], p.RowUpper[r] = p.RowLower[r]+shift, p.RowUpper[r]+shift
		}
		p.requireRight(t, solve(t, newSolver(t, p, daqp.Settings{})))
	}
}

func TestProximalIterationsReachTheOriginalOptimum(t *testing.T) {
	for p, random := range smallQPs {
		eps := []float64{1e-4, 1e-2}[random.IntN(2)]
		p.name += fmt.Sprint(", eps ", eps)
		p.requireRight(t, solve(t, newSolver(t, p, daqp.Settings{Proximal: eps})))
	}
}

func TestNoBoundIsAboveTheOptimum(t *testing.T) {
	for p := range smallQPs {
		exact, highest := p.exact(t), -inf
		solve(t, newSolver(t, p, daqp.Settings{OnBound: func(bound float64) { highest = max(highest, bound) }}))
		slack := p.slack(exact)
		if condition := mat.Cond(p.H, 2); condition < 1e15 && exact.X != nil {
			slack *= 1 + 1e-8*condition // (18) is unconfirmed, so it carries the rounding of H's factor
		}
		require.LessOrEqual(t, highest, exact.Objective+slack, "%v", p)
	}
}

func TestTheBoundRisesToTheOptimum(t *testing.T) {
	for seed := range 30 {
		p := dense(6, 10, seed)
		exact := p.exact(t)
		var bounds []float64
		solve(t, newSolver(t, p, daqp.Settings{OnBound: func(bound float64) { bounds = append(bounds, bound) }}))
		require.Greater(t, len(bounds), 2, p.name)
		for k, bound := range bounds[1:] {
			require.GreaterOrEqual(t, bound, bounds[k]-p.slack(exact), p.name)
		}
		require.InDelta(t, exact.Objective, bounds[len(bounds)-1], p.slack(exact), p.name)
	}
}

func TestACutoffIsNeverPassedFalsely(t *testing.T) {
	for p := range smallQPs {
		exact := p.exact(t)
		solver := newSolver(t, p, daqp.Settings{})
		if exact.Status == oracle.Optimal {
			cutoff := exact.Objective - 1 - p.slack(exact)
			solver.SetCutoff(cutoff)
			if got := solve(t, solver); got.Status == daqp.CutOff {
				require.GreaterOrEqual(t, got.Bound, cutoff, "%v", p)
				require.LessOrEqual(t, got.Bound, exact.Objective+p.slack(exact), "%v", p)
			} else {
				p.requireRight(t, got)
			}
		}
		solver.SetCutoff(max(-1e6, exact.Objective+10*p.slack(exact)))
		p.requireRight(t, solve(t, solver))
	}
}

func TestACutoffSavesIterations(t *testing.T) {
	p := dense(30, 90, 1)
	var bounds []float64
	full := solve(t, newSolver(t, p, daqp.Settings{OnBound: func(bound float64) { bounds = append(bounds, bound) }}))
	cutoff := (bounds[0] + full.Objective) / 2

	solver := newSolver(t, p, daqp.Settings{})
	solver.SetCutoff(cutoff)
	got := solve(t, solver)
	assert.Equal(t, daqp.CutOff, got.Status)
	assert.Less(t, got.Iterations, full.Iterations/2)
	assert.True(t, cutoff <= got.Bound && got.Bound <= full.Objective, "bound %v", got.Bound)
}

func TestPivotsAddUpToTheWorkingSet(t *testing.T) {
	p, members := dense(12, 40, 2), map[daqp.Active]bool{}
	pivots := 0
	got := solve(t, newSolver(t, p, daqp.Settings{Certifiable: true, OnPivot: func(pivot daqp.Pivot) {
		require.NotEqual(t, pivot.Added, members[pivot.Active])
		members[pivot.Active] = pivot.Added
		pivots++
	}}))
	assert.Equal(t, got.Iterations, pivots)
	var active []daqp.Active
	for member, in := range members {
		if in {
			active = append(active, member)
		}
	}
	assert.ElementsMatch(t, active, got.WorkingSet)
	assert.Greater(t, pivots, len(active), "some pivots must have been removals")
}

// The relaxations of these families have the worst scaling. They keep every row, and drop integrality.
func TestAgreesWithTheOracleOnHardRelaxations(t *testing.T) {
	for _, family := range problems.Small() {
		if !slices.Contains([]string{"big-m", "magnitudes", "ill-conditioned", "scaled", "unbounded", "infeasible"}, family.Name) {
			continue
		}
		t.Run(family.Name, func(t *testing.T) {
			for seed := range *problemCount {
				p := fromModel(family.Example(seed), fmt.Sprint("seed ", seed))
				got, exact := solve(t, newSolver(t, p, daqp.Settings{})), p.exact(t)
				require.LessOrEqual(t, got.Bound, exact.Objective+p.slack(exact), "%v, %v", got.Status, p)
				if got.Status == daqp.Optimal {
					require.NoError(t, p.model(t).Check(got.X, model.Tolerance), "%v", p)
					require.LessOrEqual(t, got.Objective, exact.Objective+p.slack(exact), "%v", p)
				} else {
					p.requireRight(t, got)
				}
			}
		})
	}
}
