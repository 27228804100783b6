package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// failedCuts is how often (18) may pass the cutoff, and the drift take that back, before a solve stops asking.
	failedCuts = 3
	// refinements is how many times a careful solve may go back to iterating from a refined point.
	refinements = 4
	// stalledRounds is how many proximal iterations may leave the objective where it is.
	stalledRounds = 60
	// quickStalls is the same for a quick solve, which cannot refine its way out.
	quickStalls = 6
	// pointAccuracy is the relative accuracy below which the point matters, and not only its bound.
	pointAccuracy = 1e-6
)

// SolveQuickly solves the problem from the current working set, and takes the factor's word for its answer.
// Bounds must not cross. Its Unbounded is only a suspicion, with no ray.
func (s *Solver) SolveQuickly() engine.Status {
	s.begin(false)
	return s.converge()
}

// SolveCarefully also refines its answer on H and A, and refactorises the working set if that does not settle.
func (s *Solver) SolveCarefully() engine.Status {
	s.begin(true)
	status := s.converge()
	if status != engine.NumericalError || s.set.size() == 0 || s.Settings.Textbook {
		return status
	}
	s.meter.counts.Recoveries++
	s.Outcome.Multipliers = s.AppendMembers(s.Outcome.Multipliers[:0])
	s.WarmStart(s.Outcome.Multipliers)
	return s.converge()
}

func (s *Solver) begin(careful bool) {
	iterations := s.Settings.MaxIterations
	if iterations == 0 {
		iterations = 1000 + 50*s.Constraints()
	}
	s.meter.limit, s.careful = s.meter.counts.Iterations+int64(iterations), careful
	s.Outcome.Bound = math.Inf(-1)
}

// progress is what converge knows of its earlier rounds.
type progress struct {
	cuts, refined, stalls int
	settled               bool    // the working set has not changed since the last round
	objective, step       float64 // of the last proximal iterate
}

// converge alternates Algorithm 1 with refinement and the outer iterations of Algorithm 2.
func (s *Solver) converge() engine.Status {
	p := progress{objective: math.Inf(1), step: math.Inf(1)}
	for round := range 200 + 8*s.Variables() {
		before := s.meter.counts.Iterations
		status := s.iterate(p.cuts < failedCuts)
		p.settled = round > 0 && s.meter.counts.Iterations == before
		switch status {
		case engine.Optimal:
			status = s.judgeOptimum(&p)
		case engine.CutOff:
			s.estimate()
			if s.Outcome.Bound < s.Settings.Cutoff.Get() || math.IsNaN(s.Outcome.Bound) {
				p.cuts, status = p.cuts+1, s.advance(false)
			}
		case engine.Interrupted, engine.IterationLimit:
			s.price()
			s.estimate()
		default:
		}
		if status != running {
			return status
		}
	}
	return engine.NumericalError
}

// estimate makes the iterate the outcome. Its bound is (18), with the proximal term and the drift taken off.
// It returns that drift, and the rounding error of the objective.
func (s *Solver) estimate() (drift, noise float64) {
	set, out := &s.set, &s.Outcome
	out.Multipliers = set.appendMultipliers(out.Multipliers[:0], set.lambda)
	twice := 0.0
	for i, m := range set.members {
		twice += set.lambda[i] * m.rhs
	}
	out.Objective = s.Constant + s.origin.objective + twice/2
	if s.prepared.Flat() {
		out.Objective -= s.proximal.term(s.Values)
		drift = s.proximal.drift(s.Values, &out.Multipliers)
	}
	out.Bound = out.Objective - drift
	return drift, 4 * tolerance.Epsilon * (math.Abs(s.Constant) + math.Abs(s.origin.objective))
}

// judgeOptimum judges the optimum of the proximal problem, and prepares another round if it falls short.
func (s *Solver) judgeOptimum(p *progress) engine.Status {
	out, settings, inexact := &s.Outcome, &s.Settings, 0.0
	if s.careful {
		inexact = s.refiner.refineOptimum(s.Values, &s.set, &s.Data, s.proximal.centre)
		s.meter.spend(1000 + s.Variables()*(s.Variables()+2*s.set.size()))
	}
	drift, noise := s.estimate()
	if s.careful {
		out.Objective, noise = s.refiner.objective(s.Values, &s.set, s.Data.F)
		out.Objective, noise = out.Objective+s.Constant, noise+4*tolerance.Epsilon*math.Abs(s.Constant)
		out.Bound = out.Objective - drift
	}
	accuracy := settings.AbsoluteAccuracy + settings.RelativeAccuracy*math.Abs(out.Objective) + noise
	p.stalls++
	if !(math.Abs(out.Objective-p.objective) <= accuracy) {
		p.stalls = 0
	}
	p.objective = out.Objective
	switch {
	case !s.careful && drift <= accuracy:
		return engine.Optimal
	case drift > accuracy && out.Bound >= settings.Cutoff.Get():
		return engine.CutOff
	case math.IsNaN(drift) || (drift > accuracy && (p.stalls > stalledRounds || (!s.careful && p.stalls > quickStalls))):
		return engine.NumericalError
	case drift > accuracy || (settings.RelativeAccuracy < pointAccuracy && p.stalls <= stalledRounds && s.proximal.stillMoving(s.Values, &p.step)):
		return s.advance(p.settled)
	default:
		return s.judgeRefinement(p, inexact <= accuracy)
	}
}

// judgeRefinement accepts the refined optimum, or has the iterations go on from it.
func (s *Solver) judgeRefinement(p *progress, settled bool) engine.Status {
	last := p.refined == refinements
	switch {
	case s.Settings.Textbook || ((last || (settled && s.set.signsHold())) && s.feasible(last)):
		return engine.Optimal
	case last:
		return engine.NumericalError
	}
	p.refined++
	// Moving the origin by what the refinement changed makes the next iterations start from the refined values.
	origin, priced := s.origin.values, s.trial
	kernel.SubtractGathered(priced, origin, s.set.columns, s.set.lambda)
	for j := range s.Constraints() {
		origin[j] += s.Values[j] - priced[j]
	}
	s.set.stale = true
	return running
}

// advance moves the proximal point on. If the working set has not changed since the last move, the iterates are
// crawling along a line, and it jumps to the line's end. If there is none, it suspects Unbounded.
func (s *Solver) advance(settled bool) engine.Status {
	if !s.prepared.Flat() {
		return running
	}
	length := 0.0
	if settled {
		length = s.proximal.lineSearch(s.Values, &s.set)
	}
	if math.IsInf(length, 1) {
		return engine.Unbounded
	}
	s.proximal.recentre(s.Values, length)
	s.origin.stale = true
	return running
}

// feasible reports whether the refined Values meets every hard constraint. One that is not a member
// may use its slack only if the iteration has already seen it and let it pass, or with lenient.
func (s *Solver) feasible(lenient bool) bool {
	d := &s.Data
	for j, v := range s.Values[:s.Constraints()] {
		if v >= d.Lower[j] && v <= d.Upper[j] {
			continue
		}
		allowed := d.Slack[j]
		if s.set.weight[j] > 0 && !lenient {
			allowed = min(allowed, 16*d.Tolerance[j])
		}
		outside := max(d.Lower[j]-v, v-d.Upper[j])
		if !(outside <= allowed+tolerance.SumNoise*math.Abs(v)) && (s.prepared.qp.SoftnessOf(j) == 0 || !s.set.contains(j)) {
			return false
		}
	}
	return true
}
