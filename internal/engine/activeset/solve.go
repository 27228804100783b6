package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/qp"
)

const (
	// failedCuts is how often (18) may pass the cutoff unconfirmed before a solve stops asking.
	failedCuts = 3
	// refinements is how many rounds of iterative refinement a solve may take before it climbs the ladder.
	refinements = 4
	// stalledRounds is how many proximal iterations may leave the objective where it is.
	stalledRounds = 60
)

// Solve solves the problem from the current working set. Bounds must not cross.
// When a check fails it refactorises, and if that does not help it turns to extended precision.
func (s *Solver) Solve() qp.Status { return s.solve(false) }

// SolveToFeasibility is Solve, but an optimal point is also refined and checked against every row.
func (s *Solver) SolveToFeasibility() qp.Status { return s.solve(true) }

func (s *Solver) solve(checkRows bool) qp.Status {
	s.begin(s.MaxIterations)
	status := s.converge(checkRows)
	if s.Textbook {
		return status
	}
	if status == qp.NumericalError && s.Members() > 0 {
		s.Recoveries++
		s.Proof = s.AppendMembers(s.Proof[:0])
		s.WarmStart(s.Proof)
		status = s.converge(checkRows)
	}
	if status == qp.NumericalError || status == qp.Unbounded || (status == qp.IterationLimit && s.MaxIterations == 0) {
		if s.NoRecovery {
			return qp.NumericalError
		}
		return s.SolvePrecisely()
	}
	return status
}

func (s *Solver) begin(iterations int) {
	if iterations == 0 {
		iterations = 1000 + 50*s.Constraints()
	}
	s.limit, s.Bound, s.Recovered = s.Iterations+int64(iterations), math.Inf(-1), false
}

// progress is what converge knows of its earlier rounds.
type progress struct {
	checkRows             bool
	cuts, refined, stalls int
	settled               bool    // the working set has not changed since the last round
	objective, step       float64 // of the last proximal iterate
}

// converge alternates Algorithm 1 with the checks of its answer and the outer iterations of Algorithm 2.
// Its Unbounded is only a suspicion.
func (s *Solver) converge(checkRows bool) qp.Status {
	p := progress{checkRows: checkRows, objective: math.Inf(1), step: math.Inf(1)}
	for round := range 200 + 8*s.N {
		before := s.Iterations
		status := s.iterate(p.cuts < failedCuts && !s.FullSolves)
		p.settled = round > 0 && s.Iterations == before
		switch status {
		case qp.Optimal:
			status = s.judgeOptimum(&p)
		case qp.CutOff:
			if s.certifyIterate().bound >= s.cutoff() {
				s.EarlyCuts++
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
	return qp.NumericalError
}

// judgeOptimum checks the optimum of the proximal problem, and prepares another round if it falls short.
func (s *Solver) judgeOptimum(p *progress) qp.Status {
	if p.checkRows {
		s.refine()
	}
	c := s.certifyIterate()
	accuracy := s.accuracy(c)
	stalled := math.Abs(c.objective-p.objective) <= accuracy
	if inexact := c.drift <= accuracy && c.inexact > accuracy; !p.checkRows && c.bound < s.cutoff() && (inexact || (stalled && c.drift > accuracy)) {
		s.refine()
		c = s.certifyIterate()
	}
	if p.objective = c.objective; stalled {
		p.stalls++
	} else {
		p.stalls = 0
	}
	switch {
	case c.bound >= s.cutoff():
		return qp.CutOff
	case c.drift > accuracy && p.stalls > stalledRounds:
		return qp.NumericalError
	case c.drift > accuracy || (p.checkRows && p.stalls <= stalledRounds && s.stillMoving(&p.step)):
		if !s.advance(p.settled) {
			return qp.Unbounded
		}
	case s.Textbook || (c.inexact <= accuracy && (!p.checkRows || s.feasible(p.refined == refinements))):
		return qp.Optimal
	case p.refined == refinements:
		return qp.NumericalError
	default:
		p.refined++
		s.absorbRefinement()
	}
	return running
}

// giveUp still confirms the bound of the last iterate, when a solve has been stopped.
func (s *Solver) giveUp(status qp.Status) qp.Status {
	if status == qp.Interrupted || status == qp.IterationLimit {
		s.price()
		s.certifyIterate()
	}
	return status
}

// refine improves Values and the multipliers by iterative refinement of the KKT system on H and A.
func (s *Solver) refine() {
	const steps, settled = 3, 1e-9
	set, x := &s.set, s.scratch.x
	copy(x, s.Values[:s.N])
	for range steps {
		g, step := s.scratch.gradient, s.scratch.trial[:s.padded]
		s.hessianTimes(g, x, s.f, s.scratch.own)
		for i, m := range set.members {
			s.addRow(g, m.index, set.lambda[i])
		}
		kernel.DotRows(s.scratch.own, s.mt, s.width, s.proximalGradient())
		clear(step)
		kernel.SubtractRows(step, s.mt, s.width, s.scratch.own, 1, s.N, 1)
		for i, m := range set.members {
			bound, _ := s.side(m.index, m.sign)
			set.candidate[i] = s.valueAt(m.index, x) - bound + s.valueAt(m.index, step) - s.SoftnessOf(m.index)*set.lambda[i]
		}
		set.factor.Solve(set.candidate)
		kernel.SubtractGathered(step, step, set.columns, set.candidate)
		for i := range set.members {
			set.lambda[i] += set.candidate[i]
		}
		moved, size := 0.0, 0.0
		for j, d := range step[:s.N] {
			x[j] += d
			moved, size = moved+math.Abs(d), size+math.Abs(x[j])
		}
		if moved <= settled*size {
			break
		}
	}
	copy(s.Values, x[:s.N])
	s.A.Times(s.Values[s.N:], x)
}

func (s *Solver) valueAt(j int, x []float64) float64 {
	if j < s.N {
		return x[j]
	}
	return s.A.Dot(j-s.N, x)
}

// feasible reports whether the refined Values meets every hard constraint. One that is not a member
// may use its slack only if the iteration has already seen it and let it pass, or with lenient.
func (s *Solver) feasible(lenient bool) bool {
	for j, v := range s.Values[:s.Constraints()] {
		allowed := s.Slack[j]
		if s.set.weight[j] > 0 && !lenient {
			allowed = min(allowed, 16*s.Tolerance[j])
		}
		if outside := max(s.Lower[j]-v, v-s.Upper[j]); !(outside <= allowed+sumNoise*math.Abs(v)) && (s.SoftnessOf(j) == 0 || !s.isMember(j)) {
			return false
		}
	}
	return true
}

// absorbRefinement shifts free so that the next iterations start from the refined Values.
func (s *Solver) absorbRefinement() {
	priced := s.scratch.trial
	kernel.SubtractGathered(priced, s.free, s.set.columns, s.set.lambda)
	for j := range s.Constraints() {
		s.free[j] += s.Values[j] - priced[j]
	}
	s.staleSet = true
}
