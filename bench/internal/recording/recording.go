// Package recording keeps a closed loop of the controller, so that every solver of a benchmark can replay the same steps.
package recording

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

// Loop is one recorded closed loop.
type Loop struct {
	Plant   *mpc.Plant
	Samples []mpc.Sample // only the states, the inputs and the plans' figures stay valid

	planned [][]float64 // every state of every plan
}

// Flags adds the flags that set a simulation to the command line.
func Flags(s *mpc.Simulation) {
	flag.IntVar(&s.Steps, "steps", 50, "the length of each loop")
	flag.Float64Var(&s.Noise, "noise", 1e-3, "the standard deviation of the noise on the state")
	flag.Uint64Var(&s.Seed, "seed", 1, "the seed of the noise")
}

// ReadPlant reads a file, or the plant of instances/mpc that has the name.
func ReadPlant(name string) (*mpc.Plant, error) {
	if filepath.Ext(name) == "" {
		name = filepath.Join("instances", "mpc", name+".yaml")
	}
	return mpc.ReadFile(name)
}

// IsHybrid reports whether a plant declares anything discrete.
func IsHybrid(p *mpc.Plant) bool {
	discrete := func(s mpc.Signal) bool { return s.Type != mpc.Continuous }
	return len(p.Switches) > 0 || slices.ContainsFunc(slices.Concat(p.States, p.Inputs, p.Auxiliaries), discrete)
}

// Record simulates a plant. Every step must be optimal.
func Record(ctx context.Context, plant *mpc.Plant, simulation mpc.Simulation) (*Loop, error) {
	controller, err := mpc.New(plant, mpc.Options{})
	if err != nil {
		return nil, err
	}
	l := &Loop{Plant: plant}
	return l, controller.Simulate(ctx, simulation, func(s mpc.Sample) error {
		if s.Plan.Status != bnb.Optimal {
			return fmt.Errorf("step %d ended as %v", s.Step, s.Plan.Status)
		}
		s.State, s.Input = slices.Clone(s.State), slices.Clone(s.Input)
		l.Samples = append(l.Samples, s)
		for _, state := range s.Plan.States {
			l.planned = append(l.planned, slices.Clone(state))
		}
		return nil
	})
}

// Fenced returns the loop with limits for the states that lack them, a little beyond all that was planned.
// The optima stay the same, and rules on those states get big-M constants, which a peer without indicator rows needs.
func (l *Loop) Fenced() *Loop {
	plant := *l.Plant
	plant.States = slices.Clone(plant.States)
	for i := range plant.States {
		least, most := math.Inf(1), math.Inf(-1)
		for _, state := range l.planned {
			least, most = min(least, state[i]), max(most, state[i])
		}
		s, margin := &plant.States[i], 1+(most-least)/100
		if s.Type == mpc.Continuous {
			s.Min, s.Max = cmp.Or(s.Min, new(least-margin)), cmp.Or(s.Max, new(most+margin))
		}
	}
	return &Loop{&plant, l.Samples, l.planned}
}

// Observation is what a controller is told at a step.
func (l *Loop) Observation(step int) mpc.Observation {
	o := mpc.Observation{State: l.Samples[step].State}
	if step > 0 {
		o.LastInput = l.Samples[step-1].Input
	}
	return o
}

// Agree refuses to publish the time of a wrong answer.
func (l *Loop) Agree(step int, objective float64) error {
	if want := l.Samples[step].Plan.Objective; !(math.Abs(objective-want) <= 1e-5*math.Abs(want)+1e-7) {
		return fmt.Errorf("step %d costs %v, but cost %v in the recorded loop", step, objective, want)
	}
	return nil
}

// Export returns the model of each step, with its optimum to check the peers against.
func (l *Loop) Export(ctx context.Context) (*peer.Sequence, error) {
	controller, err := mpc.New(l.Plant, mpc.Options{})
	if err != nil {
		return nil, err
	}
	s := &peer.Sequence{}
	for k := range l.Samples {
		m, err := controller.Model(l.Observation(k))
		if err != nil {
			return nil, err
		}
		result, err := bnb.Solve(ctx, m, bnb.Options{Threads: 1})
		if err != nil {
			return nil, err
		}
		if err := l.Agree(k, result.Objective); err != nil {
			return nil, fmt.Errorf("the exported model: %w", err)
		}
		s.Add(m, result.X)
		if _, err := controller.Step(ctx, l.Observation(k)); err != nil {
			return nil, err
		}
	}
	return s, nil
}
