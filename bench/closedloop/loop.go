package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/closedloop"
	"github.com/miqp/miqp/mpc"
)

const (
	// A replay is repeated so often, or for so long, and each step's median time is kept.
	mostRepeats = 15
	repeatTime  = time.Second
)

// loop is one recorded closed loop, which every contestant then replays.
type loop struct{ closedloop.Trace }

func record(ctx context.Context, plant *mpc.Plant, simulation mpc.Simulation) (*loop, error) {
	controller, err := mpc.New(plant, mpc.Options{})
	if err != nil {
		return nil, err
	}
	l := &loop{closedloop.Trace{Plant: plant}}
	return l, controller.Simulate(ctx, simulation, func(s mpc.Sample) error {
		if s.Plan.Status != bnb.Optimal {
			return fmt.Errorf("step %d ended as %v", s.Step, s.Plan.Status)
		}
		l.Add(s)
		return nil
	})
}

func (l *loop) observation(step int) mpc.Observation {
	o := mpc.Observation{State: l.Samples[step].State}
	if step > 0 {
		o.LastInput = l.Samples[step-1].Input
	}
	return o
}

// replay gives the recorded states to a controller that has forgotten everything.
func (l *loop) replay(ctx context.Context, controller *mpc.Controller) ([]mpc.Plan, error) {
	plans := make([]mpc.Plan, len(l.Samples))
	controller.Reset()
	runtime.GC()
	for k := range plans {
		var err error
		if plans[k], err = controller.Step(ctx, l.observation(k)); err != nil {
			return nil, err
		}
	}
	return plans, nil
}

// timing is how one solver did on a loop.
type timing struct {
	Seconds        []float64 `json:"seconds"` // by step
	Stopped, Wrong int       // steps that reached the time limit, and that gave a wrong answer
	Form           string    // how a peer was given the problem
	nodes          int64
}

func (l *loop) time(ctx context.Context, options mpc.Options) (*timing, error) {
	controller, err := mpc.New(l.Plant, options)
	if err != nil {
		return nil, err
	}
	t, byStep := &timing{}, make([][]float64, len(l.Samples))
	for start := time.Now(); len(byStep[0]) == 0 || len(byStep[0]) < mostRepeats && time.Since(start) < repeatTime; {
		plans, err := l.replay(ctx, controller)
		if err != nil {
			return nil, err
		}
		t.nodes = 0
		for k, plan := range plans {
			if err := l.agree(k, plan.Objective); err != nil {
				return nil, err
			}
			byStep[k] = append(byStep[k], plan.Stats.Elapsed.Seconds())
			t.nodes += plan.Stats.Nodes
		}
	}
	for _, seconds := range byStep {
		t.Seconds = append(t.Seconds, closedloop.Percentile(seconds, 50))
	}
	return t, nil
}

// agree refuses to publish the time of a wrong answer.
func (l *loop) agree(step int, objective float64) error {
	if want := l.Samples[step].Plan.Objective; !(math.Abs(objective-want) <= 1e-5*math.Abs(want)+1e-7) {
		return fmt.Errorf("step %d costs %v, but cost %v in the recorded loop", step, objective, want)
	}
	return nil
}
