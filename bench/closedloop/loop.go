package main

import (
	"context"
	"runtime"
	"time"

	"github.com/miqp/miqp/bench/internal/recording"
	"github.com/miqp/miqp/internal/timing"
	"github.com/miqp/miqp/mpc"
)

const (
	// A replay is repeated as often as fits in the time, and each step's median time is kept.
	leastRepeats, mostRepeats = 3, 25
	repeatTime                = 3 * time.Second
)

// loop is a recorded closed loop, which every contestant then replays.
type loop struct{ *recording.Loop }

// replay gives the recorded states to a controller that has forgotten everything.
func (l *loop) replay(ctx context.Context, controller *mpc.Controller) ([]mpc.Plan, error) {
	plans := make([]mpc.Plan, len(l.Samples))
	controller.Reset()
	runtime.GC()
	for k := range plans {
		var err error
		plans[k], err = controller.Step(ctx, l.Observation(k))
		if err != nil {
			return nil, err
		}
	}
	return plans, nil
}

// performance is how one solver did on a loop.
type performance struct {
	seconds []float64 // by step
	nodes   int64
}

// contestant is one of our own controllers, and the times of its replays by step.
type contestant struct {
	controller *mpc.Controller
	seconds    [][]float64
	nodes      int64 // in one replay
}

// time replays the loop with and without reuse in turn, so that a change in the machine's speed falls on both.
func (l *loop) time(ctx context.Context) (warm, cold *performance, err error) {
	var both [2]contestant
	for i := range both {
		both[i].seconds = make([][]float64, len(l.Samples))
		both[i].controller, err = mpc.New(l.Plant, mpc.Options{Cold: i == 1})
		if err != nil {
			return nil, nil, err
		}
	}
	start := time.Now()
	for round := 0; round < leastRepeats || round < mostRepeats && time.Since(start) < repeatTime; round++ {
		for i := range both {
			if err := both[i].replay(ctx, l); err != nil {
				return nil, nil, err
			}
		}
	}
	return both[0].medians(), both[1].medians(), nil
}

func (c *contestant) replay(ctx context.Context, l *loop) error {
	plans, err := l.replay(ctx, c.controller)
	c.nodes = 0
	for k, plan := range plans {
		if err := l.Agree(k, plan.Objective); err != nil {
			return err
		}
		c.seconds[k] = append(c.seconds[k], plan.Stats.Elapsed.Seconds())
		c.nodes += plan.Stats.Nodes
	}
	return err
}

func (c *contestant) medians() *performance {
	t := &performance{nodes: c.nodes}
	for _, seconds := range c.seconds {
		t.seconds = append(t.seconds, timing.Percentile(seconds, 50))
	}
	return t
}
