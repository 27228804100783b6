package compile

import (
	"cmp"
	"slices"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

func (c *compiler) declareVariables(section string, role stage.Role, signals []spec.Signal) []compiled.Signal {
	first := len(c.Signals)
	for i := range signals {
		s := &signals[i]
		v := stage.Signal{
			Name: s.Name, Role: role, Range: stage.Everything, Whole: s.Type != spec.Continuous,
			Decided: true, Span: stage.Acting, DiscreteHorizon: s.DiscreteHorizon,
		}
		if s.Type == spec.Binary {
			v.Range = stage.Unit
		}
		if role == stage.State {
			v.Decided, v.Span = false, stage.Predicted
		}
		if role == stage.Input {
			v.Blocks = c.blocksOf(s)
		}
		index := c.System.Add(v)
		c.Remembered[s.Name] = index
		c.check(c.declare(section, s, stage.Of(index), index)+".initial", spec.CheckValue(s.Type, typed(s.Type, s.Initial)))
	}
	return c.Signals[first:]
}

// typed forgives rounding in a number that should be whole, such as 0.3/0.1.
func typed(t spec.Type, v float64) float64 {
	if t == spec.Continuous {
		return v
	}
	return expr.Snap(v)
}

func (c *compiler) blocksOf(s *spec.Signal) []int {
	switch p := c.plant; {
	case len(s.Blocks) > 0:
		return slices.Clone(s.Blocks)
	case len(p.Blocks) > 0:
		return slices.Clone(p.Blocks)
	case p.ControlHorizon > 0:
		return slices.Repeat([]int{1}, p.ControlHorizon)
	}
	return nil
}

func (c *compiler) declareOutputs() {
	first := len(c.Signals)
	for i := range c.plant.Outputs {
		s := &c.plant.Outputs[i]
		field := "outputs." + s.Name + ".equals"
		if s.Equals == "" {
			c.fail(field, "an output needs an expression")
		}
		value, err := c.scope.Read(s.Equals)
		if c.check(field, err) && value.IsConstant() {
			c.fail(field, "the expression involves no signal; make it a parameter")
		}
		c.checkOutput(field, s, value)
		c.declare("outputs", s, value, 0)
		if c.err != nil {
			return
		}
	}
	c.Outputs = c.Signals[first:]
}

func (c *compiler) declare(section string, s *spec.Signal, value stage.Affine, index int) (field string) {
	field = c.claim(section, s.Name)
	d := compiled.Signal{Name: s.Name, Field: field, Type: s.Type, Value: value, Index: index, Soft: s.Soft != nil}
	if section == "states" && s.Type == spec.Continuous {
		d.Noise = *cmp.Or(s.Noise, new(1.0))
	}
	c.scope.Names[s.Name], c.Signals, c.described = value, append(c.Signals, d), append(c.described, s)
	switch {
	case s.Type > spec.Integer:
		c.fail(field+".type", "unknown type %d", s.Type)
	case s.Type != spec.Continuous && section == "outputs":
		c.fail(field+".type", "an output has no type")
	case s.Equals != "" && section != "outputs":
		c.fail(field+".equals", "only an output has an expression")
	case s.Initial != 0 && section != "states" && section != "inputs":
		c.fail(field+".initial", "only a state or an input has an initial value")
	case s.Noise != nil && (section != "states" || s.Type != spec.Continuous):
		c.fail(field+".noise", "only a continuous state has noise")
	case s.Noise != nil:
		c.checkNonNegative(field+".noise", *s.Noise)
	}
	c.checkInputKeys(field, s, section == "inputs")
	return field
}

func (c *compiler) checkInputKeys(field string, s *spec.Signal, isInput bool) {
	switch {
	case s.Rate != nil && !isInput:
		c.fail(field+".rate", "only an input has a rate")
	case s.Safe != "" && !isInput:
		c.fail(field+".safe", "only an input has a safe value")
	case len(s.Blocks) > 0 && !isInput:
		c.fail(field+".control_horizon", "only an input has moves")
	case s.DiscreteHorizon != 0 && (!isInput || s.Type == spec.Continuous && len(s.Values) == 0):
		c.fail(field+".discrete_horizon", "only an input that is binary, integer or has values can be relaxed")
	}
	c.checkNonNegative(field+".discrete_horizon", float64(s.DiscreteHorizon))
	c.checkBlocks(field+".control_horizon", s.Blocks)
}
