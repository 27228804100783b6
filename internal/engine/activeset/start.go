package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
)

// Reset empties the working set, and returns the proximal point to its first place.
func (s *Solver) Reset() {
	s.set.reset()
	s.proximal.reset()
	s.origin.stale = s.origin.stale || s.prepared.Flat()
}

// SetCentre moves the proximal point, if there is one, to x.
func (s *Solver) SetCentre(x []float64) {
	copy(s.proximal.centre, x[:s.Variables()])
	s.origin.stale = true
}

// WarmStart builds the working set and its factor afresh, from multipliers of any size.
// It leaves out those that are repeated, dependent or on an infinite bound.
func (s *Solver) WarmStart(start []engine.Multiplier) {
	set := &s.set
	set.reset()
	s.refresh()
	for _, m := range start {
		bound, sign := side(&s.Data, m.Index, m.Value)
		if math.IsInf(bound, 0) || set.weight[m.Index] == 0 {
			continue
		}
		rhs := s.origin.values[m.Index] - bound
		pivot, excess := set.border(m.Index, rhs)
		if !set.singular(m.Index, pivot) {
			set.factor.Append(set.row, pivot, excess)
			set.enlist(member{m.Index, sign, rhs}, m.Value, s.gram.column(m.Index))
		}
		s.meter.spend(300 + set.size()*set.size())
		if s.meter.stopped(s.Settings.Stop) {
			return
		}
	}
}

// AppendMembers appends the working set's multipliers to dst. None is zero, so each shows its side.
func (s *Solver) AppendMembers(dst []engine.Multiplier) []engine.Multiplier {
	return s.set.appendMembers(dst)
}

// Save overwrites start, reusing its memory. After [Solver.ReserveIfSmall], a small problem's start never has to grow again.
func (s *Solver) Save(start *engine.Start, withFactor bool) {
	const mostReserved = 128
	set, memory, room := &s.set, s.gram.memory, 0
	if s.reserved && s.Variables() <= mostReserved {
		room = s.Variables()
	}
	start.Members = set.appendMembers(arena.Room(memory, start.Members, max(set.size(), room)))
	start.States, start.Factor = start.States[:0], start.Factor[:0]
	if withFactor {
		start.Factor = set.factor.Pack(arena.Room(memory, start.Factor, max(set.factor.PackedLen(), room*(room+1)/2)))
	}
}

// Restore returns to a saved working set, and reports whether its factor came with it.
func (s *Solver) Restore(start *engine.Start) (hadFactor bool) {
	if len(start.Factor) == 0 && len(start.Members) > 0 {
		s.WarmStart(start.Members)
		return false
	}
	set := &s.set
	set.dropMembers()
	set.factor.Unpack(start.Factor, len(start.Members))
	for _, m := range start.Members {
		set.enlist(member{index: m.Index}, m.Value, s.gram.column(m.Index))
	}
	set.stale = true
	return true
}
