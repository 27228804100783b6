package cuts

import (
	"math"
	"slices"
)

const (
	// leastFraction keeps the limit of a rounded inequality, in units of the divisor, away from a whole number.
	leastFraction = 0.01
	// mostDivisors limits the divisors tried on one inequality.
	mostDivisors = 6
	// largestQuotient limits a coefficient or a limit in units of the divisor.
	largestQuotient = 1e6
)

// rounder turns an equation among constraints into a cut, for the classes that find such equations.
type rounder struct {
	equation, integers inequality
	knapsack           knapsack
}

// add adds weight (row i - its activity) = 0 to the equation.
func (r *rounder) add(s *separation, i int32, weight float64) {
	index, value := s.current.A.Row(int(i))
	r.equation.addRow(index, value, weight)
	r.equation.at(s.n+i).add(-weight, 1)
	s.work += len(index)
}

// knapsack is Σ a y - s <= limit, where each y is an integer's distance from a bound, and s >= 0 is continuous.
type knapsack struct {
	items      []item
	fractional int     // the first items are those whose y is not zero at the point
	limit      float64 // for the choice of a divisor only; a cut's limit is summed again with care
	kept       []keptBound
	s, sNorm   float64 // the value of s, and the sum of its squared coefficients
	divisors   []float64
}

// item is an integer of a knapsack, with y = sign (x[index] - from).
type item struct {
	a, y, sign, from, scale float64
	index                   int32
}

// keptBound is a part of s: weight times the slack in the nearest upper bound of sign z[index].
type keptBound struct {
	index        int32
	sign, weight float64
}

// roundEquation offers the best mixed-integer rounding (Marchand and Wolsey, 2001) of each of the two inequalities
// in the equation, and reports whether either is violated.
func (r *rounder) roundEquation(s *separation) (found bool) {
	for _, sign := range signs {
		s.work += 4 * len(r.equation.terms)
		if !r.substituteBounds(s, sign) || !r.shiftIntegers(s) {
			continue
		}
		divisor := r.chooseDivisor(s)
		if divisor > 0 && r.round(s, divisor) && s.offer() {
			found = true
		}
	}
	return found
}

// substituteBounds writes sign * equation <= 0 with each continuous term as its nearest bound and a slack.
// The integers go to r.integers, and the slacks that cannot be dropped to the knapsack.
func (r *rounder) substituteBounds(s *separation, sign float64) bool {
	q, k := &r.integers, &r.knapsack
	q.reset(int(s.n))
	k.kept, k.s, k.sNorm = k.kept[:0], 0, 0
	for _, t := range r.equation.terms {
		c := t.index
		if c < s.n && s.integer[c] {
			to := q.at(c)
			to.add(sign, t.value)
			to.doubt += t.doubt
			continue
		}
		g, ok := q.settle(estimate{sign * t.value, t.doubt}, s.lower[c], s.upper[c])
		if !ok {
			return false
		}
		if g == 0 {
			continue
		}
		side := 1.0
		if gap := max(s.below[c].distance, 0) - max(s.above[c].distance, 0); (gap < -tight && !s.equality(c)) || (g > 0 && (gap <= tight || s.equality(c))) {
			side = -1
		}
		distance := max(s.side(c, side).distance, 0)
		if distance > far {
			return false
		}
		// With side z + rest + slack = limit, the term g z is weight (limit - rest - slack).
		weight := g * side
		s.addBound(q, c, side, -weight)
		if weight > 0 && !s.fixed(c) {
			k.kept = append(k.kept, keptBound{c, side, weight})
			k.s += weight * distance
			k.sNorm += square(weight * s.scale[c])
		}
	}
	return true
}

func square(v float64) float64 { return v * v }

// shiftIntegers measures each integer of r.integers from its nearer bound. It reports whether one is fractional.
func (r *rounder) shiftIntegers(s *separation) (fractional bool) {
	q, k := &r.integers, &r.knapsack
	k.items, k.fractional, k.limit = k.items[:0], 0, 0
	for _, t := range q.terms {
		j := t.index
		a, ok := q.settle(t.estimate, s.lower[j], s.upper[j])
		if !ok {
			return false
		}
		if a == 0 {
			continue
		}
		it := item{a, s.values[j] - s.lower[j], 1, s.lower[j], s.scale[j], j}
		if s.upper[j]-s.values[j] < it.y {
			it = item{-a, s.upper[j] - s.values[j], -1, s.upper[j], s.scale[j], j}
		}
		if it.y > far {
			return false
		}
		if s.fixed(j) {
			q.limit.add(-a, it.from)
			continue
		}
		k.limit -= a * it.from
		k.items = append(k.items, it)
		if it.y > tight {
			k.items[len(k.items)-1], k.items[k.fractional] = k.items[k.fractional], it
			k.fractional++
			fractional = fractional || s.fractional(j)
		}
	}
	k.limit += q.limit.value
	return fractional
}

