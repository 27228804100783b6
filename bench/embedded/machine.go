package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/miqp/miqp/bench/internal/recording"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/internal/timing"
	"github.com/miqp/miqp/mpc"
)

// machine is where both solvers run, with the same compiler.
type machine struct {
	target cdriver.Target
	folder string // of DAQP's program
}

// ticks has the nanoseconds of each step on the host, or its instructions on the board.
type ticks []float64

func (t ticks) mean() float64  { return stat.Mean(t, nil) }
func (t ticks) worst() float64 { return slices.Max(t) }

// heat is how both solvers did on one loop and one machine.
type heat struct {
	ours ticks
	daqp daqpLoop
}

// heat replays the generated C before DAQP's turn and after it, so that a change in the machine's speed falls on both.
func (m *machine) heat(ctx context.Context, l *recording.Loop, code *mpc.Code, rounds int, daqp func() (daqpLoop, error)) (*heat, error) {
	folder, err := os.MkdirTemp(m.folder, "ours-")
	if err != nil {
		return nil, err
	}
	program, err := cdriver.Build(ctx, m.target, folder, code.Name, code.Files)
	if err != nil {
		return nil, err
	}
	before, err := program.Run(ctx, script(l, rounds))
	if err != nil {
		return nil, err
	}
	h := &heat{}
	h.daqp, err = daqp()
	if err != nil {
		return nil, err
	}
	after, err := program.Run(ctx, script(l, rounds))
	if err != nil {
		return nil, err
	}
	h.ours, err = medians(l, slices.Concat(before, after))
	return h, err
}

func script(l *recording.Loop, rounds int) *cdriver.Script {
	s := &cdriver.Script{}
	for range rounds {
		s.Reset(0)
		for _, sample := range l.Samples {
			s.Step(sample.State, nil)
			s.Applied(sample.Input)
		}
	}
	return s
}

// medians takes whole replays of the loop, in which each step must be optimal at the recorded cost.
func medians(l *recording.Loop, steps []cdriver.Step) (ticks, error) {
	byStep := make([][]float64, len(l.Samples))
	for i, step := range steps {
		k := i % len(byStep)
		if step.Status != cdriver.Optimal {
			return nil, fmt.Errorf("the generated C: step %d ended as %v", k, step.Status)
		}
		if err := l.Agree(k, step.Objective); err != nil {
			return nil, fmt.Errorf("the generated C: %w", err)
		}
		byStep[k] = append(byStep[k], step.Ticks)
	}
	var t ticks
	for _, all := range byStep {
		t = append(t, timing.Percentile(all, 50))
	}
	return t, nil
}
