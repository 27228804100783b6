package stage

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
)

// Operation is how a signal follows from its arguments.
type Operation uint8

// The operations before Largest define known signals, and the others derived ones.
const (
	Given    Operation = iota // it has no definition
	Formula                   // a function of one or two known values
	Pick                      // of a schedule: the piece that begins last before the step, which is argument 0
	Sampling                  // the first entry of a [Hold], which writes the others too
	Largest                   // of the arguments
	All                       // 1 if the binary arguments all are
	AtLeast0                  // 1 if the argument is not negative
	Gated                     // a binary argument times another
	Start                     // 1 if a binary argument is, and its last value, the other argument, is not
)

var stems = [...]string{Formula: "data", Pick: "data", Sampling: "data", Largest: "max", All: "and", AtLeast0: "test", Gated: "product", Start: "start"}

// Definition says how a signal follows from those before it. It is read-only outside this package.
type Definition struct {
	Op   Operation
	Args []Affine
	// Function names a Formula, as [expr.Function] takes it. A function of one value has that twice in Args.
	Function string
	evaluate func(a, b float64) float64
	Starts   []int // of a Pick
	Hold     *Hold
	Which    []int // of a Largest that is pushed up: the modes that say which argument it equals
	// A derived signal is held to its definition only from the sides on which a rule or a cost pushes it.
	// That is why a convex use of abs or max needs no binary.
	PushedDown, PushedUp bool
}

func (d Definition) key(variant string) string {
	key := fmt.Append(nil, variant, d.Op)
	for _, a := range d.Args {
		key = fmt.Append(key, a.Terms, a.Constant+0) // turns -0 into 0
	}
	return string(key)
}

// define returns the signal with a definition, which it adds unless the system has it. The variant tells formulas apart.
func (s *System) define(variant string, d Definition, within Interval, whole bool) Affine {
	key := d.key(variant)
	if i, found := s.defined[key]; found {
		return Of(i)
	}
	signal := Signal{Name: s.Numbered(stems[d.Op]), Role: Derived, Range: within, Limits: within, Whole: whole, Definition: d}
	if d.Op < Largest {
		signal.Role, s.KnownOrder = Known, append(s.KnownOrder, len(s.Signals))
	} else {
		signal.Decided, s.DerivedOrder = slices.ContainsFunc(d.Args, s.Decided), append(s.DerivedOrder, len(s.Signals))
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
	return s.define(name, Definition{Op: Formula, Args: []Affine{a, b}, Function: name, evaluate: f}, functionRange(name, s.Range(a), s.Range(b)), whole), nil
}

// Schedule returns the known value that is pieces[i] from step starts[i] on.
func (s *System) Schedule(step Affine, starts []int, pieces []Affine) Affine {
	within := s.Range(pieces[0])
	for _, piece := range pieces {
		within = within.Hull(s.Range(piece))
	}
	return s.define(fmt.Sprint(starts), Definition{Op: Pick, Args: append([]Affine{step}, pieces...), Starts: starts}, within, false)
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
	if line, found := s.largestOfBinary(args); found {
		return line
	}
	within := s.Range(args[0])
	for _, a := range args {
		within = functionRange("max", within, s.Range(a))
	}
	if len(args) == 2 && args[0].Equal(args[1].Times(-1)) {
		within.Min = max(within.Min, 0)
	}
	return s.define("", Definition{Op: Largest, Args: args}, within, false)
}

// largestOfBinary returns the line through the two values of a maximum that depends on one binary alone.
func (s *System) largestOfBinary(args []Affine) (line Affine, found bool) {
	var binary Symbol
	off, on := math.Inf(-1), math.Inf(-1)
	for _, a := range args {
		value := a.Constant
		for _, t := range a.Terms {
			if t.By != (Symbol{}) || binary != (Symbol{}) && binary != t.Symbol || !s.IsBinary(t.expression()) {
				return line, false
			}
			binary, value = t.Symbol, value+t.Coef
		}
		off, on = max(off, a.Constant), max(on, value)
	}
	return Number(off).Plus(on-off, binary.expression()), on != off // a constant would be about no stage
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
	return s.define("", Definition{Op: All, Args: open}, Unit, true)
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
		a.Constant = math.Floor(a.Constant + Threshold)
	}
	switch r := s.Range(a); {
	case r.Min >= 0:
		return Number(1)
	case r.Max < -Threshold:
		return Number(0)
	case s.IsBinary(a.Plus(1, Number(1))):
		return a.Plus(1, Number(1))
	}
	return s.define("", Definition{Op: AtLeast0, Args: []Affine{a}}, Unit, true)
}

// gated returns a binary expression times another.
func (s *System) gated(gate, a Affine) Affine {
	if s.IsBinary(a) {
		return s.All(gate, a)
	}
	constant, guard := 0.0, s.guard(gate)
	if math.Abs(a.Constant) < Far {
		constant, a.Constant = a.Constant, 0 // so that products which differ only in it share a signal
	}
	product := s.define("", Definition{Op: Gated, Args: []Affine{guard.expression(), a}}, s.Range(a).Hull(Interval{}), false)
	return product.Plus(constant, gate)
}

// guard returns the guard that holds when a binary expression, which is not constant, is 1.
func (s *System) guard(a Affine) *Guard {
	first := a.Terms[0]
	if g := (&Guard{Symbol: first.Symbol, Value: first.Coef > 0}); g.expression().Equal(a) && s.Signals[g.Signal].Role != Known {
		return g
	}
	return s.guard(s.define("", Definition{Op: All, Args: []Affine{a}}, Unit, true))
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

func startOf(a Affine) Definition { return Definition{Op: Start, Args: []Affine{a, a.Earlier(1)}} }
