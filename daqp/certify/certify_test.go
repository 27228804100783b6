package certify_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/daqp/certify"
)

func TestClippingHasTheRegionsThatCountingGives(t *testing.T) {
	// An ordered choice of k entries, each on either side: the sum of 2^k n!/(n-k)!.
	for n, regions := range map[int]int{1: 3, 2: 13, 3: 79, 4: 633} {
		c := run(t, clipping(n), certify.Options{})
		assert.Len(t, c.Regions, regions)
		assert.Equal(t, n, c.WorstIterations)
		assertExact(t, clipping(n), c, 100)
	}
}

func TestRandomProblemsAgreeWithTheSolver(t *testing.T) {
	var withRemovals, withoutSolution int
	for seed := range uint64(18) {
		p := randomProblem(seed, 2+int(seed%3), 3+int(seed%4), 1+int(seed/6))
		c := run(t, p, certify.Options{})
		assertExact(t, p, c, 150)
		assert.Zero(t, count(c, uncertain), "seed %d", seed)
		withRemovals += count(c, removes)
		withoutSolution += count(c, infeasible)
	}
	assert.Greater(t, withRemovals, 100)
	assert.Greater(t, withoutSolution, 100)
}

// With a wide tolerance and rows of different lengths, the set where a row is chosen is not convex.
func TestWideToleranceIsFollowedExactly(t *testing.T) {
	for seed := range uint64(6) {
		p := randomProblem(seed, 3, 4, 2)
		assertExact(t, p, run(t, p, certify.Options{Tolerance: 0.2}), 400)
	}
}

func TestEqualitiesAreNeverRemoved(t *testing.T) {
	for seed := range uint64(6) {
		p := randomProblem(seed, 4, 4, 2)
		p.Base.RowLower[0] = p.Base.RowUpper[0]
		c := run(t, p, certify.Options{})
		assertExact(t, p, c, 200)
		for _, r := range c.Regions {
			for _, pivot := range r.Pivots {
				assert.True(t, pivot.Added || pivot.Index != 4)
			}
		}
	}
}

func TestTiesFollowEveryChoice(t *testing.T) {
	symmetric := clipping(3)
	symmetric.Gains.F, symmetric.Parameters = mat.NewDense(3, 1, filled(-1, 3)), box(2, 1)
	c := run(t, symmetric, certify.Options{})
	assert.Equal(t, 2*6, count(c, uncertain), "every order of three entries, on either side")
	assertExact(t, symmetric, c, 100)

	repeated := clipping(2)
	repeated.Base.H = mat.NewSymDense(2, []float64{1, 0.3, 0.3, 0.7})
	repeated.Base.A, repeated.Base.RowUpper = mat.NewDense(2, 2, []float64{0.1, 0.2, 0.3, 0.6}), []float64{0.1, 0.3}
	c = run(t, repeated, certify.Options{})
	assert.Positive(t, count(c, uncertain))
	assertExact(t, repeated, c, 500)
}

// Seed 166 leaves a member with a multiplier of zero, which only rounding removes.
func TestDegenerateProblemsStayCovered(t *testing.T) {
	for seed := uint64(150); seed < 180; seed++ {
		c := run(t, integerProblem(seed), certify.Options{})
		v, err := c.Verify(t.Context(), 1000, 1)
		require.NoError(t, err)
		assert.Zero(t, v.Mismatches, "seed %d", seed)
		assert.LessOrEqual(t, max(v.WorstIterations, c.WitnessIterations), c.WorstIterations, "seed %d", seed)
	}
}

func TestAPivotMistakenForZeroGivesNoCertificate(t *testing.T) {
	p := certify.Problem{ // rows 1e-6 radians apart, and a multiplier so large that the null step overshoots
		Base: daqp.Problem{
			H: identity(2), F: []float64{-1e6, 0},
			A: mat.NewDense(2, 2, []float64{1, 1e-6, 1, 0}), RowUpper: []float64{0, 0},
		},
		Gains:      certify.Gains{F: mat.NewDense(2, 1, []float64{0, -1})},
		Parameters: certify.Polytope{Lower: []float64{0}, Upper: []float64{1}},
	}
	_, err := certify.Run(t.Context(), p, certify.Options{})
	assert.ErrorIs(t, err, certify.ErrNumerical)
}

