// Package causal lays the horizon of a plant out as cells of its timeline, in the order of cause and effect.
//
// Unlike package horizon it gives every signal a variable of its own at every stage, even one that is held,
// so that all stages look alike. Generated C and the forward search both walk it.
package causal

import (
	"math"
	"slices"
	"strconv"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// None stands for no variable.
const None = -1

// Problem is the problem of a step. Its fields are read-only outside this package.
type Problem struct {
	System    *stage.System
	Variables []Variable // causes before effects
	Rows      []Row      // by turn
	Costs     []Cost     // by turn

	index   []int        // of the variable in each cell, or None
	lasting []float64    // the value of each cell that is the same at every step, or NaN
	shared  map[int]bool // the slacks that serve every stage
}

// Variable is a signal at a stage. Its turn is the stage during which it is decided: a state's is the one before its own.
type Variable struct {
	Cell, Signal, Stage, Turn int
	Limits                    stage.Interval
	Whole                     bool
	Held                      bool // it repeats the stage before
	Switch                    *stage.Switch
}

// Term is Coef times a cell times the known cell By. Cell 0 is the number 1.
type Term struct {
	Cell, By int
	Coef     float64
}

// Form is Constant + Σ Terms.
type Form struct {
	Terms    []Term
	Constant float64
}

// Literal holds while a binary cell equals Value.
type Literal struct {
	Cell  int
	Value bool
}

// RowKind says why there is a row.
type RowKind uint8

// The kinds of row.
const (
	Stated     RowKind = iota // by a rule
	Definition                // of a derived signal
	OneMode                   // of a switch
	Hold                      // of an input between its moves
	Share                     // of one slack between stages
)

// Row keeps a form within an interval while its guard, if it has one, holds.
type Row struct {
	Form
	stage.Interval
	Guard *Literal
	Kind  RowKind
	Rule  *stage.Rule // nil unless the row is Stated or a Definition
	Stage int         // of its rule
	Last  int         // the last variable among its terms and its guard, or None
	Turn  int
}

// IsEquality reports whether the row leaves its form one value.
func (r *Row) IsEquality() bool { return r.Min == r.Max }

// Cost is Weight*Left*Right. Weight is known.
type Cost struct {
	Weight, Left, Right Form
	Last, Turn          int
}

// Options says what a problem may leave out.
type Options struct {
	// Ahead is the signal that counts the stages, or zero. Fixed has the values of known signals that never change.
	// What follows from these alone becomes a number.
	Ahead int
	Fixed map[int]float64
	// Lean leaves out the hidden signals that a relaxation is better without.
	Lean bool
}

// New lays out a system.
func New(s *stage.System, o Options) *Problem {
	c := &Problem{System: s, index: slices.Repeat([]int{None}, s.Cells()), lasting: lastingValues(s, o), shared: sharedSlacks(s)}
	rules, gone := s.Rules, make([]bool, len(s.Signals))
	if o.Lean {
		rules = withFewerSlacks(s, withoutHelpers(s, gone), gone)
	}
	c.addVariables(causalOrder(s, rules, gone))
	for i := range rules {
		for k := range s.Horizon + 1 {
			if rules[i].Span.Has(k, s.Horizon) {
				c.addRule(&rules[i], k)
			}
		}
	}
	for _, cost := range s.Costs {
		for k := range s.Horizon + 1 {
			if cost.Span.Has(k, s.Horizon) {
				c.addCost(c.At(cost.Weight, k), c.At(cost.Left, k), c.At(cost.Right, k), k)
			}
		}
	}
	c.addPenalties(rules)
	slices.SortStableFunc(c.Rows, func(a, b Row) int { return a.Turn - b.Turn })
	slices.SortStableFunc(c.Costs, func(a, b Cost) int { return a.Turn - b.Turn })
	return c
}

func lastingValues(s *stage.System, o Options) []float64 {
	t := s.NewTimeline()
	for k := 0; k <= s.Horizon && o.Ahead != 0; k++ {
		*t.At(o.Ahead, k) = float64(k)
	}
	for signal, value := range o.Fixed {
		t.Fill(signal, -s.Depth, value)
	}
	t.Compute(s.Horizon)
	changes := s.DependsOn(func(i int) bool {
		_, fixed := o.Fixed[i]
		return i != 0 && i != o.Ahead && !fixed && (s.Signals[i].Role != stage.Known || len(s.Signals[i].Args) == 0)
	})
	for i := range changes {
		if changes[i] {
			t.Fill(i, -s.Depth, math.NaN())
		}
	}
	return t.Cells
}

func (c *Problem) addVariables(order []int) {
	s := c.System
	switches, shared := map[int]*stage.Switch{}, c.shared
	for i := range s.Switches {
		for _, mode := range s.Switches[i].Modes {
			switches[mode] = &s.Switches[i]
		}
	}
	for turn := range s.Horizon {
		for _, i := range order {
			signal := &s.Signals[i]
			k := turn + signal.First()
			if !signal.Span.Has(k, s.Horizon) && !shared[i] {
				continue
			}
			v := Variable{Cell: c.Cell(i, k), Signal: i, Stage: k, Turn: turn, Limits: signal.Limits, Switch: switches[i]}
			v.Whole = signal.Whole && (signal.DiscreteHorizon == 0 || k < signal.DiscreteHorizon)
			v.Held = turn > 0 && c.IsVariable(v.Cell-1) && (shared[i] || !signal.Moves(k))
			c.index[v.Cell], c.Variables = len(c.Variables), append(c.Variables, v)
			c.tie(v, shared[i])
		}
	}
}

// tie adds the row that holds a variable, or that picks one mode once it has them all.
func (c *Problem) tie(v Variable, shared bool) {
	switch {
	case v.Held:
		row := Row{Form: Form{Terms: []Term{{Cell: v.Cell - 1, Coef: -1}, {Cell: v.Cell, Coef: 1}}}, Kind: Hold}
		if shared {
			row.Kind = Share
		}
		c.Variables[len(c.Variables)-1].Whole = c.Variables[c.index[v.Cell-1]].Whole
		c.addRow(row, v.Stage)
	case v.Switch != nil && v.Signal == v.Switch.Modes[len(v.Switch.Modes)-1]:
		row := Row{Interval: stage.Interval{Min: 1, Max: 1}, Kind: OneMode}
		for _, mode := range v.Switch.Modes {
			row.Terms = append(row.Terms, Term{Cell: c.Cell(mode, v.Stage), Coef: 1})
		}
		c.addRow(row, v.Stage)
	}
}

func sharedSlacks(s *stage.System) map[int]bool {
	shared := map[int]bool{}
	for _, r := range s.Rules {
		if r.Soft != nil && r.Soft.Shared {
			shared[r.Slack] = true
		}
	}
	return shared
}

func (c *Problem) addRule(r *stage.Rule, k int) {
	row := Row{Form: c.At(r.Expr, k), Interval: r.Interval, Rule: r, Stage: k}
	if r.Defines != 0 {
		row.Kind = Definition
	}
	if r.Guard != nil {
		row.Guard = &Literal{c.System.Cell(r.Guard.Symbol, k), r.Guard.Value}
	}
	if r.Soft == nil {
		c.addRow(row, k)
		return
	}
	slack := c.Cell(r.Slack, k)
	if r.Soft.Shared { // its rules may have different spans
		slack = c.Cell(r.Slack, c.turn(c.lastOf(&row), k)+c.System.Signals[r.Slack].First())
	}
	soften := func(sign float64, within stage.Interval) {
		side := row
		side.Terms, side.Interval = append(slices.Clone(row.Terms), Term{Cell: slack, Coef: sign}), within
		c.addRow(side, k)
	}
	if numeric.Finite(r.Min) {
		soften(1, stage.Interval{Min: r.Min, Max: math.Inf(1)})
	}
	if numeric.Finite(r.Max) {
		soften(-1, stage.Interval{Min: math.Inf(-1), Max: r.Max})
	}
}

// addRow moves the constant to the limits, unless it is infinite and so lifts them.
func (c *Problem) addRow(r Row, k int) {
	if math.IsInf(r.Constant, 1) && math.IsInf(r.Max, 1) || math.IsInf(r.Constant, -1) && math.IsInf(r.Min, -1) {
		return
	}
	r.Min, r.Max, r.Constant = r.Min-r.Constant, r.Max-r.Constant, 0
	r.Last = c.lastOf(&r)
	r.Turn = c.turn(r.Last, k)
	c.Rows = append(c.Rows, r)
}

func (c *Problem) lastOf(r *Row) int {
	if r.Guard == nil {
		return c.Last(r.Form)
	}
	return max(c.Last(r.Form), c.index[r.Guard.Cell])
}

func (c *Problem) addCost(weight, left, right Form, k int) {
	last := max(c.Last(left), c.Last(right))
	c.Costs = append(c.Costs, Cost{weight, left, right, last, c.turn(last, k)})
}

// addPenalties charges each slack once, and a shared one at its last stage.
func (c *Problem) addPenalties(rules []stage.Rule) {
	penalties := map[int]*stage.Penalty{}
	for _, r := range rules {
		penalties[r.Slack] = r.Soft
	}
	for _, v := range c.Variables {
		soft := penalties[v.Signal]
		if soft == nil || soft.Shared && v.Turn < c.System.Horizon-1 {
			continue
		}
		if !soft.Cost.Equal(stage.Affine{}) {
			c.addCost(c.At(soft.Cost, v.Stage), Of(v.Cell), Form{Constant: 1}, v.Stage)
		}
		if !soft.Weight.Equal(stage.Affine{}) {
			c.addCost(c.At(soft.Weight, v.Stage), Of(v.Cell), Of(v.Cell), v.Stage)
		}
	}
}

func (c *Problem) turn(last, k int) int {
	if last == None {
		return min(k, c.System.Horizon-1)
	}
	return c.Variables[last].Turn
}

// Cell returns where a timeline has a signal at stage k.
func (c *Problem) Cell(signal, k int) int { return c.System.Cell(stage.Symbol{Signal: signal}, k) }

// Index returns the variable in a cell, or None.
func (c *Problem) Index(cell int) int { return c.index[cell] }

// IsVariable reports whether a step decides the cell.
func (c *Problem) IsVariable(cell int) bool { return c.index[cell] != None }

// SignalOf returns the signal that a cell belongs to.
func (c *Problem) SignalOf(cell int) *stage.Signal {
	signal, _ := c.System.Locate(cell)
	return &c.System.Signals[signal]
}

// NameOf returns that of the MIQP's variable.
func (c *Problem) NameOf(v Variable) string {
	name := c.System.Signals[v.Signal].Name
	if c.shared[v.Signal] {
		return name + "_all"
	}
	return name + "_" + strconv.Itoa(v.Stage)
}

// HoldLast repeats the last decisions of a timeline's plan at its final stage, ready for the plan to be shifted.
func (c *Problem) HoldLast(cells []float64) {
	for _, v := range slices.Backward(c.Variables) {
		if v.Turn < c.System.Horizon-1 {
			return
		}
		if v.Stage == v.Turn {
			cells[v.Cell+1] = cells[v.Cell]
		}
	}
}
