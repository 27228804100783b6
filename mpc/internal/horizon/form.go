package horizon

import (
	"cmp"
	"maps"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// term is coef times a cell of the timeline times a variable, which may be none. Cell 0 is the number 1.
type term struct {
	v    model.Var
	cell int
	coef float64
}

// at returns an expression at stage k.
func (p *Problem) at(a stage.Affine, k int) []term {
	s := p.system
	terms, constant := make([]term, 0, len(a.Terms)+1), a.Constant
	for _, t := range a.Terms {
		if s.Signals[t.Signal].Role == stage.Known {
			terms = append(terms, term{none, s.Cell(t.Symbol, k), t.Coef})
			continue
		}
		c, cell := p.variable(t.Symbol, k, false), s.Cell(t.By, k)
		switch {
		case c.Value:
			terms = append(terms, term{c.Var, cell, t.Coef})
		case cell == 0:
			terms, constant = append(terms, term{c.Var, 0, -t.Coef}), constant+t.Coef
		default:
			terms = append(terms, term{c.Var, cell, -t.Coef}, term{none, cell, t.Coef})
		}
	}
	if constant != 0 {
		terms = append(terms, term{none, 0, constant})
	}
	return terms
}

// split separates what depends on data from the rest.
func split(all []term) (terms []model.Term, data []term, constant float64) {
	for _, t := range all {
		switch {
		case t.cell != 0:
			data = append(data, t)
		case t.v == none:
			constant += t.coef
		default:
			terms = append(terms, t.v.Times(t.coef))
		}
	}
	// An input that is held and its previous value are one variable, and may cancel.
	return plus(nil, 1, terms...), data, constant
}

// monomial is coef times three cells of the timeline.
type monomial struct {
	coef  float64
	cells [3]int32
}

// polynomial is a number of the model as a function of the data.
type polynomial []monomial

func (q polynomial) value(cells []float64) float64 {
	sum := 0.0
	for i := range q {
		m := &q[i]
		sum += m.coef * cells[m.cells[0]] * cells[m.cells[1]] * cells[m.cells[2]]
	}
	return sum
}

// objective gathers the costs of a problem. A pair of variables, of which either may be none, identifies a coefficient.
type objective struct {
	*Problem
	positions map[[2]model.Var]int // in Model.Quadratic
	moving    map[[2]model.Var]polynomial
}

// add adds the product of three expressions, the first of which has no variables.
func (o *objective) add(weight, left, right []term) {
	for _, w := range weight {
		for _, a := range left {
			for _, b := range right {
				pair := [2]model.Var{min(a.v, b.v), max(a.v, b.v)}
				m := monomial{w.coef * a.coef * b.coef, [3]int32{int32(w.cell), int32(a.cell), int32(b.cell)}}
				if coefficient := o.coefficient(pair); m.cells == [3]int32{} {
					*coefficient += m.coef
				} else {
					o.moving[pair] = o.moving[pair].plus(m)
				}
			}
		}
	}
}

// plus merges m with the last monomial if it can, as it can for the two cross terms of a square.
func (q polynomial) plus(m monomial) polynomial {
	slices.Sort(m.cells[:])
	if last := len(q) - 1; last >= 0 && q[last].cells == m.cells {
		q[last].coef += m.coef
		return q
	}
	return append(q, m)
}

func (o *objective) coefficient(pair [2]model.Var) *float64 {
	m := o.Model
	switch {
	case pair[1] == none:
		return &m.Constant
	case pair[0] == none:
		return &m.Variables[pair[1]].Cost
	}
	at, found := o.positions[pair]
	if !found {
		at = len(m.Quadratic)
		o.positions[pair] = at
		m.AddProduct(0, pair[0], pair[1])
	}
	return &m.Quadratic[at].Coef
}

func (o *objective) finish() {
	byVariables := func(a, b [2]model.Var) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) }
	for _, pair := range slices.SortedFunc(maps.Keys(o.moving), byVariables) {
		n := number{v: pair[1], base: *o.coefficient(pair), polynomial: o.moving[pair]}
		switch {
		case pair[1] == none:
			n.kind = objectiveConstant
		case pair[0] == none:
			n.kind = linearCost
		default:
			n.kind, n.index = productCost, o.positions[pair]
		}
		o.costs = append(o.costs, n)
	}
}

// install makes the model's rows. A coefficient that depends on data gets a term even where it is zero.
func (p *Problem) install(rows []row) {
	p.rows, p.Model.Rows, p.ShiftRows, p.entries = rows, nil, nil, nil
	for r, each := range rows {
		plain, numbers := each.Row, map[model.Var]int{}
		plain.Terms = slices.Clone(plain.Terms)
		for _, t := range each.data {
			if _, found := numbers[t.v]; !found {
				numbers[t.v] = len(p.entries)
				p.entries = append(p.entries, newEntry(r, &plain, t.v))
			}
			n := &p.entries[numbers[t.v]]
			n.polynomial = append(n.polynomial, monomial{t.coef, [3]int32{int32(t.cell)}})
		}
		p.Model.Rows, p.ShiftRows = append(p.Model.Rows, plain), append(p.ShiftRows, each.earlier)
	}
}

func newEntry(r int, plain *model.Row, v model.Var) number {
	if v == none {
		return number{kind: rowShift, index: r}
	}
	n := number{kind: rowCoefficient, index: r, v: v}
	if at := slices.IndexFunc(plain.Terms, func(t model.Term) bool { return t.Var == v }); at >= 0 {
		n.base = plain.Terms[at].Coef
	} else {
		plain.Terms = append(plain.Terms, v.Times(0))
	}
	return n
}
