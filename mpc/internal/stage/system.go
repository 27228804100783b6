// Package stage states one stage of a plant in linear form: its signals, and the rules and costs on them.
// It reduces logic, products and functions to hidden signals with rules of their own.
package stage

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// System is a checked, sampled plant.
type System struct {
	Name    string
	Horizon int
	// Signals begins with the number 1. A definition uses only the signals before it.
	Signals  []Signal
	Switches []Switch
	Rules    []Rule
	Costs    []Cost
	// Depth is how many past steps a [Timeline] keeps. [System.Finish] sets it.
	Depth int
	// Leeway is the known signal that closes the margin of comparisons, or zero if none has a margin.
	Leeway int
	// KnownOrder and DerivedOrder list the signals that have a definition, in the order in which to evaluate them.
	KnownOrder, DerivedOrder []int

	defined      map[string]int // the signal of each definition, so that each is made once
	counts       map[string]int // of the hidden names with each stem
	samplingWork float64
}

// New returns a system with no signal but the number 1.
func New(name string, horizon int) *System {
	one := Signal{Name: "1", Role: Known, Range: Interval{1, 1}, Whole: true}
	return &System{Name: name, Horizon: horizon, Signals: []Signal{one}, defined: map[string]int{}, counts: map[string]int{}}
}

// Role says where a signal's value comes from.
type Role uint8

// Every role but Known is a variable of the MIQP.
const (
	Known Role = iota // data, which a step has before it solves
	State
	Input
	Auxiliary
	Mode    // 1 while a switch is in this mode
	Derived // a function of other signals that is not linear
	Slack   // the violation of a soft rule
)

// Signal has a value at each step.
type Signal struct {
	Name string
	Role Role
	// Range holds every value, even a measured one. Limits holds every value that is planned.
	Range, Limits Interval
	Whole         bool
	// Decided says that the value is chosen during a stage. Otherwise it is known when the stage begins.
	Decided bool
	// Span is the stages at which the signal is a variable. Before them its values are measured.
	Span Span
	// Blocks, if set, are the lengths of the runs over which the signal is held. The last run has no end.
	Blocks []int
	// DiscreteHorizon, if positive, is the stage from which a whole signal may take any value within its limits.
	DiscreteHorizon int
	// Lower and Upper say where the plant states the limits.
	Lower, Upper Origin

	Definition
}

// Moves reports whether the signal may take a new value at stage k.
func (s *Signal) Moves(k int) bool {
	start := 0
	for _, length := range s.Blocks {
		if start >= k {
			return start == k
		}
		start += length
	}
	return s.Blocks == nil
}

// First is the stage of a signal's first value that is not measured.
func (s *Signal) First() int {
	if s.Decided {
		return 0
	}
	return 1
}

// Origin is a limit in the plant's own words. It is zero for what only defines a signal.
type Origin struct{ Field, Text string }

// Span is a set of stages. Stage 0 is now, and stage N holds only the last predicted state.
type Span uint8

// The measured state cannot be changed, so nothing that is about states alone applies at stage 0.
const (
	Now      Span = 1 << iota // 0
	Interior                  // 1..N-1
	Final                     // N

	Acting    = Now | Interior
	Predicted = Interior | Final
)

// Has reports whether stage k of a horizon lies in the span.
func (s Span) Has(k, horizon int) bool {
	switch k {
	case 0:
		return s&Now != 0
	case horizon:
		return s&Final != 0
	}
	return s&Interior != 0
}

// Switch is in exactly one of its modes, which are signals, at each stage of their span.
type Switch struct {
	Name  string
	Modes []int
}

// Guard makes a rule bind only while a binary symbol equals Value.
type Guard struct {
	Symbol
	Value bool
}

// Penalty makes a rule soft, at Weight*s² + Cost*s for a violation s. Both are known.
type Penalty struct {
	Weight, Cost Affine
	Shared       bool // one s serves every stage, and every rule that has this penalty
	IsCost       bool // the rule is no limit, but the way to charge an absolute value
	slack        int  // the signal for that s
}

// Relation is Min <= Expr <= Max.
type Relation struct {
	Expr Affine
	Interval
}

// Rule is a relation that holds at each stage of its span.
type Rule struct {
	Relation
	Origin
	Name  string // of its rows
	Span  Span
	Guard *Guard
	Soft  *Penalty
	Slack int // the signal for the violation of a soft rule, which another rule may share
	// Mode is the mode whose region or equations the rule is part of, with or without a guard, or zero.
	Mode int
	// Defines is the derived signal that the rule does nothing but hold to its definition, or zero.
	Defines int
}

// Advances reports whether the rule gives a state's next value.
func (r *Rule) Advances() bool {
	return !r.Expr.IsConstant() && r.Expr.Terms[len(r.Expr.Terms)-1].Lag == Next
}

// Cost is Weight*Left*Right at each stage of its span. Weight is known.
type Cost struct {
	Weight, Left, Right Affine
	Span                Span
}

// Add appends a signal and returns its index.
func (s *System) Add(signal Signal) int {
	s.Signals = append(s.Signals, signal)
	return len(s.Signals) - 1
}

