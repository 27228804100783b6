package codegen_test

import (
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

var (
	thorough = flag.Bool("thorough", false, "run every example under the sanitizers, as C++ and on QEMU, and fail if a tool is missing")
	plants   = flag.Uint64("plants", 6, "the number of random plants")
	first    = flag.Uint64("first", 0, "the seed of the first")
)

const examples = "../../../instances/mpc/"

func host(t *testing.T) cdriver.Target {
	t.Helper()
	var flags []string
	if *thorough {
		flags = strings.Fields("-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all")
	}
	target, found := cdriver.Host(flags...)
	if !found && !*thorough {
		t.Skip("there is no C compiler")
	}
	require.True(t, found, "there is no C compiler")
	return target
}

func read(t *testing.T, text string) *mpc.Plant {
	t.Helper()
	plant, err := mpc.Read(strings.NewReader(text), "plant.yaml")
	require.NoError(t, err, text)
	return plant
}

func example(t *testing.T, name string) *mpc.Plant {
	t.Helper()
	plant, err := mpc.ReadFile(examples + name + ".yaml")
	require.NoError(t, err)
	return plant
}

func generate(t *testing.T, plant *mpc.Plant, single bool) *mpc.Code {
	t.Helper()
	code, err := mpc.GenerateC(plant, mpc.CodeOptions{Name: "unit", Float: single})
	require.NoError(t, err)
	return code
}

func build(t *testing.T, target cdriver.Target, code *mpc.Code) func(*cdriver.Script) []cdriver.Step {
	t.Helper()
	program, err := cdriver.Build(t.Context(), target, t.TempDir(), code.Name, code.Files, cdriver.Strict...)
	require.NoError(t, err)
	return func(script *cdriver.Script) []cdriver.Step {
		steps, err := program.Run(t.Context(), script)
		require.NoError(t, err)
		return steps
	}
}

// oracle returns a controller that always uses branch and bound, and so shares no search with the C.
func oracle(t *testing.T, plant *mpc.Plant) *mpc.Controller {
	t.Helper()
	controller, err := mpc.New(plant, mpc.Options{Solver: bnb.Options{Progress: func(bnb.Progress) {}}})
	require.NoError(t, err)
	return controller
}

// closedLoop returns the samples of a simulation, which may end for want of a plan.
func closedLoop(t *testing.T, controller *mpc.Controller, s mpc.Simulation) (samples []mpc.Sample) {
	t.Helper()
	err := controller.Simulate(t.Context(), s, func(s mpc.Sample) error {
		plan := mpc.Plan{Status: s.Plan.Status, Objective: s.Plan.Objective, State: slices.Clone(s.Plan.State)}
		samples = append(samples, mpc.Sample{State: slices.Clone(s.State), Measurement: slices.Clone(s.Measurement), Input: slices.Clone(s.Input), Plan: plan})
		return nil
	})
	if err != nil {
		require.ErrorIs(t, err, mpc.ErrNoPlan)
	}
	return samples
}

func scriptOf(samples []mpc.Sample, workLimit int) *cdriver.Script {
	var script cdriver.Script
	script.Reset(workLimit)
	for _, s := range samples {
		script.Step(s.State, s.Measurement)
		if s.Input != nil {
			script.Applied(s.Input)
		}
	}
	return &script
}

func requireSame(t *testing.T, want mpc.Plan, got cdriver.Step, tolerance float64, step int) {
	t.Helper()
	if want.Status == bnb.Infeasible {
		require.Equal(t, cdriver.Infeasible, got.Status, "step %d", step)
		return
	}
	require.Equal(t, bnb.Optimal, want.Status, "step %d", step)
	require.Equal(t, cdriver.Optimal, got.Status, "step %d, which costs %v, not %v", step, got.Objective, want.Objective)
	require.InDelta(t, want.Objective, got.Objective, tolerance*(math.Abs(want.Objective)+0.1), "step %d", step)
	require.InDeltaSlice(t, want.State, got.State, tolerance*(1+math.Abs(slices.Max(want.State))), "the estimate at step %d", step)
}

func requireReplay(t *testing.T, samples []mpc.Sample, steps []cdriver.Step, tolerance float64) {
	t.Helper()
	require.Len(t, steps, len(samples))
	for i, s := range samples {
		requireSame(t, s.Plan, steps[i], tolerance, i)
	}
}
