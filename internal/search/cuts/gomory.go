package cuts

import (
	"cmp"
	"math"
	"slices"
)

// gomory is the class of cuts that rounds rows of the tableau.
type gomory struct {
	rounder rounder
	order   []int32
}

// separate rounds the equations that give the most fractional integers in terms of the active constraints,
// which yields Gomory's mixed-integer cuts or deeper ones.
func (g *gomory) separate(s *separation) {
	if s.tableau == nil {
		return
	}
	g.order = g.order[:0]
	for j := range s.n {
		if s.integer[j] && s.fractionality(j) > leastFraction {
			g.order = append(g.order, j)
		}
	}
	slices.SortStableFunc(g.order, func(a, b int32) int { return cmp.Compare(s.fractionality(b), s.fractionality(a)) })
	for _, j := range g.order[:min(len(g.order), s.extent.mostTableauRows)] {
		if s.exhausted() {
			return
		}
		combination := s.tableau.Combination(int(j))
		s.work += len(combination)
		if len(combination) > s.extent.longestEquation {
			continue
		}
		g.rounder.equation.reset(len(s.values))
		for _, m := range combination {
			if m.Index >= int(s.n) && math.Abs(m.Value)*s.scale[m.Index] > tight*tight {
				g.rounder.add(s, int32(m.Index)-s.n, m.Value)
			}
		}
		g.rounder.roundEquation(s)
	}
}