// chooseDivisor returns the divisor that gives the deepest cut, or zero. It may measure integers from their other bounds.
func (r *rounder) chooseDivisor(s *separation) (divisor float64) {
	k, best := &r.knapsack, 0.0
	try := func(d float64) bool {
		s.work += len(k.items)
		depth := k.depth(d, s.extent.leastDepth)
		if !(depth > best*(1+tight)) {
			return false
		}
		best, divisor = depth, d
		return true
	}
	k.divisors = k.divisors[:0]
	for _, it := range k.items[:k.fractional] {
		if d := math.Abs(it.a); len(k.divisors) < mostDivisors && !slices.Contains(k.divisors, d) {
			k.divisors = append(k.divisors, d)
			try(d)
		}
	}
	if best == 0 {
		return 0
	}
	whole := divisor
	try(whole / 2)
	try(whole / 4)
	try(whole / 8)
	for i := range min(k.fractional, 2*mostDivisors) {
		it, limit := k.items[i], k.limit
		width := s.upper[it.index] - s.lower[it.index]
		if width > far {
			continue
		}
		k.items[i], k.limit = item{-it.a, width - it.y, -it.sign, it.from + it.sign*width, it.scale, it.index}, limit-it.a*width
		if !try(divisor) {
			k.items[i], k.limit = it, limit
		}
	}
	return divisor
}

// depth estimates the distance by which rounding with this divisor cuts off the point.
func (k *knapsack) depth(divisor, leastDepth float64) float64 {
	inverse := 1 / divisor
	whole := math.Floor(k.limit * inverse)
	fraction := k.limit*inverse - whole
	if !(fraction > leastFraction && fraction < 1-leastFraction && math.Abs(whole) < largestQuotient) {
		return 0
	}
	step := divisor * (1 - fraction)
	violation, norm := -k.s-step*whole, k.sNorm
	for i := range k.items {
		if i == k.fractional && violation < leastDepth*step {
			return 0
		}
		it := &k.items[i]
		times := math.Ceil(it.a*inverse - fraction)
		coefficient := step * times
		if rest := it.a - times*divisor; rest < 0 {
			coefficient += rest
		}
		violation += coefficient * it.y
		norm += square(coefficient * it.scale)
	}
	if violation < leastDepth*step {
		return 0
	}
	return violation / math.Sqrt(norm)
}

// round writes the knapsack's cut to s.cut.
//
// For whole numbers t, let w = Σ t y and r = s - Σ min(0, a - t divisor) y. Then w is whole, r >= 0, and
// divisor w - r <= limit. So step (w - whole) <= r for any step from 0 to min(divisor, (whole + 1) divisor - limit).
// Rounding in the choice of t and whole therefore does no harm.
func (r *rounder) round(s *separation, divisor float64) bool {
	k, cut := &r.knapsack, &s.cut
	shifted := r.integers.limit
	for _, it := range k.items {
		shifted.add(-it.a*it.sign, it.from)
	}
	limit := shifted.above()
	whole := math.Floor(limit / divisor)
	excess := estimate{value: limit}
	excess.add(-(whole + 1), divisor)
	step := min(divisor, -excess.above())
	if !(step > 0 && math.Abs(whole) < largestQuotient) {
		return false
	}
	cut.reset(int(s.n))
	cut.limit.add(step, whole)
	for _, it := range k.items {
		times := math.Ceil((it.a+step)/divisor - 1)
		// The negated coefficient, so that rounding it up weakens the cut.
		negated := estimate{value: -it.a}
		negated.add(times, divisor)
		negated = estimate{value: max(negated.above(), 0)}
		negated.add(-step, times)
		coefficient := -negated.above() * it.sign
		cut.at(it.index).add(coefficient, 1)
		cut.limit.add(coefficient, it.from)
	}
	for _, b := range k.kept {
		s.addConstraint(cut, b.index, b.sign*b.weight)
		s.addBound(cut, b.index, b.sign, b.weight)
	}
	return true
}
