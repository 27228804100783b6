package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/cmd/miqp/internal/parametric"
	"github.com/miqp/miqp/cmd/miqp/internal/sliceplot"
	"github.com/miqp/miqp/daqp/certify"
	"github.com/miqp/miqp/internal/atomicfile"
	"github.com/miqp/miqp/internal/plot"
)

type certifyFlags struct {
	options                  certify.Options
	json, quiet              bool
	verify, horizon, samples int
	seed                     uint64
	ranges, axes, through    []string
	plot, regions, export    string
	box                      *parametric.Box // of the input, if that is a plant
}

func newCertifyCommand() *cobra.Command {
	var f certifyFlags
	cmd := &cobra.Command{
		Use:   "certify FILE",
		Short: "Find the QP solver's worst case over a set of parameters",
		Long: `Find the most iterations that the QP solver, with its Certifiable setting, takes
for any parameter of a set. FILE is a parametric QP in JSON, or a plant, for which
the result holds for its generated C from cold too. For a plant with integers or modes,
search for the state that takes its generated C the most work, which is a lower bound.
docs/certify.md gives the formats, and instances/certify has examples.

Exit status: 0 certified; 1 the solver disagreed with the certificate, or the
analysis failed; 2 refused input or usage; 4 stopped at a limit or searched,
so that the result is only a lower bound.`,
		Example: `  miqp certify instances/certify/small.json --verify 100000 --plot small.svg
  miqp certify instances/certify/pendulum.yaml --range angle=-0.1:0.1 --export qp.json`,
		Args: arguments(1, 1, "one parametric QP or plant"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.json, "json", false, "print the result as one JSON object")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress")
	flags.IntVar(&f.verify, "verify", 0, "compare with the solver's pivots at `N` random parameters, as well as in every region")
	flags.IntVar(&f.samples, "samples", 20_000, "for a plant with integers or modes, try `N` states")
	flags.Uint64Var(&f.seed, "seed", 1, "seed `N` of the random parameters")
	flags.StringArrayVar(&f.ranges, "range", nil, "for a plant, give a parameter its range as `NAME=LOW:HIGH`, or fix it as NAME=VALUE")
	flags.IntVar(&f.horizon, "horizon", 0, "for a plant, use the horizon `N` (default its own)")
	flags.Float64Var(&f.options.Tolerance, "tolerance", 1e-9, "the primal tolerance of the solver to certify")
	flags.Float64Var(&f.options.Radius, "radius", 1e-7, "leave out regions that hold no ball of this radius, with each parameter scaled to [-1, 1]")
	flags.IntVar(&f.options.RegionLimit, "region-limit", 500_000, "stop after `N` regions")
	flags.Var((*timeSpan)(&f.options.TimeLimit), "time-limit", "stop the analysis after this long, such as 10s or 2m (default none)")
	flags.IntVar(&f.options.Threads, "threads", 0, "use `N` threads (default all cores)")
	flags.StringVar(&f.plot, "plot", "", "draw a slice of the regions in `FILE` (.svg or .png)")
	flags.StringSliceVar(&f.axes, "axes", nil, "the parameters `X,Y` of the slice (default the first two that vary)")
	flags.StringSliceVar(&f.through, "at", nil, "hold the slice's other parameters at `NAME=VALUE,...` (default the witness)")
	flags.StringVar(&f.regions, "regions", "", "write every region to `FILE` as JSON lines")
	flags.StringVar(&f.export, "export", "", "write the parametric QP to `FILE` as JSON")
	return cmd
}

func (f *certifyFlags) run(cmd *cobra.Command, path string) error {
	if err := f.check(cmd, path); err != nil {
		return err
	}
	problem, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	if problem == nil {
		return f.searchWorstState(cmd, f.box)
	}
	slice, err := f.slice(cmd, problem)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	outcome, err := f.certify(ctx, cmd, problem)
	if errors.Is(err, certify.ErrNumerical) {
		return exitWith(exitFailure, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", displayName(path), err)
	}
	// The report comes first, so that a file that cannot be written does not cost the result.
	if err := errors.Join(outcome.print(cmd.OutOrStdout(), f.json), f.save(outcome, slice)); err != nil {
		return exitWith(exitFailure, err)
	}
	return outcome.exit()
}

// check finds what would otherwise fail only after a long analysis.
func (f *certifyFlags) check(cmd *cobra.Command, input string) error {
	switch {
	case f.verify < 0 || f.horizon < 0:
		return usageError(cmd, "--verify and --horizon cannot be negative")
	case f.options.Tolerance == 0 || f.options.Radius == 0 || f.options.RegionLimit == 0 || f.samples < 1:
		return usageError(cmd, "--tolerance, --radius, --region-limit and --samples must be positive")
	case f.plot == "" && len(f.axes)+len(f.through) > 0:
		return usageError(cmd, "--axes and --at need --plot")
	}
	if err := spareInputs(cmd, []string{input}, f.plot, f.regions, f.export); err != nil {
		return err
	}
	for _, output := range []string{f.plot, f.regions, f.export} {
		if output == "" {
			continue
		}
		if output == stdinPath {
			return usageError(cmd, "cannot write to %s: each output needs a file of its own", printable(output))
		}
		if err := atomicfile.Check(output); err != nil {
			return err
		}
	}
	if f.plot != "" {
		return plot.Check(f.plot)
	}
	return nil
}

func (f *certifyFlags) certify(ctx context.Context, cmd *cobra.Command, problem *parametric.Problem) (*certifyOutcome, error) {
	if !f.quiet {
		f.options.Progress = func(p certify.Progress) {
			fmt.Fprintf(cmd.ErrOrStderr(), "%6s  %9d regions  worst so far %d iterations\n",
				p.Elapsed.Round(time.Second), p.Regions, p.WorstIterations)
		}
	}
	began := time.Now()
	certificate, err := certify.Run(ctx, problem.Problem, f.options)
	if err != nil {
		return nil, err
	}
	outcome := &certifyOutcome{Certificate: certificate, problem: problem, elapsed: time.Since(began)}
	// Even without samples this tries every region, which costs little and shows where rounding rules.
	outcome.verification, err = certificate.Verify(ctx, f.verify, f.seed)
	outcome.verificationCut = err != nil
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	if f.box != nil && ctx.Err() == nil {
		outcome.code, outcome.codeUntried = checkCode(ctx, f.box, certificate)
	}
	return outcome, nil
}

func (f *certifyFlags) save(o *certifyOutcome, slice certifySlice) error {
	var failures []error
	if f.export != "" {
		failures = append(failures, atomicfile.Write(f.export, func(w io.Writer) error { return parametric.Write(w, o.problem) }))
	}
	if f.regions != "" {
		failures = append(failures, atomicfile.Write(f.regions, o.writeRegions))
	}
	if f.plot != "" && len(o.Regions) > 0 {
		failures = append(failures, sliceplot.Save(f.plot, o.Certificate, slice.plane(o.Witness)))
	}
	return errors.Join(failures...)
}
