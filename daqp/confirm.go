package daqp

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/tolerance"
)

// outcome is a proposal with what the proof made of it.
type outcome struct {
	status           engine.Status
	objective, bound float64
	x, direction     []float64
	// multipliers are those of an optimum, or a ray of the dual.
	multipliers []engine.Multiplier
	iterations  int64
}

// solve has the active-set method propose and the proof confirm. What it does not confirm is solved in extended precision.
func (s *Solver) solve() outcome {
	settings, before := &s.core.Settings, s.core.Counts().Iterations
	proposed := s.core.SolveCarefully()
	out := s.confirm(proposed)
	if proposed == engine.CutOff && out.status != engine.CutOff {
		out = s.solveWithoutCutoff(int(s.core.Counts().Iterations - before))
	}
	failed := out.status == engine.NumericalError || (out.status == engine.IterationLimit && settings.MaxIterations == 0)
	if failed && !settings.Textbook {
		out = s.solvePrecisely()
	}
	out.iterations += s.core.Counts().Iterations - before
	return out
}

// solveWithoutCutoff goes on to the optimum, after the given number of iterations have ended in a cut that did not hold.
func (s *Solver) solveWithoutCutoff(used int) outcome {
	settings := &s.core.Settings
	limit := settings.MaxIterations
	if limit > 0 && used >= limit {
		return s.confirm(engine.IterationLimit)
	}
	defer func() { settings.Cutoff, settings.MaxIterations = &s.cutoff, limit }()
	settings.Cutoff, settings.MaxIterations = nil, max(limit-used, 0)
	return s.confirm(s.core.SolveCarefully())
}

// confirm gives the method's last proposal the status and the bound that the proof supports.
func (s *Solver) confirm(proposed engine.Status) outcome {
	core := s.core
	out := outcome{status: engine.NumericalError, bound: math.Inf(-1), x: core.Values, multipliers: core.Outcome.Multipliers}
	proposal := engine.Result{Values: core.Values, Multipliers: core.Outcome.Multipliers}
	if proposed == engine.NumericalError || proposed == engine.Unbounded {
		return out
	}
	softCost := s.softCost(proposal.Multipliers)
	if proposed == engine.Infeasible {
		if fact := s.checker.Ray(&proposal); math.IsInf(fact.Bound, 1) && softCost == 0 {
			out.status, out.bound, out.multipliers = engine.Infeasible, fact.Bound, fact.Multipliers
		}
		return out
	}
	cutoff, allowed := s.cutoff.Get(), accuracy*(1+math.Abs(core.Outcome.Objective))
	// A soft row takes its cost off the dual function, and adds it to the objective.
	fact := s.checker.Bound(&proposal, -softCost, cutoff)
	if proposed == engine.Optimal && fact.Doubt > allowed/2 {
		fact = s.checker.BoundPrecisely(&proposal, -softCost)
	}
	out.objective, out.bound = fact.Objective+2*softCost, fact.Bound
	for j, f := range core.Data.F[:core.Variables()] {
		allowed += 4 * tolerance.Epsilon * math.Abs(f*core.Values[j])
	}
	switch {
	case out.bound >= cutoff:
		out.status = engine.CutOff
	case proposed == engine.CutOff:
	case proposed != engine.Optimal || core.Settings.Textbook || math.Abs(out.objective-out.bound) <= allowed:
		out.status = proposed
	}
	return out
}

// softCost returns Σ sλ²/2 over the soft rows, rounded up.
func (s *Solver) softCost(multipliers []engine.Multiplier) (cost float64) {
	if s.softness == nil {
		return 0
	}
	for _, m := range multipliers {
		if softness := s.softness[m.Index]; softness > 0 {
			cost += softness*m.Value*m.Value/2 + tolerance.Vanishing
		}
	}
	return cost * (1 + float64(len(multipliers)+3)*tolerance.Epsilon)
}
