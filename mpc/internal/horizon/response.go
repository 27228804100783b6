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

// NewResponse returns the response of s, whose signals are hidden unless they are among those named.
func NewResponse(s *stage.System, named map[string]int) Response {
	one := *s
	one.Signals, one.Rules, one.Costs = slices.Clone(s.Signals), physicalRules(s), nil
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

// physicalRules returns the rules that involve a next state or an auxiliary, and those that say
// what the modes and the derived signals in such rules are.
func physicalRules(s *stage.System) []stage.Rule {
	involved := make([]bool, len(s.Signals))
	siblings := map[int][]int{}
	for _, sw := range s.Switches {
		for _, mode := range sw.Modes {
			siblings[mode] = sw.Modes
		}
	}
	involve := func(i int) {
		involved[i] = s.Signals[i].Role == stage.Derived && s.Signals[i].Decided
		for _, mode := range siblings[i] {
			involved[mode] = true
		}
	}
	forces := s.DependsOn(func(i int) bool { return s.Signals[i].Role == stage.Auxiliary })
	kept := make([]bool, len(s.Rules))
	for more := true; more; {
		more = false
		for i := range s.Rules {
			r := &s.Rules[i]
			guarded := r.Guard != nil && (involved[r.Guard.Signal] || forces[r.Guard.Signal])
			defines := r.Origin == stage.Origin{} && r.Expr.Involves(involved)
			if kept[i] || r.Span != stage.Acting || r.Soft != nil || !(guarded || defines || r.Advances() || r.Expr.Involves(forces)) {
				continue
			}
			kept[i], more = true, true
			if r.Guard != nil {
				involve(r.Guard.Signal)
			}
			for _, t := range r.Expr.Terms {
				if s.Signals[t.Signal].Role == stage.Mode || s.Signals[t.Signal].Role == stage.Derived {
					involve(t.Signal)
				}
			}
		}
	}
	var rules []stage.Rule
	for i, r := range s.Rules {
		if kept[i] {
			rules = append(rules, r)
		}
	}
	return rules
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
		if stated && row.Lower != row.Upper && (yielding == Regions || yielding == Limits && row.If == nil) {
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
