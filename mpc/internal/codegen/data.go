package codegen

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// functions has the C for each function of the plant language. M stands for the suffix of single precision.
var functions = map[string]string{
	"sin": "sinM(%s)", "cos": "cosM(%s)", "tan": "tanM(%s)", "asin": "asinM(%s)", "acos": "acosM(%s)", "atan": "atanM(%s)",
	"exp": "expM(%s)", "log": "logM(%s)", "sqrt": "sqrtM(%s)", "abs": "magnitude(%s)", "floor": "floor_of(%s)", "sign": "sign_of(%s)",
	"not": "(real)((%s) == 0)", "+": "(%s + (%s))", "-": "(%s - (%s))", "*": "((%s) * (%s))", "/": "((%s) / (real)(%s))", "mod": "modulo(%s, %s)",
	"^": "powM(%s, %s)", "min": "least_of(%s, %s)", "max": "most_of(%s, %s)",
	"and": "(real)((%s) != 0 && (%s) != 0)", "or": "(real)((%s) != 0 || (%s) != 0)",
	"<=": "(real)at_most(%s, %s)", ">=": "(real)at_most(%[2]s, %[1]s)", "<": "(real)!at_most(%[2]s, %[1]s)", ">": "(real)!at_most(%s, %s)",
	"=": "(real)about_equal(%s, %s)",
}

func (g *generator) call(function, a, b string) string {
	format := strings.Replace(functions[function], "M(", map[bool]string{true: "f(", false: "("}[g.single], 1)
	if strings.Count(format, "%") == 1 {
		return fmt.Sprintf(format, a)
	}
	return fmt.Sprintf(format, a, b)
}

// formula writes a tree whose only name is the step.
func (g *generator) formula(n *expr.Node) string {
	switch {
	case n.Name == "":
		return g.number(n.Number)
	case n.Args == nil:
		return "(real)step"
	case len(n.Args) == 1:
		return g.call(n.Name, g.formula(n.Args[0]), "")
	}
	value := g.formula(n.Args[0])
	for _, arg := range n.Args[1:] {
		value = g.call(n.Name, value, g.formula(arg))
	}
	return value
}

// listFeeds returns those that the controller uses. The estimated ones come first, and those that a caller can give before the rest.
func (g *generator) listFeeds() (feeds []compiled.Feed, givable int) {
	feeds = slices.Clone(g.plant.Disturbances)
	slices.SortStableFunc(feeds, func(a, b compiled.Feed) int { return count(b.Estimate != 0) - count(a.Estimate != 0) })
	unused := func(f compiled.Feed) bool { return !g.has(f.Signal) }
	feeds = slices.DeleteFunc(append(feeds, g.plant.References...), unused)
	return slices.DeleteFunc(append(feeds, g.plant.Profiles...), unused), len(feeds)
}

func (g *generator) writeFeeds() {
	feeds, givable := g.listFeeds()
	g.set(sizes{"FEEDS": len(feeds), "GIVABLE": givable})
	if len(feeds) == 0 {
		return
	}
	var records [][]any
	var cases strings.Builder
	for i, f := range feeds {
		records = append(records, []any{g.columns[f.Signal], min(f.Preview, g.problem.System.Horizon), f.HasPast, f.Formula != nil})
		if body := g.profile(i, &f); body != "" {
			fmt.Fprintf(&cases, "    case %d: /* %s */\n%s", i, g.names[f.Signal], body)
		}
	}
	g.records("", "feed feeds", records)
	g.function("The file's value of a feed at a step, whose stage x points at.", "real profile(int which, long long step, const real *x)",
		"    switch (which) {\n"+cases.String()+"    default:\n        return 0;\n    }\n")
}

func (g *generator) profile(which int, f *compiled.Feed) string {
	written := f.Written
	switch {
	case f.Formula != nil:
		return fmt.Sprintf("        return %s;\n", g.expression(g.affine(*f.Formula)))
	case f.Profile == nil:
		return ""
	case written == nil: // a function made in Go
		written = &spec.Written{Values: make(spec.Series, cmp.Or(g.plant.Steps, compiled.DefaultSteps)+g.problem.System.Horizon)}
		for step := range written.Values {
			written.Values[step] = f.Profile(step)
		}
		g.warn("%s is a Go function, so the C holds its first %d values and then the last of them", f.Field, len(written.Values))
	}
	if last := len(written.Values) - 1; last >= 0 {
		g.reals("", fmt.Sprint("series_", which), written.Values)
		return fmt.Sprintf("        return series_%d[step < %d ? step : %[2]d];\n", which, last)
	}
	body := ""
	for i, piece := range slices.Backward(written.Pieces) {
		body += "        " + since(written.Starts[i], i, "step") + "return " + g.formula(piece) + ";\n"
	}
	return body
}

