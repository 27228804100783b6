package simplex

import (
	"errors"
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/lu"
)

const (
	// The shares of a typical cost by which a multiplier may have the wrong sign at a quick optimum, and in a ratio test.
	quickMultiplier, harrisMultiplier = 1e-11, 1e-9
	// maxDrift is the sum of steps after which the iterate is recomputed: its rounding nears the tolerances.
	maxDrift = 1e6
	// A factor is renewed once its exchanges have cost this multiple of that: sooner between solves than within one,
	// since the search comes back to where solves start.
	wornBetween, wornWithin = 1.5, 3
	// patience is the number of iterations without progress after which the bounds are perturbed.
	patience = 40
	// askEvery is the work between two questions to Request.Stop.
	askEvery = 8000
	// After patientRounds of dual and primal iterations that undo each other's tolerance, that is loosened.
	patientRounds, maxRounds = 6, 60
	maxTroubles              = 8
)

// outcome says why iterations ended.
type outcome uint8

const (
	proceed    outcome = iota // nothing is known that ends the solve
	again                     // the iterate has to be settled first
	troubled                  // the factor or a pivot cannot be trusted
	infeasible                // the answer holds a ray of the dual
	unbounded                 // the answer holds a direction of descent
	stopped
	failed
)

// run is the state of one Solve.
type run struct {
	request engine.Request
	careful bool
	// refined says that the equations have been checked since the last step.
	refined bool
	// objective is scaled, lacks the constant, and is only followed roughly through the iterations.
	objective float64
	// The solve ends at iteration limit, fails at giveUp, and ignores the cutoff before nextCutoff.
	limit, giveUp, nextCutoff int64
	asked                     int64
	stopped                   bool
	troubles                  int
	// dualTolerance and harris are the amounts by which a multiplier may have the wrong sign at the end and on the way.
	dualTolerance, harris float64
	// perturbed says that this phase relaxes each unknown that it must keep within bounds, as that enters.
	perturbed bool
	random    uint64
	moves     []lu.Entry
}

// Solve iterates from the present working set. If that fails it starts again cold, with the most stable factors.
func (e *Engine) Solve(request *engine.Request) engine.Result {
	e.restoreWidened()
	r := &e.run
	r.request, r.careful, r.stopped, r.asked, r.limit = *request, request.Care > engine.Quick, false, e.work(), math.MaxInt64
	if request.Iterations > 0 {
		r.limit = e.counts.Iterations + int64(request.Iterations)
	}
	if request.AnyPoint {
		return e.solveConstraints()
	}
	status := engine.NumericalError
	if request.Care < engine.Utmost {
		if e.basis.stage == cold && request.Iterations == 0 {
			e.shortcut()
		}
		status = e.iterate()
	}
	if status == engine.NumericalError {
		e.counts.Recoveries++
		caution := e.basis.caution
		e.basis.stage, e.basis.caution, r.careful = cold, len(thresholds)-1, true
		status = e.iterate()
		e.basis.caution = caution
	}
	if status == engine.NumericalError {
		e.basis.stage = cold
	}
	// A look-ahead may have to factorise, and is not to be stopped.
	defer func() { r.request.Stop = nil }()
	if request.Care == engine.Utmost {
		return e.lastResort(status)
	}
	return e.result(status)
}

// iterate alternates dual and primal iterations until the true bounds on both kinds of unknown hold.
func (e *Engine) iterate() engine.Status {
	r := &e.run
	r.refined, r.nextCutoff, r.giveUp = false, 0, e.counts.Iterations+int64(1000+30*e.total)
	r.troubles = 0
	r.dualTolerance, r.harris = quickMultiplier*e.data.typicalCost, harrisMultiplier*e.data.typicalCost
	if r.careful {
		r.dualTolerance = finestMultiplier * e.data.typicalCost
	}
	for round := range maxRounds {
		if err := e.prepare(); errors.Is(err, lu.ErrStopped) {
			return engine.Interrupted
		} else if err != nil {
			return engine.NumericalError
		}
		primalFeasible := e.choose(primal) < 0
		if primalFeasible && e.choose(dual) < 0 {
			return engine.Optimal
		}
		if status, ends := e.endsEarly(round); ends {
			return status
		}
		if round >= patientRounds {
			r.dualTolerance = min(2*r.dualTolerance, 1e-7*e.data.typicalCost)
			r.harris = r.dualTolerance / 2
		}
		var end outcome
		if primalFeasible {
			end = e.phase(dual)
		} else if end = e.excuseMultipliers(); end == proceed {
			end = e.phase(primal)
		}
		switch end {
		case infeasible:
			return engine.Infeasible
		case unbounded:
			return engine.Unbounded
		case failed:
			return engine.NumericalError
		case troubled:
			r.troubles++
			if r.troubles > maxTroubles {
				return engine.NumericalError
			}
			e.recover()
		default:
		}
	}
	return engine.NumericalError
}

