package codegen

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// termTable holds the terms of rows, relative to their turns, each list of them once.
type termTable struct {
	records [][]any
	first   map[string]int
}

func (g *generator) addTerms(table *termTable, terms []causal.Term, turn int) (base, first, end int) {
	base = turn * g.width()
	var records [][]any
	for _, t := range terms {
		if t.Coef != 0 {
			base = min(base, g.place(t.Cell))
		}
	}
	for _, t := range terms {
		if t.Coef != 0 {
			records = append(records, []any{t.Coef, g.place(t.Cell) - base})
		}
	}
	g.mostTerms = max(g.mostTerms, len(records))
	key := fmt.Sprint(records)
	first, found := table.first[key]
	if !found {
		first = len(table.records)
		table.first[key], table.records = first, append(table.records, records...)
	}
	return base, first, first + len(records)
}

// writeQP writes what the active-set method and the tree read.
func (g *generator) writeQP(r *relaxation) {
	tree := len(r.decisions) > 0 || slices.ContainsFunc(r.constraints, func(c *constraint) bool { return c.gates != nil })
	g.set(sizes{"QP": 1, "TREE": count(tree), "FREE": r.free, "ROWS": len(r.constraints), "FLATS": len(r.flats), "FLAT": count(r.flats != nil)})
	terms := termTable{first: map[string]int{}, records: [][]any{{0.0, 0}}}
	var records [][]any
	values, gates := g.blocks(), 0
	for _, c := range r.constraints {
		base, first, end := g.addTerms(&terms, slices.DeleteFunc(slices.Clone(c.Terms), func(t causal.Term) bool { return !g.isDirection(t) }), c.turn)
		record := []any{c.Min, c.Max, c.scale, base, first, end}
		if tree {
			record = append(record, g.placeOrNone(c.integer), gates, gates+len(c.gates), c.curved)
		}
		records, gates = append(records, record), gates+len(c.gates)
		values[c.turn].line("*value++ = %s;", g.form(c.Form, c.turn))
	}
	g.records("The rows of A.", "constraint constraints", records)
	if tree {
		g.writeTree(r, &terms)
	}
	if entries := r.free * len(r.constraints); !tree && 0 < entries && entries <= mostTabulated {
		g.writeM(r)
	} else {
		g.set(sizes{"SWEPT": 1})
		g.records("", "term terms", terms.records)
	}
	g.longest = max(g.longest, len(terms.records), gates, len(records))
	records = nil
	for _, j := range r.flats {
		v := r.Variables[j]
		records = append(records, []any{r.proximal[j], v.Limits.Min, v.Limits.Max, g.place(v.Cell)})
	}
	if records != nil {
		g.records("", "flat_variable flats", records)
	}
	g.writeHessian(hessian{r.recursion, func(j int) bool { return r.inQP[j] }, r.proximal, r.hasPricedGates()})
	g.writeGradient(r.costs)
	g.sweep(sweep{
		comment: "Evaluates the rows of A.", signature: "void evaluate_rows(const real *UNSHARED x, real *UNSHARED value)", pointers: []string{"x"},
	}, values)
	g.writeCheck()
	g.writeHighestCost()
}

// mostTabulated bounds the entries of an M that is stored. That halves the sweeps of a step, for at most 10 kB.
const mostTabulated = 1250

func (g *generator) writeM(r *relaxation) {
	var columns [][]any
	var free []int
	root := func(j int) float64 { return math.Sqrt(r.recursion.Links[j].Pivot + r.proximal[j]) }
	for j, link := range r.recursion.Links {
		if link.Row == causal.None {
			free, columns = append(free, j), append(columns, []any{root(j), 1 / root(j), g.place(r.Variables[j].Cell)})
		}
	}
	var m []float64
	slopes := make([]float64, r.System.Cells())
	for _, c := range r.constraints {
		r.carryBack(c, slopes)
		for _, j := range free {
			m = append(m, slopes[r.Variables[j].Cell]/root(j))
		}
	}
	g.set(sizes{"TABULATED": 1})
	g.records("", "free_variable free_variables", columns)
	g.reals("M, by rows.", "m", m)
}

func (g *generator) placeOrNone(cell int) int {
	if cell == causal.None {
		return causal.None
	}
	return g.place(cell)
}

func (g *generator) writeTree(r *relaxation, terms *termTable) {
	nodes, changes := r.capacities()
	g.set(sizes{
		"DECISIONS": len(r.decisions), "ENTANGLED": r.entangled, "MOST_NODES": nodes, "MOST_CHANGES": changes,
		"CLAUSES": len(r.clauses), "LOGIC": count(len(r.clauses) > 0), "PRICED_GATES": count(r.hasPricedGates()),
	})
	g.longest = max(g.longest, nodes, changes)
	var records [][]any
	for _, d := range r.decisions {
		records = append(records, []any{d.Limits.Min, d.Limits.Max, g.place(d.Cell), d.modes, d.Turn == r.System.Horizon-1})
	}
	g.records("", "decision decisions", orBlank(records, 0.0, 0.0, 0, 0, false))

	records = nil
	ownRow, gatesOf := slices.Repeat([]int{causal.None}, g.cells()), make([][]int, g.cells())
	for i, c := range r.constraints {
		if c.integer != causal.None {
			ownRow[g.place(c.integer)] = i
		}
		for _, each := range c.gates {
			gatesOf[g.place(each.Cell)] = append(gatesOf[g.place(each.Cell)], len(records))
			records = append(records, []any{each.Min, each.Max, i, g.place(each.Cell), each.Value})
		}
	}
	g.set(sizes{"GATES": len(records)})
	g.records("", "gate gates", orBlank(records, 0.0, 0.0, 0, 0, false))
	g.places("The row that is each cell's integer.", "own_row", ownRow)
	g.lists("The gates of each cell.", "first_gate_of", "gates_of", gatesOf)
	if len(r.clauses) > 0 {
		g.writeClauses(r, terms)
	}
	if r.hasPricedGates() {
		prices := g.blocks()
		for j, v := range r.Variables {
			if !r.inQP[j] {
				prices[v.Turn].line("%s = %s;", g.at("price", v.Cell, v.Turn), g.at("g", v.Cell, v.Turn))
				prices[v.Turn].line("%s = 0;", g.at("g", v.Cell, v.Turn))
			}
		}
		g.sweep(sweep{
			comment: "Takes the slopes of the binaries outside the QP out of a gradient.", signature: "void take_prices(real *g, real *price)", pointers: []string{"g", "price"},
		}, prices)
	}
}

