package simplex

import (
	"math"
	"math/bits"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/lu"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// finestMultiplier is the share of a typical cost by which a multiplier must have the wrong sign to be noticed.
	finestMultiplier = 1e-13
	// far is the scaled distance beyond which no variable is put on a bound without need, since that would cost digits.
	far = 1e7
)

// place says where a constraint's value is held. All but inside are in the working set.
type place uint8

const (
	inside place = iota
	atLower
	atUpper
	pinned // the bounds are equal, so the multiplier is free
	parked // held between the bounds for want of a pivot, so the multiplier has to be zero
)

// quantity is an unknown's value, with the bounds that the iterations keep to for now.
type quantity struct {
	value float64
	interval
	tolerance float64
}

// violation is positive if the value is outside the bounds.
func (q *quantity) violation() float64 {
	if q.value > q.upper {
		return q.value - q.upper
	}
	return q.lower - q.value
}

// point is the present iterate.
type point struct {
	place    []place
	unknowns []quantity
	// solved says that the values satisfy the equations, and drift about how large a term was rounded since.
	solved bool
	drift  float64
	// suspects includes every basic unknown of its kind that is outside its bounds, by constraint.
	suspects [2]set
	// unsettled includes every constraint whose unknown outside the basis, or whose bounds, are not what they should be.
	unsettled set
}

func (p *point) reset(total int, memory *arena.Arena) {
	p.place, p.unknowns, p.solved = arena.Zeros(memory, p.place, total), arena.Zeros(memory, p.unknowns, 2*total), false
	for _, s := range []*set{&p.suspects[primal], &p.suspects[dual], &p.unsettled} {
		*s = arena.Zeros(memory, *s, (total+63)/64)
	}
}

// basic returns the one of a constraint's unknowns that belongs in the basis.
func (p *point) basic(k int) unknown {
	if p.place[k] == inside {
		return valueOf(k)
	}
	return multiplierOf(k)
}

func (p *point) check(u unknown) {
	if q := &p.unknowns[u]; q.violation() > q.tolerance {
		p.suspects[u&1].add(u >> 1)
	}
}

// move subtracts a multiple of a solution from the basic unknowns.
func (e *Engine) move(along *lu.Solution, length float64) {
	if length == 0 {
		return
	}
	p := &e.point
	unknowns := p.unknowns
	for _, entry := range along.Entries {
		q := &unknowns[entry.Index]
		q.value -= length * entry.Value
		if q.value-q.upper > q.tolerance || q.lower-q.value > q.tolerance {
			p.suspects[entry.Index&1].add(entry.Index >> 1)
		}
	}
	e.visits += int64(2 * len(along.Entries))
}

// multiplierBounds holds the signs that each place allows. A multiplier outside the basis is not watched.
var multiplierBounds = [...]interval{
	inside: {-infinity, infinity}, atLower: {-infinity, 0}, atUpper: {0, infinity}, pinned: {-infinity, infinity}, parked: {0, 0},
}

func (p *point) setPlace(k int, to place) {
	p.place[k], p.unknowns[multiplierOf(k)].interval = to, multiplierBounds[to]
}

// settle restores the true bounds everywhere, and moves the unknowns outside the basis to where they belong.
func (e *Engine) settle() {
	p, moves := &e.point, e.run.moves[:0]
	for k := p.unsettled.next(0); k >= 0; k = p.unsettled.next(k + 1) {
		u, to := e.resetConstraint(k)
		if q := &p.unknowns[u]; q.value != to {
			moves = append(moves, lu.Entry{Index: u, Value: to - q.value})
			q.value = to
		}
		p.check(u ^ 1)
		e.visits += 8
	}
	clear(p.unsettled)
	e.run.moves = moves
	if p.solved {
		e.follow(moves)
	}
}

// resetConstraint gives a constraint its true bounds, and returns its unknown outside the basis with that one's value.
func (e *Engine) resetConstraint(k int) (outside unknown, value float64) {
	p, l := &e.point, &e.data.limits[k]
	z, multiplier := &p.unknowns[valueOf(k)], &p.unknowns[multiplierOf(k)]
	z.interval, z.tolerance = l.interval, l.tolerance
	multiplier.tolerance = finestMultiplier * e.data.typicalCost
	at := p.place[k]
	if at == inside {
		p.setPlace(k, inside)
		return multiplierOf(k), 0
	}
	if at == pinned {
		at = sideOf(multiplier.value, z)
	}
	switch {
	case l.lower == l.upper:
		at, value = pinned, l.lower
	case at == atLower && l.lower > -infinity, at == parked && z.value <= l.lower:
		at, value = atLower, l.lower
	case at == atUpper && l.upper < infinity, at == parked && z.value >= l.upper:
		at, value = atUpper, l.upper
	default:
		at, value = parked, min(max(z.value, l.lower), l.upper)
	}
	p.setPlace(k, at)
	return valueOf(k), value
}

// sideOf returns the bound that suits a multiplier, or if that is zero the one nearer to the value.
func sideOf(multiplier float64, z *quantity) place {
	if multiplier > 0 || (multiplier == 0 && z.upper-z.value < z.value-z.lower) {
		return atUpper
	}
	return atLower
}

// follow updates the basic unknowns after others have made the given moves.
func (e *Engine) follow(moves []lu.Entry) {
	if length := e.solveMoves(moves); length > 0 {
		e.move(&e.shift, length)
		e.point.drift += length * largest(e.shift.Entries)
	}
}

// solveMoves leaves in shift the combination of the basis that undoes the moves, divided by the length returned.
func (e *Engine) solveMoves(moves []lu.Entry) (length float64) {
	if length = min(largest(moves), 1); length <= tolerance.Vanishing {
		return 0
	}
	for _, m := range moves {
		e.basis.factor.AddColumn(m.Index, m.Value/length)
	}
	e.basis.factor.Solve(&e.shift)
	return length
}

// largest compares the sizes as integers, which needs no branch.
func largest(entries []lu.Entry) float64 {
	var size uint64
	for _, entry := range entries {
		size = max(size, math.Float64bits(entry.Value)<<1)
	}
	return math.Float64frombits(size >> 1)
}

// set is a set of small numbers, a bit for each.
type set []uint64

func (s set) add(k int32)    { s[k>>6] |= 1 << (k & 63) }
func (s set) has(k int) bool { return s[k>>6]&(1<<(k&63)) != 0 }
func (s set) remove(k int)   { s[k>>6] &^= 1 << (k & 63) }

// next returns the first member from k on, or -1.
func (s set) next(k int) int {
	for w, mask := k>>6, ^uint64(0)<<(k&63); w < len(s); w, mask = w+1, ^uint64(0) {
		if word := s[w] & mask; word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}
