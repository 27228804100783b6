package codegen

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// hessian is a recursion, as the sweeps apply it.
type hessian struct {
	*causal.Recursion
	covers   func(variable int) bool
	proximal map[int]float64 // by flat variable; one that is absent stays where it is
	zeroed   bool            // the variables that it does not cover have a cost, so a plan starts with them at zero
}

// gainsOf returns each variable's gains. A free one's are padded to those that its signal has at any stage,
// so that the stages share their code.
func (g *generator) gainsOf(h hessian) [][]causal.Term {
	c := g.problem
	patterns := map[int][]stage.Symbol{}
	for j, v := range c.Variables {
		for _, t := range h.Links[j].Gains {
			signal, k := c.System.Locate(t.Cell)
			if symbol := (stage.Symbol{Signal: signal, Lag: v.Stage - k}); h.Links[j].Row == causal.None && !slices.Contains(patterns[v.Signal], symbol) {
				patterns[v.Signal] = append(patterns[v.Signal], symbol)
			}
		}
	}
	for _, pattern := range patterns {
		slices.SortFunc(pattern, func(a, b stage.Symbol) int { return cmp.Or(b.Lag-a.Lag, a.Signal-b.Signal) })
	}
	gains := make([][]causal.Term, len(c.Variables))
	for j, v := range c.Variables {
		if link := h.Links[j]; link.Row != causal.None {
			gains[j] = slices.DeleteFunc(slices.Clone(link.Definition.Terms), func(t causal.Term) bool { return !g.isDirection(t) })
			continue
		}
		for _, symbol := range patterns[v.Signal] {
			cell := c.System.Cell(symbol, v.Stage)
			gains[j] = append(gains[j], causal.Term{Cell: cell, Coef: causal.Form{Terms: h.Links[j].Gains}.Coefficient(cell)})
		}
	}
	return gains
}

func (g *generator) writeHessian(h hessian) {
	c, gains := g.problem, g.gainsOf(h)
	backward, forward, rolled := g.blocks(), g.blocks(), g.blocks()
	for j, v := range slices.Backward(c.Variables) {
		for i := 0; i < len(gains[j]) && h.covers(j); i++ {
			backward[v.Turn].line("%s += %s;", g.at("g", gains[j][i].Cell, v.Turn), sum{{gains[j][i].Coef, g.at("g", v.Cell, v.Turn)}})
		}
	}
	for j, v := range c.Variables {
		own, planned := g.at("g", v.Cell, v.Turn), g.at("x", v.Cell, v.Turn)
		var followed, fed sum
		for _, t := range gains[j] {
			followed = append(followed, product{t.Coef, g.at("g", t.Cell, v.Turn)})
			fed = append(fed, product{t.Coef, "(" + g.at("x", t.Cell, v.Turn) + " - " + g.at("last", t.Cell, v.Turn) + ")"})
		}
		switch link := h.Links[j]; {
		case !h.covers(j):
			if h.zeroed {
				rolled[v.Turn].line("%s = 0;", planned)
			}
		case link.Row != causal.None:
			forward[v.Turn].line("%s = %s;", own, followed)
			rolled[v.Turn].line("%s = %s;", planned, g.form(link.Definition, v.Turn))
		default:
			compliance := 0.0
			if pivot := link.Pivot + h.proximal[j]; pivot > 0 {
				compliance = 1 / pivot
			}
			forward[v.Turn].line("move = %s;", sum{{compliance, own}})
			forward[v.Turn].line("total += move * %s;", own)
			forward[v.Turn].line("%s = %s;", own, append(sum{{1, "move"}}, followed...))
			if fed != nil {
				rolled[v.Turn].line("%s += %s;", planned, fed)
			}
		}
	}
	g.sweep(sweep{
		comment:   "Carries a gradient back to each free variable, while the later ones follow their gains.",
		signature: "void sweep_backward(real *g)", pointers: []string{"g"}, backward: true,
	}, backward)
	g.sweep(sweep{
		comment:   "Moves each free variable by its slope over its pivot, and lets the later ones follow.",
		signature: "real sweep_forward(real *g)", pointers: []string{"g"}, before: "real move = 0, total = 0;", after: "return (void)move, total;",
	}, forward)
	g.sweep(sweep{
		comment:   "Makes x, a copy of the last plan, obey the plant's equalities.",
		signature: "void follow_dynamics(const real *UNSHARED last, real *UNSHARED x)", pointers: []string{"last", "x"},
	}, rolled)
	var measured block
	for _, signal := range g.signals {
		if c.System.Signals[signal].Role != stage.Known && !c.IsVariable(c.Cell(signal, 0)) {
			measured.line("%s = 0;", g.operand("g", signal, 0))
		}
	}
	g.function("No direction moves what is measured.", "void clear_measured(real *g)", g.once(&measured, "    "))
}

