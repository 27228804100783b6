// Package horizon repeats one stage of a plant over the prediction horizon, as an MIQP in sparse form.
package horizon

import (
	"slices"
	"strconv"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// None stands for no variable, and for no row.
const None = -1

// Problem is the MIQP of a horizon. Its pattern is the same at every step; a [Loader]
// writes the numbers that change. Switched rules are indicator rows, which need no constant.
// Its fields are read-only outside this package.
type Problem struct {
	// Model has zero for everything that is measured or known.
	Model *model.Model
	// ShiftVariables and ShiftRows map each variable and row to its twin one stage earlier, or to -1.
	ShiftVariables []model.Var
	ShiftRows      []int

	system *stage.System
	window
	// planned has, by signal and stage, the condition under which a variable is the signal. One that is false
	// makes the signal 1 less the variable: that is how two modes share one binary.
	planned  [][]model.Condition
	measured map[Place]model.Var
	Places   []Place // by variable: the first stage that it stands for
	Slots    []Slot
	Choices  [][]model.Condition // the modes of each switch at each stage
	Rows     []Row
	DataMap
}

// window is the part of the system's horizon that a problem covers.
type window struct {
	steps  int
	offset int  // its first stage
	ends   bool // its last state is the horizon's
}

func (w window) has(span stage.Span, k int) bool {
	switch {
	case k < w.steps:
		return span.Has(k, w.steps)
	case w.ends:
		return span&stage.Final != 0
	}
	return span&stage.Acting == stage.Interior
}

// Place is a signal at a stage. A stage before the signal's first is measured.
type Place struct{ Signal, Stage int }

// Slot is a cell of the timeline that a variable fills.
type Slot struct {
	model.Condition
	Cell int
}

// Row is a row of the model before any data are loaded.
type Row struct {
	model.Row
	Data    []Term      // the part of its sum that depends on data
	Rule    *stage.Rule // nil for the row that picks one mode
	Stage   int
	Earlier int // the same row one stage earlier
}

// Build unrolls s, which it keeps and does not change.
func Build(s *stage.System) *Problem {
	p := build(s, window{steps: s.Horizon, ends: true})
	for i, stages := range p.planned {
		// What is decided has no value at the last stage, so there it is held, ready for the plan to be shifted.
		if last := stages[max(0, len(stages)-2):]; s.Signals[i].Decided && last != nil && last[0].Var != None {
			p.Slots = append(p.Slots, Slot{last[0], s.Cell(stage.Symbol{Signal: i}, s.Horizon)})
		}
	}
	return p
}

// BuildStage returns the problem of a single stage, to be loaded with a timeline as seen from there.
// The last stage has the terminal cost and constraints.
func BuildStage(s *stage.System, last bool) *Problem {
	if last {
		return build(s, window{steps: 1, offset: s.Horizon - 1, ends: true})
	}
	return build(s, window{steps: 1})
}

func build(s *stage.System, w window) *Problem {
	p := &Problem{
		Model: &model.Model{Name: s.Name}, system: s, window: w,
		planned: make([][]model.Condition, len(s.Signals)), measured: map[Place]model.Var{},
	}
	p.addSignals()
	costs := objective{Problem: p, positions: map[[2]model.Var]int{}, moving: map[[2]model.Var]Polynomial{}}
	for i := range s.Rules {
		p.addRule(&s.Rules[i], &costs)
	}
	for _, c := range s.Costs {
		for k := range p.steps + 1 {
			if p.has(c.Span, k) {
				costs.add(p.at(c.Weight, k), p.at(c.Left, k), p.at(c.Right, k))
			}
		}
	}
	costs.finish()
	p.install(p.Rows)
	p.shiftVariables()
	return p
}

func stageName(name string, k int) string {
	switch {
	case k == -1:
		return name + "_prev"
	case k < 0:
		return name + "_prev" + strconv.Itoa(-k)
	}
	return name + "_" + strconv.Itoa(k)
}

func (p *Problem) addVariable(at Place, within stage.Interval, whole bool) model.Var {
	p.Places = append(p.Places, at)
	name := stageName(p.system.Signals[at.Signal].Name, at.Stage)
	if whole {
		return p.Model.Integer(name, within.Min, within.Max)
	}
	return p.Model.Continuous(name, within.Min, within.Max)
}

// plan makes a variable the value of a signal at stage k.
func (p *Problem) plan(signal, k int, c model.Condition) {
	if p.planned[signal] == nil {
		p.planned[signal] = slices.Repeat([]model.Condition{{Var: None}}, p.steps+1)
	}
	p.planned[signal][k] = c
	p.Slots = append(p.Slots, Slot{c, p.system.Cell(stage.Symbol{Signal: signal}, k)})
}

// addSignals orders the variables by time, which is also a good order to branch in.
func (p *Problem) addSignals() {
	s := p.system
	oneOf := slices.Repeat([]int{None}, len(s.Switches))
	addAll := func(k int, roles ...stage.Role) {
		for i := range s.Signals {
			if slices.Contains(roles, s.Signals[i].Role) {
				p.addSignal(i, k)
			}
		}
	}
	for k := range p.steps + 1 {
		addAll(k, stage.State)
		for i := range s.Switches {
			p.addModes(&s.Switches[i], k, &oneOf[i])
		}
		addAll(k, stage.Input, stage.Auxiliary, stage.Derived)
	}
}

func (p *Problem) addSignal(i, k int) {
	signal := &p.system.Signals[i]
	switch {
	case signal.Role == stage.State && k == 0:
		p.variable(stage.Symbol{Signal: i}, 0, signal.Whole)
	case !p.has(signal.Span, k):
	case k > 0 && !signal.Moves(k):
		p.plan(i, k, p.planned[i][k-1])
	default:
		relaxed := signal.DiscreteHorizon > 0 && p.offset+k >= signal.DiscreteHorizon
		p.plan(i, k, model.Condition{Var: p.addVariable(Place{i, k}, signal.Limits, signal.Whole && !relaxed), Value: true})
	}
}

// addModes gives two modes one binary. More get one each and a row that picks one; oneOf is the switch's latest such row.
func (p *Problem) addModes(sw *stage.Switch, k int, oneOf *int) {
	first := &p.system.Signals[sw.Modes[0]]
	if !p.has(first.Span, k) {
		return
	}
	var conditions []model.Condition
	var sum []model.Term
	for m, mode := range sw.Modes {
		if len(sw.Modes) == 2 && m == 1 {
			p.plan(mode, k, model.Condition{Var: conditions[0].Var})
		} else {
			p.addSignal(mode, k)
		}
		conditions, sum = append(conditions, p.planned[mode][k]), append(sum, p.planned[mode][k].Var.Times(1))
	}
	if k > 0 && !first.Moves(k) {
		return
	}
	p.Choices = append(p.Choices, conditions)
	if len(sw.Modes) > 2 {
		p.Rows = append(p.Rows, Row{Row: model.Row{Name: stageName(sw.Name, k), Terms: sum, Lower: 1, Upper: 1}, Stage: k, Earlier: *oneOf})
		*oneOf = len(p.Rows) - 1
	}
}

// variable returns the variable for a symbol at stage k. A measured value gets one that each step fixes.
func (p *Problem) variable(symbol stage.Symbol, k int, whole bool) model.Condition {
	at, signal := Place{symbol.Signal, k - symbol.Lag}, &p.system.Signals[symbol.Signal]
	if at.Stage >= signal.First() {
		return p.planned[at.Signal][at.Stage]
	}
	v, found := p.measured[at]
	if !found {
		v = p.addVariable(at, stage.Interval{}, false)
		p.measured[at], p.Fixings = v, append(p.Fixings, Fixing{v, p.system.Cell(symbol, k)})
	}
	if variable := &p.Model.Variables[v]; whole {
		// An integer keeps its range until a step fixes it: the solver would set up again if the range moved.
		variable.Kind, variable.Lower, variable.Upper = model.Integer, signal.Limits.Min, signal.Limits.Max
	}
	return model.Condition{Var: v, Value: true}
}

// IsMeasured reports whether each step fixes v.
func (p *Problem) IsMeasured(v model.Var) bool {
	return p.Places[v].Stage < p.system.Signals[p.Places[v].Signal].First()
}

func (p *Problem) shiftVariables() {
	for v, at := range p.Places {
		earlier, found := p.measured[Place{at.Signal, at.Stage - 1}]
		switch stages := p.planned[at.Signal]; {
		case p.IsShared(model.Var(v)):
			earlier = model.Var(v)
		case found:
		case at.Stage > 0 && stages != nil:
			earlier = stages[at.Stage-1].Var
		default:
			earlier = None
		}
		p.ShiftVariables = append(p.ShiftVariables, earlier)
	}
}

// IsShared reports whether v is a slack that serves several stages.
func (p *Problem) IsShared(v model.Var) bool {
	at := p.Places[v]
	serves := func(k int) bool { return 0 <= k && k <= p.steps && p.planned[at.Signal][k].Var == v }
	return p.system.Signals[at.Signal].Role == stage.Slack && (serves(at.Stage+1) || serves(at.Stage-1))
}
