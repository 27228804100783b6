package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/cmd/miqp/internal/parametric"
	"github.com/miqp/miqp/cmd/miqp/internal/replay"
	"github.com/miqp/miqp/daqp/certify"
)

const (
	// codeTolerance is the primal tolerance of generated C in double precision.
	codeTolerance = 1e-9
	// mostCodeRegions bounds the regions in which generated C is tried. The slowest go first.
	mostCodeRegions = 50_000
	// searchTime bounds the search for a hybrid plant's worst state, unless there is a time limit.
	searchTime = time.Minute
)

// codeCheck compares a plant's generated C with its certificate.
type codeCheck struct {
	Regions         int `json:"regions"`
	Mismatches      int `json:"mismatches"`
	WorstIterations int `json:"worst_iterations"`
}

// checkCode returns nil, with the reason, if the code cannot be tried.
func checkCode(ctx context.Context, box *parametric.Box, c *certify.Certificate) (*codeCheck, error) {
	if c.Settings.Tolerance != codeTolerance {
		return nil, fmt.Errorf("its tolerance is %g", codeTolerance)
	}
	regions := slices.Clone(c.Regions)
	slices.SortStableFunc(regions, func(a, b certify.Region) int { return len(b.Pivots) - len(a.Pivots) })
	var points [][]float64
	for _, r := range regions[:min(len(regions), mostCodeRegions)] {
		points = append(points, r.Point)
	}
	iterations, err := replay.Iterations(ctx, box, points)
	if err != nil {
		return nil, err
	}
	check := &codeCheck{Regions: len(iterations)}
	for i, taken := range iterations {
		check.WorstIterations = max(check.WorstIterations, taken)
		if !regions[i].Uncertain && taken != len(regions[i].Pivots) || taken > c.WorstIterations {
			check.Mismatches++
		}
	}
	return check, nil
}

type worstStateJSON struct {
	Status            string    `json:"status"`
	Exact             bool      `json:"exact"`
	Parameters        []string  `json:"parameters"`
	WorstWork         int       `json:"worst_work"`
	Witness           []float64 `json:"witness"`
	WitnessIterations int       `json:"witness_iterations"`
	FeasibleWork      int       `json:"worst_feasible_work"`
	FeasibleWitness   []float64 `json:"feasible_witness"`
	Samples           int       `json:"samples"`
	InfeasibleSamples int       `json:"infeasible_samples"`
	Seconds           float64   `json:"certify_seconds"`
}

// searchWorstState stands in for a certificate where a plant has discrete decisions.
func (f *certifyFlags) searchWorstState(cmd *cobra.Command, box *parametric.Box) error {
	if f.plot != "" || f.regions != "" || f.export != "" {
		return usageError(cmd, "%v, so this plant has no regions or QP to write; leave out --plot, --regions and --export to search for its worst state", parametric.ErrDiscrete)
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	began := time.Now()
	w, err := replay.WorstState(ctx, box, replay.Search{Samples: f.samples, Seed: f.seed, TimeLimit: cmp.Or(f.options.TimeLimit, searchTime)})
	if errors.Is(err, replay.ErrNoCompiler) {
		return fmt.Errorf("%w, and the search for this plant's worst state runs its generated C, but %w", parametric.ErrDiscrete, err)
	} else if err != nil && ctx.Err() == nil {
		return err
	}
	names, elapsed := box.Names(), time.Since(began)
	if f.json {
		err = printJSONLine(cmd.OutOrStdout(), worstStateJSON{
			"searched", false, names, w.Work, w.Point, w.Iterations, w.Feasible.Work, w.Feasible.Point, w.Samples, w.Infeasible, elapsed.Seconds(),
		})
	} else {
		err = printText(cmd.OutOrStdout(), func(out io.Writer) { printWorstState(out, names, &w, elapsed) })
	}
	if err != nil {
		return exitWith(exitFailure, err)
	}
	return exitWith(exitLimit, errors.New("the plant has discrete decisions, so the worst case is only a lower bound; a work_limit bounds a step's time"))
}

func printWorstState(out io.Writer, names []string, w *replay.Worst, elapsed time.Duration) {
	printField(out, "status", "searched %d first steps of the generated C, of which %d were infeasible", w.Samples, w.Infeasible)
	if w.Point != nil {
		outcome := w.Status.String()
		if w.Capped {
			outcome = "stopped unfinished"
		}
		printField(out, "worst case", "at least %d units of work (%s)", w.Work, outcome)
		printField(out, "witness", "%s", parameterText(names, w.Point))
	}
	if w.Feasible.Point != nil && w.Feasible.Work < w.Work {
		printField(out, "with a plan", "at least %d, at %s", w.Feasible.Work, parameterText(names, w.Feasible.Point))
	}
	printField(out, "time", "%s", elapsedText(elapsed))
}