// since begins the statement for a piece of a schedule.
func since(start, piece int, step string) string {
	if piece == 0 {
		return ""
	}
	return fmt.Sprintf("if (%s >= %d) ", step, start)
}

// loop runs some statements at the stages from first to last, with x at each.
func loop(first, last int, body string) string {
	if body == "" || first > last {
		return ""
	}
	return fmt.Sprintf("    for (int k = %d; k <= %d; k++) {\n        real *x = now + k * WIDTH;\n%s    }\n", first, last, body)
}

// earliest returns the first stage at which a timeline has all that some expressions look back on.
func (g *generator) earliest(expressions []stage.Affine) int {
	lag := 0
	for _, a := range expressions {
		for _, t := range a.Terms {
			lag = max(lag, t.Lag, t.By.Lag)
		}
	}
	return lag - g.problem.System.Depth
}

func (g *generator) writeKnown() {
	p, s := g.plant, g.problem.System
	clocks := ""
	if g.has(p.StepSignal) {
		clocks += loop(-s.Depth, s.Horizon, fmt.Sprintf("        %s = larger(0, (real)step + (real)k);\n", g.operand("x", p.StepSignal, 0)))
	}
	if g.has(p.AheadSignal) {
		clocks += loop(0, s.Horizon, fmt.Sprintf("        %s = (real)k;\n", g.operand("x", p.AheadSignal, 0)))
	}
	for _, entries := range p.Entries {
		for _, e := range entries {
			if g.has(e.Signal) {
				clocks += loop(0, s.Horizon, fmt.Sprintf("        %s = %s;\n", g.operand("x", e.Signal, 0), g.number(e.Nominal)))
			}
		}
	}
	if leeway := "        " + g.operand("x", s.Leeway, 0) + " = %s;\n"; g.has(s.Leeway) {
		clocks += loop(0, s.Horizon, fmt.Sprintf(leeway, "0"))
		if g.sizes["QP"] != 0 {
			g.set(sizes{"LEEWAY": 1})
			g.function("Lets comparisons go right up to their thresholds.", "void give_up_margin(real *now)", loop(0, s.Horizon, fmt.Sprintf(leeway, g.number(stage.FullLeeway))))
		}
	}
	g.function("Writes the data that the step's number alone settles.", "void set_clocks(real *now, long long step)", clocks)

	known := ""
	for _, i := range s.KnownOrder {
		if g.has(i) {
			known += loop(g.earliest(s.Signals[i].Args), s.Horizon, g.define(i))
		}
	}
	g.function("Evaluates the plant's formulas of its data.", "void compute_known(real *now)", known)
	g.writeMeasured()
	g.writeDataChecks()
}

func (g *generator) define(signal int) string {
	d, target := &g.problem.System.Signals[signal].Definition, g.operand("x", signal, 0)
	arg := func(i int) string { return g.expression(g.affine(d.Args[i])) }
	if d.Op == stage.Formula {
		return fmt.Sprintf("        %s = %s;\n", target, g.call(d.Function, arg(0), arg(1)))
	}
	body := ""
	for piece, start := range d.Starts {
		body += fmt.Sprintf("        %s%s = %s;\n", since(start, piece, arg(0)), target, arg(piece+1))
	}
	return body
}

// writeMeasured does what [stage.Timeline.Measure] does.
func (g *generator) writeMeasured() {
	s, body := g.problem.System, ""
	for _, i := range s.DerivedOrder {
		signal, b := &s.Signals[i], block{}
		g.deriveSignal(&b, i)
		body += loop(g.earliest(signal.Args), signal.First()-1, g.once(&b, "        "))
		if signal.Op == stage.Start {
			body += fmt.Sprintf(`    for (int k = %d, running = 1; k >= -DEPTH; k--) { /* only the start of the present run counts */
        real *x = now + k * WIDTH;
        running = running && k > %d && %s > HALF;
        if (!running) %s = 0;
    }
`, signal.First()-1, g.earliest(signal.Args[:1]), g.expression(g.affine(signal.Args[0])), g.operand("x", i, 0))
		}
	}
	g.function("Evaluates the derived signals that no longer depend on a decision.", "void derive_measured(real *now)", body)
}

