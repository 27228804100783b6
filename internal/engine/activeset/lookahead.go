package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// look returns the look-ahead for constraint j at the optimum just found, for two triangular solves.
func (s *Solver) look(j int) engine.Lookahead {
	s.refresh()
	if s.set.weight[j] == 0 && s.isMember(j) {
		return engine.Lookahead{Pivot: s.prepared.diagonal[j]}
	}
	pivot, _ := s.border(j, 0)
	if s.singular(j, pivot) {
		pivot = 0
	}
	set := &s.set
	set.factor.Backward(set.row)
	// The fastest relative falls, so that the loop has no branch on a ratio.
	var down, up float64
	noise := nullNoise * s.prepared.norm[j]
	for i, m := range set.members {
		if fall := set.row[i] * m.sign; math.Abs(fall)*s.prepared.norm[m.index] > noise {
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
	return engine.Lookahead{Pivot: pivot, Room: [2]float64{1 / down, 1 / up}}
}

func (s *Solver) isMember(j int) bool {
	for _, m := range s.set.members {
		if m.index == j {
			return true
		}
	}
	return false
}

// step returns the multipliers after the dual step that gives constraint j the multiplier t.
// For an infinite t it returns a ray, and also the present point. Both are valid until the next call.
func (s *Solver) step(j int, t float64) (x []float64, multipliers []engine.Multiplier) {
	s.refresh()
	set, k := &s.set, s.Members()
	if set.weight[j] == 0 && s.isMember(j) {
		return nil, nil
	}
	s.border(j, 0)
	set.factor.Backward(set.row)
	if math.IsInf(t, 0) {
		s.scratch.ahead = s.appendRay(s.scratch.ahead[:0], j, math.Copysign(1, t))
		return s.Values[:s.qp.N], s.scratch.ahead
	}
	for i := range k {
		set.candidate[i] = set.lambda[i] - t*set.row[i]
	}
	s.scratch.ahead = append(s.currentMultipliers(s.scratch.ahead[:0], set.candidate), engine.Multiplier{Index: j, Value: t})
	s.spend(500 + k*k)
	return nil, s.scratch.ahead
}

// evaluate returns the point that minimises the Lagrangian.
func (s *Solver) evaluate(given []engine.Multiplier) []float64 {
	if s.staleFree {
		s.refresh()
	}
	x := s.scratch.trial[:s.prepared.padded]
	copy(x, s.free)
	var columns [32]*float64
	var values [len(columns)]float64
	pending := 0
	for _, m := range given {
		columns[pending], values[pending] = s.gramColumn(m.Index), m.Value
		pending++
		if pending == len(columns) {
			kernel.SubtractGathered(x, x, columns[:], values[:])
			pending = 0
		}
	}
	kernel.SubtractGathered(x, x, columns[:pending], values[:])
	s.spend(500 + len(given)*s.qp.N)
	return x[:s.qp.N]
}