// orBlank returns the records, or one that nothing reads.
func orBlank(records [][]any, blank ...any) [][]any {
	if records == nil {
		return [][]any{blank}
	}
	return records
}

func (g *generator) writeClauses(r *relaxation, terms *termTable) {
	var records [][]any
	clausesOf := make([][]int, g.cells())
	for i, row := range r.clauses {
		base, first, end := g.addTerms(terms, row.Terms, row.Turn)
		watched, guard := r.variablesOf(row.Form), causal.Literal{Cell: causal.None}
		if row.Guard != nil {
			guard, watched = *row.Guard, append(watched, r.variablesOf(causal.Of(row.Guard.Cell))...)
		}
		g.sizes["WATCHES"] += len(watched)
		for _, j := range watched {
			at := g.place(r.Variables[j].Cell)
			clausesOf[at] = append(clausesOf[at], i)
		}
		records = append(records, []any{row.Min, row.Max, base, first, end, g.placeOrNone(guard.Cell), guard.Value})
	}
	g.records("", "clause clauses", records)
	g.lists("The clauses of each cell.", "first_clause_of", "clauses_of", clausesOf)
}

// lists writes some lists end to end, and where each begins.
func (g *generator) lists(comment, firstName, name string, lists [][]int) {
	first, all := []int{0}, []int(nil)
	for _, list := range lists {
		all = append(all, list...)
		first = append(first, len(all))
	}
	g.longest = max(g.longest, len(all))
	g.places(comment, firstName, first)
	g.places("", name, all)
}

// writeHighestCost writes a bound on the cost of every plan. A node whose own bound passes it is infeasible,
// which that shows long before the factor is singular, and with all its digits.
func (g *generator) writeHighestCost() {
	const comment, signature = "More than any plan within the limits can cost.", "real highest_cost(const real *x)"
	c, blocks := g.problem, g.blocks()
	for _, cost := range c.Costs {
		format, args := "most += magnitude(%s)", []any{g.form(cost.Weight, cost.Turn)}
		for _, f := range []causal.Form{cost.Left, cost.Right} {
			known, within := c.Split(f)
			if !numeric.Finite(within.Max - within.Min) {
				g.function(comment, signature, "    return UNLIMITED;\n")
				return
			}
			known.Constant += (within.Max + within.Min) / 2
			format, args = format+" * (magnitude(%s) + %s)", append(args, g.form(known, cost.Turn), (within.Max-within.Min)/2)
		}
		blocks[cost.Turn].line(format+";", args...)
	}
	g.sweep(sweep{comment: comment, signature: signature, pointers: []string{"x"}, before: "real most = 0;", after: "return 2 * most + 1;"}, blocks)
}

// writeCheck writes the plant's own limits and rules. They share nothing with the solver's tables.
func (g *generator) writeCheck() {
	c, blocks := g.problem, g.blocks()
	for _, v := range c.Variables {
		g.check(&blocks[v.Turn], causal.Of(v.Cell), v.Limits, nil, v.Turn, "return 0;")
	}
	for i := range c.Rows {
		row := &c.Rows[i]
		g.check(&blocks[row.Turn], row.Form, row.Interval, row.Guard, row.Turn, "return 0;")
	}
	g.sweep(sweep{comment: "Reports whether a plan keeps the plant's limits and rules.", signature: "int holds(const real *x)", pointers: []string{"x"}, after: "return 1;"}, blocks)
}

// check adds a statement that fails unless a form lies within an interval.
func (g *generator) check(b *block, f causal.Form, within stage.Interval, guard *causal.Literal, turn int, failure string) {
	when, value, size := g.when(guard, turn), g.form(f, turn), "0"
	if last := g.problem.Last(f); last != causal.None && len(f.Terms) > 1 {
		size = g.at("x", g.problem.Variables[last].Cell, turn)
	}
	switch lower, upper := numeric.Finite(within.Min), numeric.Finite(within.Max); {
	case within.Min == within.Max:
		b.line("%sif (!is_about(%s, %s, %s)) %s", when, value, within.Min, sizeOr(size, within.Min), failure)
	case lower && upper && size == "0":
		b.line("%sif (!is_between(%s, %s, %s)) %s", when, value, within.Min, within.Max, failure)
	case lower && upper:
		b.line("%sif (!is_near(%s, %s, %s, %s)) %s", when, value, within.Min, within.Max, size, failure)
	case lower:
		b.line("%sif (!is_below(%s, %s, %s)) %s", when, within.Min, value, sizeOr(size, within.Min), failure)
	case upper:
		b.line("%sif (!is_below(%s, %s, %s)) %s", when, value, within.Max, sizeOr(size, within.Max), failure)
	}
}

// sizeOr gives a lone cell the size of its limit, which the compiler can fold.
func sizeOr(size string, limit float64) any {
	if size == "0" {
		return limit
	}
	return size
}
