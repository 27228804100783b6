package simplex_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/simplex"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

// continuous returns a copy of m with nothing discrete in it. It is nil if bounds cross or m is not convex.
func continuous(m *model.Model) *model.Model {
	c := &model.Model{Constant: m.Constant, Variables: slices.Clone(m.Variables), Quadratic: slices.Clone(m.Quadratic), Maximize: m.Maximize}
	for j, v := range c.Variables {
		c.Variables[j].Kind = model.Continuous
		if v.Lower > v.Upper {
			return nil
		}
	}
	for _, row := range m.Rows {
		row.If, row.Binary = nil, false
		c.Rows = append(c.Rows, row)
		if row.Lower > row.Upper {
			return nil
		}
	}
	if !convex(relaxed.Of(c).Problem) {
		return nil
	}
	return c
}

// convex looks at the eigenvalues of H with a unit diagonal.
func convex(p *engine.Problem) bool {
	h := mat.NewSymDense(p.N+1, nil)
	for i := range p.N {
		p.EachHessianEntry(i, func(j int, v float64) { h.SetSym(i, j, v) })
	}
	scaled := mat.NewSymDense(p.N+1, nil)
	for i := range p.N {
		p.EachHessianEntry(i, func(j int, v float64) {
			scaled.SetSym(i, j, v/math.Sqrt(max(h.At(i, i), 1e-30)*max(h.At(j, j), 1e-30)))
		})
	}
	var eigen mat.EigenSym
	return eigen.Factorize(scaled, false) && eigen.Values(nil)[0] > -1e-14
}

func load(t testing.TB, q relaxed.QP) *simplex.Engine {
	t.Helper()
	e, err := simplex.New(q.Problem, &engine.Setup{Data: q.Data})
	require.NoError(t, err)
	e.Load(q.Data)
	return e
}

// certified solves with rising care, as the search does, until the proof confirms the answer.
func certified(e engine.Engine, q relaxed.QP) (result engine.Result, care engine.Care, err error) {
	for care = engine.Quick; care <= engine.Utmost; care++ {
		result = e.Solve(&engine.Request{Care: care, Constant: q.Constant})
		if err = confirm(q, &result); err == nil {
			break
		}
	}
	return result, care, err
}

// confirm checks a final answer on the problem itself, with no help from the engine.
func confirm(q relaxed.QP, result *engine.Result) error {
	checker := q.Checker()
	switch result.Status {
	case engine.Optimal:
		wanted := result.Objective - allowance(q, result)
		if bound := checker.Bound(result, q.Constant, wanted).Bound; !(bound >= wanted) {
			return fmt.Errorf("the bound is %g for an objective of %g", bound, result.Objective)
		}
		return feasible(q, result.Values)
	case engine.Infeasible:
		if !math.IsInf(checker.Ray(result).Bound, 1) {
			return fmt.Errorf("the ray %v proves nothing", result.Multipliers)
		}
		return nil
	case engine.Unbounded:
		if !checker.Descends(result) {
			return fmt.Errorf("the direction %v does not descend", result.Direction)
		}
		return feasible(q, result.Values)
	default:
		return fmt.Errorf("the status is %d", result.Status)
	}
}

// allowance is the accuracy asked for, plus what the rounding of x costs a checker that knows no curvature:
// the slope that this leaves, carried across the variable's box.
func allowance(q relaxed.QP, result *engine.Result) float64 {
	allowed := 1e-7 * (1 + math.Abs(result.Objective))
	for i := range q.Problem.N {
		width := q.Data.Upper[i] - q.Data.Lower[i]
		if math.IsInf(width, 0) {
			width = 1 + math.Abs(result.Values[i])
		}
		q.Problem.EachHessianEntry(i, func(j int, h float64) { allowed += 3e-14 * math.Abs(h*result.Values[j]) * width })
	}
	return allowed
}

func feasible(q relaxed.QP, values []float64) error {
	for k := range q.Problem.Constraints() {
		value, size := values[k], math.Abs(values[k])
		if k >= q.Problem.N {
			index, row := q.Problem.A.Row(k - q.Problem.N)
			value = q.Problem.A.Dot(k-q.Problem.N, values)
			for t, j := range index {
				size += math.Abs(row[t] * values[j])
			}
		}
		allowed := 1e-6 + 1e-14*size
		if !(value >= q.Data.Lower[k]-allowed && value <= q.Data.Upper[k]+allowed && math.Abs(value-values[k]) <= allowed) {
			return fmt.Errorf("constraint %d is %g, reported as %g, in [%g, %g]", k, value, values[k], q.Data.Lower[k], q.Data.Upper[k])
		}
	}
	return nil
}

// agree compares a confirmed answer with the exact one. A model that is infeasible by less than the tolerance may be solved.
func agree(m *model.Model, result *engine.Result) error {
	exact, err := oracle.Solve(m)
	if err != nil {
		return err
	}
	if m.Maximize {
		exact.Objective = -exact.Objective
	}
	switch {
	case exact.Status == oracle.Infeasible:
		return nil
	case exact.Status == oracle.Unbounded && result.Status == engine.Unbounded:
		return nil
	case result.Status == engine.Optimal && math.Abs(result.Objective-exact.Objective) <= 1e-6*(1+math.Abs(result.Objective)):
		return nil
	}
	return fmt.Errorf("status %d at %g, but the oracle says %v at %g", result.Status, result.Objective, exact.Status, exact.Objective)
}
