package compile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// addValues chooses one of the ranges with a hidden switch. Its rows are the convex hull of the choice.
func (c *compiler) addValues(d *compiled.Signal, values []spec.Range) {
	origin := stage.Origin{Field: d.Field + ".values"}
	within, hull := stage.Everything, stage.Interval{Min: math.Inf(1), Max: math.Inf(-1)}
	var variable stage.Signal
	if d.Index != 0 {
		variable = c.System.Signals[d.Index]
		within = variable.Limits
	}
	var words []string
	for _, r := range values {
		r = spec.Range(stage.Interval{Min: typed(d.Type, r.Min), Max: typed(d.Type, r.Max)}.Mended())
		if !(r.Min <= r.Max) || math.IsInf(r.Min, 1) || math.IsInf(r.Max, -1) {
			c.fail(origin.Field, "[%v, %v] is not a range of numbers", r.Min, r.Max)
		}
		words = append(words, fmt.Sprintf("%.8g", r.Min))
		if r.Min != r.Max {
			words[len(words)-1] = fmt.Sprintf("from %.8g to %.8g", r.Min, r.Max)
		}
		if part := stage.Interval(r).Within(within).Mended(); part.Min <= part.Max {
			part.Min, part.Max = max(part.Min, within.Min), max(part.Max, within.Min)
			d.Values, hull = append(d.Values, spec.Range(part)), hull.Hull(part)
		}
	}
	origin.Text = d.Name + " is " + strings.Join(words, " or ")
	if d.Values == nil {
		c.fail(origin.Field, "none of them lies within the limits")
		return
	}
	demand := stage.Demand{Origin: origin, Stem: d.Name + ".values", Span: c.System.SpanOf(d.Value), When: stage.Number(1)}
	if d.Index != 0 {
		c.narrow(d, hull, origin, origin)
	}
	if len(d.Values) == 1 {
		c.System.Impose(stage.Relation{Expr: d.Value, Interval: hull}, demand)
		return
	}
	modes := c.System.AddChoice(d.Name+".value", len(d.Values), demand.Span)
	for _, mode := range modes {
		c.System.Signals[mode].Blocks, c.System.Signals[mode].DiscreteHorizon = variable.Blocks, variable.DiscreteHorizon
	}
	if numeric.Finite(hull.Min) && numeric.Finite(hull.Max) {
		c.chooseRange(d, modes, demand)
		return
	}
	if variable.DiscreteHorizon > 0 {
		c.fail(origin.Field, "with a discrete_horizon, each range needs both of its ends")
	}
	for i, r := range d.Values {
		demand.When = stage.Of(modes[i])
		c.System.Impose(stage.Relation{Expr: d.Value, Interval: stage.Interval(r)}, demand)
	}
}

func (c *compiler) chooseRange(d *compiled.Signal, modes []int, demand stage.Demand) {
	base := 0.0
	if first := d.Values[0].Min; math.Abs(first) >= stage.Far {
		base = first // the modes add up to 1
	}
	aboveLeast := d.Value.Plus(-1, stage.Number(base))
	aboveMost := aboveLeast
	for i, r := range d.Values {
		aboveLeast, aboveMost = aboveLeast.Plus(base-r.Min, stage.Of(modes[i])), aboveMost.Plus(base-r.Max, stage.Of(modes[i]))
	}
	if !slices.ContainsFunc(d.Values, func(r spec.Range) bool { return r.Min != r.Max }) {
		c.System.Impose(stage.Relation{Expr: aboveLeast}, demand)
		return
	}
	c.System.Impose(stage.Relation{Expr: aboveLeast, Interval: stage.NotNegative}, demand)
	c.System.Impose(stage.Relation{Expr: aboveMost, Interval: stage.NotPositive}, demand)
}
