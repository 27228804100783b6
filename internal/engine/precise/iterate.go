package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/qp"
)

const (
	// pivotNoise is the rounding error of a pivot, as a share of the squared length of its combination.
	pivotNoise = 1e-31
	// dataNoise is the share of a value's terms that rounding of the data can account for.
	dataNoise = 1e-15
	// eliminationNoise is the same for data that came out of an elimination.
	eliminationNoise = 1e-13
	// allowedStalls is how many iterates, beyond the size of the working set, may fail to raise the dual function.
	allowedStalls = 50
	// finer is how much finer the primal tolerance is than in ordinary precision.
	finer = 1e-2
)

type member struct {
	index  int
	sign   float64 // 1 at the upper bound, -1 at the lower, 0 for an equality
	bound  float64
	norm   float64
	lambda number
}

// run is one solve.
type run struct {
	*Solver
	*Data
	members    []member
	gram       factor
	unpriced   []bool
	skipped    []int
	linear, x  []number
	centre     []number
	ray        []qp.Multiplier
	iterations int64
}

// iterate is Algorithm 1 on the proximal problem.
func (r *run) iterate() qp.Status {
	r.releaseSkipped()
	r.linear = widen(r.F)
	for j, weight := range r.proximal {
		r.linear[j] = r.linear[j].minus(r.centre[j].scaled(weight))
	}
	free := r.minimiser(nil)
	best, stalls := exactly(-1), 0
	for {
		switch {
		case r.Stop():
			return qp.Interrupted
		case r.iterations > int64(2000+100*r.Constraints()):
			return qp.IterationLimit
		}
		if !r.stepToStationary(free) {
			continue
		}
		if rise := r.rise(free); rise.minus(best).hi > 0 {
			best, stalls = rise, 0
		} else if stalls++; stalls > allowedStalls+len(r.members) { // Remark 6
			return qp.NumericalError
		}
		r.x = r.minimiser(r.members)
		r.refine()
		j, sign, violation := r.mostViolated()
		switch {
		case math.IsNaN(violation):
			return qp.NumericalError
		case j < 0:
			return qp.Optimal
		}
		if status := r.pivotIn(j, sign, violation); status != 0 {
			return status
		}
	}
}

// rise returns |M'λ|² of (18).
func (r *run) rise(free []number) (sum number) {
	for _, m := range r.members {
		value, _ := r.value(m.index, free)
		sum = sum.plus(m.lambda.times(value.minus(exactly(m.bound))))
	}
	return sum
}

// minimiser returns the point that minimises the Lagrangian.
func (r *run) minimiser(members []member) []number {
	x := slices.Clone(r.linear)
	for _, m := range members {
		r.addRow(x, m.index, m.lambda)
	}
	r.hessian.solve(x)
	for j := range x {
		x[j] = x[j].negated()
	}
	return x
}

// refine corrects x and the multipliers while the members are measurably off their bounds.
func (r *run) refine() {
	for range 3 {
		residual, needed := make([]number, len(r.members)), false
		for i, m := range r.members {
			value, magnitude := r.value(m.index, r.x)
			residual[i] = value.minus(exactly(m.bound)).minus(m.lambda.scaled(r.SoftnessOf(m.index)))
			needed = needed || math.Abs(residual[i].hi) > 1e-19*(1+magnitude)
		}
		if !needed {
			return
		}
		r.gram.solve(residual)
		step := make([]number, r.N)
		for i := range r.members {
			r.members[i].lambda = r.members[i].lambda.plus(residual[i])
			r.addRow(step, r.members[i].index, residual[i])
		}
		r.hessian.solve(step)
		subtractMultiple(r.x, step, exactly(1))
	}
}

// stepToStationary moves the multipliers towards the solution of (7), and reports whether none blocked.
func (r *run) stepToStationary(free []number) bool {
	fall := make([]number, len(r.members))
	for i, m := range r.members {
		value, _ := r.value(m.index, free)
		fall[i] = value.minus(exactly(m.bound))
	}
	r.gram.solve(fall)
	for i, m := range r.members {
		fall[i] = m.lambda.minus(fall[i])
	}
	blocker, step := r.blocking(fall, 0)
	if blocker < 0 || step.minus(exactly(1)).hi >= 0 {
		blocker, step = -1, exactly(1)
	}
	r.move(fall, step, blocker)
	return blocker < 0
}

func (r *run) blocking(fall []number, noise float64) (blocker int, step number) {
	blocker = -1
	for i, m := range r.members {
		if fall[i].hi*m.sign*m.norm > noise {
			if t := m.lambda.over(fall[i]); blocker < 0 || t.minus(step).hi < 0 {
				blocker, step = i, t
			}
		}
	}
	if step.hi < 0 {
		step = number{}
	}
	return blocker, step
}

func (r *run) move(fall []number, step number, blocker int) {
	for i := range r.members {
		r.members[i].lambda = r.members[i].lambda.minus(fall[i].times(step))
	}
	if blocker >= 0 {
		r.iterations++
		r.releaseSkipped()
		r.unpriced[r.members[blocker].index] = false
		r.members = slices.Delete(r.members, blocker, blocker+1)
		r.gram.remove(blocker)
	}
}

