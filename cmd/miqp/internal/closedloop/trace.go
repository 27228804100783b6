// Package closedloop reports a simulation of package mpc: as JSON, CSV, a summary or a plot.
package closedloop

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/mpc"
)

// Trace is a whole simulation, kept in memory.
type Trace struct {
	Plant   *mpc.Plant
	Planes  []scene.Plane // for [Trace.SaveView]
	Samples []mpc.Sample
	scenes  []scene.Scene
}

// Add keeps a copy of s, with only the first stage of the plan. The controller must not have made a step since.
func (t *Trace) Add(c *mpc.Controller, s mpc.Sample) {
	t.scenes = append(t.scenes, bridge.Scene(c, t.Planes))
	for _, values := range []*[]float64{&s.State, &s.Input, &s.Auxiliaries, &s.Outputs, &s.Next, &s.Plan.Input} {
		*values = slices.Clone(*values)
	}
	s.Modes, s.Plan.Disturbances = slices.Clone(s.Modes), [][]float64{slices.Clone(s.Plan.Disturbances[0])}
	s.Plan.States, s.Plan.Inputs, s.Plan.Auxiliaries, s.Plan.Outputs, s.Plan.Modes = nil, nil, nil, nil, nil
	t.Samples = append(t.Samples, s)
}

// course is one signal over a simulation. Its functions take the number of a sample.
type course struct {
	mpc.Signal
	section int // 0 for a state, then inputs, auxiliaries, outputs and disturbances
	value   func(k int) float64
	marks   func(k int) scene.Marks
	// expected is the reference, or a disturbance as it was estimated. It is nil if there is neither.
	expected func(k int) float64
}

const disturbanceSection = 4

// courses returns the states, inputs, auxiliaries, outputs and disturbances, in that order.
func (t *Trace) courses() (courses []course) {
	p := t.Plant
	for section, signals := range [][]mpc.Signal{p.States, p.Inputs, p.Auxiliaries, p.Outputs} {
		for i, signal := range signals {
			c, position := course{Signal: signal, section: section}, len(courses)
			c.value = func(k int) float64 {
				s := &t.Samples[k]
				return entry([][]float64{s.State, s.Input, s.Auxiliaries, s.Outputs}[section], i)
			}
			c.marks = func(k int) scene.Marks { return t.scenes[k].Signals[position] }
			if signal.Reference != nil || signal.Varying.Reference != nil {
				c.expected = func(k int) float64 { return c.marks(k).Reference }
			}
			courses = append(courses, c)
		}
	}
	for i, d := range p.Disturbances {
		c := course{Signal: mpc.Signal{Name: d.Name, Unit: d.Unit}, section: disturbanceSection}
		c.value = func(k int) float64 { return valueAt(d.Value, k) }
		c.marks = func(int) scene.Marks { return scene.Marks{Min: math.Inf(-1), Max: math.Inf(1)} }
		if d.Estimate > 0 {
			c.expected = func(k int) float64 { return t.Samples[k].Plan.Disturbances[0][i] }
		}
		courses = append(courses, c)
	}
	return courses
}

func (t *Trace) series(value func(k int) float64) []float64 {
	values := make([]float64, len(t.Samples))
	for k := range values {
		values[k] = value(k)
	}
	return values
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
