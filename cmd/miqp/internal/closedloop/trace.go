// Package closedloop reports a simulation of package mpc: as JSON, CSV, a summary or a plot.
package closedloop

import (
	"cmp"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/mpc"
)

// Trace is a whole simulation, kept in memory.
type Trace struct {
	Plant     *mpc.Plant
	Simulated *mpc.Plant    // nil if the controller drove its own model
	Planes    []scene.Plane // for [Trace.SaveView]
	Samples   []mpc.Sample
	scenes    []scene.Scene
}

// Add keeps a copy of s, with only the first stage of the plan. The controller must not have made a step since.
func (t *Trace) Add(c *mpc.Controller, s mpc.Sample) {
	t.scenes = append(t.scenes, bridge.Scene(c, t.Planes))
	for _, values := range []*[]float64{&s.State, &s.Input, &s.Auxiliaries, &s.Outputs, &s.Next, &s.Measurement, &s.Plan.Input, &s.Plan.State} {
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
	// These are nil for a signal that has none. A reading is that of a sensor that reads the signal itself.
	reference, estimate, reading func(k int) float64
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
				c.reference = func(k int) float64 { return c.marks(k).Reference }
			}
			if section == 0 && len(p.Measurements) > 0 {
				c.estimate = func(k int) float64 { return t.Samples[k].Plan.State[i] }
			}
			if m := slices.IndexFunc(p.Measurements, func(m mpc.Measurement) bool { return cmp.Or(m.Equals, m.Name) == signal.Name }); m >= 0 {
				c.reading = func(k int) float64 { return t.Samples[k].Measurement[m] }
			}
			courses = append(courses, c)
		}
	}
	for i, d := range p.Disturbances {
		c := course{Signal: mpc.Signal{Name: d.Name, Unit: d.Unit}, section: disturbanceSection}
		c.value = func(k int) float64 { return valueAt(t.truth(d), k) }
		c.marks = func(int) scene.Marks { return scene.Marks{Min: math.Inf(-1), Max: math.Inf(1)} }
		if d.Estimate > 0 {
			c.estimate = func(k int) float64 { return t.Samples[k].Plan.Disturbances[0][i] }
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

// truth returns the profile that a disturbance really had. An estimate is to be seen beside that, and any other beside its forecast.
func (t *Trace) truth(d mpc.Disturbance) mpc.Profile {
	if t.Simulated != nil && d.Estimate > 0 {
		if i := slices.IndexFunc(t.Simulated.Disturbances, func(other mpc.Disturbance) bool { return other.Name == d.Name }); i >= 0 {
			return t.Simulated.Disturbances[i].Value
		}
	}
	return d.Value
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
