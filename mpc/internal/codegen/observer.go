package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// reactionOf returns the plant's reaction, or nil if no later step depends on the modes and auxiliaries that were planned.
func reactionOf(p *compiled.Plant) *stage.Reaction {
	s := p.System
	recalls := func(a stage.Affine) bool {
		return slices.ContainsFunc(a.Terms, func(t stage.Term) bool {
			role := s.Signals[t.Signal].Role
			return t.Lag > 0 && (role == stage.Auxiliary || role == stage.Mode || role == stage.Derived)
		})
	}
	needed := slices.ContainsFunc(p.Disturbances, func(f compiled.Feed) bool { return f.Estimate != 0 }) ||
		slices.ContainsFunc(s.Rules, func(r stage.Rule) bool { return recalls(r.Expr) || r.Guard != nil && r.Guard.Lag > 0 }) ||
		slices.ContainsFunc(s.Costs, func(c stage.Cost) bool { return recalls(c.Left) || recalls(c.Right) }) ||
		slices.ContainsFunc(dataExpressions(p, nil), recalls)
	if len(p.Measurements) > 0 || needed && len(p.Auxiliaries)+len(s.Switches) > 0 {
		return s.NewReaction(p.Switches)
	}
	return nil
}

// binds writes the test for whether a guard holds at a stage.
func (g *generator) binds(guard *stage.Guard, k int) string {
	if guard == nil {
		return ""
	}
	return equals(g.operand("x", guard.Signal, k-guard.Lag), guard.Value)
}

func provided(tests ...string) string {
	if tests = slices.DeleteFunc(tests, func(test string) bool { return test == "" }); len(tests) == 0 {
		return ""
	}
	return "if (" + strings.Join(tests, " && ") + ") "
}

// apart returns the coefficient of a symbol in an expression, and the rest of that.
func apart(a stage.Affine, symbol stage.Symbol) (coef, rest stage.Affine) {
	rest.Constant = a.Constant
	for _, t := range a.Terms {
		switch {
		case t.Symbol != symbol:
			rest.Terms = append(rest.Terms, t)
		case t.By == stage.Symbol{}:
			coef.Constant += t.Coef
		default:
			coef.Terms = append(coef.Terms, stage.Term{Symbol: t.By, Coef: t.Coef})
		}
	}
	return coef, rest
}

// writeReaction does what [stage.Reaction] does in one turn.
func (g *generator) writeReaction(r *stage.Reaction) {
	var cases strings.Builder
	for i := range r.Turns {
		turn, b := &r.Turns[i], block{}
		g.addTurn(&b, turn)
		for _, rule := range turn.Rules {
			b.line("%sreturn BREAKS;", provided(g.binds(rule.Guard, 0), "!("+g.margin(&rule)+" >= -REACTS_WITHIN)"))
		}
		fmt.Fprintf(&cases, "    case %d: { /* %s */\n%s        break;\n    }\n", i, g.names[turn.Signal], g.once(&b, "        "))
	}
	g.set(sizes{"TURNS": len(r.Turns), "MOST_TRIES": r.MostTries()})
	g.function("Writes a turn's candidate number n, of which the first is the nearest to what was planned.",
		"enum attempt try_turn(int turn, int n, real *x, const real *planned)", "    switch (turn) {\n"+cases.String()+"    }\n    return HOLDS;\n")
}

func (g *generator) margin(r *stage.Rule) string {
	return fmt.Sprintf("margin_of(%s, %s, %s)", g.expression(g.affine(r.Expr)), g.number(r.Min), g.number(r.Max))
}

