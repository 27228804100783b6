package instances

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

var binaryVariable = model.Variable{Upper: 1, Kind: model.Integer}

// portfolio minimises the variance of a factor model, with a least return, a least and a greatest
// stake in each asset held, and a limit on how many are held.
func portfolio(spec Spec, rng *rand.Rand) *model.Model {
	n, most := spec.Size, cmp.Or(spec.Count, min(5, spec.Size))
	minStake, maxStake := min(0.05, 1/float64(most)), max(0.6, 1/float64(most))
	m := model.New()
	stakes := addVariables(m, "stake", n, model.Variable{Upper: 1})
	held := addVariables(m, "held", n, binaryVariable)

	exposures := normalMatrix(rng, max(1, n/6), n)
	exposures.Scale(4, exposures)
	covariance, returns := gram(exposures), make([]float64, n)
	for j := range n {
		covariance.SetSym(j, j, covariance.At(j, j)+uniform(rng, 2, 12))
		returns[j] = uniform(rng, 2, 10)
	}
	addQuadraticForm(m, 1, covariance)

	// Equal stakes in the most rewarding assets reach the target.
	best := slices.Sorted(slices.Values(returns))[n-most:]
	target := min(7, 0.95*floats.Sum(best)/float64(most))
	m.AddRow("budget", 1, 1, sum(stakes)...)
	m.AddRow("return", target, inf, weighted(stakes, returns)...)
	m.AddRow("count", -inf, float64(most), sum(held)...)
	switchRange(m, stakes, held, minStake, maxStake)
	return m
}

// subset fits noisy observations of a few of many correlated features.
func subset(spec Spec, rng *rand.Rand) *model.Model {
	const limit, correlation, noise = 5, 0.6, 2
	n, most := spec.Size, cmp.Or(spec.Count, min(6, spec.Size))
	m := model.New()
	weights := addVariables(m, "weight", n, model.Variable{Lower: -limit, Upper: limit})
	used := addVariables(m, "used", n, binaryVariable)

	features := normalMatrix(rng, 3*n, n)
	for i := range 3 * n {
		row := features.RawRowView(i)
		for j := 1; j < n; j++ {
			row[j] = correlation*row[j-1] + math.Sqrt(1-correlation*correlation)*row[j]
		}
	}
	truth := make([]float64, n)
	for _, j := range rng.Perm(n)[:most] {
		truth[j] = math.Copysign(uniform(rng, 0.5, 2), rng.NormFloat64())
	}
	addLeastSquares(m, rng, features, truth, noise)
	m.AddRow("count", -inf, float64(most), sum(used)...)
	switchRange(m, weights, used, -limit, limit)
	return m
}

// lattice decodes an integer vector from noisy linear measurements.
func lattice(spec Spec, rng *rand.Rand) *model.Model {
	const noise = 1.2
	n := spec.Size
	m := model.New()
	addVariables(m, "z", n, model.Variable{Lower: -inf, Upper: inf, Kind: model.Integer})
	truth := make([]float64, n)
	for j := range truth {
		truth[j] = float64(rng.IntN(15) - 7)
	}
	addLeastSquares(m, rng, normalMatrix(rng, 2*n, n), truth, noise)
	return m
}

// qubo has whole coefficients from -50 to 50, on half of the pairs.
func qubo(spec Spec, rng *rand.Rand) *model.Model {
	m := model.New()
	coefficient := func() float64 { return float64(rng.IntN(101) - 50) }
	variables := addVariables(m, "b", spec.Size, binaryVariable)
	for j, v := range variables {
		m.AddCost(coefficient(), v)
		for _, w := range variables[:j] {
			if coef := coefficient(); rng.IntN(2) == 0 && coef != 0 {
				m.AddProduct(coef, w, v)
			}
		}
	}
	return m
}

// switchRange holds each variable between low and high while its switch is on, and at zero otherwise.
func switchRange(m *model.Model, variables, switches []model.Var, low, high float64) {
	for j, v := range variables {
		m.AddRow(m.VarName(v)+"_max", -inf, 0, v.Times(1), switches[j].Times(-high))
		m.AddRow(m.VarName(v)+"_min", 0, inf, v.Times(1), switches[j].Times(-low))
	}
}

// addLeastSquares adds |Ax - y|² to the objective, where x are the first variables of m
// and y is A * truth plus normal noise.
func addLeastSquares(m *model.Model, rng *rand.Rand, a *mat.Dense, truth []float64, noise float64) {
	var y, slope mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(truth), truth))
	floats.AddScaled(y.RawVector().Data, noise, normals(rng, y.Len()))
	slope.MulVec(a.T(), &y)
	addQuadraticForm(m, 1, gram(a))
	for j := range truth {
		m.AddCost(-2*slope.AtVec(j), model.Var(j))
	}
	m.Constant += mat.Dot(&y, &y)
}
