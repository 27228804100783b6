package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

const (
	// running is the status of a solve that goes on.
	running engine.Status = 0
	// allowedStalls is how many iterates, beyond the size of the working set, may fail to raise (18).
	allowedStalls = 20
)

// iterate is Algorithm 1. With mayCut it returns CutOff as soon as (18) passes the cutoff,
// which is not yet a proof. Values belongs to the multipliers after Optimal and CutOff.
func (s *Solver) iterate(mayCut bool) engine.Status {
	set, data := &s.set, &s.Data
	s.refresh()
	set.releaseSkipped()
	best, stalls := math.Inf(-1), 0
	for !s.meter.stopped(s.Settings.Stop) {
		set.factor.Solution(set.candidate) // (7)
		blocker, step, twiceRise := set.blocking()
		s.meter.spend(1000 + set.size()*(s.prepared.width+4*set.size()))
		if blocker >= 0 {
			if s.meter.exhausted() {
				return engine.IterationLimit
			}
			for i := range set.members {
				set.lambda[i] += step * (set.candidate[i] - set.lambda[i])
			}
			s.pivotOut(blocker)
			continue
		}
		set.lambda, set.candidate = set.candidate, set.lambda

		bound := s.Constant + s.origin.objective + twiceRise/2 // (18)
		if s.Settings.OnBound != nil && !s.prepared.Flat() && twiceRise > best {
			s.Settings.OnBound(bound)
		}
		stalls++
		if twiceRise > best {
			best, stalls = twiceRise, 0
		} else if stalls > allowedStalls+set.size() || math.IsNaN(twiceRise) { // Remark 6
			return engine.NumericalError
		}

		s.price()
		j, _ := kernel.MostViolated(s.Values, data.Lower, data.Upper, data.Tolerance, set.weight)
		switch {
		case j < 0:
			return engine.Optimal
		case mayCut && bound > s.Settings.Cutoff.Get():
			return engine.CutOff
		case s.meter.exhausted():
			return engine.IterationLimit
		}
		s.anticipate(j)
		status := s.pivotIn(j)
		if status != running {
			return status
		}
	}
	return engine.Interrupted
}

// price computes Values (9), through G or through x and the sparse rows, whichever is cheaper.
func (s *Solver) price() {
	p, set := s.prepared, &s.set
	if set.size() < p.sparseFrom {
		kernel.SubtractGathered(s.Values, s.origin.values, set.columns, set.lambda)
		return
	}
	kernel.SubtractGathered(s.Values[:p.padded], s.origin.values, set.columns, set.lambda)
	p.qp.A.Times(s.Values[p.qp.N:], s.Values)
}

// anticipate has the column of the most violated constraint j computed together with those of the next three
// that have none, which are likely to enter soon.
func (s *Solver) anticipate(j int) {
	if !s.gram.computesFours() || s.gram.has(j) {
		return
	}
	chosen, scores := [lanes]int{j, -1, -1, -1}, [lanes]float64{}
	count := s.Constraints()
	lower, upper, weight := s.Data.Lower[:count], s.Data.Upper[:count], s.set.weight[:count]
	for i, v := range s.Values[:count] {
		above, below := (v-upper[i])*weight[i], (lower[i]-v)*weight[i]
		if !(above > scores[lanes-1] || below > scores[lanes-1]) || i == j || s.gram.has(i) {
			continue
		}
		score, k := max(above, below), lanes-1
		for ; k > 1 && score > scores[k-1]; k-- {
			chosen[k], scores[k] = chosen[k-1], scores[k-1]
		}
		chosen[k], scores[k] = i, score
	}
	if chosen[lanes-1] >= 0 {
		s.gram.computeFour(chosen)
	}
}

func (s *Solver) pivotOut(r int) {
	s.meter.counts.Iterations++
	if m := s.set.members[r]; s.Settings.OnPivot != nil {
		s.Settings.OnPivot(m.index, m.sign > 0, false)
	}
	s.set.remove(r)
}

// pivotIn adds the violated constraint j. While j depends on the working set, it steps along
// the null vector (8) and removes the member that blocks. If none does, Lemma 5 applies.
func (s *Solver) pivotIn(j int) engine.Status {
	set, textbook := &s.set, s.Settings.Textbook
	sign := math.Copysign(1, s.Values[j]-s.Data.Upper[j])
	bound, memberSign := side(&s.Data, j, sign)
	rhs := s.origin.values[j] - bound
	pivot, excess := set.border(j, rhs)
	if !textbook && sign*excess <= s.Data.Tolerance[j]/2 {
		set.skip(j) // The factor and the pricing disagree, so the violation is rounding error.
		return running
	}
	if s.prepared.diagonal[j] > 0 {
		s.meter.counts.Iterations++
		if s.Settings.OnPivot != nil {
			s.Settings.OnPivot(j, sign > 0, true)
		}
	}
	multiplier := 0.0
	for set.singular(j, pivot) || (!textbook && set.lostInRounding(j, pivot)) {
		set.factor.Backward(set.row)
		blocker, step := set.blockingOnRay(j, sign)
		switch {
		case blocker < 0:
			return s.refute(j, sign, bound)
		case multiplier == 0 && s.withinNoise(j, bound) && s.implies(sign, bound, s.Data.Tolerance[j]):
			set.skip(j)
			return running
		case s.meter.stopped(s.Settings.Stop):
			return engine.Interrupted
		}
		for i, p := range set.row[:set.size()] {
			set.lambda[i] -= sign * step * p
		}
		multiplier += sign * step
		s.pivotOut(blocker)
		s.meter.work += 4 * set.size() * set.size()
		pivot, excess = set.border(j, rhs)
	}
	set.factor.Append(set.row, pivot, excess)
	set.enlist(member{j, memberSign, rhs}, multiplier, s.gram.column(j))
	return running
}

// refute proposes the ray of Lemma 5. If the violation of j may be rounding error, and is either within its slack or
// not truly implied by the members, j is passed over instead: that can only lower the bound, and points are checked later.
func (s *Solver) refute(j int, sign, bound float64) engine.Status {
	doubtful, dependent := s.withinNoise(j, bound), true
	if doubtful || s.careful {
		dependent = s.refiner.refineCombination(j, &s.set)
	}
	if doubtful && (!dependent || s.implies(sign, bound, s.Data.Slack[j])) {
		s.set.skip(j)
		return running
	}
	s.Outcome.Bound, s.Outcome.Multipliers = math.Inf(1), s.set.appendRay(s.Outcome.Multipliers[:0], j, sign)
	return engine.Infeasible
}

// implies reports whether the members keep the constraint that they combine to within the allowed violation of a bound.
func (s *Solver) implies(sign, bound, allowed float64) bool {
	excess, size := s.set.impliedExcess(&s.Data, bound)
	return sign*excess <= allowed+nullNoise*size
}

// withinNoise reports whether the slack, or a generous estimate of the rounding in Values[j], explains its violation.
// By the textbook, nothing does.
func (s *Solver) withinNoise(j int, bound float64) bool {
	const pricingNoise = 1e-12
	return !s.Settings.Textbook &&
		math.Abs(s.Values[j]-bound) <= s.Data.Slack[j]+pricingNoise*s.set.length(s.set.lambda)*s.prepared.norm[j]
}
