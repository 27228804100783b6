package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/forward"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// followingTries is how many times over the options of the levels may be tried in looking for a plan near the last.
const followingTries = 2

// writeLevels writes a forward program: the table of its levels, and one case for each shape of level.
func (g *generator) writeLevels(p *forward.Program, searches bool) {
	failure, options := "return 0;", 0
	if searches {
		failure = "return UNLIMITED;"
	}
	var shapes []string
	var members [][]int
	steps, floors := make([]block, len(p.Levels)), make([]block, len(p.Levels))
	for i, l := range p.Levels {
		g.addLevel(&steps[i], &l, failure)
		for _, linear := range l.Linear {
			floors[i].line("least += least_product(%s, %s, %s, %s);", g.form(linear.Weight, l.Turn), g.form(linear.Known, l.Turn), linear.Min, linear.Max)
		}
		shape := steps[i].shape() + floors[i].shape()
		at := slices.Index(shapes, shape)
		if at < 0 {
			at, shapes, members = len(shapes), append(shapes, shape), append(members, nil)
		}
		members[at], options = append(members[at], i), options+l.Options
	}

	var stepCases, floorCases strings.Builder
	var numbers []float64
	records := make([][]any, len(p.Levels))
	for shape, levels := range members {
		// One block has both parts, so that they share the level's numbers.
		blocks := make([]*block, len(levels))
		for i, l := range levels {
			blocks[i] = &block{slices.Concat(steps[l].formats, floors[l].formats), slices.Concat(steps[l].sums, floors[l].sums)}
		}
		first := len(numbers)
		code, each := g.render(blocks, "        ", &numbers)
		lines, split := strings.SplitAfter(code, "\n"), len(steps[levels[0]].formats)
		fmt.Fprintf(&stepCases, "    case %d:\n%s        break;\n", shape, strings.Join(lines[:split], ""))
		if len(floors[levels[0]].formats) > 0 {
			fmt.Fprintf(&floorCases, "    case %d:\n%s        break;\n", shape, strings.Join(lines[split:], ""))
		}
		for i, at := range levels {
			l, cell := p.Levels[at], 0
			if l.Cells != nil {
				cell = g.place(l.Cells[0])
			}
			base := (g.problem.System.Depth + l.Turn) * g.width()
			records[at] = []any{l.Lower, fmt.Sprint(first + i*each), shape, base, cell, l.Options, len(l.Cells) > 1, l.Passive}
		}
	}
	g.set(sizes{"LEVELS": len(p.Levels), "FOLLOWING_WORK": followingTries * options, "FLOORS": count(floorCases.Len() > 0)})
	g.records("The decisions, in order.", "level levels", records)
	if numbers != nil {
		g.reals("", "level_numbers", numbers)
	}
	if searches {
		g.function("Takes an option, computes what follows, and adds its cost. It may give up once that fills the room.",
			"real advance(const level *l, int option, real *UNSHARED x, const real *UNSHARED aim, real cost, real room)", cases(stepCases.String())+"    return cost;\n")
	} else {
		g.function("Takes an option, computes what follows, and reports whether the constraints hold.",
			"int advance(const level *l, int option, real *UNSHARED x, const real *UNSHARED last)", cases(stepCases.String())+"    return 1;\n")
	}
	if floorCases.Len() > 0 {
		g.function("The least that a level can cost.", "real least_cost(const level *l, const real *x)", "    real least = 0;\n"+cases(floorCases.String())+"    return least;\n")
	}
}

func cases(text string) string {
	numbers := ""
	if strings.Contains(text, "n[") {
		numbers = "    const real *n = level_numbers + l->first_number;\n"
	}
	return numbers + "    switch (l->shape) {\n" + text + "    }\n"
}

