package nl

import (
	"cmp"
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/text/diag"
)

// The operators that keep an expression quadratic, by their numbers in a file.
const (
	plus     = 0
	minus    = 1
	times    = 2
	divide   = 3
	power    = 5
	negative = 16
	sumList  = 54
)

// functions take one argument, which must be a constant.
var functions = map[int]struct {
	name string
	of   func(float64) float64
}{
	13: {"floor", math.Floor}, 14: {"ceil", math.Ceil}, 15: {"abs", math.Abs}, 37: {"tanh", math.Tanh},
	38: {"tan", math.Tan}, 39: {"sqrt", math.Sqrt}, 40: {"sinh", math.Sinh}, 41: {"sin", math.Sin},
	42: {"log10", math.Log10}, 43: {"log", math.Log}, 44: {"exp", math.Exp}, 45: {"cosh", math.Cosh},
	46: {"cos", math.Cos}, 47: {"atanh", math.Atanh}, 49: {"atan", math.Atan}, 50: {"asinh", math.Asinh},
	51: {"asin", math.Asin}, 52: {"acosh", math.Acosh}, 53: {"acos", math.Acos},
}

// refusedOperators are the others that can begin a number's expression.
var refusedOperators = map[int]string{
	4: "mod", 6: "less", 11: "min", 12: "max", 20: "or", 21: "and", 22: "<", 23: "<=", 24: "==", 28: ">=", 29: ">",
	30: "!=", 34: "not", 35: "if-then-else", 48: "atan2", 55: "div", 56: "precision", 57: "round", 58: "trunc",
	59: "count", 60: "numberof", 61: "numberof", 64: "a piecewise-linear term", 65: "if-then-else",
}

// operation is an operator that is waiting for operands. It takes them in as they come.
type operation struct {
	operator, line int
	taken, needed  int
	value          polynomial
}

// operationTerms is the memory of a waiting operation, counted in terms.
const operationTerms = 4

// readExpression reads an expression, in which each operator comes before its operands. It does not recurse,
// since a long sum may be written as one addition inside another. The owner is asked for only in a refusal.
func (p *parser) readExpression(owner func() string) polynomial {
	var waiting []operation
	for p.err == nil {
		var value polynomial
		p.next()
		if letter := p.letter(); letter != 'o' {
			value = p.readLeaf(letter)
		} else if o := p.readOperator(owner); o.needed > 0 {
			p.reserve(operationTerms)
			waiting = append(waiting, o)
			continue
		}
		for ; len(waiting) > 0 && p.err == nil; waiting = waiting[:len(waiting)-1] {
			o := &waiting[len(waiting)-1]
			if fault := p.apply(o, value); fault != "" {
				p.refuse(o.line, owner(), fault)
			}
			o.taken++
			if o.taken < o.needed {
				break
			}
			value = o.value
			p.reserve(-operationTerms)
		}
		if len(waiting) == 0 && p.err == nil {
			if math.IsNaN(value.constant) || math.IsInf(value.constant, 0) {
				p.fail(diag.Syntax(p.line, "%s has no finite value, as after a division by zero", owner()))
			}
			return value
		}
	}
	return polynomial{}
}

func (p *parser) refuse(line int, owner, fault string) {
	p.fail(diag.Unsupported(line, "%s has %s, and so is not linear or quadratic", owner, fault))
}

func (p *parser) readLeaf(letter byte) polynomial {
	switch letter {
	case 'n':
		return polynomial{constant: p.finite()}
	case 's':
		return polynomial{constant: float64(p.short())}
	case 'l':
		return polynomial{constant: float64(p.integer())}
	case 'v':
		return p.variable(p.integer())
	}
	p.fail(diag.Syntax(p.line, "expected a number, a variable or an operator, found the letter %q", letter))
	return polynomial{}
}

func (p *parser) readOperator(owner func() string) operation {
	o := operation{operator: p.integer(), line: p.line}
	switch o.operator {
	case plus, minus, times, divide, power:
		o.needed = 2
	case sumList:
		p.next()
		o.needed = p.count()
	default:
		o.needed = 1
		if p.err == nil && o.operator != negative && functions[o.operator].of == nil {
			p.refuse(o.line, owner(), cmp.Or(refusedOperators[o.operator], fmt.Sprintf("the unknown operator %d", o.operator)))
		}
	}
	return o
}

// apply gives o its next operand. It returns what makes the result more than quadratic, if anything does.
func (p *parser) apply(o *operation, operand polynomial) (fault string) {
	switch {
	case o.operator == negative, o.operator == minus && o.taken == 1:
		operand.scale(-1, 1)
		fallthrough
	case o.operator == plus, o.operator == sumList, o.needed == 2 && o.taken == 0:
		o.value = p.add(o.value, operand)
		return ""
	}
	p.tidy(&o.value)
	p.tidy(&operand)
	switch {
	case o.operator == times:
		return p.multiplyInto(&o.value, operand)
	case o.operator == divide && operand.degree() > 0:
		return "a division by " + p.firstVariable(operand)
	case o.operator == divide:
		o.value.scale(1, operand.constant)
	case o.operator == power && operand.degree() > 0:
		return p.firstVariable(operand) + " in an exponent"
	case o.operator == power:
		return p.raise(&o.value, operand.constant)
	case operand.degree() > 0:
		return functions[o.operator].name + " of " + p.firstVariable(operand)
	default:
		o.value.constant = functions[o.operator].of(operand.constant)
	}
	return ""
}

func (p *parser) multiplyInto(q *polynomial, factor polynomial) (fault string) {
	if degree := q.degree() + factor.degree(); degree > 2 {
		return fmt.Sprintf("a product of degree %d with %s in it", degree, p.firstVariable(*q))
	}
	*q = p.multiply(*q, factor)
	return ""
}

func (p *parser) raise(q *polynomial, exponent float64) (fault string) {
	switch {
	case q.degree() == 0 || exponent == 0:
		*q = polynomial{constant: math.Pow(q.constant, exponent)}
	case exponent == 2:
		return p.multiplyInto(q, p.clone(*q))
	case exponent != 1:
		return fmt.Sprintf("%s to the power %v", p.firstVariable(*q), exponent)
	}
	return ""
}

func (p *parser) firstVariable(q polynomial) string {
	if len(q.products) > 0 {
		return fmt.Sprintf("%q", p.VarName(q.products[0].I))
	}
	return fmt.Sprintf("%q", p.VarName(q.terms[0].Var))
}
