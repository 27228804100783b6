package oracle

import (
	"math"

	"github.com/miqp/miqp/model"
)

// solveRest solves the QP in the variables that are not fixed yet, and returns a value for each variable
// of the part. With anyPoint the objective is instead the squared size of the open integers.
func (e *enumeration) solveRest(anyPoint bool) (outcome, error) {
	places, n := e.places()
	p := newQP(n)
	for _, v := range e.variables {
		if column := places[v].column; column < n {
			form := make(vector, n+1)
			form[column] = one
			p.constrain(form, e.bounds[v])
			if anyPoint && e.open(v) {
				p.q[column][column] = one
			}
		}
	}
	for _, r := range e.rows {
		if row := &e.model.Rows[r]; e.binds(row) {
			form := make(vector, n+1)
			for _, t := range row.Terms {
				at := places[t.Var]
				form[at.column] = form[at.column].add(exactly(t.Coef).mul(at.factor))
			}
			p.constrain(form, e.rowBounds[r])
		}
	}
	if !anyPoint {
		e.addObjective(p, places)
	}
	rest, err := p.solve()
	if err == nil && rest.status == Optimal {
		rest.x = expand(append(rest.x, one), e.variables, places)
	}
	return rest, err
}

// place says that a variable of the model is factor times an entry of the QP's (x, 1).
type place struct {
	column int
	factor rational
}

func (e *enumeration) places() (places []place, n int) {
	places = make([]place, len(e.bounds))
	for _, v := range e.variables {
		if !e.bounds[v].fixed() {
			places[v] = place{n, one}
			n++
		}
	}
	for _, v := range e.variables {
		if e.bounds[v].fixed() {
			places[v] = place{n, exactly(e.bounds[v].lower)}
		}
	}
	return places, n
}

func expand(v vector, variables []model.Var, places []place) vector {
	x := make(vector, len(variables))
	for k, j := range variables {
		x[k] = places[j].factor.mul(v[places[j].column])
	}
	return x
}

func (e *enumeration) addObjective(p *qp, places []place) {
	add := func(coef float64, a, b place) {
		if a.factor.isZero() || b.factor.isZero() {
			return
		}
		term := exactly(e.sense * coef).mul(a.factor).mul(b.factor)
		p.q[a.column][b.column] = p.q[a.column][b.column].add(term)
		p.q[b.column][a.column] = p.q[b.column][a.column].add(term)
	}
	for _, v := range e.variables {
		add(e.model.Variables[v].Cost, places[v], place{p.n, one})
	}
	for _, product := range e.products {
		add(product.Coef, places[product.I], places[product.J])
	}
}

// constrain keeps the form within bounds.
func (p *qp) constrain(form vector, bounds interval) {
	slack := func(sign rational, bound float64) vector {
		s := make(vector, p.n+1)
		s[p.n] = exactly(-bound).mul(sign)
		s.addMultiple(sign, form)
		return s
	}
	if bounds.fixed() {
		p.equalities = append(p.equalities, slack(one, bounds.lower))
		return
	}
	if !math.IsInf(bounds.lower, 0) {
		p.inequalities = append(p.inequalities, slack(one, bounds.lower))
	}
	if !math.IsInf(bounds.upper, 0) {
		p.inequalities = append(p.inequalities, slack(one.neg(), bounds.upper))
	}
}
