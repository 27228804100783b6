// Package horizon repeats one stage of a plant over the prediction horizon, as an MIQP in sparse form.
package horizon

import "github.com/miqp/miqp/mpc/internal/expr"

// System is a checked, sampled plant, reduced to the rules and costs of one stage.
type System struct {
	Name                        string
	Horizon, ControlHorizon     int
	States, Inputs, Auxiliaries []Variable
	// Disturbances and References count the known signals of each role.
	Disturbances, References int
	Switches                 []Switch
	Rules                    []Rule
	Costs                    []Cost
	Outputs                  []expr.Affine
}

// Variable is a signal that the MIQP solves for, with its hard limits.
type Variable struct {
	Name     string
	Min, Max float64
	Integer  bool
	Initial  float64
}

// Span is a range of stages. Stage 0 is now, and stage N holds only the last predicted state.
type Span uint8

// The measured state cannot be changed, so nothing that is about states alone applies at stage 0.
const (
	Acting    Span = iota // 0..N-1
	Predicted             // 1..N
	Interior              // 1..N-1
	Final                 // N
)

// SpanOf returns the stages at which a limit or cost on a applies.
func SpanOf(a expr.Affine) Span {
	if a.Decided() {
		return Acting
	}
	return Predicted
}

func (s Span) stages(horizon int) (first, last int) {
	switch s {
	case Acting:
		return 0, horizon - 1
	case Predicted:
		return 1, horizon
	case Interior:
		return 1, horizon - 1
	default:
		return horizon, horizon
	}
}

// Switch is in exactly one of its modes at each stage of its span.
type Switch struct {
	Name  string
	Modes []string
	Span  Span
}

// Guard says when a rule binds: while Switch is in Mode or, if Switch is -1, while Binary equals Value.
type Guard struct {
	Switch, Mode int
	Binary       expr.Symbol
	Value        bool
}

// Penalty makes a rule soft, at Weight*s² + Cost*s for a violation s.
type Penalty struct {
	Weight, Cost float64
	Shared       bool // one s serves every stage
}

// Rule is a relation that holds at each stage of its span.
type Rule struct {
	expr.Relation
	Name  string // of its rows
	Field string // of the description, for messages
	Span  Span
	Guard *Guard
	Soft  *Penalty
}

// Cost is Weight*Left*Right at each stage of its span.
type Cost struct {
	Weight      float64
	Left, Right expr.Affine
	Span        Span
}

// Size returns upper bounds on the MIQP's variables and rows, without building it.
func (s *System) Size() (variables, rows int) {
	perStage := len(s.States) + len(s.Inputs) + len(s.Auxiliaries)
	for _, sw := range s.Switches {
		perStage += len(sw.Modes)
	}
	rows = len(s.Switches) + len(s.Rules)
	for _, r := range s.Rules {
		if r.Soft != nil {
			perStage++
			rows++
		}
	}
	return perStage*s.Horizon + len(s.States) + len(s.Inputs), rows * s.Horizon
}
