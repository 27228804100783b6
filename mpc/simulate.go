package mpc

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/horizon"
)

const defaultSteps = 50

// Simulation configures a closed loop, in which the plant behaves as its description says.
type Simulation struct {
	// Steps is the length of the run. Zero means the plant's own.
	Steps int
	// Noise is the standard deviation of the Gaussian noise added to each continuous state after each step.
	Noise float64
	Seed  uint64
}

// Sample is one step of a simulation. Its slices are valid until the function that receives it returns.
type Sample struct {
	Step  int
	State []float64
	Plan  Plan
	// Input is what the plant was given: Plan.Input, or else a fallback. It is nil if the run stops here,
	// and so is everything below.
	Input                []float64
	Auxiliaries, Outputs []float64
	// Modes is the first mode that the plan has for each switch. It is nil without a plan.
	Modes []int
	// Next is the state that follows, noise included.
	Next []float64
}

type simulationDefaults struct {
	steps      int
	noiseScale []float64
}

func simulationDefaultsOf(p *Plant) simulationDefaults {
	d := simulationDefaults{steps: cmp.Or(p.Steps, defaultSteps), noiseScale: make([]float64, len(p.States))}
	for i, state := range p.States {
		if state.Type == Continuous {
			d.noiseScale[i] = *cmp.Or(state.Noise, new(1.0))
		}
	}
	return d
}

// Simulate resets the controller and runs it from the plant's initial state, calling visit after each step.
// It ends early with the error of visit or of the context.
//
// At a step without a plan it falls back on the next input of the last plan. When that is used up it holds
// the input if the step merely ran out of time or nodes, and otherwise stops with [ErrNoPlan].
func (c *Controller) Simulate(ctx context.Context, s Simulation, visit func(Sample) error) error {
	if s.Steps < 0 || s.Noise < 0 || !numeric.Finite(s.Noise) {
		return fmt.Errorf("%w: a simulation cannot have %d steps and noise %v", bnb.ErrOptions, s.Steps, s.Noise)
	}
	c.Reset()
	initial := c.system.NewData()
	l := &loop{
		Controller: c, noise: s.Noise, random: rand.New(rand.NewPCG(s.Seed, 0)),
		state: initial.State, next: slices.Clone(initial.State), input: initial.LastInput,
		modes: make([]int, len(c.system.Switches)), lastPlan: c.system.NewTrajectory().Inputs,
	}
	for step := range cmp.Or(s.Steps, c.simulation.steps) {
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
	noise              float64
	random             *rand.Rand
	state, next, input []float64
	modes              []int
	lastPlan, unused   [][]float64      // the inputs of the last plan, and those not yet applied
	response           *horizon.Problem // built for the first fallback
}

func (l *loop) advance(ctx context.Context, step int) (Sample, error) {
	plan, err := l.Step(ctx, Observation{State: l.state})
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return Sample{}, err
	}
	sample := Sample{Step: step, State: l.state, Plan: plan}
	motion := &l.trajectory
	if plan.Input != nil {
		l.follow(plan)
		sample.Modes = l.modes
	} else if motion, err = l.fallBack(ctx, plan.Status); motion == nil {
		return sample, err
	}
	for i, scale := range l.simulation.noiseScale {
		l.next[i] = motion.States[1][i] + l.noise*scale*l.random.NormFloat64()
	}
	copy(l.lastInput, l.input)
	sample.Input, sample.Auxiliaries, sample.Outputs, sample.Next = l.input, motion.Auxiliaries[0], motion.Outputs[0], l.next
	return sample, nil
}

func (l *loop) follow(plan Plan) {
	for k, input := range plan.Inputs {
		copy(l.lastPlan[k], input)
	}
	l.unused = l.lastPlan[1:]
	copy(l.input, plan.Input)
	for s := range l.modes {
		if l.modes[s] = plan.Modes[0][s]; l.modes[s] < 0 {
			l.modes[s] = plan.Modes[1][s]
		}
	}
}

// fallBack chooses an input without a plan, and returns what the plant then does, or nil if the run must stop.
func (l *loop) fallBack(ctx context.Context, status bnb.Status) (*horizon.Trajectory, error) {
	if len(l.unused) > 0 {
		copy(l.input, l.unused[0])
		l.unused = l.unused[1:]
	} else if status != bnb.TimeLimit && status != bnb.NodeLimit {
		return nil, nil
	}
	if l.response == nil {
		l.response = l.system.Response()
	}
	return l.response.Respond(l.data, l.input, func(m *model.Model) ([]float64, error) {
		result, err := bnb.Solve(ctx, m, bnb.Options{Threads: 1})
		return result.X, cmp.Or(err, ctx.Err())
	})
}
