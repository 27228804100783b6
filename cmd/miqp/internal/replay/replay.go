// Package replay runs generated C on this machine: against the Go controller, and in search of its worst state.
package replay

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

const (
	// Each controller gets so long for the closed loop. What it has not reached by then is not compared.
	patience = 10 * time.Second
	// workLimit keeps one hard step from taking all of that.
	workLimit = 1_000_000
	// Costs may differ by these shares of their size plus costFloor.
	tolerance, singleTolerance, costFloor = 1e-5, 1e-2, 0.1
)

// ErrNoCompiler says that this machine cannot run generated C.
var ErrNoCompiler = errors.New("no C compiler was found; name one in CC")

// Report compares generated C with the Go controller on the plant's closed loop.
type Report struct {
	Steps    int
	MostWork int
	// Difference is the largest between the costs of a step, as a share of their size.
	Difference float64
	Warnings   []string
}

// withProgram compiles the code in a folder that lasts as long as the call.
func withProgram(ctx context.Context, code *mpc.Code, use func(*cdriver.Program) error) error {
	host, found := cdriver.Host("-O1")
	if !found {
		return ErrNoCompiler
	}
	folder, err := os.MkdirTemp("", "miqp-c-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }() // nothing of the user's is there
	program, err := cdriver.Build(ctx, host, folder, code.Name, code.Files)
	if err != nil {
		return err
	}
	return use(program)
}

// ClosedLoop gives the code the states, or the measurements, and the inputs of the plant's simulation.
func ClosedLoop(ctx context.Context, plant *mpc.Plant, code *mpc.Code, single bool) (r Report, err error) {
	err = withProgram(ctx, code, func(program *cdriver.Program) error {
		script, plans, err := simulate(ctx, plant)
		if err != nil {
			return err
		}
		limited, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		steps, err := program.Run(limited, script)
		if err != nil && (ctx.Err() != nil || limited.Err() == nil) {
			return err
		}
		r = compare(steps, plans, single)
		return nil
	})
	return r, err
}

func simulate(ctx context.Context, plant *mpc.Plant) (*cdriver.Script, []mpc.Plan, error) {
	controller, err := mpc.New(plant, mpc.Options{})
	if err != nil {
		return nil, nil, err
	}
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var script cdriver.Script
	var plans []mpc.Plan
	script.Reset(workLimit)
	err = controller.Simulate(limited, mpc.Simulation{Seed: 1}, func(s mpc.Sample) error {
		plans = append(plans, mpc.Plan{Status: s.Plan.Status, Objective: s.Plan.Objective})
		script.Step(s.State, s.Measurement)
		if s.Input != nil {
			script.Applied(s.Input)
		}
		return nil
	})
	if ctx.Err() == nil && (limited.Err() != nil || errors.Is(err, mpc.ErrNoPlan)) {
		err = nil
	}
	return &script, plans, err
}

func compare(steps []cdriver.Step, plans []mpc.Plan, single bool) Report {
	r, allowed := Report{Steps: len(steps)}, tolerance
	remedy := "rescale the plant so that its signals and weights are nearer 1, and report this if it stays"
	if single {
		allowed, remedy = singleTolerance, "single precision is too low for this plant: rescale it, bring its weights closer together, or leave out --float"
	}
	var stopped, differing []int
	for i, step := range steps {
		plan := plans[i]
		r.MostWork = max(r.MostWork, step.Work)
		switch difference := math.Abs(step.Objective-plan.Objective) / (math.Abs(plan.Objective) + costFloor); {
		case step.Work >= workLimit:
			stopped = append(stopped, i)
		case plan.Status == bnb.Optimal:
			if step.Status <= cdriver.Feasible {
				r.Difference = max(r.Difference, difference)
			}
			if step.Status != cdriver.Optimal || !(difference <= allowed) {
				differing = append(differing, i)
			}
		case plan.Status == bnb.Infeasible && step.Status != cdriver.Infeasible:
			differing = append(differing, i)
		}
	}
	if differing != nil {
		i := differing[0]
		r.Warnings = append(r.Warnings, fmt.Sprintf("the C and the Go controller differ at %d of %d steps; at step %d the C says %v, at a cost of %.6g, and Go says %v, at %.6g; %s",
			len(differing), len(steps), i, steps[i].Status, steps[i].Objective, plans[i].Status, plans[i].Objective, remedy))
	}
	if stopped != nil || len(steps) < len(plans) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the plant is hard for the C: %d of %d steps were not proved optimal within %d units of work, or within %v for all; "+
			"set work_limit to take the best plan so far, or shorten the horizon", len(stopped)+len(plans)-len(steps), len(plans), workLimit, patience))
	}
	return r
}
