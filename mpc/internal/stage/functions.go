package stage

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
)

// operation is how a signal follows from its arguments.
type operation uint8

const (
	given    operation = iota // it has no definition
	formula                   // a function of one or two known values
	pick                      // of a schedule: the piece that begins last before the step, which is argument 0
	sampling                  // the first entry of a [hold], which writes the others too
	largest                   // of the arguments
	all                       // 1 if the binary arguments all are
	atLeast0                  // 1 if the argument is not negative
	gated                     // a binary argument times another
	start                     // 1 if a binary argument is, and its last value, the other argument, is not
)

var stems = [...]string{formula: "data", pick: "data", sampling: "data", largest: "max", all: "and", atLeast0: "test", gated: "product", start: "start"}

type definition struct {
	op       operation
	args     []Affine
	function func(a, b float64) float64
	starts   []int
	hold     *hold
	// A derived signal is held to its definition only from the sides on which a rule or a cost pushes it.
	// That is why a convex use of abs or max needs no binary.
	pushedDown, pushedUp bool
}

func (d definition) key(variant string) string {
	key := fmt.Append(nil, variant, d.op)
	for _, a := range d.args {
		key = fmt.Append(key, a.Terms, a.Constant+0) // turns -0 into 0
	}
	return string(key)
}

// define returns the signal with a definition, which it adds unless the system has it. The variant tells formulas apart.
func (s *System) define(variant string, d definition, within Interval, whole bool) Affine {
	key := d.key(variant)
	if i, found := s.defined[key]; found {
		return Of(i)
	}
	signal := Signal{Name: s.Numbered(stems[d.op]), Role: Derived, Range: within, Limits: within, Whole: whole, definition: d}
	if d.op < largest {
		signal.Role, s.known = Known, append(s.known, len(s.Signals))
	} else {
		signal.Decided, s.derived = slices.ContainsFunc(d.args, s.Decided), append(s.derived, len(s.Signals))
	}
	s.defined[key] = s.Add(signal)
	return Of(s.defined[key])
}

// apply returns a function of one or two known values.
func (s *System) apply(name string, args ...Affine) (Affine, error) {
	f, err := expr.Function(name, len(args))
	if err != nil {
		return Affine{}, err
	}
	a, b := args[0], args[len(args)-1]
	if a.IsConstant() && b.IsConstant() {
		return Number(f(a.Constant, b.Constant)), nil
	}
	whole := expr.IsCondition(name) || name == "floor" || (name == "+" || name == "*") && s.IsWhole(a) && s.IsWhole(b)
	return s.define(name, definition{op: formula, args: []Affine{a, b}, function: f}, functionRange(name, s.Range(a), s.Range(b)), whole), nil
}

// Schedule returns the known value that is pieces[i] from step starts[i] on.
func (s *System) Schedule(step Affine, starts []int, pieces []Affine) Affine {
	within := s.Range(pieces[0])
	for _, piece := range pieces {
		within = within.Hull(s.Range(piece))
	}
	return s.define(fmt.Sprint(starts), definition{op: pick, args: append([]Affine{step}, pieces...), starts: starts}, within, false)
}

// Scaled returns a times a known factor.
func (s *System) Scaled(factor, a Affine) Affine {
	switch {
	case factor.IsConstant():
		return a.Times(factor.Constant)
	case a.IsConstant():
		return factor.Times(a.Constant)
	case len(factor.Terms) > 1 || factor.Constant != 0:
		factor, _ = s.apply("+", factor, Affine{})
	}
	by := factor.Terms[0]
	times := func(other Symbol) Symbol {
		if other == (Symbol{}) {
			return by.Symbol
		}
		product, _ := s.apply("*", Of(by.Signal).Earlier(by.Lag), Of(other.Signal).Earlier(other.Lag))
		return product.Terms[0].Symbol
	}
	terms := []Term{{Symbol: by.Symbol, Coef: by.Coef * a.Constant}}
	for _, t := range a.Terms {
		t.Coef *= by.Coef
		if s.Signals[t.Signal].Role == Known {
			t.Symbol = times(t.Symbol)
		} else {
			t.By = times(t.By)
		}
		terms = append(terms, t)
	}
	return Sum(0, terms)
}

// largest returns the maximum of the arguments.
func (s *System) largest(args ...Affine) Affine {
	within := s.Range(args[0])
	for _, a := range args {
		within = functionRange("max", within, s.Range(a))
	}
	if len(args) == 2 && args[0].Equal(args[1].Times(-1)) {
		within.Min = max(within.Min, 0)
	}
	return s.define("", definition{op: largest, args: args}, within, false)
}

// All returns the conjunction of binary expressions.
func (s *System) All(args ...Affine) Affine {
	var open []Affine
	for _, a := range args {
		if a.Equal(Affine{}) {
			return a
		}
		if !a.IsConstant() && !slices.ContainsFunc(open, a.Equal) {
			open = append(open, a)
		}
	}
	switch len(open) {
	case 0:
		return Number(1)
	case 1:
		return open[0]
	}
	return s.define("", definition{op: all, args: open}, Unit, true)
}

// any returns the disjunction of binary expressions.
func (s *System) any(args ...Affine) Affine { return s.All(opposites(args)...).Not() }

func opposites(args []Affine) []Affine {
	opposite := make([]Affine, len(args))
	for i, a := range args {
		opposite[i] = a.Not()
	}
	return opposite
}

// atLeast0 returns the binary expression for a >= 0.
func (s *System) atLeast0(a Affine) Affine {
	if s.wholeTerms(a) {
		a.Constant = math.Floor(a.Constant + threshold)
	}
	switch r := s.Range(a); {
	case r.Min >= 0:
		return Number(1)
	case r.Max < -threshold:
		return Number(0)
	case s.IsBinary(a.Plus(1, Number(1))):
		return a.Plus(1, Number(1))
	}
	return s.define("", definition{op: atLeast0, args: []Affine{a}}, Unit, true)
}

// gated returns a binary expression times another.
func (s *System) gated(gate, a Affine) Affine {
	if s.IsBinary(a) {
		return s.All(gate, a)
	}
	constant, guard := a.Constant, s.guard(gate)
	a.Constant = 0
	product := s.define("", definition{op: gated, args: []Affine{guard.expression(), a}}, s.Range(a).Hull(Interval{}), false)
	return product.Plus(constant, gate)
}

// guard returns the guard that holds when a binary expression, which is not constant, is 1.
func (s *System) guard(a Affine) *Guard {
	first := a.Terms[0]
	if g := (&Guard{Symbol: first.Symbol, Value: first.Coef > 0}); g.expression().Equal(a) && s.Signals[g.Signal].Role != Known {
		return g
	}
	return s.guard(s.define("", definition{op: all, args: []Affine{a}}, Unit, true))
}

func (g *Guard) expression() Affine {
	a := Of(g.Signal).Earlier(g.Lag)
	if g.Value {
		return a
	}
	return a.Not()
}

// Start returns the expression that is 1 at the steps at which a binary one rises.
func (s *System) Start(a Affine) Affine { return s.define("", startOf(a), Unit, false) }

func startOf(a Affine) definition { return definition{op: start, args: []Affine{a, a.Earlier(1)}} }
