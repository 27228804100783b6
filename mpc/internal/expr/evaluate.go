// Package expr parses the expressions of a plant description, and evaluates those that involve no signal.
package expr

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/spelling"
)

// Mistakes that more than one kind of expression can have.
var (
	ErrNotFinite    = errors.New("the value is not a finite number")
	ErrNoSampleTime = errors.New(`"time" needs a sample_time; use "step" without one`)
)

// Unknown returns the error for a name that is not among those known.
func Unknown(name string, known []string) error {
	return fmt.Errorf("unknown name %q%s", name, spelling.Hint(name, known))
}

// Reserved reports whether the language keeps a name for itself. Words that came later, such as
// "and" and "ahead", are not reserved: a plant that has such a name means its own.
func Reserved(name string) bool {
	return slices.Contains([]string{"pi", "inf", "not", "time", "step"}, name)
}

var unary = map[string]func(float64) float64{
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "abs": math.Abs, "floor": floor, "sign": sign,
	"not": func(a float64) float64 { return truth(a == 0) },
}

var binary = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"/":   func(a, b float64) float64 { return a / b },
	"mod": mod,
	"^":   math.Pow, "min": math.Min, "max": math.Max,
	"and": func(a, b float64) float64 { return truth(a != 0 && b != 0) },
	"or":  func(a, b float64) float64 { return truth(a != 0 || b != 0) },
	"<=":  func(a, b float64) float64 { return truth(atMost(a, b)) },
	">=":  func(a, b float64) float64 { return truth(atMost(b, a)) },
	"<":   func(a, b float64) float64 { return truth(!atMost(b, a)) },
	">":   func(a, b float64) float64 { return truth(!atMost(a, b)) },
	"=":   func(a, b float64) float64 { return truth(atMost(a, b) && atMost(b, a)) },
}

// Same reports whether two numbers differ only by the rounding of a short formula.
func Same(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-14*min(math.Abs(a), math.Abs(b)) }

// Snap returns the whole number that is the [Same] as v, or v if there is none.
func Snap(v float64) float64 {
	if whole := math.Round(v); Same(v, whole) {
		return whole
	}
	return v
}

func floor(v float64) float64 { return math.Floor(Snap(v)) }

func mod(a, b float64) float64 {
	times := floor(a / b)
	if Same(a, b*times) {
		return 0
	}
	return a - b*times
}

func sign(v float64) float64 {
	if v == 0 || math.IsNaN(v) {
		return v
	}
	return math.Copysign(1, v)
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// atMost forgives rounding, so that time <= 0.3 holds after three steps of 0.1.
func atMost(a, b float64) bool { return a <= b || a-b <= 1e-9*min(math.Abs(a), math.Abs(b)) }

// Function returns an operator or function for a call with so many arguments. One of a single argument
// ignores the second. One that takes any number is to be applied to them pair by pair.
func Function(name string, arguments int) (func(a, b float64) float64, error) {
	one, two := unary[name], binary[name]
	switch takesMany := slices.Contains([]string{"min", "max", "and", "or"}, name); {
	case one == nil && two == nil:
		return nil, fmt.Errorf("unknown function %q (a product needs a *)", name)
	case one != nil && arguments != 1:
		return nil, fmt.Errorf("%s takes one argument", name)
	case one != nil:
		return func(a, _ float64) float64 { return one(a) }, nil
	case takesMany && arguments < 2:
		return nil, fmt.Errorf("%s takes two arguments or more", name)
	case !takesMany && arguments != 2:
		return nil, fmt.Errorf("%s takes two arguments", name)
	}
	return two, nil
}

// Scope gives the value of each parameter.
type Scope map[string]float64

// NewScope returns a scope that holds the built-in constants.
func NewScope() Scope { return Scope{"pi": math.Pi} }

// Number reads an expression in constants.
func (s Scope) Number(text string) (float64, error) {
	n, err := Parse(text)
	if err != nil {
		return 0, err
	}
	return s.number(n)
}

func (s Scope) number(n *Node) (value float64, err error) {
	if n.Name == "" {
		return n.Number, nil
	}
	if n.Args == nil {
		if value, found := s[n.Name]; found {
			return value, nil
		}
		return 0, Unknown(n.Name, slices.Sorted(maps.Keys(s)))
	}
	f, err := Function(n.Name, len(n.Args))
	for i := 0; i < len(n.Args) && err == nil; i++ {
		var arg float64
		arg, err = s.number(n.Args[i])
		if i == 0 {
			value = arg
		}
		if i > 0 || len(n.Args) == 1 {
			value = f(value, arg)
		}
	}
	if err == nil && !numeric.Finite(value) {
		err = ErrNotFinite
	}
	return value, err
}

// InSteps reads an expression in constants, "step" and "time". In the tree that it returns, the only name is "step".
func (s Scope) InSteps(text string, sampleTime float64) (*Node, error) {
	n, err := Parse(text)
	if err != nil {
		return nil, err
	}
	return s.inSteps(n, sampleTime)
}

func (s Scope) inSteps(n *Node, sampleTime float64) (*Node, error) {
	switch {
	case n.Args != nil:
		_, err := Function(n.Name, len(n.Args))
		args := make([]*Node, len(n.Args))
		for i := 0; i < len(args) && err == nil; i++ {
			args[i], err = s.inSteps(n.Args[i], sampleTime)
		}
		return call(n.Name, args...), err
	case n.Name == "step":
		return n, nil
	case n.Name == "time" && sampleTime == 0:
		return nil, ErrNoSampleTime
	case n.Name == "time":
		return call("*", &Node{Name: "step"}, &Node{Number: sampleTime}), nil
	}
	value, err := s.number(n)
	if err != nil {
		return nil, fmt.Errorf(`%w (a formula may use parameters, "time" and "step")`, err)
	}
	return &Node{Number: value}, nil
}

// OfStep returns the function that a tree from [Scope.InSteps] stands for. Calling it allocates nothing.
func OfStep(n *Node) func(step int) float64 {
	switch {
	case n.Name == "":
		return func(int) float64 { return n.Number }
	case n.Args == nil:
		return func(step int) float64 { return float64(step) }
	}
	f, _ := Function(n.Name, len(n.Args)) // InSteps has checked it
	args := make([]func(int) float64, len(n.Args))
	for i, arg := range n.Args {
		args[i] = OfStep(arg)
	}
	if len(args) == 1 {
		return func(step int) float64 { return f(args[0](step), 0) }
	}
	return func(step int) float64 {
		value := args[0](step)
		for _, arg := range args[1:] {
			value = f(value, arg(step))
		}
		return value
	}
}
