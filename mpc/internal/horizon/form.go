package horizon

import (
	"cmp"
	"maps"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Term is Coef times a cell of the timeline times a variable, which may be None. Cell 0 is the number 1.
type Term struct {
	Var  model.Var
	Cell int
	Coef float64
}

// at returns an expression at stage k.
func (p *Problem) at(a stage.Affine, k int) []Term {
	s := p.system
	terms, constant := make([]Term, 0, len(a.Terms)+1), a.Constant
	for _, t := range a.Terms {
		if s.Signals[t.Signal].Role == stage.Known {
			terms = append(terms, Term{None, s.Cell(t.Symbol, k), t.Coef})
			continue
		}
		c, cell := p.variable(t.Symbol, k, false), s.Cell(t.By, k)
		switch {
		case c.Value:
			terms = append(terms, Term{c.Var, cell, t.Coef})
		case cell == 0:
			terms, constant = append(terms, Term{c.Var, 0, -t.Coef}), constant+t.Coef
		default:
			terms = append(terms, Term{c.Var, cell, -t.Coef}, Term{None, cell, t.Coef})
		}
	}
	if constant != 0 {
		terms = append(terms, Term{None, 0, constant})
	}
	return terms
}

// split separates what depends on data from the rest.
func split(all []Term) (terms []model.Term, data []Term, constant float64) {
	for _, t := range all {
		switch {
		case t.Cell != 0:
			data = append(data, t)
		case t.Var == None:
			constant += t.Coef
		default:
			terms = append(terms, t.Var.Times(t.Coef))
		}
	}
	// An input that is held and its previous value are one variable, and may cancel.
	return plus(nil, 1, terms...), data, constant
}

// Monomial is Coef times three cells of the timeline.
type Monomial struct {
	Coef  float64
	Cells [3]int32
}

// Polynomial is a number of the model as a function of the data.
type Polynomial []Monomial

// Value returns the number for the cells of a timeline.
func (q Polynomial) Value(cells []float64) float64 {
	sum := 0.0
	for i := range q {
		m := &q[i]
		sum += m.Coef * cells[m.Cells[0]] * cells[m.Cells[1]] * cells[m.Cells[2]]
	}
	return sum
}

// objective gathers the costs of a problem. A pair of variables, of which either may be none, identifies a coefficient.
type objective struct {
	*Problem
	positions map[[2]model.Var]int // in Model.Quadratic
	moving    map[[2]model.Var]Polynomial
}

// add adds the product of three expressions, the first of which has no variables.
func (o *objective) add(weight, left, right []Term) {
	for _, w := range weight {
		for _, a := range left {
			for _, b := range right {
				pair := [2]model.Var{min(a.Var, b.Var), max(a.Var, b.Var)}
				m := Monomial{w.Coef * a.Coef * b.Coef, [3]int32{int32(w.Cell), int32(a.Cell), int32(b.Cell)}}
				if coefficient := o.coefficient(pair); m.Cells == [3]int32{} {
					*coefficient += m.Coef
				} else {
					o.moving[pair] = o.moving[pair].plus(m)
				}
			}
		}
	}
}

// plus merges m with the last monomial if it can, as it can for the two cross terms of a square.
func (q Polynomial) plus(m Monomial) Polynomial {
	slices.Sort(m.Cells[:])
	if last := len(q) - 1; last >= 0 && q[last].Cells == m.Cells {
		q[last].Coef += m.Coef
		return q
	}
	return append(q, m)
}

func (o *objective) coefficient(pair [2]model.Var) *float64 {
	m := o.Model
	switch {
	case pair[1] == None:
		return &m.Constant
	case pair[0] == None:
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
		n := Number{Var: pair[1], Base: *o.coefficient(pair), Polynomial: o.moving[pair]}
		switch {
		case pair[1] == None:
			n.Kind = ObjectiveConstant
		case pair[0] == None:
			n.Kind = LinearCost
		default:
			n.Kind, n.Index = ProductCost, o.positions[pair]
		}
		o.Costs = append(o.Costs, n)
	}
}

// install makes the model's rows. A coefficient that depends on data gets a term even where it is zero.
func (p *Problem) install(rows []Row) {
	p.Rows, p.Model.Rows, p.ShiftRows, p.Entries = rows, nil, nil, nil
	for r, each := range rows {
		plain, numbers := each.Row, map[model.Var]int{}
		plain.Terms = slices.Clone(plain.Terms)
		for _, t := range each.Data {
			if _, found := numbers[t.Var]; !found {
				numbers[t.Var] = len(p.Entries)
				p.Entries = append(p.Entries, newEntry(r, &plain, t.Var))
			}
			n := &p.Entries[numbers[t.Var]]
			n.Polynomial = append(n.Polynomial, Monomial{t.Coef, [3]int32{int32(t.Cell)}})
		}
		p.Model.Rows, p.ShiftRows = append(p.Model.Rows, plain), append(p.ShiftRows, each.Earlier)
	}
}

func newEntry(r int, plain *model.Row, v model.Var) Number {
	if v == None {
		return Number{Kind: RowShift, Index: r}
	}
	n := Number{Kind: RowCoefficient, Index: r, Var: v}
	if at := slices.IndexFunc(plain.Terms, func(t model.Term) bool { return t.Var == v }); at >= 0 {
		n.Base = plain.Terms[at].Coef
	} else {
		plain.Terms = append(plain.Terms, v.Times(0))
	}
	return n
}