func TestInfeasibleOnSight(t *testing.T) {
	zeroRow := clipping(2) // 0 <= 1 - θ1
	zeroRow.Base.A, zeroRow.Base.RowUpper = mat.NewDense(1, 2, nil), []float64{1}
	zeroRow.Gains.RowUpper = mat.NewDense(1, 2, []float64{-1, 0})
	crossing := clipping(2) // -1 <= x2 <= 1 - 2 θ1
	crossing.Gains.Upper = mat.NewDense(2, 2, []float64{0, 0, -2, 0})
	for _, p := range []certify.Problem{zeroRow, crossing} {
		c := run(t, p, certify.Options{})
		assertExact(t, p, c, 300)
		require.Equal(t, 1, count(c, infeasible))
		first := c.Regions[1]
		if !first.Infeasible {
			first = c.Regions[0]
		}
		assert.Empty(t, first.Pivots)
		assert.True(t, contains(first.Polytope(), []float64{1.001, 0}))
		assert.False(t, contains(first.Polytope(), []float64{0.999, 0}))
	}
}

func TestParameterSetGivenByRowsAlone(t *testing.T) {
	p := clipping(2) // the triangle θ >= 0, θ1 + θ2 <= 1.9 never has both entries above 1
	p.Parameters = certify.Polytope{A: mat.NewDense(3, 2, []float64{-1, 0, 0, -1, 1, 1}), B: []float64{0, 0, 1.9}}
	c := run(t, p, certify.Options{})
	assert.Len(t, c.Regions, 3)
	assert.Equal(t, 1, c.WorstIterations)
	assert.InDeltaSlice(t, []float64{1.9, 1.9}, c.Regions[0].Polytope().Upper, 1e-8)
	assertExact(t, p, c, 300)
}

func TestFixedParameter(t *testing.T) {
	p := clipping(3)
	p.Parameters.Lower[1], p.Parameters.Upper[1] = 3, 3
	c := run(t, p, certify.Options{})
	assert.Len(t, c.Regions, 13)
	assert.Equal(t, 3.0, c.Witness[1])
	assertExact(t, p, c, 100)
}

func TestUnitsOfTheParametersDoNotMatter(t *testing.T) {
	p := clipping(2)
	p.Gains.F = mat.NewDiagDense(2, []float64{-1e9, -1e-9})
	p.Parameters = certify.Polytope{Lower: []float64{-2e-9, -2e9}, Upper: []float64{2e-9, 2e9}}
	c := run(t, p, certify.Options{})
	assert.Len(t, c.Regions, 13)
	assertExact(t, p, c, 100)
}

func TestRadiusDecidesWhatIsThin(t *testing.T) {
	p := clipping(1) // clipped on two strips, each holding a ball of radius 5e-6
	p.Parameters = box(1.00001, 1)
	assert.Equal(t, 1, run(t, p, certify.Options{Radius: 4e-6}).WorstIterations)
	assert.Equal(t, 0, run(t, p, certify.Options{Radius: 6e-6}).WorstIterations)
}

func TestFlopsFollowTheStatedRule(t *testing.T) {
	c := run(t, clipping(2), certify.Options{})
	// n = c = 2: v and d 16; pricing 14, 11, 8; adding 0, 7; multipliers 1, 6; x 6.
	byIterations := []int64{16 + 14 + 6, 16 + 14 + 1 + 11 + 6, 16 + 14 + 1 + 11 + 7 + 6 + 8 + 6}
	for _, r := range c.Regions {
		assert.Equal(t, byIterations[len(r.Pivots)], r.Flops)
	}
	assert.Equal(t, byIterations[2], c.WorstFlops)
	assert.Greater(t, min(math.Abs(c.FlopsWitness[0]), math.Abs(c.FlopsWitness[1])), 1.0)
}

func TestResultDoesNotDependOnThreads(t *testing.T) {
	p := randomProblem(3, 4, 6, 2)
	assert.Equal(t, run(t, p, certify.Options{Threads: 1}), run(t, p, certify.Options{Threads: 4}))
}

func TestRegionLimitGivesALowerBound(t *testing.T) {
	c := run(t, clipping(3), certify.Options{RegionLimit: 5})
	assert.Equal(t, "region_limit", c.Status.String())
	assert.Len(t, c.Regions, 5)
	assert.Equal(t, c.WorstIterations, c.WitnessIterations)
	v, err := c.Verify(t.Context(), 200, 1)
	require.NoError(t, err)
	assert.Zero(t, v.Mismatches)
	assert.Greater(t, v.Unexplored, 100)

	assert.Equal(t, certify.Complete, run(t, clipping(3), certify.Options{RegionLimit: 79}).Status)
}

