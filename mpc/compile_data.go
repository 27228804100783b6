package mpc

import (
	"errors"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// series is a file's list of values by step, of which the last is held. Unlike a [Profile], it has a known range.
type series []float64

// schedule is a file's map from steps to the data that begin there.
type schedule struct {
	starts []int
	pieces []Datum
}

func (series) isDatum()   {}
func (schedule) isDatum() {}

func (s series) at(step int) float64 { return s[max(0, min(step, len(s)-1))] }

// resolve gives their meaning to the names that a plant does not declare.
func (c *compiler) resolve(name string) (value stage.Affine, found bool, err error) {
	switch mode := c.remembered[name]; {
	case mode != 0:
		c.named[mode] = true
		return stage.Of(mode), true, nil
	case name == "step":
		return c.clock(&c.stepSignal, name), true, nil
	case name == "ahead":
		return c.clock(&c.aheadSignal, name), true, nil
	case name == "time" && c.sampleTime == 0:
		return value, false, expr.ErrNoSampleTime
	case name == "time":
		return c.clock(&c.stepSignal, "step").Times(c.sampleTime), true, nil
	}
	return value, false, nil
}

func (c *compiler) clock(signal *int, name string) stage.Affine {
	if *signal == 0 {
		*signal = c.system.Add(stage.Signal{Name: name, Role: stage.Known, Range: stage.NotNegative, Whole: true})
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
			f.gain, f.estimate = d.Estimate, c.system.AddKnown(d.Name+".estimate", stage.Everything)
		}
		c.scope.Names[d.Name], c.remembered[d.Name] = stage.Of(f.signal), f.signal
		c.disturbances = append(c.disturbances, f)
	}
}

func (c *compiler) newFeed(field, name string, profile Profile, preview *int) feed {
	f := feed{name: name, signal: c.system.AddKnown(field, stage.Everything), profile: profile, preview: c.plant.Horizon}
	if preview != nil {
		c.checkNonNegative(field+".preview", float64(*preview))
		f.preview = *preview
	}
	return f
}

// datum returns the known value of d, or the number if d is nil.
func (c *compiler) datum(field string, number float64, d Datum) stage.Affine {
	switch d := d.(type) {
	case Formula:
		value, err := c.scope.Read(string(d))
		if err == nil && !c.system.IsKnown(value) {
			err = errors.New("this depends on a signal that is not known beforehand; write a constraint or an output")
		}
		if err != nil {
			c.fail(field, `%w (a formula may use parameters, disturbances, "time", "step" and "ahead")`, err)
			return stage.Affine{}
		}
		return value
	case Profile:
		return c.addProfile(field, d, stage.Everything)
	case series:
		if within := (stage.Interval{Min: slices.Min(d), Max: slices.Max(d)}); within.Min != within.Max {
			return c.addProfile(field, d.at, within)
		}
		return stage.Number(d[0])
	case schedule:
		var pieces []stage.Affine
		for _, piece := range d.pieces {
			pieces = append(pieces, c.datum(field, 0, piece))
		}
		return c.system.Schedule(c.clock(&c.stepSignal, "step"), d.starts, pieces)
	case nil:
	default:
		c.fail(field, "expected a Profile or a Formula, not a %T", d)
	}
	return stage.Number(number)
}

func (c *compiler) addProfile(field string, profile Profile, within stage.Interval) stage.Affine {
	f := c.newFeed(field, "", profile, nil)
	c.system.Signals[f.signal].Range = within
	c.profiles = append(c.profiles, f)
	return stage.Of(f.signal)
}

// price returns a cost, of either sign.
func (c *compiler) price(field string, number float64, d Datum, span stage.Span) stage.Affine {
	return c.bounded(field, number, d, span, stage.Interval{Min: -math.MaxFloat64, Max: math.MaxFloat64})
}

// charge returns a cost that must not be negative.
func (c *compiler) charge(field string, number float64, d Datum, span stage.Span) stage.Affine {
	value := c.bounded(field, number, d, span, stage.Interval{Max: math.MaxFloat64})
	if value.IsConstant() {
		c.checkNonNegative(field, value.Constant)
	}
	return value
}

func (c *compiler) weight(field string, number float64, d Datum, span stage.Span) stage.Affine {
	if d == nil && number < 0 && !math.IsInf(number, 0) {
		c.fail(field, "the weight %v is negative, which makes the cost indefinite", number)
	}
	return c.charge(field, number, d, span)
}

// bounded returns a datum that each step will find within an interval over the span, or else refuse.
func (c *compiler) bounded(field string, number float64, d Datum, span stage.Span, within stage.Interval) stage.Affine {
	value := c.datum(field, number, d)
	if value.IsConstant() {
		c.checkFinite(field, value.Constant)
	} else {
		c.checks = append(c.checks, dataCheck{field, value, span, within})
	}
	return value
}

// checkVarying refuses the entries of v that its holder has no number for.
func (c *compiler) checkVarying(field string, v Varying, keys ...string) {
	for _, entry := range []struct {
		key   string
		datum Datum
	}{
		{"min", v.Min}, {"max", v.Max}, {"weight", v.Weight}, {"cost", v.Cost},
		{"reference", v.Reference}, {"start_cost", v.StartCost}, {"stop_cost", v.StopCost},
	} {
		if entry.datum != nil && !slices.Contains(keys, entry.key) {
			c.fail(field+"."+entry.key, "there is no such number here to vary")
		}
	}
}