// prepare makes the iterate that of the working set, under the true costs and bounds.
func (e *Engine) prepare() error {
	for {
		if err := e.align(wornBetween); err != nil {
			return err
		}
		e.settle()
		if !e.point.solved && e.interrupted() {
			return lu.ErrStopped
		}
		due := !e.point.solved || e.point.drift > maxDrift || (e.run.careful && !e.run.refined)
		if !due || e.refine() {
			return nil
		}
		e.point.solved = false
		if e.basis.factor.Exchanges() == 0 && e.basis.caution == len(thresholds)-1 {
			return errSingular
		}
		e.recover()
	}
}

// recover asks for a new factor, and for a more stable one if this one was new.
func (e *Engine) recover() {
	const young = 2
	if e.basis.factor.Exchanges() <= young {
		e.basis.tighten()
	}
	e.basis.stage = min(e.basis.stage, stale)
}

// endsEarly reports whether the request lets the solve end before the optimum.
func (e *Engine) endsEarly(round int) (status engine.Status, ends bool) {
	r := &e.run
	r.objective = e.objectiveValue()
	if e.passesCutoff() {
		if r.objective-e.shortfall() > e.cutoff() {
			return engine.CutOff, true
		}
		// Multipliers that were excused spoil the bound. Trying again costs a round, so it is done ever more seldom.
		r.nextCutoff = e.counts.Iterations + 1<<min(2*round, 40)
	}
	if r.stopped {
		return engine.Interrupted, true
	}
	return engine.IterationLimit, e.counts.Iterations >= r.limit
}

// cutoff returns the scaled one, with a margin for the rounding of the proof.
func (e *Engine) cutoff() float64 {
	const margin = 1e-11
	cutoff, constant := e.run.request.Cutoff.Get(), e.run.request.Constant
	if math.IsInf(cutoff, 0) {
		return cutoff
	}
	return (cutoff - constant + margin*(math.Abs(cutoff)+math.Abs(constant))) * e.objective
}

func (e *Engine) passesCutoff() bool {
	return e.run.objective > e.cutoff() && e.counts.Iterations >= e.run.nextCutoff
}

// interrupted asks Request.Stop, if it is time to.
func (e *Engine) interrupted() bool {
	r := &e.run
	if r.request.Stop != nil && e.work() > r.asked+askEvery {
		r.asked, r.stopped = e.work(), r.stopped || r.request.Stop.Stopped()
	}
	return r.stopped
}

// phase drives the unknowns of one kind into their bounds, while those of the other kind stay in theirs.
func (e *Engine) phase(kind unknown) outcome {
	r := &e.run
	defer func() { r.perturbed = false }()
	for idle := 0; ; {
		switch {
		case e.counts.Iterations >= r.giveUp:
			return failed
		case e.counts.Iterations >= r.limit || e.interrupted() || (kind == primal && e.passesCutoff()):
			return proceed
		case e.basis.worn(wornWithin) || e.point.drift > maxDrift:
			if end := e.renew(e.basis.worn(wornWithin)); end != proceed {
				return end
			}
		}
		k := e.choose(kind)
		if k < 0 {
			return proceed
		}
		before := r.objective
		if end := e.drive(valueOf(k) + kind); end != proceed {
			return end
		}
		idle++
		if math.Abs(r.objective-before) > 1e-12*math.Abs(before) {
			idle = 0
		}
		if idle > patience {
			e.perturb(kind ^ 1)
			idle = 0
		}
	}
}

// renew makes a new factor between two iterations if asked to, and corrects the iterate if that has drifted.
func (e *Engine) renew(factor bool) outcome {
	if factor {
		if end := e.refactorize(e.listBasis()); end != proceed {
			return end
		}
	}
	if e.point.drift > maxDrift && !e.refine() {
		e.point.solved = false
		return troubled
	}
	return proceed
}

// retry gives up an iteration that has not begun, for one from a new factor and a corrected iterate.
func (e *Engine) retry() outcome {
	e.point.drift = infinity
	return e.renew(e.basis.factor.Exchanges() > 0)
}

// refactorize factorises a basis that was reached by pivots, and so should be regular.
func (e *Engine) refactorize(members []unknown) outcome {
	dependent, err := e.factorize(members, smallestPivot)
	if err == nil && len(dependent) == 0 {
		return proceed
	}
	e.basis.stage = stale
	switch {
	case errors.Is(err, lu.ErrStopped):
		e.run.stopped = true
		return stopped
	case err != nil:
		return failed
	default:
		return troubled
	}
}
