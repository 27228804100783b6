package bnb

import (
	"math"
	"slices"
	"time"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/internal/search/relaxation"
)

// The shares of the root's gap that a new relaxation must close to be worth a restart.
// Bringing the switches into the QP makes every node dearer, so it must close more.
const (
	worthReshaping = 0.05
	worthSwitches  = 0.4
)

// effortPerNanosecond is a rough speed of the machine.
const effortPerNanosecond = 5

// worthTightening searches until the tree has cost about as much as looking for a better relaxation would,
// or much less where that nearly always pays. It reports whether the tree is still open.
func (s *search) worthTightening() bool {
	const earlyShare = 16
	f := &s.form
	if f.tightened || !s.options.uses(Tightening) {
		return false
	}
	p := f.problem
	effort := reshape.Effort(p.N+len(p.Switches), p.Constraints()+len(p.Links))
	if s.watch.limit > 0 && s.watch.limit < time.Duration(effort/effortPerNanosecond)*4 {
		return false // It would only use up the time.
	}
	if !s.advance(s.threshold(effort / earlyShare)) {
		return false
	}
	if len(f.shape.Addend.Products) > 0 {
		return s.advance(s.threshold(effort / 2))
	}
	if !f.pairless && reshape.HasOnOffPairs(p.Reduction, &f.reduction) {
		return true
	}
	f.pairless = true
	return s.advance(s.threshold(effort))
}

// tighten looks for a relaxation with a better root bound, and reports whether the formulation now has one.
func (s *search) tighten() bool {
	f := &s.form
	root := s.rootBound(f.problem)
	least, _ := s.leastBound()
	gap := s.best.objective() - root
	if math.IsInf(gap, 1) {
		gap = max(2*(least-root), math.Abs(root)/10)
	}
	if f.tightened = true; !(gap > 0) || math.IsInf(gap, 1) {
		return false
	}
	trial, changed, needed := s.trialFormulation(), false, root+worthReshaping*gap
	for {
		shape, reshaped := reshape.Tighten(trial.model, &trial.reduction, gap, worthReshaping)
		if reshaped {
			trial.shape, trial.reduction.Addend = shape, shape.Addend
		}
		if reshaped || trial.reduction.KeepSwitches != f.reduction.KeepSwitches {
			if bound := s.compileTrial(&trial); bound > needed {
				*f, changed, root = trial, true, bound
			}
		}
		if trial.reduction.KeepSwitches || len(f.problem.Switches) == 0 {
			break
		}
		if trial.reduction.KeepSwitches, needed = true, root+worthSwitches*gap; s.once {
			trial.model = propagate.TightenBigMs(trial.model, trial.lower, trial.upper, false)
		}
	}
	if f.tightened = s.watch.status() == 0; changed {
		s.floor, s.memory.valid = s.provenBound(), false
	}
	return changed
}

// trialFormulation returns a copy of the formulation to experiment on.
func (s *search) trialFormulation() formulation {
	trial := s.form
	if !s.once {
		// The root's bounds hold for this solve only.
		trial.reduction.Lower, trial.reduction.Upper = slices.Clone(trial.lower), slices.Clone(trial.upper)
		propagate.Declared(trial.model, trial.reduction.Lower, trial.reduction.Upper)
	}
	return trial
}

// compileTrial gives the trial its problem, and returns the bound of its root.
func (s *search) compileTrial(trial *formulation) float64 {
	p, err := relaxation.Compile(trial.model, &trial.reduction)
	if err != nil {
		return math.Inf(-1)
	}
	p.Reload(trial.lower, trial.upper)
	p.PrepareSearch(trial.lower, trial.upper, s.options.uses(Propagation))
	trial.problem = p
	return s.rootBound(p)
}

// rootBound returns the bound of a problem's root, or -Inf if it has no optimum.
func (s *search) rootBound(p *relaxation.Problem) float64 {
	var state relaxation.State
	if !state.Start(p) {
		return math.Inf(-1)
	}
	state.QP.Settings = activeset.Settings{AbsoluteAccuracy: 1e-9, RelativeAccuracy: nodeAccuracy, Stop: &s.watch, NoRecovery: true}
	if state.QP.Reset(); state.QP.Solve() != qp.Optimal {
		return math.Inf(-1)
	}
	return state.QP.Bound
}