func TestStopsAndReportsProgress(t *testing.T) {
	endless := clipping(12)
	assert.Equal(t, certify.TimeLimit, run(t, endless, certify.Options{TimeLimit: time.Millisecond}).Status)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last certify.Progress
	c, err := certify.Run(ctx, endless, certify.Options{ProgressInterval: time.Millisecond, Progress: func(p certify.Progress) {
		last = p
		if p.Regions > 0 {
			cancel()
		}
	}})
	require.NoError(t, err)
	assert.Equal(t, certify.Interrupted, c.Status)
	assert.GreaterOrEqual(t, len(c.Regions), last.Regions)
	assert.Positive(t, last.WorstIterations)
	assert.Zero(t, count(c, uncertain), "stopping must not invent regions")

	_, err = c.Verify(ctx, 10, 1)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestAPanicInProgressStopsTheWorkers(t *testing.T) {
	_, err := certify.Run(t.Context(), clipping(12), certify.Options{
		ProgressInterval: time.Millisecond, Progress: func(certify.Progress) { panic("broken") },
	})
	require.ErrorIs(t, err, daqp.ErrCallback)
	assert.ErrorContains(t, err, "broken")
}

func TestOnlyThinRegionsMakeNoCertificate(t *testing.T) {
	p := clipping(2) // a strip that is wide enough, cut lengthwise into two that are not
	p.Gains.F = mat.NewDense(2, 2, []float64{1, -1, 0, 0})
	p.Base.F[0] = 1
	p.Parameters.A, p.Parameters.B = mat.NewDense(2, 2, []float64{1, -1, -1, 1}), []float64{0.04, 0.04}
	_, err := certify.Run(t.Context(), p, certify.Options{Radius: 1e-2})
	assert.ErrorContains(t, err, "every region is thinner")
}

func TestVerifyCatchesAWrongCertificate(t *testing.T) {
	for name, spoil := range map[string]func(*certify.Certificate){
		"another solver":   func(c *certify.Certificate) { c.Settings.Tolerance = 0.3 },
		"a missing region": func(c *certify.Certificate) { c.Regions = c.Regions[1:] },
		"a wrong verdict":  func(c *certify.Certificate) { c.Regions[3].Infeasible = true },
		"a wrong pivot":    func(c *certify.Certificate) { c.Regions[12].Pivots[1].Added = false },
	} {
		c := run(t, clipping(2), certify.Options{})
		spoil(c)
		v, err := c.Verify(t.Context(), 500, 1)
		require.NoError(t, err)
		assert.Positive(t, v.Mismatches, name)
		assert.Len(t, v.FirstMismatch, 2, name)
	}
}

func TestVerifySamplesASimplexUniformly(t *testing.T) {
	const dimension = 6 // the simplex fills 1/720 of its box
	p := clipping(1)    // infeasible where θ1 > 0.2, which is 0.8^6 of the simplex
	p.Base.A, p.Base.RowUpper = mat.NewDense(1, 1, nil), []float64{0.2}
	p.Gains = certify.Gains{RowUpper: mat.NewDense(1, dimension, []float64{-1, 0, 0, 0, 0, 0})}
	p.Parameters = certify.Polytope{Lower: filled(0, dimension), A: mat.NewDense(1, dimension, filled(1, dimension)), B: []float64{1}}
	v, err := run(t, p, certify.Options{}).Verify(t.Context(), 50000, 1)
	require.NoError(t, err)
	assert.Zero(t, v.Mismatches)
	assert.InDelta(t, math.Pow(0.8, dimension), float64(v.Infeasible)/float64(v.Samples), 0.04)
}

func TestCertificateKeepsItsOwnCopy(t *testing.T) {
	p := randomProblem(1, 3, 4, 2)
	c := run(t, p, certify.Options{})
	assert.Equal(t, randomProblem(1, 3, 4, 2), p)
	clear(p.Base.F)
	p.Gains.F.(*mat.Dense).Zero()
	v, err := c.Verify(t.Context(), 100, 1)
	require.NoError(t, err)
	assert.Zero(t, v.Mismatches)
}

func TestRefusals(t *testing.T) {
	type problem = certify.Problem
	rows := func(b []float64, a ...float64) certify.Polytope {
		return certify.Polytope{A: mat.NewDense(len(b), 2, a), B: b}
	}
	for _, c := range []struct {
		kind  error
		words string
		spoil func(*problem)
	}{
		{daqp.ErrNonconvex, "", func(p *problem) { p.Base.H = mat.NewDiagDense(2, []float64{1, -1}) }},
		{daqp.ErrNonconvex, "positive definite", func(p *problem) { p.Base.H = mat.NewDiagDense(2, []float64{1, 0}) }},
		{daqp.ErrNonconvex, "positive definite", func(p *problem) { p.Base.H = nil }},
		{daqp.ErrNonconvex, "positive definite", func(p *problem) { p.Base.H = mat.NewDense(2, 2, []float64{1, 1, 1, 1 + 4e-16}) }},
		{certify.ErrParameterSet, "empty: parameter 2", func(p *problem) { p.Parameters.Lower[1] = 3 }},
		{certify.ErrParameterSet, "empty", func(p *problem) { p.Parameters = rows([]float64{-1, -1}, 1, 1, -1, -1) }},
		{certify.ErrParameterSet, "unbounded: parameter 1", func(p *problem) { p.Parameters.Upper[0] = inf }},
		{certify.ErrParameterSet, "unbounded", func(p *problem) { p.Parameters = rows([]float64{1, 1}, 1, 1, -1, -1) }},
		{certify.ErrParameterSet, "flat", func(p *problem) {
			p.Parameters.A, p.Parameters.B = mat.NewDense(2, 2, []float64{1, 1, -1, -1}), []float64{0, 0}
		}},
		{daqp.ErrInvalid, "no parameters", func(p *problem) { p.Parameters = certify.Polytope{A: (*mat.Dense)(nil)} }},
		{daqp.ErrInvalid, "NaN", func(p *problem) { p.Parameters.Lower[0] = math.NaN() }},
		{daqp.ErrInvalid, "1 bounds", func(p *problem) { p.Parameters.Lower = []float64{0} }},
		{daqp.ErrInvalid, "right-hand sides", func(p *problem) { p.Parameters.B = []float64{0} }},
		{daqp.ErrInvalid, "gain of F is 3 by 3", func(p *problem) { p.Gains.F = identity(3) }},
		{daqp.ErrInvalid, "gain of Upper has +Inf", func(p *problem) { p.Gains.Upper = mat.NewDiagDense(2, filled(inf, 2)) }},
		{daqp.ErrInvalid, "Lower has a gain", func(p *problem) { p.Base.Lower, p.Gains.Lower = nil, identity(2) }},
		{daqp.ErrInvalid, "", func(p *problem) { p.Base.H = identity(3) }},
		{daqp.ErrInvalid, "no variables", func(p *problem) { *p = problem{} }},
		{daqp.ErrInvalid, "soft rows", func(p *problem) { p.Base.Softness = []float64{1} }},
		{daqp.ErrInvalid, "rescale", func(p *problem) { p.Parameters = box(1e300, 2) }},
	} {
		p := clipping(2)
		c.spoil(&p)
		_, err := certify.Run(t.Context(), p, certify.Options{})
		require.ErrorIs(t, err, c.kind, c.words)
		require.ErrorContains(t, err, c.words)
	}
	for _, options := range []certify.Options{
		{Tolerance: -1}, {Tolerance: math.NaN()}, {Radius: 1}, {Radius: 1e-12}, {RegionLimit: -1}, {TimeLimit: -1}, {Threads: -1},
	} {
		_, err := certify.Run(t.Context(), clipping(2), options)
		require.ErrorIs(t, err, daqp.ErrInvalid, "%+v", options)
	}
	_, err := clipping(2).At([]float64{1})
	require.ErrorIs(t, err, daqp.ErrInvalid)
	_, err = new(certify.Certificate).Verify(t.Context(), 1, 1)
	require.ErrorIs(t, err, daqp.ErrInvalid)
}

func Example() {
	// Minimise |x - θ|²/2 over x1 + x2 <= 1 and x >= 0, for any θ in [-2, 2]².
	problem := certify.Problem{
		Base: daqp.Problem{
			H: mat.NewDiagDense(2, []float64{1, 1}), F: []float64{0, 0},
			A: mat.NewDense(1, 2, []float64{1, 1}), RowUpper: []float64{1},
			Lower: []float64{0, 0},
		},
		Gains:      certify.Gains{F: mat.NewDiagDense(2, []float64{-1, -1})},
		Parameters: certify.Polytope{Lower: []float64{-2, -2}, Upper: []float64{2, 2}},
	}
	ctx := context.Background()
	certificate, err := certify.Run(ctx, problem, certify.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(certificate.Status, "worst case:", certificate.WorstIterations)

	// The solver to deploy is the one with the certificate's settings.
	qp, err := problem.At(certificate.Witness)
	if err != nil {
		panic(err)
	}
	solver, err := daqp.New(qp, certificate.Settings)
	if err != nil {
		panic(err)
	}
	result, err := solver.Solve(ctx)
	fmt.Println(result.Status, "at the witness:", result.Iterations, err)
	// Output:
	// complete worst case: 2
	// optimal at the witness: 2 <nil>
}

func BenchmarkRun(b *testing.B) {
	p := randomProblem(1, 4, 5, 3)
	for b.Loop() {
		c, err := certify.Run(b.Context(), p, certify.Options{Threads: 1})
		require.NoError(b, err)
		b.ReportMetric(float64(len(c.Regions)), "regions")
	}
}
