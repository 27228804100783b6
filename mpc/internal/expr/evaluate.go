package expr

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/spelling"
)

// Scope gives the meaning of each name: a constant for a parameter, a symbol for a signal.
type Scope map[string]Affine

// NewScope returns a scope that holds the parameters and the built-in constants.
func NewScope(parameters map[string]float64) Scope {
	s := Scope{"pi": {Constant: math.Pi}}
	for name, value := range parameters {
		s[name] = Affine{Constant: value}
	}
	return s
}

// Reserved reports whether the language keeps a name for itself.
func Reserved(name string) bool {
	return slices.Contains([]string{"pi", "inf", "not", "time", "step"}, name)
}

var unary = map[string]func(float64) float64{
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "abs": math.Abs, "floor": math.Floor, "sign": sign,
}

var binary = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"/":   func(a, b float64) float64 { return a / b },
	"mod": func(a, b float64) float64 { return a - b*math.Floor(a/b) },
	"^":   math.Pow, "min": math.Min, "max": math.Max,
}

func sign(v float64) float64 {
	if v == 0 || math.IsNaN(v) {
		return v
	}
	return math.Copysign(1, v)
}

var errNotFinite = errors.New("the value is not a finite number")

// Affine reads an expression that is linear in the signals.
func (s Scope) Affine(text string) (Affine, error) {
	n, err := parse(text)
	if err != nil {
		return Affine{}, err
	}
	return s.affine(n)
}

func (s Scope) lookUp(name string) (Affine, error) {
	value, ok := s[name]
	if !ok {
		return value, fmt.Errorf("unknown name %q%s", name, spelling.Hint(name, slices.Sorted(maps.Keys(s))))
	}
	return value, nil
}

func (s Scope) affine(n *node) (Affine, error) {
	if n.name == "" {
		return Affine{Constant: n.number}, nil
	}
	if n.args == nil {
		return s.lookUp(n.name)
	}
	args := make([]Affine, len(n.args))
	for i, arg := range n.args {
		var err error
		if args[i], err = s.affine(arg); err != nil {
			return Affine{}, err
		}
	}
	value, err := apply(n.name, args)
	if err == nil && !value.Finite() {
		err = errNotFinite
	}
	return value, err
}

func apply(name string, args []Affine) (Affine, error) {
	if name == "prev" {
		return previous(args)
	}
	if err := checkCall(name, len(args)); err != nil {
		return Affine{}, err
	}
	a, b := args[0], args[len(args)-1]
	switch {
	case a.IsConstant() && len(args) == 1:
		return Affine{Constant: unary[name](a.Constant)}, nil
	case a.IsConstant() && b.IsConstant():
		return Affine{Constant: binary[name](a.Constant, b.Constant)}, nil
	case name == "+":
		return a.Plus(1, b), nil
	case name == "-":
		return a.Plus(-1, b), nil
	case name == "*" && a.IsConstant():
		return b.Times(a.Constant), nil
	case name == "*" && b.IsConstant():
		return a.Times(b.Constant), nil
	case name == "/" && b.IsConstant():
		return a.Times(1 / b.Constant), nil
	case name == "*":
		return Affine{}, errors.New("a product of two signals is not linear")
	}
	return Affine{}, fmt.Errorf("%q is not linear in a signal", name)
}

func checkCall(name string, arguments int) error {
	switch {
	case unary[name] == nil && binary[name] == nil:
		return fmt.Errorf("unknown function %q (a product needs a *)", name)
	case unary[name] != nil && arguments != 1:
		return fmt.Errorf("%s takes one argument", name)
	case binary[name] != nil && arguments != 2:
		return fmt.Errorf("%s takes two arguments", name)
	}
	return nil
}

func previous(args []Affine) (Affine, error) {
	a := args[0]
	if len(args) != 1 || a.Uses(State, Disturbance, Auxiliary, Previous) {
		return Affine{}, errors.New("prev takes one argument, made of inputs")
	}
	a.Terms = slices.Clone(a.Terms)
	for i := range a.Terms {
		a.Terms[i].Role = Previous
	}
	return a, nil
}

// Formula is a function of the step number. Calling it allocates nothing.
type Formula func(step int) float64

// Formula reads an expression in constants, "step" and "time", which is step*sampleTime.
func (s Scope) Formula(text string, sampleTime float64) (Formula, error) {
	n, err := parse(text)
	if err != nil {
		return nil, err
	}
	return s.formula(n, sampleTime)
}

func (s Scope) formula(n *node, sampleTime float64) (Formula, error) {
	switch {
	case n.args != nil:
		return s.callFormula(n, sampleTime)
	case n.name == "step":
		return func(step int) float64 { return float64(step) }, nil
	case n.name == "time" && sampleTime == 0:
		return nil, errors.New(`"time" needs a sample_time; use "step" without one`)
	case n.name == "time":
		return func(step int) float64 { return float64(step) * sampleTime }, nil
	}
	value, err := s.affine(n)
	if err != nil {
		return nil, fmt.Errorf(`%w (a formula may use parameters, "time" and "step")`, err)
	}
	return func(int) float64 { return value.Constant }, nil
}

func (s Scope) callFormula(n *node, sampleTime float64) (Formula, error) {
	if err := checkCall(n.name, len(n.args)); err != nil {
		return nil, err
	}
	a, err := s.formula(n.args[0], sampleTime)
	if err != nil {
		return nil, err
	}
	if f := unary[n.name]; f != nil {
		return func(step int) float64 { return f(a(step)) }, nil
	}
	b, err := s.formula(n.args[1], sampleTime)
	f := binary[n.name]
	return func(step int) float64 { return f(a(step), b(step)) }, err
}
