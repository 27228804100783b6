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
	// parts is the entering column, by kind.
	parts [2][]lu.Entry
	// sizes are the largest entries of each part, and size the larger, or one.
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

// solveColumn finds the entering unknown's column, sorts it by kind, and returns the target's entry in it.
func (e *Engine) solveColumn(entering, target unknown) (entry float64) {
	e.basis.factor.SolveColumn(entering, &e.column)
	r, all := &e.ratio, e.column.Entries
	values, multipliers, count := r.parts[primal][:len(all)], r.parts[dual][:len(all)], 0
	for k, a := range all {
		// Both are written, so that no branch depends on the kind.
		values[k-count], multipliers[count] = a, a
		count += int(a.Index & 1)
		if a.Index == target {
			entry = a.Value
		}
	}
	r.parts = [2][]lu.Entry{values[:len(all)-count], multipliers[:count]}
	r.sizes = [2]float64{largest(r.parts[primal]), largest(r.parts[dual])}
	r.size, r.flips = max(r.sizes[primal], r.sizes[dual], 1), r.flips[:0]
	e.visits += int64(20 + 2*len(all))
	return entry
}

// findBlockers lists the unknowns of a kind that a step in the direction of sign brings to a bound.
// Unless all are asked for, it leaves out most of those that could not come first, or only beyond reach.
func (e *Engine) findBlockers(kind unknown, sign, reach float64, all bool) {
	r, unknowns := &e.ratio, e.point.unknowns
	blockers, noise := r.blockers[:0], noisePivot*r.size
	for _, a := range r.parts[kind] {
		q, size := &unknowns[a.Index], math.Abs(a.Value)
		rooms := [2]float64{q.value - q.lower, q.upper - q.value}
		room := rooms[math.Float64bits(sign*a.Value)>>63]
		if room >= reach*size || size <= noise {
			continue
		}
		// One that is already beyond its bound may go a little further, or the choice would have no freedom.
		leeway, inverse := e.leeway(a.Index), 1/size
		b := blocker{a.Index, a.Value, max(room, 0) * inverse, max(room+leeway, leeway/16) * inverse}
		blockers = append(blockers, b)
		if !all && b.limit < reach {
			reach = b.limit
		}
	}
	r.blockers = blockers
	e.visits += int64(2*len(r.parts[kind]) + 6*len(blockers))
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
	e.findBlockers(dual, d.sign, infinity, true)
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
