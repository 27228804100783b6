package forward

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// mostOptions bounds the values of an integer that are tried one by one.
const mostOptions = 256

type builder struct {
	Program
	priced     bool
	exhaustive bool // no continuous value has been guessed
	// These are by the variable that completes them. Those with none are at causal.None.
	rows  map[int][]*causal.Row
	costs map[int][]causal.Cost
	// needed marks the cells that something later than their own checks depends on.
	needed  map[int]bool
	early   map[int]bool // the cells that are not the last of some stated row
	skipped map[int]bool // the signals that only serve to define others
}

func newBuilder(c *causal.Problem) *builder {
	b := &builder{
		Program: Program{Problem: c}, exhaustive: true,
		rows: map[int][]*causal.Row{}, costs: map[int][]causal.Cost{}, needed: map[int]bool{}, early: map[int]bool{}, skipped: map[int]bool{},
	}
	for i := range c.System.Signals {
		for _, mode := range c.System.Signals[i].Which {
			b.skipped[mode] = true
		}
	}
	for i := range c.Rows {
		r := &c.Rows[i]
		if r.Kind == causal.Definition {
			continue
		}
		b.rows[r.Last] = append(b.rows[r.Last], r)
		if r.Kind != causal.OneMode {
			b.need(r.Form)
		}
		for _, t := range r.Terms {
			b.early[t.Cell] = b.early[t.Cell] || r.Kind == causal.Stated && c.Index(t.Cell) != r.Last
		}
		if r.Guard != nil && c.Index(r.Guard.Cell) != r.Last {
			b.needed[r.Guard.Cell] = true
		}
	}
	for _, cost := range c.Costs {
		b.costs[cost.Last] = append(b.costs[cost.Last], cost)
		b.need(cost.Left, cost.Right)
	}
	for _, v := range c.Variables {
		b.need(b.arguments(v)...)
	}
	return b
}

func (b *builder) need(forms ...causal.Form) {
	for _, f := range forms {
		for _, t := range f.Terms {
			b.needed[t.Cell] = true
		}
	}
}

func (b *builder) arguments(v causal.Variable) (forms []causal.Form) {
	for _, a := range b.Problem.System.Signals[v.Signal].Args {
		forms = append(forms, b.Problem.At(a, v.Stage))
	}
	return forms
}

// factorise uses only the equalities that the program's own plans satisfy.
func (b *builder) factorise() bool {
	c := b.Problem
	if slices.ContainsFunc(c.Costs, c.Curves) {
		b.Recursion = c.Eliminate(c.Costs, func(r *causal.Row) bool { return r.Kind != causal.Share && r.Kind != causal.Definition })
		b.exhaustive = b.Recursion != nil
	}
	return b.exhaustive
}

func (b *builder) build() {
	variables := b.Problem.Variables
	for j := 0; j < len(variables) && (b.exhaustive || !b.priced); j++ {
		switch v := variables[j]; {
		case b.skipped[v.Signal]:
		case v.Switch != nil && v.Whole && !v.Held:
			b.chooseMode(j, len(v.Switch.Modes))
			j += len(v.Switch.Modes) - 1
		default:
			b.settle(j)
			b.charge(j)
		}
	}
}

// open begins a level. The first takes what no decision can change.
func (b *builder) open(l Level) {
	if b.Levels = append(b.Levels, l); len(b.Levels) == 1 {
		b.check(b.rows[causal.None])
		b.charge(causal.None)
	}
}

func (b *builder) level() *Level { return &b.Levels[len(b.Levels)-1] }

func (b *builder) add(s Step) { b.level().Steps = append(b.level().Steps, s) }

func (b *builder) chooseMode(first, count int) {
	modes := b.Problem.Variables[first : first+count]
	l := Level{Turn: modes[0].Turn, Options: count, Passive: true}
	for _, v := range modes {
		l.Cells, l.Passive = append(l.Cells, v.Cell), l.Passive && !b.needed[v.Cell]
	}
	b.open(l)
	for j := first; j < first+count; j++ {
		b.check(slices.DeleteFunc(b.rows[j], func(r *causal.Row) bool { return r.Kind == causal.OneMode }))
		b.charge(j)
	}
}

// settle gives variable j its value, and checks the rows that it completes.
func (b *builder) settle(j int) {
	v, rows := b.Problem.Variables[j], b.rows[j]
	signal, pins := &b.Problem.System.Signals[v.Signal], b.pins(v, rows)
	if width := v.Limits.Max - v.Limits.Min; v.Whole && signal.Role != stage.Derived && pins == nil && width < mostOptions {
		b.open(Level{Turn: v.Turn, Cells: []int{v.Cell}, Lower: v.Limits.Min, Options: int(width) + 1, Passive: !b.needed[v.Cell]})
		b.check(rows)
		return
	}
	if len(b.Levels) == 0 || b.level().Turn != v.Turn {
		b.open(Level{Turn: v.Turn, Options: 1})
	}
	switch {
	case signal.Role == stage.Derived:
		forms := b.arguments(v)
		b.add(Step{Action: Derive, Operation: signal.Op, Cell: v.Cell, Forms: forms})
		b.check(rows)
		b.exhaustive = b.exhaustive && !slices.ContainsFunc(forms, func(f causal.Form) bool { return b.Problem.Last(f) > j })
		return
	case signal.Role == stage.Slack:
		b.compensate(v, rows)
		return
	case pins == nil:
		b.exhaustive = false
		b.add(Step{Action: Keep, Cell: v.Cell})
		b.project(v, slices.Concat(b.foresee(j), rows, []*causal.Row{{Form: causal.Of(v.Cell), Interval: v.Limits}}))
	default:
		b.project(v, pins)
	}
	if v.Whole {
		b.add(Step{Action: Round, Cell: v.Cell})
	}
	b.check(append(slices.DeleteFunc(rows, func(r *causal.Row) bool { return slices.Contains(pins, r) }), &causal.Row{Form: causal.Of(v.Cell), Interval: v.Limits}))
}