func (g *generator) addLevel(b *block, l *forward.Level, failure string) {
	for mode, cell := range l.Cells {
		if len(l.Cells) == 1 {
			b.line("%s = %s;", g.at("x", cell, l.Turn), sum{{1, "(real)option"}, {coef: l.Lower}})
		} else {
			b.line("%s = option == %d;", g.at("x", cell, l.Turn), mode)
		}
	}
	for i, s := range l.Steps {
		when, own := g.when(s.Guard, l.Turn), g.at("x", s.Cell, l.Turn)
		forms := make([]sum, len(s.Forms))
		for f, form := range s.Forms {
			forms[f] = g.form(form, l.Turn)
		}
		switch s.Action {
		case forward.Assign:
			b.line("%s%s = %s;", when, own, forms[0])
		case forward.Keep:
			b.line("%s = %s;", own, g.at("last", s.Cell, l.Turn))
		case forward.Raise:
			b.line("%s%s = larger(%s, %s);", when, own, own, forms[0])
		case forward.Lower:
			b.line("%s%s = smaller(%s, %s);", when, own, own, forms[0])
		case forward.Derive:
			derive(b, own, s.Operation, forms)
		case forward.Round:
			b.line("if (!is_whole(%s)) %s", own, failure)
			b.line("%s = nearest(%s);", own, own)
		case forward.Check:
			g.check(b, s.Forms[0], s.Interval, s.Guard, l.Turn, failure)
		case forward.Charge:
			if s.Forms[1].Equal(s.Forms[2]) {
				b.line("cost += (%s) * square(%s);", forms[0], forms[1])
			} else {
				b.line("cost += (%s) * (%s) * (%s);", forms[0], forms[1], forms[2])
			}
		case forward.Deviate:
			b.line("cost += %s * square(%s);", s.Scale, append(forms[0], product{-1, g.at("aim", s.Cell, l.Turn)}))
			if l.Linear == nil && i+1 < len(l.Steps) && slices.Contains(l.Cells, s.Cell) {
				b.line("if (cost >= room) return cost;")
			}
		}
	}
}

// derive gives a derived signal its value, as [stage.Timeline] does.
func derive(b *block, target string, op stage.Operation, args []sum) {
	switch op {
	case stage.Largest, stage.All:
		b.line("%s = %s;", target, args[0])
		for _, arg := range args[1:] {
			b.line("%s = %s(%s, %s);", target, map[bool]string{true: "larger", false: "smaller"}[op == stage.Largest], target, arg)
		}
		if op == stage.All {
			b.line("%s = %s > HALF;", target, target)
		}
	case stage.AtLeast0:
		b.line("%s = %s >= %s;", target, args[0], -stage.Threshold)
	case stage.Gated:
		b.line("%s = %s > HALF ? %s : 0;", target, args[0], args[1])
	default:
		b.line("%s = larger(0, %s - (%s));", target, args[0], args[1])
	}
}

// writeSearch writes what the forward search reads.
func (g *generator) writeSearch(p *forward.Program) {
	g.writeLevels(p, true)
	if p.Recursion == nil {
		return
	}
	c := g.problem
	g.set(sizes{"SPHERE": 1, "SWEPT": 1})
	g.writeHessian(hessian{Recursion: p.Recursion, covers: func(int) bool { return true }})
	g.writeGradient(slices.DeleteFunc(slices.Clone(c.Costs), func(cost causal.Cost) bool { return !c.Curves(cost) }))
	aims := g.blocks()
	for j, v := range slices.Backward(c.Variables) {
		if link := p.Recursion.Links[j]; link.Pivot > 0 && link.Gains != nil {
			aims[v.Turn].line("%s -= %s;", g.at("x", v.Cell, v.Turn), g.form(causal.Form{Terms: link.Gains}, v.Turn))
		}
	}
	g.sweep(sweep{
		comment: "Takes from each free variable of the unconstrained optimum what its gains explain.", signature: "void take_aim(real *x)", pointers: []string{"x"}, backward: true,
	}, aims)
}
