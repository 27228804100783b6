package stage

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
)

// MaxLag is the furthest that a plant may look back, in steps.
const MaxLag = 10_000

// Scope reads expressions in the signals of a system, and adds the hidden signals that they need.
type Scope struct {
	*System
	// Names gives the meaning of each name: a constant for a parameter, an expression for a signal.
	Names map[string]Affine
	// Resolve is asked about any other name. It returns false if it has no meaning either.
	Resolve func(name string) (Affine, bool, error)
	// Budget is how many more terms the expressions may make, at any level. A hidden signal counts for several.
	Budget int
}

// ErrTooManyTerms says that the budget of a scope is spent.
var ErrTooManyTerms = errors.New("the plant's expressions have too many terms")

// Read returns the value of an expression.
func (s *Scope) Read(text string) (Affine, error) {
	n, err := expr.Parse(text)
	if err != nil {
		return Affine{}, err
	}
	return s.Value(n)
}

// LookUp returns the meaning of a name.
func (s *Scope) LookUp(name string) (Affine, error) {
	if value, found := s.Names[name]; found {
		return value, nil
	}
	if value, found, err := s.Resolve(name); found || err != nil {
		return value, err
	}
	return Affine{}, expr.Unknown(name, slices.Sorted(maps.Keys(s.Names)))
}

// Value returns the value of a parsed expression. That of a condition is 1 or 0.
func (s *Scope) Value(n *expr.Node) (value Affine, err error) {
	const termsInSignal = 10
	switch {
	case n.Name == "":
		return Number(n.Number), nil
	case n.Args == nil:
		value, err = s.LookUp(n.Name)
	case n.Is("+") || n.Is("-"):
		value, err = s.sum(n)
	default:
		var args []Affine
		args, err = s.arguments(n)
		if err == nil {
			signals := len(s.Signals)
			value, err = s.call(n.Name, args)
			s.Budget -= termsInSignal * (len(s.Signals) - signals)
		}
	}
	s.Budget -= len(value.Terms)
	switch {
	case err != nil:
		return Affine{}, err
	case s.Budget < 0:
		return Affine{}, ErrTooManyTerms
	case !value.Finite():
		return Affine{}, expr.ErrNotFinite
	}
	return value, nil
}

// sum adds up a whole run of additions at once, since one by one would take quadratic time.
func (s *Scope) sum(n *expr.Node) (Affine, error) {
	var additions []*expr.Node
	for ; n.Is("+") || n.Is("-"); n = n.Args[0] {
		additions = append(additions, n)
	}
	total, err := s.Value(n)
	total.Terms = slices.Clone(total.Terms)
	for i := len(additions) - 1; i >= 0 && err == nil; i-- {
		var part Affine
		sign := 1.0
		part, err = s.Value(additions[i].Args[1])
		if additions[i].Is("-") {
			sign = -1
		}
		total.Terms, total.Constant = appendScaled(total.Terms, sign, part.Terms), total.Constant+sign*part.Constant
	}
	return Sum(total.Constant, total.Terms), err
}

func (s *Scope) arguments(n *expr.Node) (args []Affine, err error) {
	evaluate := s.Value
	if expr.IsLogic(n.Name) {
		evaluate = s.Condition
	}
	args = make([]Affine, len(n.Args))
	for i := 0; i < len(args) && err == nil; i++ {
		args[i], err = evaluate(n.Args[i])
	}
	return args, err
}

// Condition returns the value of an expression that must be binary.
func (s *Scope) Condition(n *expr.Node) (Affine, error) {
	a, err := s.Value(n)
	switch {
	case err != nil || s.IsBinary(a):
		return a, err
	case s.isRelaxed(a):
		return a, errors.New("an input with a discrete_horizon is not binary at every stage, so it cannot be a condition")
	case n.Name != "" && n.Args == nil:
		return a, fmt.Errorf("%q is not a binary signal; compare it with something", n.Name)
	}
	return a, errors.New("expected a condition: a binary signal, or a comparison with <=, >= or =")
}

