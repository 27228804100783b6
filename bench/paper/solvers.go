package main

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/miqp/miqp/daqp"
)

// solver is one contestant, in one configuration.
type solver struct {
	Name     string
	Peer     string  // its name in package peer; empty for package daqp
	Proximal float64 // eps of Algorithm 2, or 0
	Cold     bool    // forget the working set before each step
}

// job is a set of QPs and how to time them.
type job struct {
	families  []*family
	repeats   int  // of each family's whole sequence; a step's time is the median
	withSetup bool // count the set-up in the first step's time
}

// outcome is what a solver made of one QP.
type outcome struct {
	X       []float64 // nil if it did not report an optimum
	Seconds float64
}

// rounds is how often each solver gets its turn at a job. A turn can be over in milliseconds,
// so one burst of other work on the machine would otherwise move all its medians.
const rounds = 3

// race returns the outcomes of each solver, with each QP's least time over the rounds.
func race(ctx context.Context, solvers []solver, j job, p peers) ([][]outcome, error) {
	best := make([][]outcome, len(solvers))
	for range rounds {
		for i, s := range solvers {
			outcomes, err := s.solve(ctx, j, p)
			if err != nil {
				return nil, err
			}
			for k, earlier := range best[i] {
				outcomes[k].Seconds = min(outcomes[k].Seconds, earlier.Seconds)
			}
			best[i] = outcomes
		}
	}
	return best, nil
}

// solve returns an outcome for each step of each family, in order.
func (s solver) solve(ctx context.Context, j job, p peers) ([]outcome, error) {
	if s.Peer != "" {
		return p.solve(ctx, s, j)
	}
	// A peer frees each instance before the next, so its repeats meet no page faults.
	// A rehearsal, once collected, leaves such used memory for our instances too.
	if _, err := s.measure(ctx, j); err != nil {
		return nil, err
	}
	runtime.GC()
	return s.measure(ctx, j)
}

func (s solver) measure(ctx context.Context, j job) ([]outcome, error) {
	var all []outcome
	for _, fam := range j.families {
		passes := make([][]outcome, j.repeats)
		for r := range passes {
			var err error
			passes[r], err = s.pass(ctx, fam, j.withSetup)
			if err != nil {
				return nil, err
			}
		}
		all = append(all, medians(passes)...)
	}
	return all, nil
}

// pass runs a fresh instance of package daqp through the family.
func (s solver) pass(ctx context.Context, fam *family, withSetup bool) ([]outcome, error) {
	outcomes := make([]outcome, len(fam.steps))
	began := time.Now()
	instance, err := s.setUp(fam)
	if err != nil {
		return nil, err
	}
	for k, st := range fam.steps {
		if k > 0 || !withSetup {
			began = time.Now()
			if err := load(instance, st); err != nil {
				return nil, err
			}
		}
		if s.Cold {
			instance.Reset()
		}
		result, err := instance.Solve(ctx)
		outcomes[k].Seconds = time.Since(began).Seconds()
		if err != nil {
			return nil, err
		}
		if result.Status == daqp.Optimal {
			outcomes[k].X = slices.Clone(result.X)
		}
	}
	return outcomes, nil
}

func (s solver) setUp(fam *family) (*daqp.Solver, error) {
	return daqp.New(fam.problem(fam.steps[0]), daqp.Settings{Tolerance: primalTolerance, Proximal: s.Proximal})
}

func load(instance *daqp.Solver, s step) error {
	n := len(s.f)
	return cmp.Or(instance.SetLinear(s.f), instance.SetRowBounds(s.lower[n:], s.upper[n:]))
}

func medians(passes [][]outcome) []outcome {
	merged := slices.Clone(passes[0])
	times := make([]float64, len(passes))
	for k := range merged {
		for r, pass := range passes {
			times[r] = pass[k].Seconds
		}
		slices.Sort(times)
		merged[k].Seconds = times[len(times)/2]
	}
	return merged
}

func worstMicroseconds(outcomes []outcome) float64 {
	return 1e6 * slices.MaxFunc(outcomes, func(a, b outcome) int { return cmp.Compare(a.Seconds, b.Seconds) }).Seconds
}

func failures(outcomes []outcome) int {
	count := 0
	for _, o := range outcomes {
		if o.X == nil {
			count++
		}
	}
	return count
}
