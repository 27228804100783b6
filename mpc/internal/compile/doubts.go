package compile

import (
	"fmt"
	"maps"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// This file finds what is well formed, but may not mean what its author thinks.

func (c *compiler) warn(field, format string, args ...any) {
	const most = 100 // repeated units make the same doubt many times
	if warning := c.Source.ErrorAt(field, fmt.Errorf(format, args...)).Error(); len(c.Warnings) < most && !slices.Contains(c.Warnings, warning) {
		c.Warnings = append(c.Warnings, warning)
	}
}

// vanished returns an input or auxiliary that n names although its value has none, or "".
func (c *compiler) vanished(n *expr.Node) string {
	for _, name := range n.Names() {
		if (c.System.Decided(c.scope.Names[name]) || c.lost[name] != "") && !c.scope.Decides(n) {
			if c.lost[name] != "" {
				return c.lost[name]
			}
			return name
		}
	}
	return ""
}

func (c *compiler) warnOfMove(field, name, what string) {
	if name != "" {
		c.warn(field, "%q has the coefficient 0 here, so %s at stages 1 to N, like anything about states alone, and not at 0 to N-1", name, what)
	}
}

// checkStages warns of a constraint that a coefficient of 0 has moved to other stages.
func (c *compiler) checkStages(field string, n *expr.Node) {
	if !n.Is("and") {
		c.warnOfMove(field, c.vanished(n), "the constraint applies")
		return
	}
	for _, part := range n.Args {
		c.checkStages(field, part)
	}
}

// checkGuardStages is checkStages for the condition under which n, which may be about states alone, is required.
func (c *compiler) checkGuardStages(field, condition string, n *expr.Node) {
	if guard, err := expr.Parse(condition); err == nil && !c.scope.Decides(n) {
		c.warnOfMove(field, c.vanished(guard), "the constraint applies")
	}
}

// checkMatrixStages is checkStages for a B or Bz that is zero throughout. A row of zeros among others is the usual way to limit states alone.
func (c *compiler) checkMatrixStages(field string, k spec.Constraint, rows []stage.Relation) {
	if c.err != nil || slices.ContainsFunc(rows, func(r stage.Relation) bool { return c.System.Decided(r.Expr) }) {
		return
	}
	if k.B != nil {
		c.warnOfMove(field+".B", c.Inputs[0].Name, "the rows apply")
	} else if k.Bz != nil && len(c.Auxiliaries) > 0 {
		c.warnOfMove(field+".Bz", c.Auxiliaries[0].Name, "the rows apply")
	}
}

// checkSwitchStages is checkStages for a switch that is about states alone.
func (c *compiler) checkSwitchStages(sw spec.Switch) {
	for _, mode := range sw.Modes {
		for _, k := range slices.Concat(mode.When, mode.Then) {
			if n, err := expr.Parse(k.Require); err == nil {
				c.warnOfMove(modeField(sw, mode), c.vanished(n), "the switch applies")
			}
		}
	}
}

// checkOutput warns of an output whose limits or costs a coefficient of 0 has moved, or which comes too late.
func (c *compiler) checkOutput(field string, s *spec.Signal, value stage.Affine) {
	if n, err := expr.Parse(s.Equals); err == nil && !c.System.Decided(value) {
		c.lost[s.Name] = c.vanished(n)
	}
	v := s.Varying
	if s.Min != nil || s.Max != nil || s.Values != nil || s.Weight != 0 || s.Cost != 0 || v.Min != nil || v.Max != nil || v.Weight != nil || v.Cost != nil {
		c.warnOfMove(field, c.lost[s.Name], "the output's limits and costs apply")
		c.checkDelays(field, value, func(signal int) bool { return c.System.Signals[signal].Decided })
	}
}

// checkDelays warns of the chosen signals that reach a only after the horizon has ended.
func (c *compiler) checkDelays(field string, a stage.Affine, chosen func(signal int) bool) {
	delays := c.System.Delays(a)
	for _, i := range slices.Sorted(maps.Keys(delays)) {
		if signal := &c.System.Signals[i]; delays[i] >= c.plant.Horizon && signal.Role != stage.Known && signal.Role != stage.Derived && chosen(i) {
			c.warn(field, "%q is delayed by %d steps, and the horizon is %d, so no plan sees its effect here; lengthen the horizon",
				signal.Name, delays[i], c.plant.Horizon)
		}
	}
}
