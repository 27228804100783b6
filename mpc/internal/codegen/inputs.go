package codegen

import (
	"fmt"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// writeSafe does what [compiled.Plant.TakeSafeInput] does.
func (g *generator) writeSafe() {
	s := g.problem.System
	var formulas, numbers block
	for _, signal := range g.signals {
		if s.Signals[signal].Decided {
			formulas.line("%s = %s;", g.operand("x", signal, 0), g.operand("x", signal, -1))
		}
	}
	for _, i := range s.DerivedOrder {
		if s.Signals[i].Decided {
			g.deriveSignal(&formulas, i)
		}
	}
	for i, d := range g.plant.Inputs {
		if d.Safe == nil {
			continue
		}
		formulas.line("if (is_finite(%s)) %s = %s;", g.affine(*d.Safe), g.operand("x", d.Index, 0), g.affine(*d.Safe))
		if d.Safe.IsConstant() {
			numbers.line("input[%d] = %s;", i, d.Safe.Constant)
		}
	}
	g.set(sizes{"SAFE": 1})
	g.function("Takes the plant's safe inputs, and holds the others.", "void take_safe_input(real *x)", g.once(&formulas, "    "))
	g.function("Takes the safe inputs that need no state.", "void take_safe_numbers(real *input)", g.once(&numbers, "    "))
}

// writeFinish does what [compiled.Signal.Trim] does, and holds the last decisions, ready for the plan to be shifted.
func (g *generator) writeFinish() {
	s := g.problem.System
	var b block
	for _, d := range g.plant.Inputs {
		input, limits := g.operand("x", d.Index, 0), s.Signals[d.Index].Limits
		lower, upper := stage.Number(limits.Min), stage.Number(limits.Max)
		if d.Type != spec.Continuous {
			b.line("%s = nearest(%s);", input, input)
		}
		clamp := func(function string, limit stage.Affine) {
			if !limit.IsConstant() || numeric.Finite(limit.Constant) {
				b.line("%s = %s(%s, %s);", input, function, input, g.affine(limit))
			}
		}
		clamp("larger", lower)
		clamp("smaller", upper)
		if !d.Soft && d.Type == spec.Continuous && !(d.Lower.IsConstant() && d.Upper.IsConstant()) {
			clamp("larger", d.Lower)
			clamp("smaller", d.Upper)
		}
		nearest := "UNLIMITED"
		for _, r := range d.Values {
			nearest = fmt.Sprintf("nearer(%s, %s, %s, %s)", input, nearest, g.number(r.Min), g.number(r.Max))
		}
		if d.Values != nil {
			b.line("%s = %s;", input, nearest)
		}
	}
	for _, signal := range g.signals {
		if s.Signals[signal].Decided {
			b.line("%s = %s;", g.operand("x", signal, s.Horizon), g.operand("x", signal, s.Horizon-1))
		}
	}
	g.function("Puts the input within its limits, which the solver may overstep, and holds the last decisions for the next step.",
		"void finish_plan(real *x)", g.once(&b, "    "))
}