func (g *generator) addTurn(b *block, turn *stage.Turn) {
	signal := &g.problem.System.Signals[turn.Signal]
	own, wanted := g.operand("x", turn.Signal, -turn.Lag), g.operand("planned", turn.Signal, -turn.Lag)
	if turn.Kind != stage.ChooseWhole {
		b.line("if (n >= %d) return EXHAUSTED;", max(1, len(turn.Modes)))
	}
	switch turn.Kind {
	case stage.Evaluate:
		g.deriveSignal(b, turn.Signal)
		return
	case stage.ChooseMode:
		b.line("int mode = %d;", len(turn.Modes)-1)
		b.line("while (mode > 0 && !((&%s)[mode] > HALF)) mode--;", wanted)
		b.line("for (int m = 0; m < %d; m++) (&%s)[m] = m == (mode + n) - (mode + n < %[1]d ? 0 : %[1]d);", len(turn.Modes), own)
		return
	case stage.ChooseWhole, stage.Solve:
	}
	within := signal.Limits
	if turn.Lag == stage.Next {
		within = stage.Everything
	}
	b.line("real least = %s, most = %s;", within.Min, within.Max)
	for _, rule := range turn.Rules {
		coef, rest := apart(rule.Expr, turn.Symbol)
		if coef.Equal(stage.Affine{}) || rule.Guard != nil && rule.Guard.Symbol == turn.Symbol {
			continue
		}
		when := provided(g.binds(rule.Guard, 0))
		b.line("%sleast = larger(least, least_allowed(%s, %s, %s, %s));", when, g.affine(coef), g.affine(rest), rule.Min, rule.Max)
		b.line("%smost = smaller(most, most_allowed(%s, %s, %s, %s));", when, g.affine(coef), g.affine(rest), rule.Min, rule.Max)
	}
	if turn.Kind == stage.Solve {
		b.line("if (least > most + REACTS_WITHIN) return EXHAUSTED;")
		b.line("%s = clamp(%s, least, most);", own, wanted)
		return
	}
	b.line("least = MATH(ceil)(least - REACTS_WITHIN);")
	b.line("most = MATH(floor)(most + REACTS_WITHIN);")
	b.line("if (!((real)n <= most - least)) return EXHAUSTED;")
	b.line("%s = nearby(clamp(nearest(%s), least, most), n, least, most);", own, wanted)
}

// slope writes the change of an expression, for the changes in the timeline d.
func (g *generator) slope(a stage.Affine) sum { return g.termsOn("d", a) }

// writeSlopes does what [stage.Reaction.Linearise] and [stage.Reaction.Propagate] do.
func (g *generator) writeSlopes(r *stage.Reaction) {
	s, b := g.problem.System, block{}
	for _, i := range slices.Concat(s.KnownOrder, s.DerivedOrder) {
		if g.has(i) && !s.Signals[i].Decided {
			g.addDefinitionSlope(&b, i)
		}
	}
	for _, turn := range r.Turns {
		if turn.Kind == stage.Evaluate {
			g.addDefinitionSlope(&b, turn.Signal)
		}
		if turn.Kind != stage.Solve {
			continue
		}
		own := g.operand("d", turn.Signal, -turn.Lag)
		b.line("%s = 0;", own)
		b.line("least = REACTS_WITHIN;")
		// The tightest inequality binds, unless an equality does. Of those, the first is written last.
		equalities := slices.DeleteFunc(slices.Clone(turn.Rules), func(r stage.Rule) bool { return r.Min != r.Max })
		slices.Reverse(equalities)
		for _, rule := range append(slices.DeleteFunc(slices.Clone(turn.Rules), func(r stage.Rule) bool { return r.Min == r.Max }), equalities...) {
			coef, rest := apart(rule.Expr, turn.Symbol)
			tests, divisor, note := []string{g.binds(rule.Guard, 0)}, g.expression(g.affine(coef)), ""
			if !coef.IsConstant() {
				tests = append(tests, divisor+" != 0")
			}
			if rule.Min != rule.Max {
				tests, note = append(tests, g.margin(&rule)+" <= least"), "least = "+g.margin(&rule)+", "
			}
			if !coef.Equal(stage.Affine{}) {
				b.line("%s%s%s = -(%s) / (%s);", provided(tests...), note, own, g.slope(rest), divisor)
			}
		}
	}
	g.function("Carries a small change of the unknowns through to the next state, with every discrete choice as it is in x.",
		"void propagate_change(const real *x, real *d)", "    real least = 0;\n"+g.once(&b, "    ")+"    (void)least;\n")
}

