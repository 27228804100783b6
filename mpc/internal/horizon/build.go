package horizon

import (
	"math"
	"slices"
	"strconv"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/expr"
)

const none = -1

// Problem is the MIQP of a horizon. Its matrices are the same at every step; [Problem.Load]
// writes what changes. Switched rules are indicator rows, which need no constant.
type Problem struct {
	// Model has the initial state, and zero for every reference and disturbance.
	Model *model.Model
	// ShiftVariables and ShiftRows map each variable and row to its twin one stage earlier, or to -1.
	ShiftVariables []model.Var
	ShiftRows      []int

	system                      *System
	states, inputs, auxiliaries [][]model.Var         // by stage, then by signal
	previous                    []model.Var           // u[-1], or none where no rule or cost uses it
	modes                       [][][]model.Condition // by switch, stage and mode
	ruleOfRow                   []*Rule               // nil for the row that picks one mode
	outputs                     [][]form              // by stage, then by output
	dependence
}

// Build unrolls s, which it keeps and does not change.
func Build(s *System) *Problem {
	p := &Problem{Model: &model.Model{Name: s.Name}, system: s}
	p.addSignals()
	for i := range s.Rules {
		p.addRule(&s.Rules[i])
	}
	p.addCosts()
	p.outputs = make([][]form, s.Horizon+1)
	for k := range p.outputs {
		for _, output := range s.Outputs {
			if k == s.Horizon && output.Decided() {
				output = expr.Affine{Constant: math.NaN()}
			}
			p.outputs[k] = append(p.outputs[k], p.at(output, k))
		}
	}
	return p
}

func stageName(name string, k int) string { return name + "_" + strconv.Itoa(k) }

func (p *Problem) addVariable(name string, v Variable, earlier model.Var) model.Var {
	p.ShiftVariables = append(p.ShiftVariables, earlier)
	if v.Integer {
		return p.Model.Integer(name, v.Min, v.Max)
	}
	return p.Model.Continuous(name, v.Min, v.Max)
}

// addStage adds the next stage of a group of signals.
func (p *Problem) addStage(stages [][]model.Var, signals []Variable) [][]model.Var {
	k, stage := len(stages), make([]model.Var, len(signals))
	for i, v := range signals {
		earlier := model.Var(none)
		if k > 0 {
			earlier = stages[k-1][i]
		}
		stage[i] = p.addVariable(stageName(v.Name, k), v, earlier)
	}
	return append(stages, stage)
}

// addSignals orders the variables by time, which is also a good order to branch in.
func (p *Problem) addSignals() {
	s := p.system
	p.previous = slices.Repeat([]model.Var{none}, len(s.Inputs))
	p.modes = make([][][]model.Condition, len(s.Switches))
	oneOf := slices.Repeat([]int{none}, len(s.Switches))
	for k := 0; k <= s.Horizon; k++ {
		p.states = p.addStage(p.states, s.States)
		for i := range s.Switches {
			p.modes[i] = append(p.modes[i], p.addModes(i, k, &oneOf[i]))
		}
		if k == s.Horizon {
			break
		}
		if k < s.ControlHorizon {
			p.inputs = p.addStage(p.inputs, s.Inputs)
		} else {
			p.inputs = append(p.inputs, p.inputs[k-1])
		}
		p.auxiliaries = p.addStage(p.auxiliaries, s.Auxiliaries)
	}
	for i, v := range s.States {
		// An integer keeps its range until a step fixes it: the solver would set up again if the range moved.
		if first := &p.Model.Variables[p.states[0][i]]; !v.Integer {
			first.Lower, first.Upper = v.Initial, v.Initial
		}
	}
}

// addModes returns the condition of each mode of a switch at stage k. Two modes share one binary.
// More get one each and a row that picks one; oneOf is the switch's latest such row.
func (p *Problem) addModes(index, k int, oneOf *int) []model.Condition {
	sw := &p.system.Switches[index]
	first, last := sw.Span.stages(p.system.Horizon)
	if k < first || k > last {
		return nil
	}
	var conditions []model.Condition
	var sum []model.Term
	for m, mode := range sw.Modes {
		earlier := model.Var(none)
		if k > first {
			earlier = p.modes[index][k-1][m].Var
		}
		v := p.addVariable(stageName(sw.Name+"."+mode, k), Variable{Max: 1, Integer: true}, earlier)
		if len(sw.Modes) == 2 {
			return []model.Condition{{Var: v, Value: true}, {Var: v}}
		}
		conditions, sum = append(conditions, model.Condition{Var: v, Value: true}), append(sum, v.Times(1))
	}
	*oneOf = p.addRow(model.Row{Name: stageName(sw.Name, k), Terms: sum, Lower: 1, Upper: 1}, nil, *oneOf)
	return conditions
}

