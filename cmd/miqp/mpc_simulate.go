package main

import (
	"context"
	"errors"
	"fmt"
	"io"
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
	options    mpc.Options
	simulation mpc.Simulation
	csv, plot  string
	json       bool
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
			if err := f.check(cmd); err != nil {
				return err
			}
			return f.run(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&f.simulation.Steps, "steps", 0, "run `N` steps (default: the file's, or 50)")
	flags.DurationVar(&f.options.Deadline, "deadline", 0, "the `time` allowed for each step, such as 5ms (default: none)")
	flags.BoolVar(&f.options.Cold, "cold", false, "keep the set-up, but reuse nothing from earlier steps")
	flags.IntVar(&f.options.Solver.Threads, "threads", 1, "search with up to `N` threads; 0 is all cores")
	flags.Float64Var(&f.simulation.Noise, "noise", 0, "add Gaussian noise of standard deviation `SD` to the state after each step")
	flags.Uint64Var(&f.simulation.Seed, "seed", 1, "the seed `S` of the noise")
	flags.StringVar(&f.csv, "csv", "", "write every step to `FILE`")
	flags.StringVar(&f.plot, "plot", "", "draw the run in `FILE`, an .svg or .png")
	flags.BoolVar(&f.json, "json", false, "print an object a step; the summary goes to standard error")
	return cmd
}

func (f *mpcSimulateFlags) check(cmd *cobra.Command) error {
	switch {
	case cmd.Flags().Changed("steps") && f.simulation.Steps < 1:
		return usageError(cmd, "--steps must be at least 1")
	case f.options.Deadline < 0:
		return usageError(cmd, "--deadline cannot be negative")
	case f.options.Solver.Threads < 0:
		return usageError(cmd, "--threads cannot be negative")
	case !(f.simulation.Noise >= 0) || math.IsInf(f.simulation.Noise, 1):
		return usageError(cmd, "--noise must be a finite number, and not negative")
	case f.csv != "" && f.csv == f.plot:
		return usageError(cmd, "--csv and --plot name the same file")
	}
	if f.options.Solver.Threads == 0 {
		f.options.Solver.Threads = runtime.GOMAXPROCS(0)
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

func (f *mpcSimulateFlags) run(cmd *cobra.Command, path string) error {
	plant, controller, err := loadController(cmd, path, f.options)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	out, summaryOut := cmd.OutOrStdout(), cmd.OutOrStdout()
	if f.json {
		summaryOut = cmd.ErrOrStderr()
	}
	trace, summary := closedloop.Trace{Plant: plant}, closedloop.Summary{Deadline: f.options.Deadline}
	var line []byte
	runtime.GC() // or the set-up's garbage would be collected during the first steps
	ended := controller.Simulate(ctx, f.simulation, func(s mpc.Sample) (err error) {
		summary.Add(s)
		if f.csv != "" || f.plot != "" {
			trace.Add(s)
		}
		if f.json {
			line = closedloop.AppendJSON(line[:0], plant, s)
			_, err = out.Write(line)
		}
		return err
	})
	// A run that ended early is still reported and saved, as far as it went.
	_, err = io.WriteString(summaryOut, summary.String())
	if err := errors.Join(err, f.save(&trace)); err != nil {
		return exitWith(exitFailure, errors.Join(ended, err))
	}
	return simulationOutcome(ended, summary.FirstFailure)
}

func (f *mpcSimulateFlags) save(trace *closedloop.Trace) error {
	var csvErr, plotErr error
	if f.csv != "" && len(trace.Samples) > 0 {
		csvErr = atomicfile.Write(f.csv, trace.WriteCSV)
	}
	if f.plot != "" && len(trace.Samples) > 0 {
		plotErr = trace.SavePlot(f.plot, f.options.Deadline)
	}
	return errors.Join(csvErr, plotErr)
}

func simulationOutcome(ended error, firstFailure bnb.Status) error {
	switch {
	case errors.Is(ended, context.Canceled):
		return exitWith(exitLimit, errors.New("interrupted"))
	case errors.Is(ended, mpc.ErrObservation):
		return ended
	case ended != nil && !errors.Is(ended, mpc.ErrNoPlan):
		return exitWith(exitFailure, ended)
	case ended != nil:
		return exitWith(exitStatusFor(firstFailure), ended)
	case firstFailure != 0:
		return exitWith(exitStatusFor(firstFailure), fmt.Errorf("some steps had no plan (the first: %v) and fell back on an earlier input", firstFailure))
	}
	return nil
}