func (s *Scope) call(name string, args []Affine) (Affine, error) {
	if name == "prev" {
		return previous(args)
	}
	if _, err := expr.Function(name, len(args)); err != nil {
		return Affine{}, err
	}
	a, b := args[0], args[len(args)-1]
	switch {
	case name == "not":
		return a.Not(), nil
	case name == "*":
		return s.product(a, b)
	case name == "/" && s.IsKnown(b) && !a.IsConstant():
		inverse, err := s.apply("/", Number(1), b)
		return s.Scaled(inverse, a), err
	case !slices.ContainsFunc(args, func(arg Affine) bool { return !s.IsKnown(arg) }):
		return s.applyToAll(name, args)
	}
	return s.callOnSignals(name, args)
}

// applyToAll applies a function to known values, pair by pair if there are more than two.
func (s *Scope) applyToAll(name string, args []Affine) (Affine, error) {
	value, err := s.apply(name, args[:min(2, len(args))]...)
	for i := 2; i < len(args) && err == nil; i++ {
		value, err = s.apply(name, value, args[i])
	}
	return value, err
}

func (s *Scope) callOnSignals(name string, args []Affine) (Affine, error) {
	excess := args[0].Plus(-1, args[len(args)-1])
	switch name {
	case "abs":
		return s.largest(args[0], args[0].Times(-1)), nil
	case "max":
		return s.largest(args...), nil
	case "min":
		for i, a := range args {
			args[i] = a.Times(-1)
		}
		return s.largest(args...).Times(-1), nil
	case "and":
		return s.All(args...), nil
	case "or":
		return s.any(args...), nil
	case ">=":
		return s.atLeast0(excess), nil
	case "<":
		return s.atLeast0(excess).Not(), nil
	case "<=":
		return s.atLeast0(excess.Times(-1)), nil
	case ">":
		return s.atLeast0(excess.Times(-1)).Not(), nil
	case "=":
		return s.All(s.atLeast0(excess), s.atLeast0(excess.Times(-1))), nil
	}
	return Affine{}, fmt.Errorf("%q is not linear in a signal", name)
}

func (s *Scope) product(a, b Affine) (Affine, error) {
	switch {
	case s.IsKnown(a):
		return s.Scaled(a, b), nil
	case s.IsKnown(b):
		return s.Scaled(b, a), nil
	}
	for _, pair := range [][2]Affine{{a, b}, {b, a}} {
		if s.IsBinary(pair[0]) {
			return s.gated(pair[0], pair[1]), nil
		}
	}
	// As in 0.9*on*x or (1 + on)*x, a factor may be a sum of multiples of binaries.
	for _, pair := range [][2]Affine{{a, b}, {b, a}} {
		if product, ok := s.distribute(pair[0], pair[1]); ok {
			return product, nil
		}
	}
	return Affine{}, errors.New("a product of two signals is not linear, unless one is binary")
}

func (s *Scope) distribute(sum, factor Affine) (product Affine, ok bool) {
	symbol := Symbol.expression
	if slices.ContainsFunc(sum.Terms, func(t Term) bool { return !s.IsKnown(symbol(t.Symbol)) && !s.IsBinary(symbol(t.Symbol)) }) {
		return Affine{}, false
	}
	product = factor.Times(sum.Constant)
	for _, t := range sum.Terms {
		s.Budget -= len(factor.Terms) + len(product.Terms)
		if s.Budget < 0 {
			break
		}
		part, _ := s.product(symbol(t.Symbol), factor)
		product = product.Plus(t.Coef, s.Scaled(symbol(t.By), part))
	}
	return product, true
}

func previous(args []Affine) (Affine, error) {
	steps := Number(1)
	if len(args) == 2 {
		steps = args[1]
	}
	whole := math.Round(steps.Constant)
	if len(args) > 2 || !steps.IsConstant() || math.Abs(steps.Constant-whole) > 1e-9 || whole < 0 || whole > MaxLag {
		return Affine{}, fmt.Errorf("prev takes an expression, and then a whole number of steps up to %d", MaxLag)
	}
	return args[0].Earlier(int(whole)), nil
}
