package horizon

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/expr"
)

// Response returns the one-stage problem that says what the plant does under a given input. It keeps
// the dynamics and the rules that decide auxiliaries and modes, and drops the limits that a controller aims for.
func (s *System) Response() *Problem {
	one := *s
	one.Horizon, one.ControlHorizon = 1, 1
	one.States = slices.Clone(s.States)
	for i := range one.States {
		if v := &one.States[i]; !v.Integer {
			v.Min, v.Max = math.Inf(-1), math.Inf(1)
		}
	}
	physical := make([]bool, len(s.Switches))
	for _, r := range s.Rules {
		if r.Guard != nil && r.Guard.Switch != none && r.Expr.Uses(expr.Next, expr.Auxiliary) {
			physical[r.Guard.Switch] = true
		}
	}
	one.Rules = slices.DeleteFunc(slices.Clone(s.Rules), func(r Rule) bool {
		switch {
		case r.Expr.Uses(expr.Next, expr.Auxiliary):
			return false
		case r.Guard == nil:
			return true
		case r.Guard.Switch == none:
			return r.Guard.Binary.Role != expr.Auxiliary
		default:
			return !physical[r.Guard.Switch]
		}
	})
	return Build(&one)
}

// Respond solves a problem made by [System.Response] for an input. d belongs to the full horizon.
// It returns nil if solve does.
func (p *Problem) Respond(d Data, input []float64, solve func(*model.Model) ([]float64, error)) (*Trajectory, error) {
	s := p.system
	one := s.NewData()
	one.State, one.LastInput = d.State, d.LastInput
	for i := range s.Disturbances + s.References {
		window := len(d.Known) / (s.Disturbances + s.References)
		copy(one.Known[2*i:2*i+2], d.Known[i*window:])
	}
	m, err := p.Instance(one)
	if err != nil {
		return nil, err
	}
	for i, v := range p.inputs[0] {
		m.Variables[v].Lower, m.Variables[v].Upper = input[i], input[i]
	}
	x, err := solve(m)
	if x == nil || err != nil {
		return nil, err
	}
	t := s.NewTrajectory()
	p.Read(&t, x, one.Known)
	return &t, nil
}
