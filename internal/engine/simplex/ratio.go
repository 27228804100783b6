package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/lu"
)

const (
	// noisePivot is the share of its column below which an entry stops nothing.
	noisePivot = 1e-12
	// maxGroups limits the passes of one bound-flipping ratio test over its blockers.
	maxGroups = 32
	// A later blocker is preferred to an earlier one only if its pivot is at least this share of that one's.
	flipPivot = 1e-2
	// Flips are tried only now and then once refusals, each of which counts this much, have reached refusalLimit.
	refusal, refusalLimit = 8, 16
)

// blocker is a basic unknown that a step brings nearer to a bound.
type blocker struct {
	unknown unknown
	pivot   float64 // its entry in the entering column
	// length is the step at which it reaches the bound, and limit that at which it is too far beyond.
	length, limit float64
}

// ratioTest finds what ends a step.
type ratioTest struct {
	blockers []blocker
	// sizes are the largest entries of each kind in the entering column, and size the larger, or one.
	sizes [2]float64
	size  float64
	// flips are the moves to their other bounds of the values whose multipliers the step carries past zero.
	flips      []lu.Entry
	flipLength float64
	// curvedFlips rises when flips are refused, and they are not tried while it is high.
	curvedFlips int
}

// leeway is how far beyond its bound a ratio test may take an unknown, for the sake of a larger pivot.
func (e *Engine) leeway(u unknown) float64 {
	if u&1 == dual {
		return e.run.harris
	}
	return e.point.unknowns[u].tolerance / 2
}

// findBlockers lists those of the other kind than the target, for a step in the direction of sign.
// It returns the target's entry in the entering column.
func (e *Engine) findBlockers(target unknown, sign float64) (entry float64) {
	r, unknowns := &e.ratio, e.point.unknowns
	blockers, kind := r.blockers[:0], target&1
	var own, other float64
	for _, a := range e.column.Entries {
		size := math.Abs(a.Value)
		if a.Index&1 == kind {
			if size > own {
				own = size
			}
			if a.Index == target {
				entry = a.Value
			}
			continue
		}
		if size > other {
			other = size
		}
		q := &unknowns[a.Index]
		room := q.upper - q.value
		if sign*a.Value > 0 {
			room = q.value - q.lower
		}
		if room < infinity {
			blockers = append(blockers, blocker{unknown: a.Index, pivot: a.Value, length: room})
		}
	}
	r.sizes[kind], r.sizes[kind^1], r.size = own, other, max(own, other, 1)
	r.blockers, r.flips = blockers[:0], r.flips[:0]
	noise := noisePivot * r.size
	for _, b := range blockers {
		if size := math.Abs(b.pivot); size > noise {
			// One that is already beyond its bound may go a little further, or the choice would have no freedom.
			leeway, inverse := e.leeway(b.unknown), 1/size
			b.length, b.limit = max(b.length, 0)*inverse, max(b.length+leeway, leeway/16)*inverse
			r.blockers = append(r.blockers, b)
		}
	}
	e.visits += int64(20 + 3*len(e.column.Entries) + 6*len(blockers))
	return entry
}

// choose returns the blocker with the largest pivot among those that come first, within their leeway (Harris, 1973).
// It reports false if the step can be as long as reach.
func (r *ratioTest) choose(reach float64) (best blocker, blocked bool) {
	limit := leastLimit(r.blockers)
	if reach <= limit {
		return best, false
	}
	for _, b := range r.blockers {
		if b.length <= limit && math.Abs(b.pivot) > math.Abs(best.pivot) {
			best = b
		}
	}
	return best, best.pivot != 0
}

func leastLimit(blockers []blocker) float64 {
	limit := infinity
	for k := range blockers {
		if blockers[k].limit < limit {
			limit = blockers[k].limit
		}
	}
	return limit
}

