package cuts

import "math"

const (
	// ulp is twice the most that one operation errs by, as a share of its result.
	ulp = 0x1p-52
	// far is the size beyond which a bound is too large to pay for a coefficient's doubt.
	far = 1e9
)

// estimate is a computed number. The exact one is within doubt of it, which is zero while no operation has rounded.
type estimate struct{ value, doubt float64 }

// add adds a times b.
func (e *estimate) add(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing
	sum := e.value + product
	back := sum - e.value
	lost := (e.value - (sum - back)) + (product - back)
	// Counting each error twice covers the rounding of the doubt itself.
	e.doubt += 2 * (math.Abs(math.FMA(a, b, -product)) + math.Abs(lost))
	e.value = sum
}

// above returns a number that is not below the exact one.
func (e estimate) above() float64 {
	if e.doubt == 0 {
		return e.value
	}
	return e.value + (e.doubt + 2*ulp*math.Abs(e.value))
}

// term is a coefficient of the constraint with this index: of a variable, or of a row's activity.
type term struct {
	estimate
	index int32
}

// inequality is Σ terms <= limit. It holds at every feasible point, for the exact numbers behind its estimates.
type inequality struct {
	terms []term
	limit estimate
	place []int32 // for each constraint, one more than its position in terms, or zero
}

// reset empties the inequality, and makes room for that many constraints.
func (q *inequality) reset(constraints int) {
	for i := range q.terms {
		q.place[q.terms[i].index] = 0
	}
	if len(q.place) < constraints {
		q.place = make([]int32, constraints+constraints/2)
	}
	q.terms, q.limit = q.terms[:0], estimate{}
}

// at returns the term of constraint c, which is good until the next one is made.
func (q *inequality) at(c int32) *term {
	if q.place[c] == 0 {
		q.terms = append(q.terms, term{index: c})
		q.place[c] = int32(len(q.terms))
	}
	return &q.terms[q.place[c]-1]
}

// addRow adds weight times a sparse row to the terms.
func (q *inequality) addRow(index []int32, value []float64, weight float64) {
	for k, j := range index {
		q.at(j).add(weight, value[k])
	}
}

// settle returns an exact coefficient to use in place of a doubtful one, on a variable with these bounds,
// and raises the limit to pay for the difference. It fails on a variable without bounds.
func (q *inequality) settle(e estimate, lower, upper float64) (coefficient float64, ok bool) {
	if e.doubt == 0 {
		return e.value, true
	}
	reach := max(-lower, upper)
	if reach < far {
		q.limit.doubt += e.doubt * reach
		return e.value, true
	}
	// Err on the side where the nearer bound limits the damage.
	step := e.doubt + 2*ulp*math.Abs(e.value)
	if math.Abs(lower) <= math.Abs(upper) {
		q.limit.doubt += 3 * step * math.Abs(lower)
		return e.value - step, !math.IsInf(lower, 0)
	}
	q.limit.doubt += 3 * step * math.Abs(upper)
	return e.value + step, true
}

// greatest returns a number that limit + Σ terms does not pass within the bounds. It may be infinite or NaN.
func (q *inequality) greatest(lower, upper []float64) float64 {
	total := q.limit
	for _, t := range q.terms {
		if t.value > 0 {
			total.add(t.value, upper[t.index])
		} else if t.value < 0 {
			total.add(t.value, lower[t.index])
		}
		if t.doubt > 0 {
			total.doubt += t.doubt * max(-lower[t.index], upper[t.index])
		}
	}
	return total.above()
}
