package cuts

import "math"

// smallLP minimises cost·x subject to lower <= [I; A]x <= upper by the dual simplex method on a dense tableau.
// It is for a few dozen well-scaled rows. Each variable must have a finite bound on the side that its cost prefers.
// Its multipliers are only ever used in sums that are valid for any multipliers.
type smallLP struct {
	n            int
	lower, upper []float64 // by constraint
	tableau      []float64 // each basic constraint in terms of the n active ones
	basic        []int32
	active       []int32
	cost         []float64 // by active constraint
	values       []float64 // by active constraint
	multipliers  []float64 // by constraint: positive on an upper bound, negative on a lower
}

const smallTolerance = 1e-9

// reset starts a problem with n variables and no rows. The caller sets their costs and bounds.
func (p *smallLP) reset(n int) {
	p.n = n
	p.lower, p.upper, p.cost, p.values = zeros(p.lower, n), zeros(p.upper, n), zeros(p.cost, n), zeros(p.values, n)
	p.tableau, p.basic, p.active = p.tableau[:0], p.basic[:0], zeros(p.active, n)
}

// addRow returns the coefficients of a new row, all zero, for the caller to set.
func (p *smallLP) addRow(lower, upper float64) []float64 {
	p.basic = append(p.basic, int32(len(p.lower)))
	p.lower, p.upper = append(p.lower, lower), append(p.upper, upper)
	p.tableau = append(p.tableau, make([]float64, p.n)...)
	return p.tableau[len(p.tableau)-p.n:]
}

// solve sets the multipliers, and returns the bound that they give and the number of pivots.
func (p *smallLP) solve() (bound float64, pivots int) {
	for j := range p.n {
		p.active[j], p.values[j] = int32(j), p.lower[j]
		if p.cost[j] < 0 || p.cost[j] == 0 && math.Abs(p.upper[j]) < math.Abs(p.lower[j]) {
			p.values[j] = p.upper[j]
		}
	}
	for ; pivots < 2*len(p.lower); pivots++ {
		i, target, direction := p.mostViolated()
		if i < 0 {
			break
		}
		j := p.blocking(i, direction)
		if j < 0 {
			break
		}
		p.pivot(i, j)
		p.values[j] = target
	}
	p.multipliers = zeros(p.multipliers, len(p.lower))
	for j, c := range p.active {
		p.multipliers[c] = -p.cost[j]
		bound += p.cost[j] * p.values[j]
	}
	return bound, pivots
}

// mostViolated returns a row of the tableau, or -1, with the bound that it must move to and the direction of that move.
func (p *smallLP) mostViolated() (row int, target, direction float64) {
	row, worst := -1, smallTolerance
	for i, c := range p.basic {
		value := 0.0
		for j, a := range p.tableau[i*p.n:][:len(p.values)] {
			value += a * p.values[j]
		}
		if p.lower[c]-value > worst {
			row, worst, target, direction = i, p.lower[c]-value, p.lower[c], 1
		} else if value-p.upper[c] > worst {
			row, worst, target, direction = i, value-p.upper[c], p.upper[c], -1
		}
	}
	return row, target, direction
}

// blocking returns the active constraint whose multiplier first reaches zero as row i moves, or -1.
func (p *smallLP) blocking(i int, direction float64) int {
	best, least := -1, math.Inf(1)
	for j, a := range p.tableau[i*p.n:][:p.n] {
		c := p.active[j]
		if math.Abs(a) < 100*smallTolerance || p.lower[c] == p.upper[c] || (a*direction > 0) != (p.values[j] == p.lower[c]) {
			continue
		}
		// Among ties the tolerance favours the largest pivot.
		if ratio := (math.Abs(p.cost[j]) + smallTolerance) / math.Abs(a); ratio < least {
			best, least = j, ratio
		}
	}
	return best
}

// pivot exchanges the basic constraint of row i with active constraint j.
func (p *smallLP) pivot(i, j int) {
	row := p.tableau[i*p.n:][:p.n]
	inverse := 1 / row[j]
	for k := range row {
		row[k] *= -inverse
	}
	row[j] = inverse
	substitute := func(other []float64) {
		factor := other[j]
		other[j] = 0
		for k, a := range row {
			other[k] += factor * a
		}
	}
	for k := range p.basic {
		if k != i && p.tableau[k*p.n+j] != 0 {
			substitute(p.tableau[k*p.n:][:len(row)])
		}
	}
	substitute(p.cost[:len(row)])
	p.basic[i], p.active[j] = p.active[j], p.basic[i]
}