// writeCost writes the function that adds up some costs, and their gradient if it is wanted.
func (g *generator) writeCost(s sweep, costs []causal.Cost, gradient bool) {
	blocks := g.blocks()
	for turn := range blocks {
		own := slices.DeleteFunc(slices.Clone(costs), func(c causal.Cost) bool { return c.Turn != turn })
		g.addCosts(&blocks[turn], own, turn, gradient)
	}
	s.before, s.after = "real cost = 0;", "return cost;"
	g.sweep(s, blocks)
}

// addCosts forms each factor first, since expanding w (x - r)² would lose it where r is large.
func (g *generator) addCosts(b *block, costs []causal.Cost, turn int, gradient bool) {
	var factors []causal.Form
	var slopes []sum
	name := func(f causal.Form) (int, string) {
		if len(f.Terms) == 0 && f.Constant == 1 {
			return causal.None, ""
		}
		at := slices.IndexFunc(factors, f.Equal)
		if at < 0 {
			at, factors, slopes = len(factors), append(factors, f), append(slopes, nil)
			b.line("const real f%d = %s;", at, g.form(f, turn))
		}
		return at, fmt.Sprint("f", at)
	}
	var total sum
	for _, cost := range costs {
		coef, weight := cost.Weight.Constant, ""
		if len(cost.Weight.Terms) > 0 {
			coef = 1
			_, weight = name(cost.Weight)
		}
		i, left := name(cost.Left)
		j, right := name(cost.Right)
		total = append(total, product{coef, times(times(weight, left), right)})
		if i == j {
			coef, j = 2*coef, causal.None
		}
		if i != causal.None {
			slopes[i] = append(slopes[i], product{coef, times(weight, right)})
		}
		if j != causal.None {
			slopes[j] = append(slopes[j], product{coef, times(weight, left)})
		}
	}
	if total != nil {
		b.line("cost += %s;", total)
	}
	for i, f := range factors {
		for _, t := range f.Terms {
			if !gradient || slopes[i] == nil || !g.isDirection(t) {
				continue
			}
			slope := slices.Clone(slopes[i])
			for p := range slope {
				if slope[p].coef *= t.Coef; t.By != 0 {
					slope[p].operand = times(g.at("x", t.By, turn), slope[p].operand)
				}
			}
			b.line("%s += %s;", g.at("g", t.Cell, turn), slope)
		}
	}
	for i := range factors { // a weight of zero leaves its factors unused
		if slices.ContainsFunc(total, func(p product) bool { return p.coef == 0 }) {
			b.line("(void)f%d;", i)
		}
	}
}

func (g *generator) writeGradient(costs []causal.Cost) {
	g.writeCost(sweep{
		comment:   "Returns the cost that the solver minimises, and adds its gradient to g.",
		signature: "real add_gradient(const real *UNSHARED x, real *UNSHARED g)", pointers: []string{"x", "g"},
	}, costs, true)
}