// AddKnown appends a signal whose values, which lie within the interval, the caller will write to each timeline.
func (s *System) AddKnown(name string, within Interval) int {
	return s.Add(Signal{Name: name, Role: Known, Range: within})
}

// AddSwitch appends a switch whose modes exist over the span, and returns their signals.
func (s *System) AddSwitch(name string, modes []string, span Span) []int {
	sw := Switch{Name: name}
	for _, mode := range modes {
		sw.Modes = append(sw.Modes, s.Add(Signal{Name: name + "." + mode, Role: Mode, Range: Unit, Limits: Unit, Whole: true}))
	}
	s.Switches = append(s.Switches, sw)
	s.SetSpan(sw.Modes, span)
	return sw.Modes
}

// SetSpan says at which stages some modes are chosen.
func (s *System) SetSpan(modes []int, span Span) {
	for _, mode := range modes {
		s.Signals[mode].Span, s.Signals[mode].Decided = span, span&Now != 0
	}
}

// AddChoice appends a switch that the plant does not name, with so many modes.
func (s *System) AddChoice(stem string, count int, span Span) []int {
	modes := make([]string, count)
	for i := range modes {
		modes[i] = strconv.Itoa(i + 1)
	}
	return s.AddSwitch(s.Numbered(stem), modes, span)
}

// Numbered returns stem.1, then stem.2, and so on. No name in a plant has that form.
func (s *System) Numbered(stem string) string {
	s.counts[stem]++
	return stem + "." + strconv.Itoa(s.counts[stem])
}

// AddRule appends a rule. If it has no span, it gets the one that its expression and guard call for.
func (s *System) AddRule(r Rule) {
	if math.IsInf(r.Min, -1) && math.IsInf(r.Max, 1) {
		return
	}
	if r.Span == 0 {
		r.Span = s.SpanOf(r.Expr)
		if r.Guard != nil && s.Signals[r.Guard.Signal].Decided {
			r.Span = Acting
		}
	}
	if r.Soft != nil {
		s.addSlack(&r)
	}
	s.Rules = append(s.Rules, r)
}

func (s *System) addSlack(r *Rule) {
	r.Slack = cmp.Or(r.Slack, r.Soft.slack)
	if r.Slack == 0 {
		r.Slack = s.Add(Signal{Name: r.Name + ".slack", Role: Slack, Range: NotNegative, Limits: NotNegative})
	}
	if r.Soft.Shared {
		r.Soft.slack = r.Slack
	}
	slack := &s.Signals[r.Slack]
	slack.Span |= r.Span
	slack.Decided = slack.Span&Now != 0
}

// AddCost appends a cost, unless its weight is zero.
func (s *System) AddCost(weight, left, right Affine, span Span) {
	if !weight.Equal(Affine{}) {
		s.Costs = append(s.Costs, Cost{Weight: weight, Left: left, Right: right, Span: span})
	}
}

func (s *System) uses(a Affine, test func(*Signal) bool) bool {
	return slices.ContainsFunc(a.Terms, func(t Term) bool { return test(&s.Signals[t.Signal]) })
}

// Decided reports whether a depends on a signal that is chosen during a stage, or on its past.
func (s *System) Decided(a Affine) bool {
	return s.uses(a, func(signal *Signal) bool { return signal.Decided })
}

// IsKnown reports whether a step knows the value of a before it solves.
func (s *System) IsKnown(a Affine) bool {
	return !s.uses(a, func(signal *Signal) bool { return signal.Role != Known })
}

// Uses reports whether a has a term in a signal of the role.
func (s *System) Uses(a Affine, role Role) bool {
	return s.uses(a, func(signal *Signal) bool { return signal.Role == role })
}

// DependsOn reports, for each signal, whether it passes the test or is defined by one that does.
func (s *System) DependsOn(test func(signal int) bool) []bool {
	depends := make([]bool, len(s.Signals))
	for i := range s.Signals {
		depends[i] = test(i) || slices.ContainsFunc(s.Signals[i].Args, func(a Affine) bool { return a.Involves(depends) })
	}
	return depends
}

// Delays returns, for each signal on which a depends, the fewest steps after which it does.
func (s *System) Delays(a Affine) map[int]int {
	delays := map[int]int{}
	for open := []Affine{a}; len(open) > 0; open = open[1:] {
		for _, t := range open[0].Terms {
			if least, seen := delays[t.Signal]; seen && least <= t.Lag {
				continue
			}
			delays[t.Signal] = t.Lag
			if signal := &s.Signals[t.Signal]; signal.Role == Derived {
				for _, arg := range signal.Args {
					open = append(open, arg.Earlier(t.Lag))
				}
			}
		}
	}
	return delays
}

// Involves reports whether a has a term with one of the marked signals.
func (a Affine) Involves(marked []bool) bool {
	return slices.ContainsFunc(a.Terms, func(t Term) bool { return marked[t.Signal] || marked[t.By.Signal] })
}

// SpanOf returns the stages at which a limit or cost on a applies.
func (s *System) SpanOf(a Affine) Span {
	if s.Decided(a) {
		return Acting
	}
	return Predicted
}
