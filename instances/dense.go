package instances

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

// randomMIQP is the family of Arnström and Axehill (IFAC, 2023). Zero is feasible.
func randomMIQP(spec Spec, rng *rand.Rand) *model.Model {
	m := model.New()
	variables := addVariables(m, "b", spec.Size, binaryVariable)
	variables = append(variables, addVariables(m, "x", 4*spec.Size, model.Variable{Lower: -inf, Upper: inf})...)
	for _, v := range variables {
		cost := 100 * rng.NormFloat64()
		if m.Variables[v].Kind == model.Integer {
			cost = -math.Abs(cost)
		}
		m.AddCost(cost, v)
	}
	addQuadraticForm(m, 0.5, withSpectrum(rng, len(variables), 1, 1e-4))
	for r := range 10 * spec.Size {
		m.AddRow(m.RowName(r), uniform(rng, -20, 0), uniform(rng, 0, 20), weighted(variables, normals(rng, len(variables)))...)
	}
	return m
}

func kkt(spec Spec, rng *rand.Rand) *model.Model {
	m, _ := kktWithOptimum(spec, rng)
	return m
}

// kktWithOptimum draws a point, an active set and its multipliers, and then chooses the
// costs and right-hand sides that make them optimal.
func kktWithOptimum(spec Spec, rng *rand.Rand) (m *model.Model, optimum []float64) {
	n, spread := spec.Size, math.Sqrt(cmp.Or(spec.Condition, 1e3))
	m = model.New()
	variables := addVariables(m, "x", n, model.Variable{Lower: -inf, Upper: inf})
	hessian := withSpectrum(rng, n, spread, 1/spread)
	addQuadraticForm(m, 0.5, hessian)

	optimum = normals(rng, n)
	pull := make([]float64, n) // Hx + A'λ, which the costs must cancel
	mat.NewVecDense(n, pull).MulVec(hessian, mat.NewVecDense(n, optimum))
	for r, rank := range rng.Perm(4 * n) {
		row := normals(rng, n)
		upper := floats.Dot(row, optimum)
		if rank <= n/2 {
			floats.AddScaled(pull, uniform(rng, 0.1, 1), row)
		} else {
			upper += uniform(rng, 0.1, 1)
		}
		m.AddRow(m.RowName(r), -inf, upper, weighted(variables, row)...)
	}
	for j, v := range variables {
		m.AddCost(-pull[j], v)
	}
	return m, optimum
}

// withSpectrum returns a matrix with random eigenvectors, and eigenvalues evenly spaced on a log scale.
func withSpectrum(rng *rand.Rand, n int, largest, smallest float64) *mat.SymDense {
	var qr mat.QR
	qr.Factorize(normalMatrix(rng, n, n))
	var root mat.Dense
	qr.QTo(&root)
	for i := range n {
		eigenvalue := largest * math.Pow(smallest/largest, float64(i)/float64(max(n-1, 1)))
		floats.Scale(math.Sqrt(eigenvalue), root.RawRowView(i))
	}
	return gram(&root)
}

// gram returns A'A.
func gram(a mat.Matrix) *mat.SymDense {
	var g mat.SymDense
	g.SymOuterK(1, a.T())
	return &g
}

// addQuadraticForm adds weight * x'Qx to the objective, where x are the first variables of m.
func addQuadraticForm(m *model.Model, weight float64, q mat.Symmetric) {
	for j := range q.SymmetricDim() {
		for i := range j {
			m.AddProduct(2*weight*q.At(i, j), model.Var(i), model.Var(j))
		}
		m.AddProduct(weight*q.At(j, j), model.Var(j), model.Var(j))
	}
}

// addVariables adds n copies of like, named prefix1, prefix2, ...
func addVariables(m *model.Model, prefix string, n int, like model.Variable) []model.Var {
	variables := make([]model.Var, n)
	for j := range variables {
		like.Name = fmt.Sprint(prefix, j+1)
		variables[j] = m.AddVariable(like)
	}
	return variables
}

func weighted(variables []model.Var, weights []float64) []model.Term {
	terms := make([]model.Term, len(variables))
	for j, v := range variables {
		terms[j] = v.Times(weights[j])
	}
	return terms
}

func sum(variables []model.Var) []model.Term {
	return weighted(variables, slices.Repeat([]float64{1}, len(variables)))
}

func uniform(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

func normals(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

func normalMatrix(rng *rand.Rand, rows, columns int) *mat.Dense {
	return mat.NewDense(rows, columns, normals(rng, rows*columns))
}
