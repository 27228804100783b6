// Package precise is the last resort for a QP that has failed its checks: the same dual active-set
// method in about 31 digits. It is written for clarity, not speed. The extra digits let it use
// proximal weights so light that one or two outer iterations nearly always suffice.
package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/qp"
)

// Data is the part of a problem that changes from solve to solve. Its fields are those of activeset.Solver.
type Data struct {
	F                                  []float64
	Constant                           float64
	Lower, Upper, Tolerance, Slack     []float64
	Centre                             []float64
	Start                              []qp.Multiplier
	AbsoluteAccuracy, RelativeAccuracy float64
	Stop                               func() bool
}

// Answer is the outcome of a solve.
type Answer struct {
	Status           qp.Status
	Values           []float64 // of every constraint; after Unbounded, at a feasible point
	Objective, Bound float64
	Multipliers      []qp.Multiplier // or the ray that proves infeasibility
	Direction        []float64       // the ray that proves unboundedness
	Iterations       int64
}

// Solve runs Algorithm 2.
func (s *Solver) Solve(data *Data) Answer {
	r := &run{Solver: s, Data: data, unpriced: make([]bool, s.Constraints()), centre: widen(data.Centre)}
	for _, m := range data.Start {
		if data.Stop() {
			break
		}
		if e := r.prepare(m.Index, math.Copysign(1, m.Value)); !math.IsInf(e.bound, 0) && r.independent(e) && e.pivot.hi > 1e-12*e.length*e.length {
			r.enlist(e)
		}
	}
	answer := Answer{Bound: math.Inf(-1)}
	answer.Status = r.converge(&answer)
	answer.Iterations = r.iterations
	switch answer.Status {
	case qp.Infeasible:
		answer.Bound, answer.Multipliers = math.Inf(1), r.ray
	case qp.Unbounded:
		// The iterates are far out along the ray, so find a feasible point near the centre.
		near := *data
		near.F, near.Start = make([]float64, s.N), nil
		feasible := s.Solve(&near)
		if answer.Values = feasible.Values; feasible.Status != qp.Optimal {
			return feasible
		}
	default:
	}
	return answer
}

func (r *run) converge(answer *Answer) qp.Status {
	last := r.centre
	for round := range 100 + 4*r.N {
		before := r.iterations
		if status := r.iterate(); status != qp.Optimal {
			return status
		}
		step := make([]number, r.N)
		for j := range step {
			step[j] = r.x[j].minus(last[j])
		}
		if answer.Direction = r.descentRay(step); answer.Direction != nil {
			return qp.Unbounded
		}
		objective := r.objective()
		accuracy := r.AbsoluteAccuracy + r.RelativeAccuracy*math.Abs(objective)
		if drift, proof := r.drift(); drift <= accuracy {
			loss := r.dualityGap()
			if !(loss <= 16*accuracy+dataNoise*math.Abs(objective)) {
				return qp.NumericalError
			}
			answer.Objective, answer.Bound, answer.Multipliers = objective, objective-drift-loss, proof
			for j := range r.Constraints() {
				value, _ := r.value(j, r.x)
				answer.Values = append(answer.Values, value.hi+value.lo)
			}
			return qp.Optimal
		}
		length := 0.0
		if round > 2 && r.iterations == before {
			length = r.lineSearch(step)
		}
		subtractMultiple(r.x, step, exactly(-length))
		r.centre, last = r.x, r.x
	}
	return qp.NumericalError
}

func (r *run) objective() float64 {
	sum := r.curvature(r.x).scaled(0.5).plus(dot(widen(r.F), r.x)).plus(exactly(r.Constant))
	for _, m := range r.members {
		sum = sum.plus(m.lambda.times(m.lambda).scaled(r.SoftnessOf(m.index) / 2))
	}
	return sum.hi
}

// dualityGap bounds how far the proximal problem's dual function, at the multipliers of the right sign,
// lies below its objective at x. It trusts neither x nor the factor of the working set.
func (r *run) dualityGap() (gap float64) {
	gradient := r.hessianTimes(r.x)
	for j, weight := range r.proximal {
		gradient[j] = gradient[j].plus(r.linear[j]).plus(r.x[j].scaled(weight))
	}
	for _, m := range r.members {
		if m.lambda.hi*m.sign >= 0 {
			r.addRow(gradient, m.index, m.lambda)
			value, magnitude := r.value(m.index, r.x)
			if r.Rounded && m.index >= r.N {
				gap += math.Abs(m.lambda.hi) * magnitude * dataNoise
			}
			gap += math.Abs(m.lambda.hi * value.minus(exactly(m.bound)).minus(m.lambda.scaled(r.SoftnessOf(m.index))).hi)
		}
	}
	step := slices.Clone(gradient)
	r.hessian.solve(step)
	return gap + math.Abs(dot(gradient, step).hi)/2
}

// drift returns how far the objective could still fall along the flat variables, and the multipliers that show it.
func (r *run) drift() (fall float64, proof []qp.Multiplier) {
	own, magnitude := make([]float64, r.N), make([]float64, r.N)
	for _, m := range r.members {
		switch {
		case m.lambda.hi*m.sign < 0 || m.lambda.hi == 0:
			continue
		case m.index >= r.N:
			index, row := r.A.Row(m.index - r.N)
			for k, j := range index {
				magnitude[j] += math.Abs(m.lambda.hi * row[k])
			}
		case r.proximal[m.index] > 0:
			own[m.index] = m.lambda.hi
			continue
		}
		proof = append(proof, qp.Multiplier{Index: m.index, Value: m.lambda.hi})
	}
	least := qp.LeastSlope(r.F)
	for j, weight := range r.proximal {
		if weight == 0 {
			continue
		}
		m := qp.Multiplier{Index: j, Value: own[j] + weight*r.x[j].minus(r.centre[j]).hi}
		allowed := 1e-13 * (magnitude[j] + math.Abs(r.F[j]) + least)
		for i, h := range r.hessianRow(j) {
			allowed += dataNoise * math.Abs(h*r.x[i].hi)
		}
		if math.Abs(m.Value) > allowed {
			fall += max(0, m.Value*(m.Side(r.Lower, r.Upper)-r.x[j].hi-r.x[j].lo))
			proof = append(proof, m)
		}
	}
	return fall, proof
}
