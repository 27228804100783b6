package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/closedloop"
	"github.com/miqp/miqp/internal/atomicfile"
	"github.com/miqp/miqp/internal/plot"
	"github.com/miqp/miqp/mpc"
)

type mpcSimulateFlags struct {
	options          mpc.Options
	simulation       mpc.Simulation
	csv, plot        string
	json, explain    bool
	plant            string
	set, signals, xy []string
}

func newMPCSimulateCommand() *cobra.Command {
	var f mpcSimulateFlags
	cmd := &cobra.Command{
		Use:   "simulate PLANT",
		Short: "Run the closed loop and report the step times",
		Long: `Run the plant under its controller, from its initial state.

The exit status is 0 if every step had a feasible plan, proven optimal or not.
Otherwise it is that of the first step without one: 3 infeasible, 4 at a limit.`,
		Example: "  miqp mpc simulate instances/mpc/cartpole.yaml --deadline 5ms --plot cartpole.png",
		Args:    onePlant,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := spareInputs(cmd, []string{args[0], f.plant, startPath(cmd)}, f.csv, f.plot); err != nil {
				return err
			}
			if err := f.check(cmd); err != nil {
				return err
			}
			return f.run(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&f.simulation.Steps, "steps", 0, "run `N` steps (default: the file's, or 50)")
	addControllerFlags(cmd, &f.options)
	flags.Float64Var(&f.simulation.Noise, "noise", 0, "add Gaussian noise of standard deviation `SD` to the state after each step")
	flags.Uint64Var(&f.simulation.Seed, "seed", 1, "the seed `S` of the noise")
	flags.StringVar(&f.csv, "csv", "", "write every step to `FILE`")
	flags.StringVar(&f.plot, "plot", "", "draw the run in `FILE`, an .svg or .png")
	flags.StringSliceVar(&f.signals, "signals", nil, "draw only these signals and switches, given as `A,B*,...`")
	flags.StringSliceVar(&f.xy, "xy", nil, "draw paths in the plane, with the either-or regions, for the pairs `X:Y,...`")
	flags.StringVar(&f.plant, "plant", "", "let the controller drive the plant in `FILE`, in place of its own model")
	flags.StringSliceVar(&f.set, "set", nil, "change a parameter of the simulated plant, but not of the controller: `NAME=VALUE`")
	flags.BoolVar(&f.explain, "explain", false, "at an infeasible step, name the limits and stages that clash")
	flags.BoolVar(&f.json, "json", false, "print an object a step; the summary goes to standard error")
	return cmd
}

func (f *mpcSimulateFlags) check(cmd *cobra.Command) error {
	switch {
	case cmd.Flags().Changed("steps") && f.simulation.Steps < 1:
		return usageError(cmd, "--steps must be at least 1")
	case !(f.simulation.Noise >= 0) || math.IsInf(f.simulation.Noise, 1):
		return usageError(cmd, "--noise must be a finite number, and not negative")
	case f.plot == "" && len(f.signals)+len(f.xy) > 0:
		return usageError(cmd, "--signals and --xy say what --plot draws, so they need it")
	case len(f.signals) > 0 && len(f.xy) > 0:
		return usageError(cmd, "give --signals or --xy, not both")
	}
	if err := checkControllerFlags(cmd, &f.options); err != nil {
		return err
	}
	if f.csv != "" {
		if err := atomicfile.Check(f.csv); err != nil {
			return err
		}
	}
	if f.plot != "" {
		return plot.Check(f.plot)
	}
	return nil
}

// load sets up the controller, and reads the simulated plant if that differs from its model.
func (f *mpcSimulateFlags) load(cmd *cobra.Command, path string) (*mpc.Plant, *mpc.Controller, error) {
	changed, err := parameterFlag(cmd, "set")
	if err != nil {
		return nil, nil, err
	}
	var piped bytes.Buffer // standard input may have to be read twice
	if path == "-" {
		cmd.SetIn(io.TeeReader(cmd.InOrStdin(), &piped))
	}
	plant, controller, err := loadController(cmd, path, f.options)
	if err != nil || f.plant == "" && len(f.set) == 0 {
		return plant, controller, err
	}
	if path == "-" {
		cmd.SetIn(&piped)
	}
	parameters := map[string]float64{}
	if f.plant == "" {
		parameters, _ = parameterFlag(cmd, "param") // which loading has checked
	}
	maps.Copy(parameters, changed)
	f.simulation.Plant, err = readPlant(cmd, cmp.Or(f.plant, path), parameters)
	if err == nil && f.plant != "" {
		printWarnings(cmd.ErrOrStderr(), f.simulation.Plant.Warnings()...)
	}
	return plant, controller, err
}

func (f *mpcSimulateFlags) run(cmd *cobra.Command, path string) error {
	plant, controller, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	trace, summary := closedloop.Trace{Plant: plant, Simulated: f.simulation.Plant}, closedloop.Summary{Deadline: f.options.Deadline}
	chosen, err := closedloop.Choose(plant, f.signals)
	if err != nil {
		return usageError(cmd, "--signals: %v", err)
	}
	trace.Planes, err = closedloop.Planes(plant, f.xy)
	if err != nil {
		return usageError(cmd, "--xy: %v", err)
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	traced, outcome := f.csv != "" || f.plot != "", closedloop.NewOutcome(plant, controller)
	printer := stepPrinter{mpcSimulateFlags: f, controller: controller, described: plant, steps: cmd.OutOrStdout(), text: cmd.OutOrStdout()}
	if f.json {
		printer.text = cmd.ErrOrStderr()
	}
	runtime.GC() // or the set-up's garbage would be collected during the first steps
	ended := controller.Simulate(ctx, f.simulation, func(s mpc.Sample) error {
		printWarnings(cmd.ErrOrStderr(), s.Plan.Warnings...)
		summary.Add(s)
		outcome.Add(s)
		if traced {
			trace.Add(controller, s)
		}
		return printer.print(ctx, s)
	})
	// A run that ended early is still reported and saved, as far as it went.
	_, err = io.WriteString(printer.text, summary.String()+outcome.String())
	if err := errors.Join(err, f.save(&trace, chosen)); err != nil {
		return exitWith(exitFailure, errors.Join(ended, err))
	}
	return simulationOutcome(ended, summary.FirstFailure, f.explain)
}

func simulationOutcome(ended error, firstFailure bnb.Status, explained bool) error {
	hint := ""
	if firstFailure == bnb.Infeasible && !explained {
		hint = "; --explain names the limits that clash"
	}
	switch {
	case errors.Is(ended, context.Canceled):
		return exitWith(exitLimit, errors.New("interrupted"))
	case errors.Is(ended, mpc.ErrObservation) || errors.Is(ended, mpc.ErrPlant):
		return ended
	case ended != nil && !errors.Is(ended, mpc.ErrNoPlan):
		return exitWith(exitFailure, ended)
	case ended != nil:
		return exitWith(exitStatusFor(firstFailure), fmt.Errorf("%w%s", ended, hint))
	case firstFailure != 0:
		return exitWith(exitStatusFor(firstFailure), fmt.Errorf("some steps had no plan (the first: %v) and fell back on an earlier or a safe input%s", firstFailure, hint))
	}
	return nil
}
