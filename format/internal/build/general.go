package build

import (
	"cmp"
	"math"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// General is a general constraint of Gurobi and Xpress: Result = Function(Operands, Constants).
type General struct {
	Line      int
	Name      string
	Function  Function
	Result    model.Var
	Operands  []model.Var
	Constants []float64
}

// Function is one that rows and binaries can state exactly.
type Function uint8

// The functions.
const (
	Max Function = iota + 1
	Min
	Abs
	And
	Or
	SumNorm
	MaxNorm
	Piecewise // stated by a [Curve], not a [General]
)

var functions = map[string]Function{
	"MAX": Max, "MIN": Min, "ABS": Abs, "AND": And, "OR": Or, "NORM 1": SumNorm, "NORM INF": MaxNorm, "PWL": Piecewise,
}

// FunctionNamed takes a keyword, and for a norm also its order.
func FunctionNamed(line int, words ...string) (Function, error) {
	name := strings.ToUpper(strings.Join(words, " "))
	f, ok := functions[name]
	if !ok {
		return 0, diag.Unsupported(line, "the general constraint %q is not supported; MAX, MIN, ABS, AND, OR, PWL and the norms 1 and INF are", name)
	}
	return f, nil
}

// AddGeneral adds g, which is not Piecewise.
func (b *Builder) AddGeneral(g General) error {
	switch {
	case len(g.Constants) > 0 && g.Function != Max && g.Function != Min:
		return diag.Syntax(g.Line, "only MAX and MIN take a number as an operand")
	case g.Function == Abs && len(g.Operands) != 1:
		return diag.Syntax(g.Line, "ABS takes one variable")
	}
	b.derive(g.Line, cmp.Or(g.Name, b.VarName(g.Result)), g.derive)
	return nil
}

func (g General) derive(d *derivation) error {
	if err := d.reserve(2*len(g.Operands), 4*len(g.Operands)); err != nil {
		return err
	}
	switch g.Function {
	case Max:
		return d.greatest(g.Result.Times(1), scaled(g.Operands, 1), g.greatestConstant(1))
	case Min:
		return d.greatest(g.Result.Times(-1), scaled(g.Operands, -1), g.greatestConstant(-1))
	case And, Or:
		d.logic(g)
		return nil
	case SumNorm:
		sum := []model.Term{g.Result.Times(-1)}
		for _, v := range g.Operands {
			size := d.variable(0, infinity, model.Continuous)
			sum = append(sum, size.Times(1))
			if err := d.greatestSize(size, v); err != nil {
				return err
			}
		}
		d.row(0, 0, sum...)
		return nil
	default:
		return d.greatestSize(g.Result, g.Operands...)
	}
}

func (g General) greatestConstant(sign float64) float64 {
	greatest := -infinity
	for _, c := range g.Constants {
		greatest = max(greatest, sign*c)
	}
	return greatest
}

func scaled(variables []model.Var, coef float64) []model.Term {
	terms := make([]model.Term, len(variables))
	for k, v := range variables {
		terms[k] = v.Times(coef)
	}
	return terms
}

func (d *derivation) greatestSize(result model.Var, operands ...model.Var) error {
	if len(operands) == 0 {
		return d.greatest(result.Times(1), nil, 0)
	}
	d.row(0, infinity, result.Times(1)) // which the relaxation would not know
	return d.greatest(result.Times(1), append(scaled(operands, 1), scaled(operands, -1)...), -infinity)
}

// greatest makes result at least each operand and the constant, and at most one of them.
func (d *derivation) greatest(result model.Term, operands []model.Term, constant float64) error {
	type option struct {
		excess []model.Term // the result less the operand
		level  float64
	}
	var options []option
	ceiling := constant
	for _, t := range operands {
		options = append(options, option{[]model.Term{result, t.Var.Times(-t.Coef)}, 0})
		lower, upper := d.span(t.Var)
		ceiling = max(ceiling, t.Coef*lower, t.Coef*upper)
	}
	if !math.IsInf(constant, 0) {
		options = append(options, option{[]model.Term{result}, constant})
	}
	switch {
	case len(options) == 0 || math.IsInf(constant, 1):
		return diag.Syntax(d.line, "the general constraint has no finite value")
	case len(options) == 1:
		d.row(options[0].level, options[0].level, options[0].excess...)
		return nil
	case ceiling < infinity:
		d.row(-infinity, ceiling, result) // from which the solver finds its big-M constants
	}
	for k, chosen := range d.oneOf(len(options)) {
		o := options[k]
		d.row(o.level, infinity, o.excess...)
		d.row(-infinity, o.level, o.excess...).If = chosen
	}
	return nil
}

// logic makes all its variables binary, as Gurobi does.
func (d *derivation) logic(g General) {
	for _, v := range append([]model.Var{g.Result}, g.Operands...) {
		x := &d.Variables[v]
		x.Lower, x.Upper, x.Kind = max(x.Lower, 0), min(x.Upper, 1), Kind(true, x.Kind.Semi())
	}
	all := append(scaled(g.Operands, -1), g.Result.Times(1))
	lower, upper := 0.0, infinity // of the result less an operand
	if g.Function == And {
		lower, upper = -infinity, 0
		d.row(float64(1-len(g.Operands)), infinity, all...)
	} else {
		d.row(-infinity, 0, all...)
	}
	for _, v := range g.Operands {
		d.row(lower, upper, g.Result.Times(1), v.Times(-1))
	}
}

// MakePartlyIntegral restricts v to whole numbers below the threshold, which Xpress rounds down.
func (b *Builder) MakePartlyIntegral(line int, v model.Var, threshold float64) {
	b.derive(line, b.VarName(v), func(d *derivation) error {
		lower, _ := d.span(v)
		whole, cases := d.variable(min(lower, math.Floor(threshold)), math.Floor(threshold), model.Integer), d.oneOf(2)
		d.row(math.Floor(threshold), infinity, v.Times(1)).If = cases[0]
		d.row(0, 0, v.Times(1), whole.Times(-1)).If = cases[1]
		return nil
	})
}