// pins returns equalities for v of which exactly one binds, whatever was decided, or nil if there are none.
func (b *builder) pins(v causal.Variable, rows []*causal.Row) []*causal.Row {
	under := map[causal.Literal]*causal.Row{}
	for _, r := range rows {
		switch {
		case !r.IsEquality() || r.Coefficient(v.Cell) == 0 || r.Guard != nil && r.Guard.Cell == v.Cell:
		case r.Guard == nil:
			return []*causal.Row{r}
		case under[*r.Guard] == nil:
			under[*r.Guard] = r
		}
	}
	for _, r := range rows {
		if r.Guard == nil || under[*r.Guard] != r {
			continue
		}
		if opposite := under[causal.Literal{Cell: r.Guard.Cell, Value: !r.Guard.Value}]; opposite != nil {
			return []*causal.Row{r, opposite}
		}
		if j := b.Problem.Index(r.Guard.Cell); j != causal.None && b.Problem.Variables[j].Switch != nil {
			var each []*causal.Row
			for _, mode := range b.Problem.Variables[j].Switch.Modes {
				each = append(each, under[causal.Literal{Cell: b.Problem.Cell(mode, b.Problem.Variables[j].Stage), Value: true}])
			}
			if !slices.Contains(each, nil) {
				return each
			}
		}
	}
	return nil
}

// compensate gives a slack its least value. A shared one is the largest violation so far.
func (b *builder) compensate(v causal.Variable, rows []*causal.Row) {
	least := causal.Form{}
	if v.Held {
		least = causal.Of(v.Cell - 1)
	}
	b.add(Step{Action: Assign, Cell: v.Cell, Forms: []causal.Form{least}})
	b.project(v, slices.DeleteFunc(rows, func(r *causal.Row) bool { return r.Kind == causal.Share }))
	// A row that comes later than its slack would be checked as if it were hard.
	b.exhaustive = b.exhaustive && !b.early[v.Cell]
}

// project moves v as little as each row demands.
func (b *builder) project(v causal.Variable, rows []*causal.Row) {
	for _, r := range rows {
		coef := r.Coefficient(v.Cell)
		move := func(action Action, limit float64) {
			if coef != 0 && numeric.Finite(limit) {
				b.add(Step{Action: action, Cell: v.Cell, Forms: []causal.Form{r.SolvedFor(v.Cell, limit)}, Guard: r.Guard})
			}
		}
		switch {
		case r.IsEquality():
			move(Assign, r.Min)
		case coef > 0:
			move(Raise, r.Min)
			move(Lower, r.Max)
		default:
			move(Lower, r.Min)
			move(Raise, r.Max)
		}
	}
}

func (b *builder) check(rows []*causal.Row) {
	for _, r := range rows {
		if !math.IsInf(r.Min, -1) || !math.IsInf(r.Max, 1) {
			b.add(Step{Action: Check, Forms: []causal.Form{r.Form}, Interval: r.Interval, Guard: r.Guard})
		}
	}
}

// charge adds the costs that variable j completes.
func (b *builder) charge(j int) {
	if !b.priced {
		return
	}
	c := b.Problem
	if j != causal.None && b.Recursion != nil && b.Recursion.Links[j].Pivot > 0 {
		link, cell := b.Recursion.Links[j], c.Variables[j].Cell
		deviation := causal.Of(cell)
		for _, t := range link.Gains {
			deviation.Terms = append(deviation.Terms, causal.Term{Cell: t.Cell, Coef: -t.Coef})
		}
		b.add(Step{Action: Deviate, Cell: cell, Forms: []causal.Form{deviation}, Scale: link.Pivot / 2})
	}
	for _, cost := range b.costs[j] {
		if c.Curves(cost) {
			continue
		}
		b.add(Step{Action: Charge, Forms: []causal.Form{cost.Weight, cost.Left, cost.Right}})
		if !cost.Left.Equal(cost.Right) && (j != causal.None || len(cost.Right.Terms) == 0) { // a weight is never negative
			b.addLinear(cost)
		}
	}
}

func (b *builder) addLinear(cost causal.Cost) {
	if len(cost.Right.Terms) > 0 || cost.Right.Constant != 1 {
		b.exhaustive = false
		return
	}
	l := Linear{Weight: cost.Weight}
	l.Known, l.Interval = b.Problem.Split(cost.Left)
	if len(l.Weight.Terms)+len(l.Known.Terms) > 0 || l.Least(nil) < 0 {
		b.level().Linear = append(b.level().Linear, l)
	}
}

// Least returns the lowest that the cost can be, for the data of a timeline.
func (l Linear) Least(cells []float64) float64 {
	weight, known := l.Weight.Value(cells), l.Known.Value(cells)
	return stage.Interval{Min: weight, Max: weight}.Times(stage.Interval{Min: known + l.Min, Max: known + l.Max}).Min
}
