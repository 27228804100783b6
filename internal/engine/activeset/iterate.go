package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

const (
	// running is the status of a solve that goes on.
	running engine.Status = 0
	// nullNoise is the share of the entering row below which a component of a null vector is rounding error.
	nullNoise = 1e-9
	// doubtfulPivot is the share of G_jj below which a pivot is tested against its own rounding error.
	doubtfulPivot = 1e-6
	// pivotNoise is that rounding error, as a share of the squared length of the combination behind the pivot.
	pivotNoise = 2e-15
	// allowedStalls is how many iterates, beyond the size of the working set, may fail to raise (18).
	allowedStalls = 20
)

// iterate is Algorithm 1. With mayCut it returns CutOff as soon as (18) passes the cutoff,
// which is not yet a proof. Values belongs to the multipliers after Optimal and CutOff.
func (s *Solver) iterate(mayCut bool) engine.Status {
	s.refresh()
	s.releaseSkipped()
	best, stalls := math.Inf(-1), 0
	for {
		if s.stopped() {
			return engine.Interrupted
		}
		s.set.factor.Solution(s.set.candidate) // (7)
		blocker, step, twiceRise := s.blocking()
		if blocker >= 0 {
			if s.Counts.Iterations >= s.limit {
				return engine.IterationLimit
			}
			for i := range s.set.members {
				s.set.lambda[i] += step * (s.set.candidate[i] - s.set.lambda[i])
			}
			s.pivotOut(blocker)
			continue
		}
		s.set.lambda, s.set.candidate = s.set.candidate, s.set.lambda

		bound := s.constant + s.freeObjective + twiceRise/2 // (18)
		if s.Settings.OnBound != nil && !s.prepared.Flat() && twiceRise > best {
			s.Settings.OnBound(bound)
		}
		stalls++
		if twiceRise > best {
			best, stalls = twiceRise, 0
		} else if stalls > allowedStalls+s.Members() || math.IsNaN(twiceRise) { // Remark 6
			return engine.NumericalError
		}

		s.price()
		j, _ := kernel.MostViolated(s.Values, s.Lower, s.Upper, s.Tolerance, s.set.weight)
		switch {
		case j < 0:
			return engine.Optimal
		case mayCut && bound > s.cutoff():
			return engine.CutOff
		case s.Counts.Iterations >= s.limit:
			return engine.IterationLimit
		}
		s.anticipate(j)
		status := s.pivotIn(j)
		if status != running {
			return status
		}
	}
}

func (s *Solver) spend(effort int) {
	s.work, s.Counts.Effort = s.work+effort, s.Counts.Effort+int64(effort)
}

func (s *Solver) stopped() bool {
	if s.work < pollWork {
		return false
	}
	s.work = 0
	return s.Settings.Stop != nil && s.Settings.Stop.Stopped()
}

// blocking returns the first multiplier to reach zero on the way to the candidate, or -1,
// with the share of the way that is free. It also returns |M_k'λ*|² of (18).
func (s *Solver) blocking() (blocker int, step, twiceRise float64) {
	members := s.set.members
	lambda, candidate := s.set.lambda[:len(members)], s.set.candidate[:len(members)]
	blocker, step = -1, 2
	for i := range members {
		c := candidate[i]
		twiceRise += c * members[i].rhs
		if c*members[i].sign < 0 {
			if t := ratio(lambda[i], lambda[i]-c, members[i].sign); t < step {
				blocker, step = i, t
			}
		}
	}
	s.spend(1000 + len(members)*(s.prepared.width+4*len(members)))
	return blocker, step, twiceRise
}

// ratio is multiplier/fall, or zero if rounding has left the multiplier on the wrong side of zero.
func ratio(multiplier, fall, sign float64) float64 {
	if multiplier*sign <= 0 {
		return 0
	}
	return multiplier / fall
}

// price computes Values (9), through G or through x and the sparse rows, whichever is cheaper.
func (s *Solver) price() {
	if s.Members() < s.prepared.sparseFrom {
		kernel.SubtractGathered(s.Values, s.free, s.set.columns, s.set.lambda)
		return
	}
	kernel.SubtractGathered(s.Values[:s.prepared.padded], s.free, s.set.columns, s.set.lambda)
	s.qp.A.Times(s.Values[s.qp.N:], s.Values)
}

