package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/qp"
)

// Lookahead describes the first dual step that pushing one constraint away from its value would take.
// With the multiplier at t and a push of s, the dual function has risen by t s - t² Pivot/2.
type Lookahead struct {
	Pivot float64 // δ of (15)
	// Room is the largest t before a member's multiplier reaches zero: [0] pushing down, [1] pushing up.
	Room [2]float64
}

// Look returns the look-ahead for constraint j at the optimum just found, for two triangular solves.
func (s *Solver) Look(j int) Lookahead {
	s.refresh()
	if s.set.weight[j] == 0 && s.isMember(j) {
		return Lookahead{Pivot: s.diagonal[j]}
	}
	pivot, _ := s.border(j, 0)
	if s.singular(j, pivot) {
		pivot = 0
	}
	set := &s.set
	set.factor.Backward(set.row)
	// The fastest relative falls, so that the loop has no branch on a ratio.
	var down, up float64
	noise := nullNoise * s.norm[j]
	for i, m := range set.members {
		if fall := set.row[i] * m.sign; math.Abs(fall)*s.norm[m.index] > noise {
			rate := fall / (math.Abs(set.lambda[i]) + 1e-200)
			if rate > down {
				down = rate
			}
			if -rate > up {
				up = -rate
			}
		}
	}
	s.spend(500 + 2*len(set.members)*len(set.members))
	return Lookahead{Pivot: pivot, Room: [2]float64{1 / down, 1 / up}}
}

func (s *Solver) isMember(j int) bool {
	for _, m := range s.set.members {
		if m.index == j {
			return true
		}
	}
	return false
}

// BoundAhead confirms a look-ahead. It returns a valid bound for the problem in which constraint j
// also has the given side, from the dual step that gives j the multiplier t, which is infinite for a ray.
// The multipliers behind the bound are valid until the next call.
func (s *Solver) BoundAhead(j int, side, t float64) (bound float64, proof []qp.Multiplier) {
	if s.refresh(); s.set.weight[j] == 0 && s.isMember(j) {
		return math.Inf(-1), nil
	}
	bounds := s.Lower
	if t > 0 {
		bounds = s.Upper
	}
	side, bounds[j] = bounds[j], side
	defer func() { bounds[j] = side }()

	set := &s.set
	s.border(j, 0)
	set.factor.Backward(set.row)
	if math.IsInf(t, 0) {
		if s.confirmRay(j, math.Copysign(1, t), &s.scratch.proof) {
			return math.Inf(1), s.scratch.proof
		}
		return math.Inf(-1), nil
	}
	k := s.Members()
	for i := range k {
		set.candidate[i] = set.lambda[i] - t*set.row[i]
	}
	s.scratch.proof = append(s.currentMultipliers(s.scratch.proof[:0], set.candidate), qp.Multiplier{Index: j, Value: t})
	x := s.scratch.trial[:s.padded]
	set.columns, set.candidate[k] = append(set.columns, s.gramColumn(j)), t
	kernel.SubtractGathered(x, s.free, set.columns, set.candidate)
	set.columns, set.candidate[k] = set.columns[:k], 0
	bound = s.certify(x, &s.scratch.proof).bound
	return bound, s.scratch.proof
}

// Probe takes at most the given number of iterations and returns a valid bound, which is infinite
// for an infeasible problem. It never climbs the ladder of recoveries.
func (s *Solver) Probe(iterations int) float64 {
	s.begin(iterations)
	switch status := s.iterate(true); status {
	case qp.Optimal, qp.CutOff:
		s.certifyIterate()
	default:
		s.giveUp(status)
	}
	return s.Bound
}
