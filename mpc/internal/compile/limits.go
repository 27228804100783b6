package compile

import (
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// limit is the min and max of a quantity. Each is known, and infinite where there is none.
type limit struct {
	field, subject string
	value          stage.Affine
	lower, upper   stage.Affine
	varying        spec.Varying
}

func (c *compiler) newLimit(field, subject string, value stage.Affine, minimum, maximum *float64, v spec.Varying) limit {
	if v.Min != nil {
		minimum = nil
	}
	if v.Max != nil {
		maximum = nil
	}
	fixed, span := c.interval(field, minimum, maximum), c.System.SpanOf(value)
	l := limit{field, subject, value, c.datum(field+".min", fixed.Min, v.Min), c.datum(field+".max", fixed.Max, v.Max), v}
	if !l.lower.IsConstant() {
		c.Checks = append(c.Checks, compiled.DataCheck{Field: field + ".min", Value: l.lower, Span: span, Within: stage.Interval{Min: math.Inf(-1), Max: math.MaxFloat64}})
	}
	if !l.upper.IsConstant() {
		c.Checks = append(c.Checks, compiled.DataCheck{Field: field + ".max", Value: l.upper, Span: span, Within: stage.Interval{Min: -math.MaxFloat64, Max: math.Inf(1)}})
	}
	loosest := c.loosest(l)
	c.interval(field, &loosest.Min, &loosest.Max)
	return l
}

// loosest returns the interval that holds the limit at every step.
func (c *compiler) loosest(l limit) stage.Interval {
	return stage.Interval{Min: c.System.Range(l.lower).Min, Max: c.System.Range(l.upper).Max}
}

// origins returns the two sides in the plant's words.
func (l limit) origins() (lower, upper stage.Origin) {
	side := func(key, operator string, bound stage.Affine, d spec.Datum) stage.Origin {
		text := "its " + key
		if formula, ok := d.(spec.Formula); ok {
			text = string(formula)
		} else if bound.IsConstant() {
			text = fmt.Sprintf("%.8g", bound.Constant)
		}
		return stage.Origin{Field: l.field + "." + key, Text: l.subject + operator + text}
	}
	return side("min", " >= ", l.lower, l.varying.Min), side("max", " <= ", l.upper, l.varying.Max)
}

// interval returns the limits as numbers, infinite where absent.
func (c *compiler) interval(field string, minimum, maximum *float64) stage.Interval {
	within := stage.Everything
	if minimum != nil {
		within.Min = *minimum
	}
	if maximum != nil {
		within.Max = *maximum
	}
	within = within.Mended()
	switch {
	case !(within.Min < math.Inf(1)):
		c.fail(field+".min", "%v cannot be a lower limit", within.Min)
	case !(within.Max > math.Inf(-1)):
		c.fail(field+".max", "%v cannot be an upper limit", within.Max)
	case within.Min > within.Max:
		c.fail(field+".min", "min %v is above max %v", within.Min, within.Max)
	}
	return within
}

// penalty leaves the span for which its data are checked to the caller, who may not know it and then gives all stages.
func (c *compiler) penalty(field string, p *spec.Penalty, span stage.Span) *stage.Penalty {
	if p == nil {
		return nil
	}
	field += ".soft"
	c.checkVarying(field, p.Varying, "weight", "cost")
	soft := &stage.Penalty{
		Weight: c.weight(field+".weight", p.Weight, p.Varying.Weight, span),
		Cost:   c.charge(field+".cost", p.Cost, p.Varying.Cost, span), Shared: p.Shared,
	}
	if soft.Weight.Equal(stage.Affine{}) && soft.Cost.Equal(stage.Affine{}) {
		c.fail(field, "a soft limit needs a positive weight or cost")
	}
	if p.Shared && !(soft.Weight.IsConstant() && soft.Cost.IsConstant()) {
		c.fail(field, "a shared penalty is charged once, so its price cannot change from step to step")
	}
	return soft
}

func (c *compiler) addLimits() {
	for i := range c.Signals {
		d, s := &c.Signals[i], c.described[i]
		l := c.newLimit(d.Field, d.Name, d.Value, s.Min, s.Max, s.Varying)
		d.Lower, d.Upper = l.lower, l.upper
		if d.Index != 0 {
			c.System.Signals[d.Index].Limits = c.System.Signals[d.Index].Range
		}
		if d.Index != 0 && s.Soft == nil {
			l = c.bound(d, l)
		}
		c.addLimit(d.Name+".limit", l, c.penalty(d.Field, s.Soft, c.System.SpanOf(d.Value)))
		if len(s.Values) > 0 && c.err == nil {
			c.addValues(d, s.Values)
		}
		if s.Rate != nil {
			c.addRate(d, s.Rate)
		}
		c.addSwitching(d.Field, d.Name, d.Value, s.Switching, s.Varying)
	}
}

// bound gives a variable the bounds that follow from a hard limit, and returns what is left of that.
func (c *compiler) bound(d *compiled.Signal, l limit) limit {
	lower, upper := l.origins()
	c.narrow(d, c.loosest(l), lower, upper)
	if l.lower.IsConstant() {
		l.lower = stage.Number(math.Inf(-1))
	}
	if l.upper.IsConstant() {
		l.upper = stage.Number(math.Inf(1))
	}
	return l
}

func (c *compiler) narrow(d *compiled.Signal, within stage.Interval, lower, upper stage.Origin) {
	v := &c.System.Signals[d.Index]
	if v.Whole {
		within = stage.Interval{Min: math.Ceil(typed(d.Type, within.Min)), Max: math.Floor(typed(d.Type, within.Max))}
	}
	if within.Min > v.Limits.Min {
		v.Limits.Min, v.Lower = within.Min, lower
	}
	if within.Max < v.Limits.Max {
		v.Limits.Max, v.Upper = within.Max, upper
	}
	v.Limits = v.Limits.Mended()
	if v.Limits.Min > v.Limits.Max {
		c.fail(d.Field, "no value of this type lies within the limits")
	}
}

// addLimit adds one rule for the sides that are constant, and one for each that is not. They share a slack.
func (c *compiler) addLimit(name string, l limit, soft *stage.Penalty) {
	lower, upper := l.origins()
	fixed, slack := stage.Everything, 0
	add := func(name string, r stage.Relation, origin stage.Origin) {
		c.System.AddRule(stage.Rule{Relation: r, Origin: origin, Name: name, Span: c.System.SpanOf(l.value), Soft: soft, Slack: slack})
		slack = c.System.Rules[len(c.System.Rules)-1].Slack
	}
	if l.lower.IsConstant() {
		fixed.Min = l.lower.Constant
	} else {
		add(name+".lower", stage.Relation{Expr: l.value.Plus(-1, l.lower), Interval: stage.NotNegative}, lower)
	}
	if l.upper.IsConstant() {
		fixed.Max = l.upper.Constant
	} else {
		add(name+".upper", stage.Relation{Expr: l.value.Plus(-1, l.upper), Interval: stage.NotPositive}, upper)
	}
	switch r := (stage.Relation{Expr: l.value, Interval: fixed}); {
	case numeric.Finite(fixed.Min) && numeric.Finite(fixed.Max):
		add(name, r, stage.Origin{Field: l.field, Text: fmt.Sprintf("%.8g <= %s", fixed.Min, upper.Text)})
	case numeric.Finite(fixed.Min):
		add(name, r, lower)
	case numeric.Finite(fixed.Max):
		add(name, r, upper)
	case soft != nil && slack == 0:
		c.fail(l.field+".soft", "there is no min or max to soften")
	}
}

func (c *compiler) addRate(d *compiled.Signal, rate *spec.Rate) {
	field, change := d.Field+".rate", d.Value.Plus(-1, d.Value.Earlier(1))
	c.checkVarying(field, rate.Varying, "min", "max", "weight", "cost")
	subject := fmt.Sprintf("%s - prev(%[1]s)", d.Name)
	c.addLimit(d.Name+".rate", c.newLimit(field, subject, change, rate.Min, rate.Max, rate.Varying), c.penalty(field, rate.Soft, stage.Acting))
	c.System.AddCost(c.weight(field+".weight", rate.Weight, rate.Varying.Weight, stage.Acting), change, change, stage.Acting)
	if cost := c.charge(field+".cost", rate.Cost, rate.Varying.Cost, stage.Acting); !cost.Equal(stage.Affine{}) {
		// |Δu| is the violation of Δu = 0.
		c.addLimit(d.Name+".change", limit{field: field, value: change}, &stage.Penalty{Cost: cost, IsCost: true})
	}
}
