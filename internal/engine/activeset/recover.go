package activeset

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/tolerance"
)

// hardened is the problem with a variable for each soft row's violation, so that all of its rows are hard.
// Those variables come after the others, and so move the rows' numbers up.
type hardened struct {
	problem engine.Problem
	checker proof.Checker
	added   int
}

func (s *Solver) harden() *hardened {
	h, n := &hardened{}, s.qp.N
	h.problem.H.Sparse = *(&engine.Problem{N: n, H: engine.Hessian{Dense: s.qp.H}}).SparseHessian()
	var a sparse.Matrix
	for i := range s.qp.A.Rows() {
		index, value := s.qp.A.Row(i)
		for k, j := range index {
			a.Add(int(j), value[k])
		}
		if softness := s.qp.SoftnessOf(n + i); softness > 0 {
			a.Add(n+h.added, -1)
			h.problem.H.Sparse.Add(n+h.added, 1/softness)
			h.problem.H.Sparse.EndRow()
			h.added++
		}
		a.EndRow()
	}
	h.problem.N, h.problem.A = n+h.added, a
	curvature, _ := convexity.Confirm(&h.problem, append(s.prepared.Curvature(nil), make([]float64, h.added)...), &engine.Setup{})
	h.checker.Init(proof.Statement{Problem: &h.problem, Curvature: curvature}, nil)
	return h
}

// solvePrecisely solves the problem in extended precision, which is about a hundred times slower,
// and has the proof confirm the answer. After Unbounded, Values is a feasible point.
func (s *Solver) solvePrecisely() engine.Status {
	if s.exact == nil {
		s.exact = s.harden()
	}
	h, n, count := s.exact, s.qp.N, s.Constraints()
	spread := func(v []float64, added float64) []float64 {
		return slices.Concat(v[:n], slices.Repeat([]float64{added}, h.added), v[n:min(count, len(v))])
	}
	data := &engine.Data{
		F: spread(s.f[:n], 0), Lower: spread(s.Lower, math.Inf(-1)), Upper: spread(s.Upper, math.Inf(1)),
		Tolerance: spread(s.Tolerance, tolerance.Pivot), Slack: spread(s.Slack, tolerance.Slack),
		BoxLower: spread(s.BoxLower[:n], math.Inf(-1)), BoxUpper: spread(s.BoxUpper[:n], math.Inf(1)),
	}
	result, iterations := precise.Solve(&h.problem, data, h.renumber(s.AppendMembers(nil), n, h.added),
		&engine.Request{Constant: s.constant, Stop: s.Settings.Stop})
	h.checker.Load(data)
	status, bound := h.confirm(&result, &s.Settings, s.constant)

	s.Counts.Iterations += iterations
	multipliers := h.renumber(result.Multipliers, n+h.added, -h.added)
	s.Reset()
	if status == engine.Optimal {
		copy(s.centre, result.Values[:n])
		s.WarmStart(multipliers)
	}
	s.staleFree = true
	copy(s.Values, result.Values[:n])
	s.qp.A.Times(s.Values[n:], s.Values)
	s.Outcome = Outcome{Bound: bound, Objective: result.Objective, Multipliers: append(s.Outcome.Multipliers[:0], multipliers...)}
	if status == engine.Unbounded {
		s.Outcome.Direction = result.Direction[:n]
	}
	if status == engine.Optimal && bound >= s.cutoff() {
		return engine.CutOff
	}
	return status
}

// renumber moves the multipliers from the given index on.
func (h *hardened) renumber(multipliers []engine.Multiplier, from, by int) []engine.Multiplier {
	for k := range multipliers {
		if multipliers[k].Index >= from {
			multipliers[k].Index += by
		}
	}
	return multipliers
}

// confirm returns the status and the bound that the proof supports.
func (h *hardened) confirm(result *engine.Result, settings *Settings, constant float64) (engine.Status, float64) {
	var confirmed bool
	bound := math.Inf(-1)
	switch result.Status {
	case engine.Infeasible:
		bound = h.checker.Ray(result).Bound
		confirmed = math.IsInf(bound, 1)
	case engine.Unbounded:
		confirmed = h.checker.Descends(result)
	default:
		bound = h.checker.Bound(result, constant, math.Inf(1)).Bound
		accuracy := settings.AbsoluteAccuracy + settings.RelativeAccuracy*math.Abs(result.Objective)
		confirmed = result.Status != engine.Optimal || result.Objective-bound <= accuracy
	}
	if !confirmed {
		return engine.NumericalError, bound
	}
	return result.Status, bound
}
