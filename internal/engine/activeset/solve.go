package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// failedCuts is how often (18) may pass the cutoff unconfirmed before a solve stops asking.
	failedCuts = 3
	// refinements is how many rounds of iterative refinement a solve may take before it climbs the ladder.
	refinements = 4
	// stalledRounds is how many proximal iterations may leave the objective where it is.
	stalledRounds = 60
	// quickStalls is the same for a quick solve, which cannot refine its way out.
	quickStalls = 6
	// pointAccuracy is the relative accuracy below which the point matters, and not only its bound.
	pointAccuracy = 1e-6
)

// Solve solves the problem from the current working set, refines an optimal point and checks it against every row.
// Bounds must not cross. When a check fails it refactorises, and if that does not help it turns to extended precision.
func (s *Solver) Solve() engine.Status {
	status := s.SolveCarefully()
	if !s.Settings.Textbook && (status == engine.NumericalError || status == engine.Unbounded ||
		(status == engine.IterationLimit && s.Settings.MaxIterations == 0)) {
		return s.solvePrecisely()
	}
	return status
}

// SolveQuickly takes the factor's word for its answer. Its Unbounded is only a suspicion.
func (s *Solver) SolveQuickly() engine.Status {
	s.begin(true)
	return s.converge()
}

// SolveCarefully is Solve in ordinary precision. Its Unbounded is only a suspicion.
func (s *Solver) SolveCarefully() engine.Status {
	s.begin(false)
	status := s.converge()
	if status != engine.NumericalError || s.Members() == 0 || s.Settings.Textbook {
		return status
	}
	s.Counts.Recoveries++
	s.Outcome.Multipliers = s.AppendMembers(s.Outcome.Multipliers[:0])
	s.WarmStart(s.Outcome.Multipliers)
	return s.converge()
}

func (s *Solver) begin(quick bool) {
	iterations := s.Settings.MaxIterations
	if iterations == 0 {
		iterations = 1000 + 50*s.qp.Constraints()
	}
	s.limit, s.quick = s.Counts.Iterations+int64(iterations), quick
	s.Outcome.Bound = math.Inf(-1)
}

// progress is what converge knows of its earlier rounds.
type progress struct {
	cuts, refined, stalls int
	settled               bool    // the working set has not changed since the last round
	objective, step       float64 // of the last proximal iterate
}

// converge alternates Algorithm 1 with the checks of its answer and the outer iterations of Algorithm 2.
func (s *Solver) converge() engine.Status {
	p := progress{objective: math.Inf(1), step: math.Inf(1)}
	for round := range 200 + 8*s.qp.N {
		before := s.Counts.Iterations
		status := s.iterate(p.cuts < failedCuts)
		p.settled = round > 0 && s.Counts.Iterations == before
		switch status {
		case engine.Optimal:
			status = s.judgeOptimum(&p)
		case engine.CutOff:
			s.assessIterate()
			if s.Outcome.Bound >= s.cutoff() {
				return status
			}
			p.cuts, status = p.cuts+1, running
			s.recentre(0)
		default:
			return s.giveUp(status)
		}
		if status != running {
			return status
		}
	}
	return engine.NumericalError
}

// judgeOptimum assesses the optimum of the proximal problem, and prepares another round if it falls short.
func (s *Solver) judgeOptimum(p *progress) engine.Status {
	if !s.quick {
		s.refine()
	}
	c := s.assessIterate()
	accuracy := s.accuracy(c)
	p.stalls++
	if !(math.Abs(c.objective-p.objective) <= accuracy) {
		p.stalls = 0
	}
	p.objective = c.objective
	switch {
	case s.quick && c.drift <= accuracy:
		return engine.Optimal
	case c.bound >= s.cutoff():
		return engine.CutOff
	case c.drift > accuracy && (p.stalls > stalledRounds || (s.quick && p.stalls > quickStalls)):
		return engine.NumericalError
	case c.drift > accuracy || (s.Settings.RelativeAccuracy < pointAccuracy && p.stalls <= stalledRounds && s.stillMoving(&p.step)):
		return s.advance(p.settled)
	case s.Settings.Textbook || (c.inexact <= accuracy && s.feasible(p.refined == refinements)):
		return engine.Optimal
	case p.refined == refinements:
		return engine.NumericalError
	}
	p.refined++
	s.absorbRefinement()
	return running
}

// giveUp still assesses the bound of the last iterate, when a solve has been stopped.
func (s *Solver) giveUp(status engine.Status) engine.Status {
	if status == engine.Interrupted || status == engine.IterationLimit {
		s.price()
		s.assessIterate()
	}
	return status
}

// refine improves Values and the multipliers by iterative refinement of the KKT system on H and A.
func (s *Solver) refine() {
	const steps, settled = 3, 1e-9
	set, x := &s.set, s.scratch.x
	copy(x, s.Values[:s.qp.N])
	for range steps {
		g, step := s.scratch.gradient, s.scratch.trial[:s.prepared.padded]
		s.prepared.hessianTimes(g, x, s.f, s.scratch.own)
		for i, m := range set.members {
			s.addRow(g, m.index, set.lambda[i])
		}
		kernel.DotRows(s.scratch.own, s.prepared.mt, s.prepared.stride, s.proximalGradient())
		clear(step)
		kernel.SubtractRows(step, s.prepared.mt, s.prepared.stride, s.scratch.own, 1, s.qp.N, 1)
		for i, m := range set.members {
			bound, _ := s.side(m.index, m.sign)
			set.candidate[i] = s.valueAt(m.index, x) - bound + s.valueAt(m.index, step) - s.qp.SoftnessOf(m.index)*set.lambda[i]
		}
		set.factor.Solve(set.candidate)
		kernel.SubtractGathered(step, step, set.columns, set.candidate)
		for i := range set.members {
			set.lambda[i] += set.candidate[i]
		}
		moved, size := 0.0, 0.0
		for j, d := range step[:s.qp.N] {
			x[j] += d
			moved, size = moved+math.Abs(d), size+math.Abs(x[j])
		}
		if moved <= settled*size {
			break
		}
	}
	copy(s.Values, x[:s.qp.N])
	s.qp.A.Times(s.Values[s.qp.N:], x)
}

func (s *Solver) valueAt(j int, x []float64) float64 {
	if j < s.qp.N {
		return x[j]
	}
	return s.qp.A.Dot(j-s.qp.N, x)
}

// feasible reports whether the refined Values meets every hard constraint. One that is not a member
// may use its slack only if the iteration has already seen it and let it pass, or with lenient.
func (s *Solver) feasible(lenient bool) bool {
	for j, v := range s.Values[:s.qp.Constraints()] {
		allowed := s.Slack[j]
		if s.set.weight[j] > 0 && !lenient {
			allowed = min(allowed, 16*s.Tolerance[j])
		}
		if outside := max(s.Lower[j]-v, v-s.Upper[j]); !(outside <= allowed+tolerance.SumNoise*math.Abs(v)) && (s.qp.SoftnessOf(j) == 0 || !s.isMember(j)) {
			return false
		}
	}
	return true
}

// absorbRefinement shifts free so that the next iterations start from the refined Values.
func (s *Solver) absorbRefinement() {
	priced := s.scratch.trial
	kernel.SubtractGathered(priced, s.free, s.set.columns, s.set.lambda)
	for j := range s.qp.Constraints() {
		s.free[j] += s.Values[j] - priced[j]
	}
	s.staleSet = true
}
