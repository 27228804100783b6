package mpc

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Simulation configures a closed loop.
type Simulation struct {
	// Steps is the length of the run. Zero means the plant's own.
	Steps int
	// Noise is the standard deviation of the Gaussian noise added to each continuous state after each step.
	Noise float64
	Seed  uint64
	// Plant, if set, is what the controller drives in place of its own model. It gives the initial state, the dynamics
	// and the real disturbances. Signals are matched by name: each of its inputs must be one of the controller's,
	// and each of the controller's states must be one of its states, or an output of those. If the controller has measurements,
	// it needs only those, and a state that the plant lacks is reported as NaN.
	Plant *Plant
}

// Sample is one step of a simulation, in the signals of the controller's plant.
// Its slices are valid until the function that receives it returns.
type Sample struct {
	Step  int
	State []float64
	// Measurement is what the controller was told in place of the state, if its plant has measurements. Plan.State is then its estimate.
	Measurement []float64
	Plan        Plan
	// Input is what the plant was given: Plan.Input, or else a fallback. It is nil if the run stops here,
	// and so is everything below.
	Input                []float64
	Auxiliaries, Outputs []float64
	// Modes is the first mode that the plan has for each switch. It is nil without a plan.
	Modes []int
	// Next is the state that follows, noise included.
	Next []float64
}

// Simulate resets the controller and runs it from the plant's initial state, calling visit after each step.
// It ends early with the error of visit or of the context.
//
// If the plant has measurements, the controller is told only those, with their noise.
//
// At a step without a plan or a safe input it falls back on the next input of the last plan. When that is used up it holds
// the input if the step merely ran out of time or nodes, and otherwise stops with [ErrNoPlan].
func (c *Controller) Simulate(ctx context.Context, s Simulation, visit func(Sample) error) error {
	if s.Steps < 0 || s.Noise < 0 || !numeric.Finite(s.Noise) {
		return fmt.Errorf("%w: a simulation cannot have %d steps and noise %v", bnb.ErrOptions, s.Steps, s.Noise)
	}
	c.Reset()
	l, err := c.newLoop(s)
	if err != nil {
		return public(err)
	}
	for step := range cmp.Or(s.Steps, c.plant.Steps, compiled.DefaultSteps) {
		sample, err := l.advance(ctx, step)
		if err != nil {
			return err
		}
		if visit != nil {
			if err := visit(sample); err != nil {
				return err
			}
		}
		if sample.Input == nil {
			return fmt.Errorf("%w at step %d (%v), and no input to fall back on", ErrNoPlan, step, sample.Plan.Status)
		}
		l.state, l.next = l.next, l.state
	}
	return nil
}

// loop is a running simulation.
type loop struct {
	*Controller
	driven                               *simulated
	state, next, readings                []float64
	input, auxiliaryValues, outputValues []float64
	modes                                []int
	lastPlan                             stage.Timeline
	age                                  int // of the last plan, in steps
}

func (c *Controller) newLoop(s Simulation) (*loop, error) {
	plant, err := c.newSimulated(s.Plant)
	if err != nil {
		return nil, err
	}
	plant.noise, plant.random = s.Noise, rand.New(rand.NewPCG(s.Seed, 0))
	plant.sensorRandom = rand.New(rand.NewPCG(s.Seed, 1))
	l := &loop{
		Controller: c, driven: plant, state: make([]float64, len(c.plant.States)), next: make([]float64, len(c.plant.States)),
		input: make([]float64, len(c.plant.Inputs)), auxiliaryValues: make([]float64, len(c.plant.Auxiliaries)), outputValues: make([]float64, len(c.plant.Outputs)),
		modes: make([]int, len(c.plant.Switches)), lastPlan: c.plant.System.NewTimeline(), age: c.plant.System.Horizon,
	}
	if c.kalman != nil {
		l.readings = make([]float64, len(c.sensors))
	}
	return l, plant.begin(l.state)
}

func (l *loop) advance(ctx context.Context, step int) (Sample, error) {
	o := Observation{State: l.state}
	if l.readings != nil {
		l.driven.read(l.readings)
		o = Observation{Measurement: l.readings}
	}
	plan, err := l.Step(ctx, o)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return Sample{}, err
	}
	sample := Sample{Step: step, State: l.state, Measurement: l.readings, Plan: plan}
	l.age++
	if l.planned {
		l.follow(plan)
		sample.Modes = l.modes
	} else if !plan.Safe && !l.fallBack(plan.Status) {
		return sample, nil
	}
	if err := l.driven.respond(ctx, l.last, step, l.planned); err != nil {
		return sample, err
	}
	l.last.Derive()
	for i, d := range l.plant.Inputs {
		l.input[i] = *l.last.At(d.Index, 0)
	}
	for i, d := range l.plant.Auxiliaries {
		l.auxiliaryValues[i] = l.driven.report(d, l.last)
	}
	for i, d := range l.plant.Outputs {
		l.outputValues[i] = l.driven.report(d, l.last)
	}
	sample.Input, sample.Auxiliaries, sample.Outputs, sample.Next = l.input, l.auxiliaryValues, l.outputValues, l.next
	return sample, l.driven.move(l.last, step, l.next)
}

func (l *loop) follow(plan Plan) {
	copy(l.lastPlan.Cells, l.last.Cells)
	l.age = 0
	for s := range l.modes {
		l.modes[s] = plan.Modes[0][s]
		if l.modes[s] < 0 {
			l.modes[s] = plan.Modes[1][s]
		}
	}
}

// fallBack chooses the decisions of a step without a plan, which the controller has held. It returns false if the run must stop.
func (l *loop) fallBack(status bnb.Status) bool {
	if l.age >= l.plant.System.Horizon {
		return status == bnb.TimeLimit || status == bnb.NodeLimit
	}
	for i := range l.plant.System.Signals {
		if signal := &l.plant.System.Signals[i]; signal.Span != 0 {
			value := *l.lastPlan.At(i, l.age+signal.First())
			if signal.Role == stage.Input && signal.Whole {
				value = math.Round(value) // it may lie beyond the discrete horizon
			}
			*l.last.At(i, signal.First()) = value
		}
	}
	for _, d := range l.plant.Inputs {
		d.Trim(l.last, l.plant.System.Signals[d.Index].Limits)
	}
	return true
}
