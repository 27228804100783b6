package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/timing"
	"github.com/miqp/miqp/mpc"
)

const (
	deadline = time.Millisecond
	// deadlineSteps is enough for ten steps to lie beyond the 99th percentile.
	deadlineSteps = 1000
	// stretch lengthens the horizon for a second run, so that the deadline binds more often.
	stretch = 2
)

var deadlineHeader = []string{
	"plant", "N", "stopped", "with no plan", "99th percentile", "worst", "overrun at the 99th percentile",
}

// deadlineRow replays the loop's states under the deadline. Every step counts: no medians are taken.
func (l *loop) deadlineRow(ctx context.Context, horizon int) ([]string, error) {
	plant := *l.Plant
	plant.Horizon = horizon
	controller, err := mpc.New(&plant, mpc.Options{Deadline: deadline})
	if err != nil {
		return nil, err
	}
	var times []time.Duration
	var stopped, unplanned float64
	for len(times) < deadlineSteps {
		plans, err := l.replay(ctx, controller)
		if err != nil {
			return nil, err
		}
		for _, plan := range plans {
			times = append(times, plan.Stats.Elapsed)
			if plan.Status == bnb.TimeLimit {
				stopped++
			}
			if plan.Input == nil {
				unplanned++
			}
		}
	}
	steps, high := float64(len(times)), timing.Percentile(times, 99)
	return []string{
		plant.Name, fmt.Sprint(horizon), percent(stopped / steps), percent(unplanned / steps),
		timing.Brief(high), timing.Brief(slices.Max(times)), percent(timing.Overrun(high, deadline)),
	}, nil
}
