package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/explain"
	"github.com/miqp/miqp/format/sol"
	"github.com/miqp/miqp/model"
)

// solveOutcome is all that became of one job.
type solveOutcome struct {
	solveJob
	model    *model.Model // nil if it was not read
	result   bnb.Result   // of the first solve
	times    []time.Duration
	clash    *explain.Clash
	warnings []string
	err      error
}

// hasStatus is false if the job was refused.
func (o *solveOutcome) hasStatus() bool { return o.result.Status != 0 }

func (o *solveOutcome) exitStatus() exitStatus {
	if o.err != nil {
		return exitStatusOf(o.err)
	}
	return exitStatusFor(o.result.Status)
}

func (o *solveOutcome) medianTime() time.Duration {
	times := slices.Sorted(slices.Values(o.times))
	return (times[(len(times)-1)/2] + times[len(times)/2]) / 2
}

func (b *solveBatch) solveFile(ctx context.Context, o *solveOutcome) error {
	in := b.readUnlessInterrupted(ctx, o.solveJob)
	if in == nil {
		o.result.Status = bnb.Interrupted
		return nil
	}
	return b.solveModel(ctx, o, in)
}

func (b *solveBatch) solveModel(ctx context.Context, o *solveOutcome, in *solveInput) error {
	b.warn(o, in.warnings...)
	if in.err != nil {
		return in.err
	}
	o.model = in.model
	options := b.options
	options.Start = in.start

	watcher := b.newWatcher(o.solveJob)
	err := o.solveOnce(ctx, watcher.attach(options))
	watcher.close()
	if err != nil {
		return err
	}
	for _, warning := range o.result.Warnings {
		b.warn(o, displayName(o.file)+": "+warning)
	}
	// The point is saved first, since it is what would hurt most to lose.
	saved := errors.Join(b.saveSolution(o), watcher.savePlot(o))
	if saved != nil {
		saved = exitWith(exitFailure, saved)
	}
	for err == nil && len(o.times) < b.repeat && ctx.Err() == nil {
		err = o.solveOnce(ctx, options)
	}
	if b.explain && o.result.Status == bnb.Infeasible {
		b.findClash(ctx, o)
	}
	return errors.Join(saved, err)
}

// solveOnce times bnb.Solve and nothing else. A repeat adds only its time, and not if it was interrupted.
func (o *solveOutcome) solveOnce(ctx context.Context, options bnb.Options) error {
	began := time.Now()
	result, err := bnb.Solve(ctx, o.model, options)
	elapsed := time.Since(began)
	switch {
	case errors.Is(err, bnb.ErrCallback):
		return exitWith(exitFailure, fmt.Errorf("%s: %w", displayName(o.file), err))
	case err != nil:
		return fmt.Errorf("%s: %w", displayName(o.file), err)
	case o.times == nil:
		o.result = result
	case result.Status == bnb.Interrupted:
		return nil
	}
	o.times = append(o.times, elapsed)
	return nil
}

// solveInput is what the files of a job hold.
type solveInput struct {
	model    *model.Model
	start    []float64
	warnings []string
	err      error
}

// readUnlessInterrupted returns nil once ctx ends. It does not wait for the reader, which a pipe may block for ever.
func (b *solveBatch) readUnlessInterrupted(ctx context.Context, job solveJob) *solveInput {
	if ctx.Err() != nil {
		return nil
	}
	done := make(chan *solveInput, 1)
	go func() {
		in := &solveInput{}
		in.err = guarded(func() (err error) {
			in.model, in.warnings, err = readModel(b.stdin, job.file)
			if err != nil || job.start == "" {
				return err
			}
			start, warnings, err := readSolution(b.stdin, job.start, in.model)
			in.start, in.warnings = start.X, append(in.warnings, warnings...)
			return err
		})
		done <- in
	}()
	select {
	case in := <-done:
		return in
	case <-ctx.Done():
		return nil
	}
}

func (b *solveBatch) saveSolution(o *solveOutcome) error {
	switch {
	case o.solution == "":
		return nil
	case o.result.X == nil:
		b.warn(o, fmt.Sprintf("%s: there is no point to write, so %s is left as it was", displayName(o.file), o.solution))
		return nil
	}
	return sol.WriteFile(o.solution, o.model, o.result.X)
}

// findClash may take as long again as the time limit.
func (b *solveBatch) findClash(ctx context.Context, o *solveOutcome) {
	if b.options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, b.options.TimeLimit)
		defer cancel()
	}
	clash, err := explain.Find(ctx, o.model, b.options)
	if err != nil {
		b.warn(o, fmt.Sprintf("%s: no explanation: %v", displayName(o.file), err))
		return
	}
	o.clash = &clash
}