func (g *generator) addDefinitionSlope(b *block, signal int) {
	d, own := &g.problem.System.Signals[signal].Definition, g.operand("d", signal, 0)
	switch {
	case d.Op == stage.Gated:
		b.line("%s = (%s) * (%s);", own, g.affine(d.Args[0]), g.slope(d.Args[1]))
	case d.Op == stage.Largest:
		b.line("least = %s, %s = %s;", g.affine(d.Args[0]), own, g.slope(d.Args[0]))
		for _, a := range d.Args[1:] {
			b.line("if (%s > least) least = %s, %s = %s;", g.affine(a), g.affine(a), own, g.slope(a))
		}
	case d.Function == "+":
		b.line("%s = %s;", own, append(g.slope(d.Args[0]), g.slope(d.Args[1])...))
	case d.Function == "*":
		b.line("%s = (%s) * (%s) + (%s) * (%s);", own, g.slope(d.Args[0]), g.affine(d.Args[1]), g.affine(d.Args[0]), g.slope(d.Args[1]))
	}
}

// writeFilter writes what the Kalman filter reads.
func (g *generator) writeFilter(r *stage.Reaction) {
	p := g.plant
	feeds, _ := g.listFeeds()
	var unknowns, sensors [][]any
	for _, u := range p.Unknowns {
		estimate := slices.IndexFunc(feeds, func(f compiled.Feed) bool { return u.Estimate != 0 && f.Estimate == u.Estimate })
		unknowns = append(unknowns, []any{u.ProcessNoise, u.Uncertainty, g.place(p.System.Cell(u.Symbol, 0)), estimate})
	}
	var cases strings.Builder
	var valid block
	for i, m := range p.Measurements {
		sets, kind, reading := -1, spec.Continuous, fmt.Sprintf("readings[%d]", i)
		if m.Sets != 0 {
			sets = g.columns[m.Sets]
			kind = p.States[sets].Type
		}
		sensors = append(sensors, []any{m.Noise, sets})
		valid.line("if (!is_missing(%s) && !%s) return 0;", reading, isOfType(kind, reading))
		var b block
		for j, u := range p.Unknowns {
			if coef, _ := apart(m.Value, u.Symbol); !coef.Equal(stage.Affine{}) {
				b.line("row[%d] = %s;", j, g.affine(coef))
			}
		}
		b.line("return %s;", g.affine(m.Value))
		fmt.Fprintf(&cases, "    case %d:\n%s", i, g.once(&b, "        "))
	}
	g.set(sizes{"FILTER": 1, "UNKNOWNS": max(1, len(unknowns))})
	g.records("", "unknown unknowns", orBlank(unknowns, 0.0, 0.0, 0, -1))
	g.records("", "sensor sensors", sensors)
	g.function("Returns what a sensor should read, and how that changes with each unknown.", "real read_sensor(int which, const real *x, real *row)",
		"    memset(row, 0, UNKNOWNS * sizeof(real));\n    switch (which) {\n"+cases.String()+"    }\n    return 0;\n")
	g.function("Reports whether each reading is missing or a number of its type.", "int readings_are_valid(const real *readings)", g.once(&valid, "    ")+"    return 1;\n")
	g.writeSlopes(r)
}

// writeEstimates writes what the estimator of disturbances reads.
func (g *generator) writeEstimates() {
	feeds, _ := g.listFeeds()
	var gains []float64
	for _, f := range feeds {
		if f.Estimate != 0 {
			gains = append(gains, f.Gain)
		}
	}
	if gains == nil {
		return
	}
	s, b, equations := g.problem.System, block{}, 0
	for i := range s.Rules {
		if r := &s.Rules[i]; r.Advances() {
			b.line("%serrors[%d] = %s;", provided(g.binds(r.Guard, -1)), equations, g.affine(r.Expr.Earlier(1)))
			equations++
		}
	}
	g.set(sizes{"ESTIMATES": len(gains), "EQUATIONS": equations})
	g.reals("", "estimate_gains", gains)
	g.function("By how much the state misses what each equation of the last step predicted.", "void prediction_errors(const real *x, real *errors)",
		"    memset(errors, 0, EQUATIONS * sizeof(real));\n"+g.once(&b, "    "))
}