func (g *generator) writeDataChecks() {
	horizon, body := g.problem.System.Horizon, ""
	for _, check := range g.plant.Checks {
		first, last := 0, horizon
		for first <= last && !check.Span.Has(first, horizon) {
			first++
		}
		for first <= last && !check.Span.Has(last, horizon) {
			last--
		}
		value := g.expression(g.affine(check.Value))
		side := func(operator string, limit float64) string {
			if math.Abs(limit) == math.MaxFloat64 {
				return value + " " + operator + " " + g.number(math.Copysign(math.Inf(1), limit))
			}
			return value + " " + operator + "= " + g.number(limit)
		}
		body += loop(first, last, fmt.Sprintf("        if (!(%s && %s)) return 0;\n", side(">", check.Within.Min), side("<", check.Within.Max)))
	}
	g.function("Reports whether the limits, weights and prices that change are numbers that they may be.", "int data_are_valid(real *now)", body+"    return 1;\n")

	g.writeFormulaChecks()

	var b block
	for i, d := range g.plant.States {
		b.line("if (!%s) return 0;", isOfType(d.Type, fmt.Sprintf("state[%d]", i)))
	}
	g.function("Reports whether each state is a number of its type.", "int state_is_valid(const real *state)", g.once(&b, "    ")+"    return 1;\n")
}

// writeFormulaChecks looks at each value of a formula that the step uses. One in an inequality may be infinite, and so lift a limit.
func (g *generator) writeFormulaChecks() {
	c, blocks, seen := g.problem, g.blocks(), map[string]bool{}
	check := func(test string, turn int, forms ...causal.Form) {
		for _, f := range forms {
			for _, t := range f.Terms {
				for _, cell := range []int{t.Cell, t.By} {
					signal, key := c.SignalOf(cell), fmt.Sprint(test, turn, " ", cell)
					if signal.Role == stage.Known && signal.Op != stage.Given && !seen[key] {
						seen[key] = true
						blocks[turn].line("if (%s(%s)) return 0;", test, g.at("x", cell, turn))
					}
				}
			}
		}
	}
	for i := range c.Rows {
		row := &c.Rows[i]
		check(map[bool]string{true: "!is_finite", false: "is_missing"}[row.IsEquality()], row.Turn, row.Form)
	}
	for _, cost := range c.Costs {
		check("!is_finite", cost.Turn, cost.Weight, cost.Left, cost.Right)
	}
	g.sweep(sweep{comment: "Reports whether the formulas have given numbers.", signature: "int formulas_are_valid(const real *x)", pointers: []string{"x"}, after: "return 1;"}, blocks)
}

func isOfType(t spec.Type, value string) string {
	return map[spec.Type]string{spec.Continuous: "is_finite", spec.Binary: "is_binary", spec.Integer: "is_integer"}[t] + "(" + value + ")"
}

func (g *generator) deriveSignal(b *block, signal int) {
	d := &g.problem.System.Signals[signal].Definition
	args := make([]sum, len(d.Args))
	for a, arg := range d.Args {
		args[a] = g.affine(arg)
	}
	derive(b, g.operand("x", signal, 0), d.Op, args)
}

func (g *generator) writeInitial() {
	var values []float64
	for k := -g.problem.System.Depth; k <= 0; k++ {
		for _, signal := range g.signals {
			values = append(values, *g.plant.Initial.At(signal, k))
		}
	}
	g.reals("The past and the present before step 0.", "initial", values)
}

// dataExpressions returns those that the C evaluates outside the problem.
func dataExpressions(p *compiled.Plant, r *stage.Reaction) (expressions []stage.Affine) {
	for _, check := range p.Checks {
		expressions = append(expressions, check.Value)
	}
	for _, d := range p.Inputs {
		expressions = append(expressions, d.Lower, d.Upper)
		if d.Safe != nil {
			expressions = append(expressions, *d.Safe)
		}
	}
	for _, m := range p.Measurements {
		expressions = append(expressions, m.Value)
	}
	for turn := 0; r != nil && turn < len(r.Turns); turn++ {
		for _, rule := range r.Turns[turn].Rules {
			expressions = append(expressions, rule.Expr)
		}
	}
	for _, i := range p.System.DerivedOrder {
		expressions = append(expressions, p.System.Signals[i].Args...)
	}
	for i := range p.System.Rules {
		if r := &p.System.Rules[i]; r.Advances() && slices.ContainsFunc(p.Disturbances, func(f compiled.Feed) bool { return f.Estimate != 0 }) {
			expressions = append(expressions, r.Expr)
		}
	}
	return expressions
}
