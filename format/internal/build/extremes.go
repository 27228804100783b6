package build

import (
	"math"

	"github.com/miqp/miqp/model"
)

// box holds bounds on every variable that the model's own bounds and linear rows imply.
type box struct{ lower, upper []float64 }

// impliedBox passes over the rows a few times, leaving out those with a condition or products.
func (b *Builder) impliedBox() box {
	const passes = 3
	x := box{make([]float64, len(b.Variables)), make([]float64, len(b.Variables))}
	for j := range b.Variables {
		x.lower[j], x.upper[j] = b.span(model.Var(j))
	}
	quadratic := make([]bool, len(b.Rows))
	for _, q := range b.quadratic {
		quadratic[q.Row] = true
	}
	for range passes {
		for r, row := range b.Rows {
			if row.If == nil && !quadratic[r] {
				x.narrow(row.Terms, 1, row.Upper)
				x.narrow(row.Terms, -1, -row.Lower)
			}
		}
	}
	return x
}

// narrow uses sign * Σ terms <= limit.
func (x box) narrow(terms []model.Term, sign, limit float64) {
	least := func(t model.Term) float64 { return leastMultiple(sign*t.Coef, x.lower[t.Var], x.upper[t.Var]) }
	sum, size, unbounded := 0.0, math.Abs(limit), 0
	for _, t := range terms {
		if v := least(t); math.IsInf(v, 0) {
			unbounded++
		} else {
			sum, size = sum+v, size+math.Abs(v)
		}
	}
	for _, t := range terms {
		room := limit - sum + 1e-14*size
		switch own := least(t); {
		case unbounded == 0:
			room += own
		case unbounded > 1 || !math.IsInf(own, 0):
			continue
		}
		if coef := sign * t.Coef; coef > 0 {
			x.upper[t.Var] = min(x.upper[t.Var], room/coef)
		} else {
			x.lower[t.Var] = max(x.lower[t.Var], room/coef)
		}
	}
}

func leastMultiple(coef, lower, upper float64) float64 {
	return min(times(coef, lower), times(coef, upper))
}

// times takes zero times infinity to be zero.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// quadratic is constant + Σ linear[i] x[i] + Σ products over a box, in variables numbered from 0.
type quadratic struct {
	box
	constant float64
	linear   []float64
	products []model.Product
}

func newQuadratic(x box, scale, constant float64, terms []model.Term, products []model.Product) *quadratic {
	q, numbers := &quadratic{constant: scale * constant}, map[model.Var]model.Var{}
	local := func(v model.Var) model.Var {
		if _, known := numbers[v]; !known {
			numbers[v] = model.Var(len(q.linear))
			q.linear, q.lower, q.upper = append(q.linear, 0), append(q.lower, x.lower[v]), append(q.upper, x.upper[v])
		}
		return numbers[v]
	}
	for _, t := range terms {
		i := local(t.Var)
		q.linear[i] += scale * t.Coef
	}
	for _, p := range products {
		q.products = append(q.products, model.Product{I: local(p.I), J: local(p.J), Coef: scale * p.Coef})
	}
	return q
}

// rounding is the share of a sum's terms below which the sum counts as zero.
const rounding = 1e-12

// staysAbove reports whether it can be shown that q is nowhere below the floor. It takes its effort from work.
func (q *quadratic) staysAbove(floor float64, work *int64) bool {
	const (
		tolerance  = 1e-9
		mostDense  = 1500 // variables
		sweepCount = 300
	)
	floor -= tolerance + rounding*math.Abs(q.constant)
	if math.IsInf(floor, -1) || q.leastByTerms() >= floor {
		return true
	}
	n := len(q.linear)
	*work -= int64(n) * int64(n) * int64(n/3+sweepCount)
	if n > mostDense || *work < 0 {
		return false
	}
	return q.leastBySquares(make([]float64, n)) >= floor || q.leastBySquares(q.multipliers(sweepCount)) >= floor
}

