package compile

import (
	"fmt"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

func modeField(sw spec.Switch, mode spec.Mode) string { return "switches." + sw.Name + "." + mode.Name }

// declareSwitches takes every switch to be decided, until placeSwitches knows better.
func (c *compiler) declareSwitches() {
	for _, sw := range c.plant.Switches {
		if field := c.claim("switches", sw.Name); len(sw.Modes) < 2 {
			c.fail(field, "a switch needs at least two modes")
		}
		var names []string
		for _, mode := range sw.Modes {
			names = append(names, mode.Name)
		}
		modes := c.System.AddSwitch(sw.Name, names, stage.Acting)
		for m, mode := range sw.Modes {
			name := c.System.Signals[modes[m]].Name
			if !expr.IsName(mode.Name) {
				c.check(modeField(sw, mode), spec.CheckName(mode.Name))
			} else if c.Remembered[name] != 0 {
				c.fail(modeField(sw, mode), "the switch has two modes of this name")
			}
			c.Remembered[name] = modes[m]
		}
		c.Switches = append(c.Switches, stage.Switch{Name: sw.Name, Modes: modes})
	}
}

// placeSwitches moves to the predicted stages each switch that is about states alone and that no expression names.
func (c *compiler) placeSwitches() {
	p := c.plant
	texts := append(slices.Clone(p.Dynamics.Equations), p.Terminal.Cost)
	constraints := slices.Concat(p.Constraints, p.Terminal.Constraints)
	for _, sw := range p.Switches {
		for _, mode := range sw.Modes {
			texts, constraints = append(texts, mode.Dynamics.Equations...), append(append(constraints, mode.When...), mode.Then...)
		}
	}
	for _, k := range constraints {
		texts = append(texts, k.Require, k.If)
	}
	for _, text := range texts {
		for _, name := range expr.Names(text) {
			c.named[c.Remembered[name]] = true
		}
	}
	for i, sw := range p.Switches {
		decides := func(mode spec.Mode) bool {
			return c.decides(modeField(sw, mode)+".when", mode.When) || c.decides(modeField(sw, mode)+".then", mode.Then)
		}
		modes := c.Switches[i].Modes
		if !hasDynamics(sw) && !slices.ContainsFunc(modes, func(mode int) bool { return c.named[mode] }) && !slices.ContainsFunc(sw.Modes, decides) {
			c.System.SetSpan(modes, stage.Predicted)
			c.checkSwitchStages(sw)
		}
	}
}

func (c *compiler) addSwitches() {
	for i, sw := range c.plant.Switches {
		for m, mode := range sw.Modes {
			field, active := modeField(sw, mode), stage.Of(c.Switches[i].Modes[m])
			name, span := sw.Name+"."+mode.Name, c.System.SpanOf(active)
			demand := stage.Demand{Stem: name, Span: span, When: active, Mode: c.Switches[i].Modes[m]}
			c.require(field+".when", mode.When, demand)
			c.require(field+".then", mode.Then, demand)
			c.checkVarying(field, mode.Varying, "cost", "start_cost", "stop_cost")
			c.System.AddCost(c.price(field+".cost", mode.Cost, mode.Varying.Cost, span), active, stage.Number(1), span)
			c.addSwitching(field, name, active, mode.Switching, mode.Varying)
		}
	}
}

// addSwitching states dwell times by the inequalities of Rajan and Takriti, which give their convex hull:
// the starts within the last MinUp steps add up to no more than on, and likewise the stops.
func (c *compiler) addSwitching(field, name string, on stage.Affine, s spec.Switching, v spec.Varying) {
	if s == (spec.Switching{}) && v.StartCost == nil && v.StopCost == nil || c.err != nil {
		return
	}
	if r := c.System.Range(on); r.Min < 0 || r.Max > 1 || !c.System.IsWhole(on) {
		c.fail(field, "only a binary signal, a condition or a mode can start and stop")
		return
	}
	span := c.System.SpanOf(on)
	for _, side := range []struct {
		dwellKey, costKey, word string
		active                  stage.Affine
		steps                   int
		cost                    float64
		varying                 spec.Datum
	}{
		{".min_up", ".start_cost", "on", on, s.MinUp, s.StartCost, v.StartCost},
		{".min_down", ".stop_cost", "off", on.Not(), s.MinDown, s.StopCost, v.StopCost},
	} {
		if cost := c.price(field+side.costKey, side.cost, side.varying, span); !cost.Equal(stage.Affine{}) {
			c.System.AddCost(cost, c.System.Start(side.active), stage.Number(1), span)
		}
		if side.steps < 0 || side.steps > stage.MaxLag {
			c.fail(field+side.dwellKey, "%d is not between 0 and %d steps", side.steps, stage.MaxLag)
		}
		if side.steps < 2 || c.err != nil {
			continue
		}
		start, starts := c.System.Start(side.active), []stage.Term(nil)
		for lag := range side.steps {
			starts = append(starts, start.Earlier(lag).Terms...)
		}
		c.System.AddRule(stage.Rule{
			Relation: stage.Relation{Expr: stage.Sum(0, starts).Plus(-1, side.active), Interval: stage.NotPositive},
			Origin:   stage.Origin{Field: field + side.dwellKey, Text: fmt.Sprintf("%s stays %s for %d steps", name, side.word, side.steps)},
			Name:     name + side.dwellKey, Span: span,
		})
	}
}
