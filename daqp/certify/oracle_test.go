package certify_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/daqp/certify"
)

var inf = math.Inf(1)

func filled(value float64, count int) []float64 { return slices.Repeat([]float64{value}, count) }

func identity(n int) mat.Matrix { return mat.NewDiagDense(n, filled(1, n)) }

func box(halfWidth float64, dimension int) certify.Polytope {
	return certify.Polytope{Lower: filled(-halfWidth, dimension), Upper: filled(halfWidth, dimension)}
}

func gaussian(random *rand.Rand, rows, columns int, scale float64) *mat.Dense {
	a := mat.NewDense(rows, columns, nil)
	a.Apply(func(int, int, float64) float64 { return scale * random.NormFloat64() }, a)
	return a
}

// clipping is the projection of θ onto the box [-1, 1]^n: one pivot for each entry outside it.
func clipping(n int) certify.Problem {
	return certify.Problem{
		Base:       daqp.Problem{H: identity(n), F: filled(0, n), Lower: filled(-1, n), Upper: filled(1, n)},
		Gains:      certify.Gains{F: mat.NewDiagDense(n, filled(-1, n))},
		Parameters: box(2, n),
	}
}

// randomProblem has two-sided, one-sided and differently scaled rows, and is infeasible in parts.
func randomProblem(seed uint64, n, m, parameters int) certify.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	var h mat.SymDense
	h.SymOuterK(1, gaussian(random, n, n+1, 1))
	a, shift := gaussian(random, m, n, 1), gaussian(random, m, parameters, 0.7)
	lower, upper := filled(-inf, m), make([]float64, m)
	for i := range m {
		scale := math.Pow(10, 2*random.Float64()-1)
		floats.Scale(scale, a.RawRowView(i))
		floats.Scale(scale, shift.RawRowView(i))
		upper[i] = scale * (0.2 + random.Float64())
		if i%2 == 0 {
			lower[i] = -scale * (0.2 + random.Float64())
		}
	}
	return certify.Problem{
		Base: daqp.Problem{
			H: &h, F: gaussian(random, 1, n, 1).RawRowView(0), A: a,
			RowLower: lower, RowUpper: upper, Lower: filled(-1, n), Upper: filled(1.5, n),
		},
		Gains:      certify.Gains{F: gaussian(random, n, parameters, 4), RowLower: shift, RowUpper: shift},
		Parameters: box(1, parameters),
	}
}

// integerProblem is full of ties, repeated rows and zero rows.
func integerProblem(seed uint64) certify.Problem {
	random := rand.New(rand.NewPCG(seed, 7))
	n, m, parameters := 2+random.IntN(3), 2+random.IntN(4), 1+random.IntN(3)
	whole := func(rows, columns, most int) *mat.Dense {
		a := mat.NewDense(rows, columns, nil)
		a.Apply(func(int, int, float64) float64 { return float64(random.IntN(2*most+1) - most) }, a)
		return a
	}
	return certify.Problem{
		Base: daqp.Problem{
			H: identity(n), F: whole(1, n, 1).RawRowView(0), A: whole(m, n, 1), RowUpper: whole(1, m, 1).RawRowView(0),
			Lower: filled(-1, n), Upper: filled(1, n),
		},
		Gains:      certify.Gains{F: whole(n, parameters, 2), RowUpper: whole(m, parameters, 1)},
		Parameters: box(2, parameters),
	}
}

func run(t *testing.T, p certify.Problem, options certify.Options) *certify.Certificate {
	t.Helper()
	c, err := certify.Run(t.Context(), p, options)
	require.NoError(t, err)
	return c
}

// solveAt is the oracle: a new instance of the real solver.
func solveAt(t *testing.T, p certify.Problem, settings daqp.Settings, theta []float64) (daqp.Result, []daqp.Pivot) {
	t.Helper()
	qp, err := p.At(theta)
	require.NoError(t, err)
	var pivots []daqp.Pivot
	settings.OnPivot = func(pivot daqp.Pivot) { pivots = append(pivots, pivot) }
	solver, err := daqp.New(qp, settings)
	require.NoError(t, err)
	result, err := solver.Solve(t.Context())
	require.NoError(t, err)
	return result, pivots
}

func contains(set certify.Polytope, theta []float64) bool {
	for i, limit := range set.B {
		if floats.Dot(mat.Row(nil, i, set.A), theta) > limit {
			return false
		}
	}
	return true
}

// assertExact checks, without Verify, that the regions partition the parameter set and that each
// describes the real solver. Only uncertain regions may overlap.
func assertExact(t *testing.T, p certify.Problem, c *certify.Certificate, samples int) {
	t.Helper()
	require.Equal(t, certify.Complete, c.Status)
	sets := make([]certify.Polytope, len(c.Regions))
	for i, r := range c.Regions {
		sets[i] = r.Polytope()
		require.True(t, contains(sets[i], r.Point))
	}
	random, theta := rand.New(rand.NewPCG(9, 9)), slices.Clone(c.Witness)
	for range samples {
		for k := range theta {
			theta[k] = sets[0].Lower[k] + random.Float64()*(sets[0].Upper[k]-sets[0].Lower[k])
		}
		result, pivots := solveAt(t, p, c.Settings, theta)
		var certain, uncertain, agreeing int
		for i, r := range c.Regions {
			if !contains(sets[i], theta) {
				continue
			}
			if r.Uncertain {
				uncertain++
			} else {
				certain++
			}
			if slices.Equal(r.Pivots, pivots) && r.Infeasible == (result.Status != daqp.Optimal) {
				agreeing++
			}
		}
		if !contains(p.Parameters, theta) {
			require.Zero(t, certain+uncertain, "θ = %v is outside the set", theta)
			continue
		}
		require.Equal(t, 1, agreeing, "θ = %v: %v after %v", theta, result.Status, pivots)
		require.Equal(t, 1, certain+min(uncertain, 1), "θ = %v", theta)
	}
	result, _ := solveAt(t, p, c.Settings, c.Witness)
	assert.Equal(t, c.WorstIterations, result.Iterations)
	assert.Equal(t, c.WorstIterations, c.WitnessIterations)
	v, err := c.Verify(t.Context(), samples, 1)
	require.NoError(t, err)
	assert.Zero(t, v.Mismatches, "first at %v", v.FirstMismatch)
}

func count(c *certify.Certificate, is func(certify.Region) bool) int {
	return len(slices.DeleteFunc(slices.Clone(c.Regions), func(r certify.Region) bool { return !is(r) }))
}

func infeasible(r certify.Region) bool { return r.Infeasible }

func uncertain(r certify.Region) bool { return r.Uncertain }

func removes(r certify.Region) bool {
	return slices.ContainsFunc(r.Pivots, func(p daqp.Pivot) bool { return !p.Added })
}
