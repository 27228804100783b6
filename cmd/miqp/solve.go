package main

import (
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/bnb"
)

// solveFlags holds what the user asked of `miqp solve`.
type solveFlags struct {
	options                            bnb.Options
	repeat, jobs                       int
	json, quiet, verbose, all, explain bool
	start, solution, plot              string
}

func newSolveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Solve models from MPS, LP, JSON or .nl files",
		Long: `Solve each FILE, or standard input for "-". Results go to standard output; the
progress log, warnings and errors go to standard error. Ctrl-C stops the search
and still reports, and writes, the best point.

Exit status: 0 optimal; 1 numerical or internal failure; 2 refused input or
usage; 3 infeasible or unbounded; 4 stopped at a limit. For several files it is
that of the worst, in the order 1, 2, 4, 3, 0.`,
		Example: `  miqp solve instances/cartpole.mps
  miqp solve model.lp --time-limit 30s --solution best.sol --plot search.svg
  miqp solve model.lp --start best.sol
  miqp solve instances/clash.lp --explain
  miqp solve runs/*.mps.gz --json --jobs 4 --solution 'out/{name}.sol'
  miqp generate obstacle --seed 3 | miqp solve -`,
		Args:              arguments(1, -1, "at least one model file"),
		ValidArgsFunction: completeModels,
		RunE: func(cmd *cobra.Command, files []string) error {
			if err := f.resolve(cmd, len(files)); err != nil {
				return err
			}
			jobs, err := f.plan(cmd.InOrStdin(), files)
			if err != nil {
				return err
			}
			return solveAll(cmd, &f, jobs)
		},
	}
	f.register(cmd)
	return cmd
}

func (f *solveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.json, "json", false, "print one JSON object a file")
	flags.BoolVar(&f.all, "all", false, "list every value and multiplier, not just the first nonzero ones")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress log")
	flags.BoolVar(&f.verbose, "verbose", false, "also log what presolve did, the root's bounds and who found each point")
	flags.Var((*timeSpan)(&f.options.TimeLimit), "time-limit", "stop each solve after this long, such as 10s or 2m (default none)")
	flags.Int64Var(&f.options.NodeLimit, "node-limit", 0, "stop after `N` nodes (default none)")
	f.options.MemoryLimit = 1 << 30
	flags.Var((*byteSize)(&f.options.MemoryLimit), "memory-limit", "memory for each search tree, such as 500MB")
	flags.Float64Var(&f.options.Gap, "gap", 1e-6, "stop at this relative gap")
	flags.Float64Var(&f.options.AbsGap, "abs-gap", 1e-9, "stop at this absolute gap")
	flags.IntVar(&f.options.Threads, "threads", 0, "use `N` threads a file (default all cores, shared among the jobs)")
	flags.BoolVar(&f.options.Deterministic, "deterministic", false, "make a run on several threads repeatable")
	flags.Var((*engineName)(&f.options.Engine), "engine", "solve with the dense or the sparse engine, whatever the model's structure")
	flags.BoolVar(&f.options.FixedDuals, "fixed-duals", false, "give the duals of the QP that is left when the integers are fixed at the best point")
	flags.IntVarP(&f.jobs, "jobs", "j", 1, "solve `N` files at a time")
	flags.IntVar(&f.repeat, "repeat", 1, "solve `N` times from scratch and report the median time")
	flags.StringVar(&f.start, "start", "", "begin from the point, whole or partial, in this .sol `FILE`")
	flags.StringVar(&f.solution, "solution", "", "write the best point to this .sol `FILE`")
	flags.StringVar(&f.plot, "plot", "", "draw the best objective and the bound over time in this .svg or .png `FILE`")
	flags.BoolVar(&f.explain, "explain", false, "for an infeasible model, name an irreducible set of constraints that clash")
	_ = cmd.MarkFlagFilename("plot", "svg", "png") // fails only for a flag that does not exist
}

// resolve checks the flags, and turns the command line's conventions into those of bnb.Options.
func (f *solveFlags) resolve(cmd *cobra.Command, files int) error {
	o := &f.options
	for _, limit := range []struct {
		flag         string
		value, least float64
	}{
		{"threads", float64(o.Threads), 0}, {"node-limit", float64(o.NodeLimit), 0},
		{"gap", o.Gap, 0}, {"abs-gap", o.AbsGap, 0},
		{"repeat", float64(f.repeat), 1}, {"jobs", float64(f.jobs), 1},
	} {
		if !isFinite(limit.value) || limit.value < limit.least {
			return usageError(cmd, "--%s must be a number of at least %v, not %v", limit.flag, limit.least, limit.value)
		}
	}
	for _, flag := range []string{"start", "solution", "plot"} {
		if given := cmd.Flag(flag); given.Changed && (given.Value.String() == "" || given.Value.String() == stdinPath) {
			return usageError(cmd, "--%s needs the name of a file", flag)
		}
	}
	o.Gap, o.AbsGap = max(o.Gap, bnb.NoGap), max(o.AbsGap, bnb.NoGap)
	f.jobs = min(f.jobs, files)
	if f.jobs > 1 && o.Threads == 0 {
		o.Threads = max(1, runtime.GOMAXPROCS(0)/f.jobs)
	}
	if f.plot != "" {
		o.ProgressInterval = 10 * time.Microsecond // many a search is over in a millisecond
	}
	return nil
}
