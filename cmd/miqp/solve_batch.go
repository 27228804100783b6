package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"
)

// bySeverity lists the exit statuses from the best to the worst. A proof of infeasibility
// is an answer, so it ranks above a stop at a limit.
var bySeverity = []exitStatus{exitOK, exitNoSolution, exitLimit, exitRefused, exitFailure}

func worse(a, b exitStatus) exitStatus {
	return bySeverity[max(slices.Index(bySeverity, a), slices.Index(bySeverity, b))]
}

// solveBatch is one run of `miqp solve`: what its jobs share.
type solveBatch struct {
	*solveFlags
	stdin          io.Reader
	stdout, stderr io.Writer
	several        bool // there is more than one file, so each line must name its own
	onTerminal     bool // the progress log may rewrite its last line

	mutex   sync.Mutex // guards stdout, stderr and what follows
	printed int
	worst   exitStatus
}

func newSolveBatch(cmd *cobra.Command, flags *solveFlags) *solveBatch {
	return &solveBatch{
		solveFlags: flags, stdin: cmd.InOrStdin(), stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr(),
		onTerminal: isTerminal(cmd.ErrOrStderr()),
	}
}

// solveAll reports each file as soon as it is done, so that a run that is killed keeps its finished results.
func solveAll(cmd *cobra.Command, flags *solveFlags, jobs []solveJob) error {
	b := newSolveBatch(cmd, flags)
	b.several = len(jobs) > 1
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(b.jobs)
	for _, job := range jobs {
		group.Go(func() error { return b.report(b.run(ctx, job)) })
	}
	if err := group.Wait(); err != nil {
		return exitWith(exitFailure, fmt.Errorf("cannot print the result: %w", err))
	}
	return exitWith(b.worst, nil)
}

func (b *solveBatch) run(ctx context.Context, job solveJob) *solveOutcome {
	o := &solveOutcome{solveJob: job}
	o.err = guarded(func() error { return b.solveFile(ctx, o) })
	return o
}

func (b *solveBatch) report(o *solveOutcome) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.worst = worse(b.worst, o.exitStatus())
	if o.err != nil {
		defer printError(b.stderr, o.err)
	}
	if b.json {
		return printJSONLine(b.stdout, o.record())
	}
	if !o.hasStatus() {
		return nil
	}
	return printText(b.stdout, func(w io.Writer) {
		b.printed++
		if b.printed > 1 {
			fmt.Fprintln(w)
		}
		o.print(w, b.all)
	})
}

func (b *solveBatch) log(text string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	fmt.Fprint(b.stderr, text)
}

func (b *solveBatch) warn(o *solveOutcome, warnings ...string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	o.warnings = append(o.warnings, warnings...)
	printWarnings(b.stderr, warnings...)
}
