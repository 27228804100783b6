package mpc

import (
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/horizon"
)

func (c *compiler) declareVariables(section string, role expr.Role, signals []Signal) []horizon.Variable {
	variables := make([]horizon.Variable, len(signals))
	for i := range signals {
		s := &signals[i]
		field := c.declare(section, s, expr.Of(role, i))
		v := horizon.Variable{Name: s.Name, Min: math.Inf(-1), Max: math.Inf(1), Integer: s.Type != Continuous, Initial: s.Initial}
		if s.Soft == nil {
			v.Min, v.Max = c.limits(field, s.Min, s.Max)
		}
		if s.Type == Binary {
			v.Min, v.Max = max(v.Min, 0), min(v.Max, 1)
		}
		if v.Integer {
			if v.Min, v.Max = math.Ceil(v.Min), math.Floor(v.Max); v.Min > v.Max {
				c.fail(field, "no value of this type lies within the limits")
			}
		}
		c.check(field+".initial", s.Type.check(s.Initial))
		variables[i] = v
	}
	return variables
}

func (c *compiler) declareOutputs() {
	for i := range c.plant.Outputs {
		s := &c.plant.Outputs[i]
		field := "outputs." + s.Name + ".equals"
		if s.Equals == "" {
			c.fail(field, "an output needs an expression")
		}
		value, err := c.scope.Affine(s.Equals)
		if c.check(field, err) && value.IsConstant() {
			c.fail(field, "the expression involves no signal; make it a parameter")
		}
		c.declare("outputs", s, value)
		c.system.Outputs = append(c.system.Outputs, value)
	}
}

func (c *compiler) declare(section string, s *Signal, value expr.Affine) (field string) {
	field = c.claim(section, s.Name)
	c.scope[s.Name] = value
	c.signals = append(c.signals, declared{s, field, value})
	switch {
	case s.Type > Integer:
		c.fail(field+".type", "unknown type %d", s.Type)
	case s.Type != Continuous && section == "outputs":
		c.fail(field+".type", "an output has no type")
	case s.Equals != "" && section != "outputs":
		c.fail(field+".equals", "only an output has an expression")
	case s.Initial != 0 && section != "states" && section != "inputs":
		c.fail(field+".initial", "only a state or an input has an initial value")
	case s.Rate != nil && section != "inputs":
		c.fail(field+".rate", "only an input has a rate")
	case s.Noise != nil && (section != "states" || s.Type != Continuous):
		c.fail(field+".noise", "only a continuous state has noise")
	case s.Noise != nil:
		c.checkNonNegative(field+".noise", *s.Noise)
	}
	c.checkWeight(field, s.Weight)
	c.checkFinite(field+".cost", s.Cost)
	return field
}

func (c *compiler) checkWeight(field string, weight float64) {
	if c.checkFinite(field+".weight", weight); weight < 0 {
		c.fail(field+".weight", "the weight %v is negative, which makes the cost indefinite", weight)
	}
}

// limits returns the limits as numbers, infinite where absent.
func (c *compiler) limits(field string, minimum, maximum *float64) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if minimum != nil {
		lower = *minimum
	}
	if maximum != nil {
		upper = *maximum
	}
	switch {
	case !(lower < math.Inf(1)):
		c.fail(field+".min", "%v cannot be a lower limit", lower)
	case !(upper > math.Inf(-1)):
		c.fail(field+".max", "%v cannot be an upper limit", upper)
	case lower > upper:
		c.fail(field+".min", "min %v is above max %v", lower, upper)
	}
	return lower, upper
}

func (c *compiler) penalty(field string, p *Penalty) *horizon.Penalty {
	if p == nil {
		return nil
	}
	field += ".soft"
	c.checkWeight(field, p.Weight)
	c.checkNonNegative(field+".cost", p.Cost)
	if p.Weight == 0 && p.Cost == 0 {
		c.fail(field, "a soft limit needs a positive weight or cost")
	}
	return new(horizon.Penalty(*p))
}

// addLimits adds the limits that are not simple bounds on a variable.
func (c *compiler) addLimits() {
	firstOutput := len(c.signals) - len(c.plant.Outputs)
	for i, s := range c.signals {
		if s.Soft != nil || i >= firstOutput {
			c.addLimit(s.field, s.Name+".limit", s.value, s.Min, s.Max, s.Soft)
		}
		if s.Rate != nil {
			c.addRate(s)
		}
	}
}

func (c *compiler) addLimit(field, name string, value expr.Affine, minimum, maximum *float64, soft *Penalty) {
	lower, upper := c.limits(field, minimum, maximum)
	if numeric.Finite(lower) || numeric.Finite(upper) {
		c.system.Rules = append(c.system.Rules, horizon.Rule{
			Relation: expr.Relation{Expr: value, Min: lower, Max: upper},
			Name:     name, Field: field, Span: horizon.SpanOf(value), Soft: c.penalty(field, soft),
		})
	} else if soft != nil {
		c.fail(field+".soft", "there is no min or max to soften")
	}
}

func (c *compiler) addRate(s declared) {
	field, rate := s.field+".rate", s.Rate
	change := s.value.Plus(-1, expr.Of(expr.Previous, s.value.Terms[0].Index))
	c.addLimit(field, s.Name+".rate", change, rate.Min, rate.Max, rate.Soft)
	c.checkWeight(field, rate.Weight)
	c.addCost(rate.Weight, change, change, horizon.Acting)
	if c.checkNonNegative(field+".cost", rate.Cost); rate.Cost > 0 {
		// |Δu| is the violation of Δu = 0.
		c.addLimit(field, s.Name+".change", change, new(0.0), new(0.0), &Penalty{Cost: rate.Cost})
	}
}

// check reports why a signal of this type cannot have the value v.
func (t Type) check(v float64) error {
	switch {
	case !numeric.Finite(v):
		return fmt.Errorf("%v is not a finite number", v)
	case t == Binary && v != 0 && v != 1:
		return fmt.Errorf("%v is neither 0 nor 1", v)
	case t == Integer && v != math.Round(v):
		return fmt.Errorf("%v is not a whole number", v)
	}
	return nil
}
