package compile

import (
	"slices"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// addSafe reads what the inputs are at a step that has no plan.
func (c *compiler) addSafe() {
	for i := range c.Inputs {
		d, text := &c.Inputs[i], c.plant.Inputs[i].Safe
		if text == "" {
			continue
		}
		field := d.Field + ".safe"
		value, err := c.scope.Read(text)
		if !c.check(field, err) {
			return
		}
		for signal, delay := range c.System.Delays(value) {
			if s := &c.System.Signals[signal]; delay == 0 && s.Decided && s.Role != stage.Derived {
				c.fail(field, "a safe input may use states, data and the past, but nothing that the step would have chosen; write prev(...) for that")
			}
		}
		if value.IsConstant() {
			c.checkSafeValue(field, d, typed(d.Type, value.Constant))
		}
		d.Safe, c.HasSafe = &value, true
	}
}

func (c *compiler) checkSafeValue(field string, d *compiled.Signal, v float64) {
	c.check(field, spec.CheckValue(d.Type, v))
	allows := func(r spec.Range) bool { return expr.Same(v, min(max(v, r.Min), r.Max)) }
	if !allows(spec.Range(c.System.Signals[d.Index].Limits)) || d.Values != nil && !slices.ContainsFunc(d.Values, allows) {
		c.fail(field, "%v is not among the values that the input may take", v)
	}
}
