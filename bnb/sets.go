package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/reformulate/restate"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// addSet lists a split of an ordered set whose nonzero members are too many or too far apart.
// It falls at their centre of mass, so that each child loses about half of them (Beale and Tomlin, 1970).
func (b *brancher) addSet(w *worker, set *restate.Chain) {
	first, last, mass, moment := -1, -1, 0.0, 0.0
	for i, j := range set.Members {
		if size := math.Abs(w.state.Value(int(j))); size > tolerance.Integrality {
			if first < 0 {
				first = i
			}
			last, mass, moment = i, mass+size, moment+size*float64(i)
		}
	}
	if last-first < set.Width {
		return
	}
	// Gate k says that the members before k are zero, and its opposite that those from k + Width - 1 on are.
	k := min(max(int(moment/mass+float64(3-set.Width)/2), first+1), last-set.Width+1)
	c := &b.single
	*c = candidate{variable: int(set.Gate(k))}
	if w.state.Domain.Fixed(c.variable) {
		return
	}
	for side, lost := range [...][]model.Var{set.Members[k+set.Width-1:], set.Members[:k]} {
		a := &c.arms[side]
		a.bound = math.Inf(-1)
		for _, j := range lost {
			value := w.state.Value(int(j))
			a.distance += math.Abs(value) / mass
			if math.Abs(value) > math.Abs(a.push.Excess) {
				a.push = relaxation.Push{Index: w.state.Problem.Column(int(j)), Excess: value}
			}
		}
	}
	b.rate(w, c)
	b.add(w, c)
}
