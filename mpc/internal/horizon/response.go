package horizon

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Response is the one-stage problem that says what a plant does under a given input. It keeps
// the dynamics and the rules that decide auxiliaries and modes, and drops the limits that a controller aims for.
type Response struct {
	problem *Problem
	named   map[string]int
}

// NewResponse returns the response of s, whose switches and signals are hidden unless they are among those given.
func NewResponse(s *stage.System, switches []stage.Switch, named map[string]int) Response {
	one := *s
	one.Signals, one.Rules, one.Costs = slices.Clone(s.Signals), s.PhysicalRules(switches), nil
	for i := range one.Signals {
		switch signal := &one.Signals[i]; {
		case signal.Role == stage.State && !signal.Whole:
			signal.Limits = stage.Everything
		case signal.Role != stage.State && !signal.Decided:
			signal.Span = 0
		}
	}
	return Response{build(&one, window{steps: 1, ends: true}), named}
}

// Yielding says which of a plant's inequalities may give way, for an input under which they cannot all hold.
type Yielding uint8

// In the order in which to try them.
const (
	Nothing Yielding = iota
	Limits           // those of the auxiliaries, and the constraints that always bind
	Regions          // the switched constraints too
)

// Model returns the problem for the inputs at stage 0 of a timeline. Where the plant leaves an auxiliary
// or a mode open, it takes the nearest to the timeline's. What may give way does so by as little as it can.
func (r Response) Model(cells []float64, yielding Yielding) (*model.Model, error) {
	p := r.problem
	m, err := p.Instance(cells)
	if err != nil {
		return nil, err
	}
	for v, at := range p.Places {
		signal, variable := &p.system.Signals[at.Signal], &m.Variables[v]
		wanted := cells[p.system.Cell(stage.Symbol{Signal: at.Signal}, at.Stage)]
		switch {
		case p.IsMeasured(model.Var(v)) || signal.Role == stage.State || r.named[signal.Name] != at.Signal:
		case signal.Role == stage.Input:
			variable.Kind, variable.Lower, variable.Upper = model.Continuous, wanted, wanted
			if signal.Range == stage.Unit && signal.DiscreteHorizon == 0 { // it may be the condition of a row
				variable.Kind = model.Integer
			}
		default:
			m.AddProduct(1, model.Var(v), model.Var(v))
			variable.Cost = -2 * wanted
			if signal.Role == stage.Auxiliary && !signal.Whole && yielding >= Limits {
				m.AddRow("", variable.Lower, variable.Upper, model.Var(v).Times(1))
				variable.Lower, variable.Upper = math.Inf(-1), math.Inf(1)
			}
		}
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		stated := i >= len(p.Rows) || p.Rows[i].Rule != nil && p.Rows[i].Rule.Origin != stage.Origin{}
		switched := row.If != nil || stated && i < len(p.Rows) && p.Rows[i].Rule.Mode != 0
		if stated && row.Lower != row.Upper && (yielding == Regions || yielding == Limits && !switched) {
			const price = 1e8 // of a violation squared, against 1 for leaving the timeline
			violation := m.Continuous("", math.Inf(-1), math.Inf(1))
			m.AddProduct(price, violation, violation)
			row.Terms = append(row.Terms, violation.Times(1))
		}
	}
	return m, nil
}

// Store writes the next state, and the auxiliaries and modes of a solution, to a timeline.
func (r Response) Store(cells, x []float64) { r.problem.Store(cells, x) }
