package mpc

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// addValues chooses one of the ranges with a hidden switch. Its rows are the convex hull of the choice.
func (c *compiler) addValues(d *declared, values []Range) {
	origin := stage.Origin{Field: d.field + ".values"}
	within, hull := stage.Everything, stage.Interval{Min: math.Inf(1), Max: math.Inf(-1)}
	var variable stage.Signal
	if d.index != 0 {
		variable = c.system.Signals[d.index]
		within = variable.Limits
	}
	var words []string
	for _, r := range values {
		if !(r.Min <= r.Max) || math.IsInf(r.Min, 1) || math.IsInf(r.Max, -1) {
			c.fail(origin.Field, "[%v, %v] is not a range of numbers", r.Min, r.Max)
		}
		words = append(words, fmt.Sprintf("%.8g", r.Min))
		if r.Min != r.Max {
			words[len(words)-1] = fmt.Sprintf("from %.8g to %.8g", r.Min, r.Max)
		}
		if part := stage.Interval(r).Within(within); part.Min <= part.Max {
			d.values, hull = append(d.values, Range(part)), hull.Hull(part)
		}
	}
	origin.Text = d.name + " is " + strings.Join(words, " or ")
	if d.values == nil {
		c.fail(origin.Field, "none of them lies within the limits")
		return
	}
	demand := stage.Demand{Origin: origin, Stem: d.name + ".values", Span: c.system.SpanOf(d.value), When: stage.Number(1)}
	if d.index != 0 {
		c.narrow(d, hull, origin, origin)
	}
	if len(d.values) == 1 {
		c.system.Impose(stage.Relation{Expr: d.value, Interval: hull}, demand)
		return
	}
	modes := c.system.AddChoice(d.name+".value", len(d.values), demand.Span)
	for _, mode := range modes {
		c.system.Signals[mode].Blocks, c.system.Signals[mode].DiscreteHorizon = variable.Blocks, variable.DiscreteHorizon
	}
	if numeric.Finite(hull.Min) && numeric.Finite(hull.Max) {
		c.chooseRange(d, modes, demand)
		return
	}
	if variable.DiscreteHorizon > 0 {
		c.fail(origin.Field, "with a discrete_horizon, each range needs both of its ends")
	}
	for i, r := range d.values {
		demand.When = stage.Of(modes[i])
		c.system.Impose(stage.Relation{Expr: d.value, Interval: stage.Interval(r)}, demand)
	}
}

func (c *compiler) chooseRange(d *declared, modes []int, demand stage.Demand) {
	aboveLeast, aboveMost := d.value, d.value
	for i, r := range d.values {
		aboveLeast, aboveMost = aboveLeast.Plus(-r.Min, stage.Of(modes[i])), aboveMost.Plus(-r.Max, stage.Of(modes[i]))
	}
	if !slices.ContainsFunc(d.values, func(r Range) bool { return r.Min != r.Max }) {
		c.system.Impose(stage.Relation{Expr: aboveLeast}, demand)
		return
	}
	c.system.Impose(stage.Relation{Expr: aboveLeast, Interval: stage.NotNegative}, demand)
	c.system.Impose(stage.Relation{Expr: aboveMost, Interval: stage.NotPositive}, demand)
}