func (r *run) releaseSkipped() {
	for _, j := range r.skipped {
		r.unpriced[j] = false
	}
	r.skipped = r.skipped[:0]
}

func (r *run) mostViolated() (index int, sign, violation float64) {
	index = -1
	for j, unpriced := range r.unpriced {
		if unpriced {
			continue
		}
		value, magnitude := r.value(j, r.x)
		above, below := value.hi-r.Upper[j]+value.lo, r.Lower[j]-value.hi-value.lo
		if v := max(above, below); v > max(violation, finer*r.Tolerance[j]+1e-24*magnitude) || math.IsNaN(v) {
			index, sign, violation = j, math.Copysign(1, above), v
		}
	}
	return index, sign, violation
}

// entering is a constraint on its way into the working set.
type entering struct {
	member
	column      []number // H⁻¹a
	diagonal    number
	row         []number // of L
	pivot       number
	combination []number // of the members, nearest to the constraint
	length      float64  // of the terms of that combination
}

func (r *run) prepare(j int, sign float64) *entering {
	e := &entering{member: member{index: j, sign: sign, bound: r.Lower[j]}, column: make([]number, r.N)}
	if sign > 0 {
		e.bound = r.Upper[j]
	}
	if r.Lower[j] == r.Upper[j] {
		e.sign = 0
	}
	r.addRow(e.column, j, exactly(1))
	r.hessian.solve(e.column)
	e.diagonal, _ = r.value(j, e.column)
	e.diagonal = e.diagonal.plus(exactly(r.SoftnessOf(j)))
	e.norm = math.Sqrt(math.Abs(e.diagonal.hi))
	return e
}

// independent borders the factor with e, and reports whether the pivot is above its rounding error.
func (r *run) independent(e *entering) bool {
	e.row = make([]number, len(r.members))
	for i, m := range r.members {
		e.row[i], _ = r.value(m.index, e.column)
	}
	e.pivot = r.gram.border(e.row, e.diagonal)
	e.combination = slices.Clone(e.row)
	r.gram.backward(e.combination)
	e.length = e.norm
	for i, m := range r.members {
		e.length += math.Abs(e.combination[i].hi) * m.norm
	}
	if e.pivot.hi < 1e-18*e.length*e.length {
		r.refineCombination(e)
	}
	return e.pivot.hi > pivotNoise*e.length*e.length && (r.Softness != nil || len(r.members) < r.N)
}

// refineCombination improves the combination, and takes the pivot from what it leaves of the constraint.
// That squares the pivot's error.
func (r *run) refineCombination(e *entering) {
	for step := 0; ; step++ {
		rest := make([]number, r.N)
		r.addRow(rest, e.index, exactly(1))
		soft := r.SoftnessOf(e.index)
		for i, m := range r.members {
			r.addRow(rest, m.index, e.combination[i].negated())
			soft += r.SoftnessOf(m.index) * e.combination[i].hi * e.combination[i].hi
		}
		solved := slices.Clone(rest)
		r.hessian.solve(solved)
		if e.pivot = dot(rest, solved).plus(exactly(soft)); step == 2 {
			return
		}
		correction := make([]number, len(r.members))
		for i, m := range r.members {
			correction[i], _ = r.value(m.index, solved)
			correction[i] = correction[i].minus(e.combination[i].scaled(r.SoftnessOf(m.index)))
		}
		r.gram.solve(correction)
		subtractMultiple(e.combination, correction, exactly(-1))
	}
}

func (r *run) enlist(e *entering) {
	r.gram.add(e.row, e.pivot)
	r.members, r.unpriced[e.index] = append(r.members, e.member), true
}

// pivotIn adds constraint j or lets it pass, and then returns zero.
func (r *run) pivotIn(j int, sign, violation float64) qp.Status {
	r.iterations++
	e := r.prepare(j, sign)
	for first := true; ; first = false {
		independent := r.independent(e)
		if independent && e.pivot.hi > 1e-10*e.length*e.length {
			break
		}
		_, magnitude := r.value(j, r.x)
		for i := range e.combination {
			e.combination[i] = e.combination[i].scaled(sign)
			magnitude += math.Abs(e.combination[i].hi * r.members[i].bound)
		}
		blocker, step := r.blocking(e.combination, 1e-26*e.length)
		refuted := r.refutes(e, sign)
		stuck := refuted || (!independent && blocker < 0)
		switch {
		case first && (stuck && violation <= r.Slack[j] || (stuck || !independent) && violation <= dataNoise*magnitude),
			first && (r.Rounded || !independent) && violation <= min(r.Slack[j], r.Tolerance[j]+eliminationNoise*magnitude):
			r.unpriced[j], r.skipped = true, append(r.skipped, j)
			return 0
		case refuted:
			return qp.Infeasible
		case independent || (stuck && e.pivot.hi > 0 && !r.Rounded):
			r.enlist(e)
			return 0
		case stuck:
			return qp.NumericalError
		}
		e.lambda = e.lambda.plus(step.scaled(sign))
		r.move(e.combination, step, blocker)
	}
	r.enlist(e)
	return 0
}
