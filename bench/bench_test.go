// Package bench holds the Go benchmarks of the QP solver and of the search.
package bench

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/model"
)

// eachModel runs a sub-benchmark for the first seed of each problem in the sets.
func eachModel(b *testing.B, sets []string, benchmark func(*testing.B, *model.Model)) {
	b.Helper()
	cases, err := (&suite.Settings{Sources: sets, Seeds: 1}).Cases()
	require.NoError(b, err)
	for _, c := range cases {
		b.Run(c.Name, func(b *testing.B) {
			b.ReportAllocs()
			benchmark(b, c.Model)
		})
	}
}

// BenchmarkSearch is all that a user waits for: presolve, factorisation, search and the final check.
func BenchmarkSearch(b *testing.B) {
	eachModel(b, []string{"hybrid", "random", "general"}, func(b *testing.B, m *model.Model) {
		loopSearch(b, func() (bnb.Result, error) { return bnb.Solve(b.Context(), m, bnb.Options{Threads: 1}) })
	})
}

// BenchmarkSearchAfterSetUp keeps the set-up and the memory between solves, but nothing that they learnt.
func BenchmarkSearchAfterSetUp(b *testing.B) {
	eachModel(b, []string{"hybrid"}, func(b *testing.B, m *model.Model) {
		solver, err := bnb.NewSolver(m, bnb.Options{Threads: 1})
		require.NoError(b, err)
		loopSearch(b, func() (bnb.Result, error) {
			solver.Reset()
			return solver.Solve(b.Context())
		})
	})
}

func loopSearch(b *testing.B, solve func() (bnb.Result, error)) {
	b.Helper()
	var result bnb.Result
	var err error
	for b.Loop() {
		result, err = solve()
	}
	require.NoError(b, err)
	require.Equal(b, bnb.Optimal, result.Status)
	b.ReportMetric(float64(result.Stats.Nodes), "nodes/op")
	b.ReportMetric(float64(result.Stats.Iterations), "iterations/op")
}

// BenchmarkQP includes the factorisation of H.
func BenchmarkQP(b *testing.B) {
	eachModel(b, []string{"qp"}, func(b *testing.B, m *model.Model) {
		problem := denseProblem(m)
		loopQP(b, func() (daqp.Result, error) {
			solver, err := daqp.New(problem, daqp.Settings{})
			if err != nil {
				return daqp.Result{}, err
			}
			return solver.Solve(b.Context())
		})
	})
}

// BenchmarkQPWarm moves the linear term to and fro by a tenth, as between two steps of MPC.
func BenchmarkQPWarm(b *testing.B) {
	eachModel(b, []string{"qp"}, func(b *testing.B, m *model.Model) {
		problem := denseProblem(m)
		solver, err := daqp.New(problem, daqp.Settings{})
		require.NoError(b, err)
		this, next := problem.F, make([]float64, len(problem.F))
		for j, cost := range this {
			next[j] = 1.1 * cost
		}
		loopQP(b, func() (daqp.Result, error) {
			this, next = next, this
			if err := solver.SetLinear(this); err != nil {
				return daqp.Result{}, err
			}
			return solver.Solve(b.Context())
		})
	})
}

func loopQP(b *testing.B, solve func() (daqp.Result, error)) {
	b.Helper()
	var result daqp.Result
	var err error
	for b.Loop() {
		result, err = solve()
	}
	require.NoError(b, err)
	require.Equal(b, daqp.Optimal, result.Status)
	b.ReportMetric(float64(result.Iterations), "iterations/op")
}

func denseProblem(m *model.Model) daqp.Problem {
	n := len(m.Variables)
	hessian, rows := mat.NewDense(n, n, nil), mat.NewDense(len(m.Rows), n, nil)
	p := daqp.Problem{H: hessian, A: rows}
	for _, v := range m.Variables {
		p.F, p.Lower, p.Upper = append(p.F, v.Cost), append(p.Lower, v.Lower), append(p.Upper, v.Upper)
	}
	for _, q := range m.Quadratic {
		hessian.RawRowView(int(q.I))[q.J] += q.Coef
		hessian.RawRowView(int(q.J))[q.I] += q.Coef
	}
	for r, row := range m.Rows {
		p.RowLower, p.RowUpper = append(p.RowLower, row.Lower), append(p.RowUpper, row.Upper)
		for _, t := range row.Terms {
			rows.RawRowView(r)[t.Var] += t.Coef
		}
	}
	return p
}
