package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/linalg/sparse"
)

const (
	// leastViolation is what a cut must be violated by, with its largest coefficient near 1, for an engine to notice.
	leastViolation = 1e-5
	// leastCoefficient is the smallest coefficient of a cut, as a share of its largest.
	leastCoefficient = 1e-6
	// extremeCoefficient and its reciprocal limit a cut's largest coefficient, which keeps it far from underflow.
	extremeCoefficient = 1e30
	// mostParallel limits the cosine between two cuts of one round.
	mostParallel = 0.8
	// mostCompared limits the cuts that a new one is compared with through one variable.
	mostCompared = 64
)

// candidates holds the violated cuts of one round.
type candidates struct {
	rows  sparse.Matrix
	heads []candidate
	// The chosen cuts by variable, as linked lists, and each one's product with the cut in hand.
	last     []int32
	entries  []chosenEntry
	products []float64
	touched  []int32
	support  []int32 // of the cut in hand
}

type candidate struct {
	row                int32
	class              *Counters
	limit, norm, score float64
}

type chosenEntry struct {
	previous, cut int32
	value         float64
}

// offer tidies s.cut, and makes it a candidate if it is short, well scaled and violated.
func (s *separation) offer() bool {
	cut := &s.cut
	s.work += 4 * len(cut.terms)
	if !s.settleCut() {
		return false
	}
	s.tightenIntegers()
	if s.lift() && !s.settleCut() {
		return false
	}
	largest := 0.0
	for _, t := range cut.terms {
		largest = max(largest, math.Abs(t.value))
	}
	if !(largest > 1/extremeCoefficient && largest < extremeCoefficient) {
		return false
	}
	s.dropSmallTerms(largest)
	limit := cut.limit.above()
	violation, norm := -limit, 0.0
	s.found.support = s.found.support[:0]
	for _, t := range cut.terms {
		if t.value != 0 {
			s.found.support = append(s.found.support, t.index)
			violation += t.value * s.values[t.index]
			norm += square(t.value * s.scale[t.index])
		}
	}
	norm = math.Sqrt(norm)
	if len(s.found.support) > s.extent.longestCut || !(violation > leastViolation*largest && violation > s.extent.leastDepth*norm) {
		return false
	}
	// A power of two scales without rounding.
	_, exponent := math.Frexp(largest)
	factor := math.Ldexp(1, 1-exponent)
	slices.Sort(s.found.support)
	found := &s.found
	s.class.Found++
	for _, j := range s.found.support {
		found.rows.Add(int(j), factor*cut.at(j).value)
	}
	score := violation / norm / float64(len(s.found.support)) // every term slows every node
	found.heads = append(found.heads, candidate{int32(found.rows.EndRow()), s.class, factor * limit, factor * norm, score})
	return true
}

// settleCut makes the coefficients of s.cut exact, if it can, and moves fixed variables to the limit.
func (s *separation) settleCut() bool {
	cut := &s.cut
	for i := range cut.terms {
		t := &cut.terms[i]
		value, ok := cut.settle(t.estimate, s.lower[t.index], s.upper[t.index])
		if !ok {
			return false
		}
		// The engine may not know that a variable is fixed, and then the term is what tells it.
		if s.fixed(t.index) && math.Abs(s.values[t.index]-s.lower[t.index]) < tight {
			cut.limit.add(-value, s.lower[t.index])
			value = 0
		}
		t.estimate = estimate{value: value}
	}
	return true
}

// dropSmallTerms replaces each tiny term of s.cut by its least value. One that has none is enlarged instead.
func (s *separation) dropSmallTerms(largest float64) {
	cut, least := &s.cut, leastCoefficient*largest
	for i := range cut.terms {
		t := &cut.terms[i]
		if t.value == 0 || math.Abs(t.value) >= least {
			continue
		}
		best, worst := s.lower[t.index], s.upper[t.index]
		if t.value < 0 {
			best, worst = worst, best
		}
		if math.Abs(best) < far {
			cut.limit.add(-t.value, best)
			t.value = 0
			continue
		}
		// With no bound on either side the limit becomes NaN, and the cut is refused.
		enlarged := math.Copysign(least, t.value)
		cut.limit.add(enlarged, worst)
		cut.limit.add(-t.value, worst)
		t.value = enlarged
	}
}

// tightenIntegers shrinks each coefficient of s.cut so large that one step of its integer makes the cut redundant.
func (s *separation) tightenIntegers() {
	cut := &s.cut
	limit := cut.limit.above()
	cut.limit = estimate{value: -limit}
	excess := cut.greatest(s.lower, s.upper)
	cut.limit = estimate{value: limit}
	for i := range cut.terms {
		t := &cut.terms[i]
		if !s.integer[t.index] || !(excess > 0 && math.Abs(t.value) > excess*(1+tight)) {
			continue
		}
		worst, shrunk := s.upper[t.index], math.Copysign(excess, t.value)
		if t.value < 0 {
			worst = s.lower[t.index]
		}
		cut.limit.add(shrunk, worst)
		cut.limit.add(-t.value, worst)
		t.value = shrunk
	}
}

// choose keeps the candidates that are deepest for their length, at most that many, of which no two are nearly parallel.
func (s *separation) choose(most int) []candidate {
	f := &s.found
	slices.SortFunc(f.heads, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.row, b.row)) })
	f.last, f.entries, f.products = zeros(f.last, int(s.n)), append(f.entries[:0], chosenEntry{}), zeros(f.products, len(f.heads))
	chosen := f.heads[:0]
	for _, c := range f.heads {
		if len(chosen) == most {
			break
		}
		if s.parallel(c) {
			continue
		}
		index, value := f.rows.Row(int(c.row))
		for k, j := range index {
			f.entries = append(f.entries, chosenEntry{f.last[j], int32(len(chosen)), value[k] * s.scale[j] / c.norm})
			f.last[j] = int32(len(f.entries) - 1)
		}
		chosen = append(chosen, c)
	}
	return chosen
}

// parallel reports whether the candidate is nearly parallel to one that has been chosen.
func (s *separation) parallel(c candidate) (found bool) {
	f := &s.found
	f.touched = f.touched[:0]
	index, value := f.rows.Row(int(c.row))
	for k, j := range index {
		unit := value[k] * s.scale[j] / c.norm
		for e, left := f.last[j], mostCompared; e != 0 && left > 0; e, left = f.entries[e].previous, left-1 {
			f.products[f.entries[e].cut] += unit * f.entries[e].value
			f.touched = append(f.touched, f.entries[e].cut)
		}
	}
	for _, other := range f.touched {
		found = found || f.products[other] > mostParallel
		f.products[other] = 0
	}
	return found
}
