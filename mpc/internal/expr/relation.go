package expr

import (
	"errors"
	"fmt"
	"math"
)

// Relation is Min <= Expr <= Max.
type Relation struct {
	Expr     Affine
	Min, Max float64
}

// Relations reads "a <= b", "a >= b", "a = b", or a chain such as "a <= b <= c".
func (s Scope) Relations(text string) ([]Relation, error) {
	nodes, operators, err := parseChain(text)
	if err != nil {
		return nil, err
	}
	sides := make([]Affine, len(nodes))
	for i, n := range nodes {
		if sides[i], err = s.affine(n); err != nil {
			return nil, err
		}
	}
	var relations []Relation
	for i, op := range operators {
		r := relate(sides[i], op, sides[i+1])
		if !r.Expr.Finite() {
			return nil, errNotFinite
		}
		if r.Expr.IsConstant() {
			return nil, errors.New("the relation involves no signal")
		}
		if last := len(relations) - 1; last >= 0 && relations[last].Expr.Equal(r.Expr) {
			relations[last].Min, relations[last].Max = max(relations[last].Min, r.Min), min(relations[last].Max, r.Max)
		} else {
			relations = append(relations, r)
		}
	}
	return relations, nil
}

func parseChain(text string) (sides []*node, operators []string, err error) {
	p := newParser(text)
	for {
		sides = append(sides, p.sum())
		op := p.accept("<=", ">=", "==", "=", "<", ">")
		if op == "" {
			break
		}
		if op == "<" || op == ">" {
			p.fail(fmt.Errorf("a strict inequality cannot be imposed; write %s=", op))
		}
		operators = append(operators, op)
	}
	if err = p.finish(); err == nil && operators == nil {
		err = errors.New("expected a relation, with <=, >= or =")
	}
	return sides, operators, err
}

// relate keeps a constant side as the bound, so that both halves of "0 <= x <= 1" are about x.
func relate(left Affine, op string, right Affine) Relation {
	above, below := op != "<=", op != ">="
	if left.IsConstant() {
		left, right, above, below = right, left, below, above
	}
	r := Relation{Expr: left.Plus(-1, Affine{Terms: right.Terms}), Min: math.Inf(-1), Max: math.Inf(1)}
	if above {
		r.Min = right.Constant
	}
	if below {
		r.Max = right.Constant
	}
	return r
}

// Equation gives a state's derivative ("x' = ...") or its next value ("x+ = ...").
type Equation struct {
	State      int
	Derivative bool
	Expr       Affine
}

// Equation reads one equation of the dynamics.
func (s Scope) Equation(text string) (Equation, error) {
	p := newParser(text)
	name := p.name()
	if p.accept("+=") != "" { // a programmer would mean x+ = x + ...
		p.fail(errors.New(`"+=" is not an increment; write "state+ = ..." for the next value`))
	}
	mark := p.accept("'", "+")
	if name == "" || mark == "" || p.accept("=") == "" {
		p.fail(errors.New(`expected "state' = ..." for a derivative or "state+ = ..." for the next value`))
	}
	right := p.sum()
	if err := p.finish(); err != nil {
		return Equation{}, err
	}
	left, err := s.lookUp(name)
	if err != nil {
		return Equation{}, err
	}
	if left.IsConstant() || !left.Equal(Of(State, left.Terms[0].Index)) {
		return Equation{}, fmt.Errorf("%q is not a state", name)
	}
	value, err := s.affine(right)
	return Equation{State: left.Terms[0].Index, Derivative: mark == "'", Expr: value}, err
}
