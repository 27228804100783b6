package daqp

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/proof"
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
	stated := s.statement.Problem
	h, n := &hardened{}, stated.N
	hessian, a := &h.problem.H.Sparse, &h.problem.A
	*hessian = *stated.SparseHessian()
	var weights []float64
	for i := range stated.A.Rows() {
		index, value := stated.A.Row(i)
		for k, j := range index {
			a.Add(int(j), value[k])
		}
		if s.softness != nil && s.softness[n+i] > 0 {
			weight := 1 / s.softness[n+i]
			a.Add(n+h.added, -1)
			hessian.Add(n+h.added, weight)
			hessian.EndRow()
			h.added, weights = h.added+1, append(weights, weight)
		}
		a.EndRow()
	}
	h.problem.N = n + h.added
	h.checker.Init(proof.Statement{Problem: &h.problem, Curvature: s.statement.Curvature.WithSquares(weights)}, nil)
	return h
}

// solvePrecisely solves the problem in extended precision, which is about a hundred times slower,
// and has the proof confirm the answer. After Unbounded, the point is a feasible one.
func (s *Solver) solvePrecisely() outcome {
	if s.hardened == nil {
		s.hardened = s.harden()
	}
	h, core, own := s.hardened, s.core, &s.core.Data
	n, count := core.Variables(), core.Constraints()
	spread := func(v []float64, added float64) []float64 {
		return slices.Concat(v[:n], slices.Repeat([]float64{added}, h.added), v[n:min(count, len(v))])
	}
	data := &engine.Data{
		F: spread(own.F[:n], 0), Lower: spread(own.Lower, math.Inf(-1)), Upper: spread(own.Upper, math.Inf(1)),
		Tolerance: spread(own.Tolerance, tolerance.Pivot), Slack: spread(own.Slack, tolerance.Slack),
		BoxLower: spread(own.BoxLower[:n], math.Inf(-1)), BoxUpper: spread(own.BoxUpper[:n], math.Inf(1)),
	}
	result, iterations := precise.Solve(&h.problem, data, renumber(core.AppendMembers(nil), n, h.added), &engine.Request{Stop: core.Settings.Stop})
	h.checker.Load(data)
	out := outcome{objective: result.Objective, x: result.Values, direction: result.Direction, iterations: iterations}
	out.status, out.bound = h.confirm(&result)
	out.multipliers = renumber(result.Multipliers, n+h.added, -h.added)
	core.Reset()
	if out.status == engine.Optimal {
		core.SetCentre(result.Values)
		core.WarmStart(out.multipliers)
		if out.bound >= s.cutoff.Get() {
			out.status = engine.CutOff
		}
	}
	return out
}

// renumber moves the multipliers from the given index on.
func renumber(multipliers []engine.Multiplier, from, by int) []engine.Multiplier {
	for k := range multipliers {
		if multipliers[k].Index >= from {
			multipliers[k].Index += by
		}
	}
	return multipliers
}

// confirm returns the status and the bound that the proof supports.
func (h *hardened) confirm(result *engine.Result) (engine.Status, float64) {
	var confirmed bool
	bound := math.Inf(-1)
	switch result.Status {
	case engine.Infeasible:
		bound = h.checker.Ray(result).Bound
		confirmed = math.IsInf(bound, 1)
	case engine.Unbounded:
		confirmed = h.checker.Descends(result)
	default:
		bound = h.checker.Bound(result, 0, math.Inf(1)).Bound
		confirmed = result.Status != engine.Optimal || result.Objective-bound <= accuracy*(1+math.Abs(result.Objective))
	}
	if !confirmed {
		return engine.NumericalError, bound
	}
	return result.Status, bound
}
