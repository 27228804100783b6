package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// look returns the look-ahead for constraint j at the optimum just found, for two triangular solves.
func (s *Solver) look(j int) engine.Lookahead {
	set := &s.set
	s.refresh()
	if set.contains(j) {
		return engine.Lookahead{Pivot: s.prepared.diagonal[j]}
	}
	pivot, _ := set.border(j, 0)
	if set.singular(j, pivot) {
		pivot = 0
	}
	set.factor.Backward(set.row)
	s.meter.spend(500 + 2*set.size()*set.size())
	return engine.Lookahead{Pivot: pivot, Room: set.room(j)}
}

// step returns the multipliers after the dual step that gives constraint j the multiplier t.
// For an infinite t it returns a ray, and also the present point. Both are valid until the next call.
func (s *Solver) step(j int, t float64) (x []float64, multipliers []engine.Multiplier) {
	set := &s.set
	s.refresh()
	if set.contains(j) {
		return nil, nil
	}
	set.border(j, 0)
	set.factor.Backward(set.row)
	if math.IsInf(t, 0) {
		s.ahead = set.appendRay(s.ahead[:0], j, math.Copysign(1, t))
		return s.Values[:s.Variables()], s.ahead
	}
	for i := range set.members {
		set.candidate[i] = set.lambda[i] - t*set.row[i]
	}
	s.ahead = append(set.appendMultipliers(s.ahead[:0], set.candidate), engine.Multiplier{Index: j, Value: t})
	s.meter.spend(500 + set.size()*set.size())
	return nil, s.ahead
}

// evaluate returns the point that minimises the Lagrangian.
func (s *Solver) evaluate(given []engine.Multiplier) []float64 {
	if s.origin.stale {
		s.refresh()
	}
	x := s.trial[:s.prepared.padded]
	copy(x, s.origin.values)
	var columns [32]*float64
	var values [len(columns)]float64
	pending := 0
	for _, m := range given {
		columns[pending], values[pending] = s.gram.column(m.Index), m.Value
		pending++
		if pending == len(columns) {
			kernel.SubtractGathered(x, x, columns[:], values[:])
			pending = 0
		}
	}
	kernel.SubtractGathered(x, x, columns[:pending], values[:])
	s.meter.spend(500 + len(given)*s.Variables())
	return x[:s.Variables()]
}
