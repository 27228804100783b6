// Package closedloop reports a simulation of package mpc: as JSON, CSV, a summary or a plot.
package closedloop

import (
	"math"
	"slices"

	"github.com/miqp/miqp/mpc"
)

// Trace is a whole simulation, kept in memory.
type Trace struct {
	Plant   *mpc.Plant
	Samples []mpc.Sample
}

// Add keeps a copy of s, without the plan's trajectories.
func (t *Trace) Add(s mpc.Sample) {
	for _, values := range []*[]float64{&s.State, &s.Input, &s.Auxiliaries, &s.Outputs, &s.Next, &s.Plan.Input} {
		*values = slices.Clone(*values)
	}
	s.Modes = slices.Clone(s.Modes)
	s.Plan.States, s.Plan.Inputs, s.Plan.Auxiliaries, s.Plan.Outputs, s.Plan.Modes = nil, nil, nil, nil, nil
	t.Samples = append(t.Samples, s)
}

// group is one of the plant's lists of signals, and where a sample has their values.
type group struct {
	signals []mpc.Signal
	values  func(mpc.Sample) []float64
}

// groups returns the states, inputs, auxiliaries and outputs, in that order.
func groups(p *mpc.Plant) []group {
	return []group{
		{p.States, func(s mpc.Sample) []float64 { return s.State }},
		{p.Inputs, func(s mpc.Sample) []float64 { return s.Input }},
		{p.Auxiliaries, func(s mpc.Sample) []float64 { return s.Auxiliaries }},
		{p.Outputs, func(s mpc.Sample) []float64 { return s.Outputs }},
	}
}

func valueAt(profile mpc.Profile, step int) float64 {
	if profile == nil {
		return 0
	}
	return profile(step)
}

// fellBack reports whether the plant was given an input that the step did not plan.
func fellBack(s mpc.Sample) bool { return s.Plan.Input == nil && s.Input != nil }

// entry is NaN at a step that has no such values.
func entry(values []float64, i int) float64 {
	if values == nil {
		return math.NaN()
	}
	return values[i]
}