// leastByTerms bounds each variable's own terms exactly, and each product of two by its corners.
func (q *quadratic) leastByTerms() float64 {
	least, squares := q.constant, make([]float64, len(q.linear))
	for _, p := range q.products {
		if p.I == p.J {
			squares[p.I] += p.Coef
			continue
		}
		least += min(leastMultiple(times(p.Coef, q.lower[p.I]), q.lower[p.J], q.upper[p.J]),
			leastMultiple(times(p.Coef, q.upper[p.I]), q.lower[p.J], q.upper[p.J]))
	}
	for i, a := range squares {
		at := func(x float64) float64 { return times(x, times(a, x)+q.linear[i]) }
		if a > 0 {
			least += at(min(max(-q.linear[i]/(2*a), q.lower[i]), q.upper[i]))
		} else {
			least += min(at(q.lower[i]), at(q.upper[i]))
		}
	}
	return least
}

func (q *quadratic) hessian() [][]float64 {
	h := make([][]float64, len(q.linear))
	for i := range h {
		h[i] = make([]float64, len(h))
	}
	for _, p := range q.products {
		h[p.I][p.J] += p.Coef
		h[p.J][p.I] += p.Coef
	}
	return h
}

// multipliers estimates those of the bounds at the least point of the box, by coordinate descent.
// One is positive for a lower bound, and negative for an upper.
func (q *quadratic) multipliers(sweeps int) []float64 {
	h, x, gradient := q.hessian(), make([]float64, len(q.linear)), append([]float64(nil), q.linear...)
	for range sweeps {
		for i, row := range h {
			target := x[i]
			if row[i] > 0 {
				target -= gradient[i] / row[i]
			}
			target = min(max(target, q.lower[i]), q.upper[i])
			for j := range row {
				gradient[j] += (target - x[i]) * row[j]
			}
			x[i] = target
		}
	}
	for i, g := range gradient {
		if !(g > 0 && x[i] == q.lower[i] || g < 0 && x[i] == q.upper[i]) {
			gradient[i] = 0
		}
	}
	return gradient
}

// leastBySquares completes a square in one variable after another, and drops it. The bound holds
// for any multipliers of the bounds, and is minus infinity if q is not convex.
func (q *quadratic) leastBySquares(multipliers []float64) float64 {
	h, least := q.hessian(), q.constant
	linear, linearSize, curvature := make([]float64, len(h)), make([]float64, len(h)), make([]float64, len(h))
	for i, m := range multipliers {
		least += leastMultiple(m, q.lower[i], q.upper[i])
		linear[i], linearSize[i], curvature[i] = q.linear[i]-m, math.Abs(q.linear[i])+math.Abs(m), math.Abs(h[i][i])
	}
	done := make([]bool, len(h))
	for {
		k, best := -1, rounding // the variable that has kept the most of its curvature
		for i := range h {
			if !done[i] && h[i][i] > best*curvature[i] {
				k, best = i, h[i][i]/curvature[i]
			}
		}
		if k < 0 {
			break
		}
		done[k], least = true, least-linear[k]*linear[k]/(2*h[k][k])
		for i, row := range h {
			if factor := row[k] / h[k][k]; !done[i] && factor != 0 {
				linear[i], linearSize[i] = linear[i]-factor*linear[k], linearSize[i]+math.Abs(factor)*linearSize[k]
				for j := range row {
					row[j] -= factor * h[k][j]
				}
			}
		}
	}
	for i, row := range h {
		if done[i] {
			continue
		}
		for j := range row {
			if !done[j] && math.Abs(row[j]) > 10*rounding*math.Sqrt(curvature[i]*curvature[j]) {
				return -infinity
			}
		}
		if math.Abs(linear[i]) > rounding*linearSize[i] {
			least += leastMultiple(linear[i], q.lower[i], q.upper[i])
		}
	}
	return least
}