func (p *Problem) addRow(row model.Row, rule *Rule, earlier int) int {
	p.Model.Rows = append(p.Model.Rows, row)
	p.ShiftRows = append(p.ShiftRows, earlier)
	p.ruleOfRow = append(p.ruleOfRow, rule)
	return len(p.Model.Rows) - 1
}

// side is one row of a rule at each stage: a hard rule has one, a soft rule one for each finite limit.
type side struct {
	suffix       string
	lower, upper float64
	slackSign    float64
}

func (r *Rule) sides() []side {
	if r.Soft == nil {
		return []side{{"", r.Min, r.Max, 0}}
	}
	var sides []side
	if numeric.Finite(r.Min) {
		sides = append(sides, side{".min", r.Min, math.Inf(1), 1})
	}
	if numeric.Finite(r.Max) {
		sides = append(sides, side{".max", math.Inf(-1), r.Max, -1})
	}
	return sides
}

func (p *Problem) addRule(r *Rule) {
	first, last := r.Span.stages(p.system.Horizon)
	sides := r.sides()
	slack, earlier := model.Var(none), []int{none, none}
	for k := first; k <= last; k++ {
		f := p.at(r.Expr, k)
		if len(f.terms)+len(f.known) == 0 && r.Min <= f.constant && f.constant <= r.Max {
			continue // such as the rate of an input that is held beyond the control horizon
		}
		if r.Soft != nil {
			slack = p.slack(r, k, slack)
		}
		for i, s := range sides {
			row := model.Row{
				Name: stageName(r.Name+s.suffix, k), Terms: slices.Clone(f.terms), If: p.condition(r.Guard, k),
				Lower: s.lower - f.constant, Upper: s.upper - f.constant,
			}
			if r.Soft != nil {
				row.Terms = append(row.Terms, slack.Times(s.slackSign))
			}
			earlier[i] = p.addRow(row, r, earlier[i])
			if len(f.known) > 0 {
				p.rows = append(p.rows, movingRow{earlier[i], f.known})
			}
		}
	}
}

// slack returns the violation of a soft rule at stage k, given that of the stage before.
func (p *Problem) slack(r *Rule, k int, earlier model.Var) model.Var {
	name := stageName(r.Name+".slack", k)
	if r.Soft.Shared {
		if earlier != none {
			return earlier
		}
		name, earlier = r.Name+".slack_all", model.Var(len(p.Model.Variables))
	}
	v := p.addVariable(name, Variable{Max: math.Inf(1)}, earlier)
	p.Model.AddCost(r.Soft.Cost, v)
	if r.Soft.Weight != 0 {
		p.Model.AddProduct(r.Soft.Weight, v, v)
	}
	return v
}

func (p *Problem) condition(g *Guard, k int) *model.Condition {
	switch {
	case g == nil:
		return nil
	case g.Switch == none:
		return &model.Condition{Var: p.variable(g.Binary, k), Value: g.Value}
	default:
		return new(p.modes[g.Switch][k][g.Mode])
	}
}

func (p *Problem) variable(s expr.Symbol, k int) model.Var {
	switch s.Role {
	case expr.State:
		return p.states[k][s.Index]
	case expr.Next:
		return p.states[k+1][s.Index]
	case expr.Input:
		return p.inputs[k][s.Index]
	case expr.Auxiliary:
		return p.auxiliaries[k][s.Index]
	default:
		return p.previousInput(s.Index, k)
	}
}

func (p *Problem) previousInput(i, k int) model.Var {
	if k > 0 {
		return p.inputs[k-1][i]
	}
	if p.previous[i] == none {
		input := p.system.Inputs[i]
		p.previous[i] = p.addVariable(input.Name+"_prev", Variable{Min: input.Initial, Max: input.Initial}, none)
		p.ShiftVariables[p.inputs[0][i]] = p.previous[i]
	}
	return p.previous[i]
}