func (s *Solver) pivotOut(r int) {
	s.Counts.Iterations++
	if m := s.set.members[r]; s.Settings.OnPivot != nil {
		s.Settings.OnPivot(m.index, m.sign > 0, false)
	}
	s.remove(r)
}

// pivotIn adds the violated constraint j. While j depends on the working set, it steps along
// the null vector (8) and removes the member that blocks. If none does, Lemma 5 applies.
func (s *Solver) pivotIn(j int) engine.Status {
	sign := math.Copysign(1, s.Values[j]-s.Upper[j])
	bound, memberSign := s.side(j, sign)
	pivot, excess := s.border(j, bound)
	if !s.Settings.Textbook && sign*excess <= s.Tolerance[j]/2 {
		s.skip(j) // The factor and the pricing disagree, so the violation is rounding error.
		return running
	}
	if s.prepared.diagonal[j] > 0 {
		s.Counts.Iterations++
		if s.Settings.OnPivot != nil {
			s.Settings.OnPivot(j, sign > 0, true)
		}
	}
	multiplier := 0.0
	for s.dependent(j, pivot) {
		s.set.factor.Backward(s.set.row)
		blocker, step := s.blockingOnRay(j, sign, s.set.row)
		if multiplier == 0 && !s.Settings.Textbook && s.negligible(j, sign, bound, blocker < 0) {
			s.skip(j)
			return running
		}
		if blocker < 0 {
			return s.refute(j, sign, bound)
		}
		for i, p := range s.set.row[:s.Members()] {
			s.set.lambda[i] -= sign * step * p
		}
		multiplier += sign * step
		s.pivotOut(blocker)
		pivot, excess = s.border(j, bound)
	}
	s.set.factor.Append(s.set.row, pivot, excess)
	s.enlist(member{j, memberSign, s.free[j] - bound}, multiplier)
	return running
}

// dependent reports whether the pivot that border has just returned is zero, as far as can be told.
func (s *Solver) dependent(j int, pivot float64) bool {
	if s.singular(j, pivot) {
		return true
	}
	if s.Settings.Textbook || pivot > doubtfulPivot*s.prepared.diagonal[j] {
		return false
	}
	combination := s.set.candidate[:kernel.Pad(s.Members())]
	copy(combination, s.set.row)
	s.set.factor.Backward(combination)
	length := s.prepared.norm[j]
	for i, m := range s.set.members {
		length += math.Abs(combination[i]) * s.prepared.norm[m.index]
	}
	return pivot <= pivotNoise*length*length
}

// blockingOnRay is the ratio test when the multiplier of j grows with the given sign,
// and the members' multipliers fall by that much times combination.
func (s *Solver) blockingOnRay(j int, sign float64, combination []float64) (blocker int, step float64) {
	blocker, step = -1, math.Inf(1)
	noise := nullNoise * s.prepared.norm[j]
	for i, m := range s.set.members {
		fall := sign * combination[i]
		if fall*m.sign*s.prepared.norm[m.index] > noise {
			if t := ratio(s.set.lambda[i], fall, m.sign); t < step {
				blocker, step = i, t
			}
		}
	}
	return blocker, step
}

// negligible reports whether the dependent constraint j may be left violated. Its value follows
// from the members' bounds and the combination in set.row alone, free of the rounding in Values.
func (s *Solver) negligible(j int, sign, bound float64, unblocked bool) bool {
	if !s.withinNoise(j, bound) {
		return false
	}
	implied, magnitude := -bound, math.Abs(bound)
	for i, m := range s.set.members {
		side, _ := s.side(m.index, m.sign)
		implied += s.set.row[i] * side
		magnitude += math.Abs(s.set.row[i] * side)
	}
	allowed := s.Tolerance[j]
	if unblocked {
		allowed = s.Slack[j]
	}
	return sign*implied <= allowed+nullNoise*magnitude
}

// withinNoise reports whether the slack, or a generous estimate of the rounding in Values[j], explains its violation.
func (s *Solver) withinNoise(j int, bound float64) bool {
	const pricingNoise = 1e-12
	length := 0.0
	for i, m := range s.set.members {
		length += math.Abs(s.set.lambda[i]) * s.prepared.norm[m.index]
	}
	return math.Abs(s.Values[j]-bound) <= s.Slack[j]+pricingNoise*length*s.prepared.norm[j]
}
