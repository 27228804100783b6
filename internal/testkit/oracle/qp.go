package oracle

import "slices"

// qp minimises ½ v'Qv over v = (x, 1), with each equality form zero and each inequality form nonnegative.
// Solving it changes coordinates in place.
type qp struct {
	n            int
	q            []vector // symmetric, of order n+1
	equalities   []vector
	inequalities []vector
	original     []vector // the first coordinates, as forms in the present ones
	roles        []role
}

type role uint8

const (
	free role = iota
	nonnegative
	eliminated
)

// outcome has a value and a point only if its status is Optimal.
type outcome struct {
	status Status
	value  rational
	x      vector
}

func newQP(n int) *qp {
	p := &qp{n: n, q: zeros(n+1, n+1), original: zeros(n, n+1), roles: make([]role, n)}
	for j := range n {
		p.original[j][j] = one
	}
	return p
}

func (p *qp) solve() (outcome, error) {
	if !p.eliminateEqualities() {
		return outcome{status: Infeasible}, nil
	}
	if !p.convex() {
		return outcome{}, ErrNonconvex
	}
	if !p.adoptSlacks() {
		return outcome{status: Infeasible}, nil
	}
	v, found := p.stationaryPoint()
	if !found {
		// A convex QP that is feasible and bounded attains its minimum (Frank and Wolfe).
		p.q = zeros(p.n+1, p.n+1)
		if _, feasible := p.stationaryPoint(); feasible {
			return outcome{status: Unbounded}, nil
		}
		return outcome{status: Infeasible}, nil
	}
	return outcome{status: Optimal, value: times(p.q, v).dot(v).mul(exactly(0.5)), x: times(p.original, v)}, nil
}

func times(matrix []vector, v vector) vector {
	product := make(vector, len(matrix))
	for i, row := range matrix {
		product[i] = row.dot(v)
	}
	return product
}

// eliminateEqualities reports whether they are consistent.
func (p *qp) eliminateEqualities() bool {
	for _, form := range p.equalities {
		if j := p.firstFree(form); j >= 0 {
			p.substitute(j, form.solvedFor(j, rational{}), eliminated)
		} else if !form[p.n].isZero() {
			return false
		}
	}
	p.equalities = nil
	return true
}

// adoptSlacks trades free variables for the slacks of inequalities, which then need no row.
// It reports false if an inequality is constant and violated.
func (p *qp) adoptSlacks() bool {
	var kept []vector
	for _, form := range p.inequalities {
		switch j := p.firstFree(form); {
		case j >= 0:
			p.substitute(j, form.solvedFor(j, one), nonnegative)
		case slices.ContainsFunc(form[:p.n], func(a rational) bool { return !a.isZero() }):
			kept = append(kept, form)
		case form[p.n].sign() < 0:
			return false
		}
	}
	p.inequalities = kept
	return true
}

func (p *qp) firstFree(form vector) int {
	for j, r := range p.roles {
		if r == free && !form[j].isZero() {
			return j
		}
	}
	return -1
}

func (p *qp) substitute(j int, w vector, becomes role) {
	for _, forms := range [][]vector{p.equalities, p.inequalities, p.original, p.q} {
		for _, form := range forms {
			form.substitute(j, w)
		}
	}
	old := p.q[j]
	p.q[j] = make(vector, p.n+1)
	for k, row := range p.q {
		row.addMultiple(w[k], old)
	}
	p.roles[j] = becomes
}

// convex runs symmetric elimination: no pivot may be negative, and a zero pivot needs a zero row.
func (p *qp) convex() bool {
	h := zeros(p.n, p.n)
	for i := range h {
		copy(h[i], p.q[i])
	}
	for i, row := range h {
		if row[i].sign() < 0 {
			return false
		}
		for k := i + 1; k < p.n; k++ {
			if row[k].isZero() {
				continue
			}
			if row[i].isZero() {
				return false
			}
			h[k][k:].addMultiple(row[k].div(row[i]).neg(), row[k:])
		}
	}
	return true
}

// half is a nonnegative unknown that adds sign times itself to a variable. A free variable has two.
type half struct {
	variable int
	sign     rational
}

// stationaryPoint solves the KKT conditions, and returns (x, 1).
func (p *qp) stationaryPoint() (vector, bool) {
	var halves []half
	for j, r := range p.roles {
		if r != eliminated {
			halves = append(halves, half{j, one})
		}
		if r == free {
			halves = append(halves, half{j, one.neg()})
		}
	}
	z, solvable := lemke(p.complementarity(halves))
	if !solvable {
		return nil, false
	}
	v := make(vector, p.n+1)
	v[p.n] = one
	for i, h := range halves {
		v[h.variable] = v[h.variable].add(h.sign.mul(z[i]))
	}
	return v, true
}

// complementarity returns the rows [H, -A', spare, f] and [A, 0, spare, b] for Ay + b >= 0 and y >= 0.
func (p *qp) complementarity(halves []half) []vector {
	size := len(halves) + len(p.inequalities)
	rows := zeros(size, size+2)
	for i, h := range halves {
		for k, other := range halves {
			rows[i][k] = p.q[h.variable][other.variable].mul(h.sign).mul(other.sign)
		}
		rows[i][size+1] = p.q[h.variable][p.n].mul(h.sign)
	}
	for r, form := range p.inequalities {
		k := len(halves) + r
		for i, h := range halves {
			rows[k][i] = form[h.variable].mul(h.sign)
			rows[i][k] = rows[k][i].neg()
		}
		rows[k][size+1] = form[p.n]
	}
	return rows
}