// width returns how far a multiplier's value would move if it changed sides, or infinity if that is not to be done.
func (e *Engine) width(multiplier unknown) float64 {
	k := constraintOf(multiplier)
	z := &e.point.unknowns[multiplier^1]
	if width := z.upper - z.lower; width < far && e.point.place[k] != parked && !e.isCurved(k) {
		return width
	}
	return infinity
}

// passBlockers lengthens a dual step without curvature, past multipliers whose values can go to their other bounds
// while the target stays violated (Koberstein, 2005, section 3.1.3). It returns the blocker that ends the step.
func (e *Engine) passBlockers(d *drive, first blocker, distance float64) (stop blocker, blocked bool) {
	r := &e.ratio
	distance -= e.point.unknowns[d.target].tolerance
	if math.Abs(first.pivot)*e.width(first.unknown) >= distance {
		return first, true
	}
	if r.curvedFlips > refusalLimit {
		r.curvedFlips--
		return first, true
	}
	stop = first
	passed, flipped := 0, 0 // the blockers are moved to the front as they are passed
	for range maxGroups {
		rest, group, best := r.blockers[passed:], 0, blocker{}
		limit := leastLimit(rest)
		for k, b := range rest {
			if b.length > limit {
				continue
			}
			distance -= math.Abs(b.pivot) * e.width(b.unknown)
			if math.Abs(b.pivot) > math.Abs(best.pivot) {
				best = b
			}
			rest[k], rest[group] = rest[group], b
			group++
		}
		e.visits += int64(2 * len(rest))
		if math.Abs(best.pivot) >= flipPivot*math.Abs(first.pivot) {
			stop, flipped = best, passed
		}
		passed += group
		if !(distance > 0) || passed == len(r.blockers) {
			break
		}
	}
	if distance > e.data.limits[constraintOf(d.target)].slack && passed == len(r.blockers) && e.refutes(d) {
		return stop, false
	}
	if !e.planFlips(r.blockers[:flipped]) {
		return first, true
	}
	return stop, true
}

// planFlips solves for the effect of flipping the given blockers' values. It refuses if that would change
// the multipliers, as it does when a curved variable has to follow.
func (e *Engine) planFlips(passed []blocker) bool {
	r, p := &e.ratio, &e.point
	for _, b := range passed {
		z := &p.unknowns[b.unknown^1]
		to := z.upper
		if p.place[constraintOf(b.unknown)] == atUpper {
			to = z.lower
		}
		r.flips = append(r.flips, lu.Entry{Index: b.unknown ^ 1, Value: to - z.value})
	}
	r.flipLength = e.solveMoves(r.flips)
	if r.flipLength == 0 || len(e.curved) == 0 {
		return true
	}
	for _, entry := range e.shift.Entries {
		if entry.Index&1 == dual && r.flipLength*math.Abs(entry.Value) > e.run.harris {
			r.flips, r.curvedFlips = r.flips[:0], r.curvedFlips+refusal
			return false
		}
	}
	r.curvedFlips = max(r.curvedFlips-refusal/2, 0)
	return true
}

// flip carries out the planned flips.
func (e *Engine) flip(d *drive) {
	r, p := &e.ratio, &e.point
	if len(r.flips) == 0 {
		return
	}
	for _, f := range r.flips {
		k, z := constraintOf(f.Index), &p.unknowns[f.Index]
		if p.place[k] == atLower {
			z.value = z.upper
			p.setPlace(k, atUpper)
		} else {
			z.value = z.lower
			p.setPlace(k, atLower)
		}
		e.run.objective -= p.unknowns[f.Index^1].value * f.Value
		if e.run.perturbed {
			e.relax(f.Index ^ 1)
		}
		p.check(f.Index ^ 1)
	}
	before := p.unknowns[d.target].value
	e.move(&e.shift, r.flipLength)
	e.run.objective -= p.unknowns[d.entering].value * (p.unknowns[d.target].value - before)
	p.drift += largest(r.flips)
}
