package compile

import (
	"errors"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// resolve gives their meaning to the names that a plant does not declare.
func (c *compiler) resolve(name string) (value stage.Affine, found bool, err error) {
	switch mode := c.Remembered[name]; {
	case mode != 0:
		c.named[mode] = true
		return stage.Of(mode), true, nil
	case name == "step":
		return c.clock(&c.StepSignal, name), true, nil
	case name == "ahead":
		return c.clock(&c.AheadSignal, name), true, nil
	case name == "time" && c.SampleTime == 0:
		return value, false, expr.ErrNoSampleTime
	case name == "time":
		return c.clock(&c.StepSignal, "step").Times(c.SampleTime), true, nil
	}
	return value, false, nil
}

func (c *compiler) clock(signal *int, name string) stage.Affine {
	if *signal == 0 {
		*signal = c.System.Add(stage.Signal{Name: name, Role: stage.Known, Range: stage.NotNegative, Whole: true})
	}
	return stage.Of(*signal)
}

func (c *compiler) declareDisturbances() {
	for _, d := range c.plant.Disturbances {
		field := c.claim("disturbances", d.Name)
		f := c.newFeed(field, d.Name, d.Value, d.Preview)
		c.checkFinite(field+".estimate", d.Estimate)
		if d.Estimate < 0 || d.Estimate > 1 {
			c.fail(field+".estimate", "the gain %v is not between 0 and 1", d.Estimate)
		}
		if d.Estimate > 0 {
			f.Gain, f.Estimate = d.Estimate, c.System.AddKnown(d.Name+".estimate", stage.Everything)
		}
		c.scope.Names[d.Name], c.Remembered[d.Name] = stage.Of(f.Signal), f.Signal
		c.Disturbances = append(c.Disturbances, f)
	}
}

func (c *compiler) newFeed(field, name string, profile spec.Profile, preview *int) compiled.Feed {
	f := compiled.Feed{Name: name, Field: field, Signal: c.System.AddKnown(field, stage.Everything), Profile: profile, Written: c.Source.Written(profile), Preview: c.plant.Horizon}
	if preview != nil {
		c.checkNonNegative(field+".preview", float64(*preview))
		f.Preview = *preview
	}
	return f
}

// datum returns the known value of d, or the number if d is nil.
func (c *compiler) datum(field string, number float64, d spec.Datum) stage.Affine {
	switch d := d.(type) {
	case spec.Formula:
		value, err := c.scope.Read(string(d))
		if err == nil && !c.System.IsKnown(value) {
			err = errors.New("this depends on a signal that is not known beforehand; write a constraint or an output")
		}
		if err != nil {
			c.fail(field, `%w (a formula may use parameters, disturbances, "time", "step" and "ahead")`, err)
			return stage.Affine{}
		}
		return value
	case spec.Profile:
		return c.addProfile(c.newFeed(field, "", d, nil), stage.Everything)
	case spec.Series:
		if within := (stage.Interval{Min: slices.Min(d), Max: slices.Max(d)}); within.Min != within.Max {
			f := c.newFeed(field, "", d.At, nil)
			f.Written = &spec.Written{Values: d}
			return c.addProfile(f, within)
		}
		return stage.Number(d[0])
	case spec.Schedule:
		var pieces []stage.Affine
		for _, piece := range d.Pieces {
			pieces = append(pieces, c.datum(field, 0, piece))
		}
		return c.System.Schedule(c.clock(&c.StepSignal, "step"), d.Starts, pieces)
	case nil:
	default:
		c.fail(field, "expected a Profile or a Formula, not a %T", d)
	}
	return stage.Number(number)
}

func (c *compiler) addProfile(f compiled.Feed, within stage.Interval) stage.Affine {
	c.System.Signals[f.Signal].Range = within
	c.Profiles = append(c.Profiles, f)
	return stage.Of(f.Signal)
}

// price returns a cost, of either sign.
func (c *compiler) price(field string, number float64, d spec.Datum, span stage.Span) stage.Affine {
	return c.bounded(field, number, d, span, stage.Interval{Min: -math.MaxFloat64, Max: math.MaxFloat64})
}

// charge returns a cost that must not be negative.
func (c *compiler) charge(field string, number float64, d spec.Datum, span stage.Span) stage.Affine {
	value := c.bounded(field, number, d, span, stage.Interval{Max: math.MaxFloat64})
	if value.IsConstant() {
		c.checkNonNegative(field, value.Constant)
	}
	return value
}

func (c *compiler) weight(field string, number float64, d spec.Datum, span stage.Span) stage.Affine {
	if d == nil && number < 0 && !math.IsInf(number, 0) {
		c.fail(field, "the weight %v is negative, which makes the cost indefinite", number)
	}
	return c.charge(field, number, d, span)
}

// bounded returns a datum that each step will find within an interval over the span, or else refuse.
func (c *compiler) bounded(field string, number float64, d spec.Datum, span stage.Span, within stage.Interval) stage.Affine {
	value := c.datum(field, number, d)
	if value.IsConstant() {
		c.checkFinite(field, value.Constant)
	} else {
		c.Checks = append(c.Checks, compiled.DataCheck{Field: field, Value: value, Span: span, Within: within})
	}
	return value
}

// checkVarying refuses the entries of v that its holder has no number for.
func (c *compiler) checkVarying(field string, v spec.Varying, keys ...string) {
	for _, entry := range []struct {
		key   string
		datum spec.Datum
	}{
		{"min", v.Min}, {"max", v.Max}, {"weight", v.Weight}, {"cost", v.Cost},
		{"reference", v.Reference}, {"start_cost", v.StartCost}, {"stop_cost", v.StopCost},
	} {
		if entry.datum != nil && !slices.Contains(keys, entry.key) {
			c.fail(field+"."+entry.key, "there is no such number here to vary")
		}
	}
}
