package propagate

import (
	"math"
	"math/bits"

	"github.com/miqp/miqp/internal/linalg/arena"
)

// agenda says which side of a row the root's propagation visits next. It only schedules, so its rounding proves nothing.
type agenda struct {
	// The sides before visited have had their first visit, and those before watched have their watches. The others
	// are due anyway, so a side is watched only once a bound moves after its visit, and on what is then unfixed.
	visited, watched side
	// spare is, for each visited side, about how much room it can still lose before another visit could find anything.
	spare []float64

	again     []uint64 // a bit for each side that is due again
	first     int      // no earlier word of again has a bit set
	due       int      // how many bits are set
	watches   []watch  // the first is unused
	lastWatch []int32  // for each event, as in [Change.Event]
}

// watch says that an event takes room from a side, in proportion to the move of its bound.
type watch struct {
	side     side
	previous int32 // of the same event, or zero
	weight   float32
}

func (a *agenda) reset(memory *arena.Arena, sides, events int) {
	a.visited, a.watched, a.first, a.due = 0, 0, 0, 0
	a.again, a.lastWatch = arena.Zeros(memory, a.again, (sides+63)/64), arena.Zeros(memory, a.lastWatch, events)
	a.spare, a.watches = arena.Room(memory, a.spare, sides)[:sides], arena.Room(memory, a.watches, 4*sides)[:1]
}

// next returns the first side that is due and not idle.
func (a *agenda) next(idle []bool) (which side, found bool) {
	for a.due > 0 {
		word := a.again[a.first]
		if word == 0 {
			a.first++
			continue
		}
		which, a.again[a.first] = side(64*a.first+bits.TrailingZeros64(word)), word&(word-1)
		a.due--
		if !idle[which] {
			return which, true
		}
	}
	for which = a.visited; int(which) < len(idle); which++ {
		if !idle[which] {
			a.visited = which + 1
			return which, true
		}
	}
	return 0, false
}

// reserve makes room for that many more watches.
func (a *agenda) reserve(memory *arena.Arena, more int) {
	if needed := len(a.watches) + more; needed > cap(a.watches) {
		a.watches = append(arena.Dirty[watch](memory, 2*needed)[:0], a.watches...)
	}
}

// watch needs room to have been reserved.
func (a *agenda) watch(which side, event int, coef float64) {
	k := len(a.watches)
	a.watches = a.watches[:k+1]
	a.watches[k], a.lastWatch[event] = watch{which, a.lastWatch[event], float32(math.Abs(coef))}, int32(k)
}

// tell makes the sides due that have no more to spare once a bound has moved, other than those of the row
// that moved it. With all, it makes every side due that watches the event.
func (a *agenda) tell(event int, moved float64, by side, all bool) {
	for k := a.lastWatch[event]; k != 0; {
		w := &a.watches[k]
		spare := a.spare[w.side] - float64(w.weight)*moved
		a.spare[w.side], k = spare, w.previous
		if !all && (spare >= 0 || w.side.row() == by.row()) {
			continue
		}
		if word, bit := int(w.side>>6), uint64(1)<<(w.side&63); a.again[word]&bit == 0 {
			a.again[word] |= bit
			a.first, a.due = min(a.first, word), a.due+1
		}
	}
}
