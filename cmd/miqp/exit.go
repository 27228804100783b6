package main

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/bnb"
)

type exitStatus int

const (
	exitOK         exitStatus = 0
	exitFailure    exitStatus = 1 // numerical or internal failure
	exitRefused    exitStatus = 2 // refused input or usage
	exitNoSolution exitStatus = 3 // infeasible or unbounded
	exitLimit      exitStatus = 4 // stopped at a limit
)

// exitError is how a sub-command chooses its exit status. Any other error means exitRefused.
type exitError struct {
	status exitStatus
	cause  error
}

func (e *exitError) Unwrap() error { return e.cause }

func (e *exitError) Error() string {
	if e.cause == nil {
		return ""
	}
	return e.cause.Error()
}

// exitWith ends the program with status. A cause, if not nil, goes to standard error.
func exitWith(status exitStatus, cause error) error {
	if status == exitOK && cause == nil {
		return nil
	}
	return &exitError{status, cause}
}

func exitStatusOf(err error) exitStatus {
	var chosen *exitError
	switch {
	case err == nil:
		return exitOK
	case errors.As(err, &chosen):
		return chosen.status
	case errors.Is(err, bnb.ErrInternal):
		return exitFailure
	}
	return exitRefused
}

// exitStatusFor is the exit status of a solve that ended with status.
func exitStatusFor(status bnb.Status) exitStatus {
	switch status {
	case bnb.Optimal:
		return exitOK
	case bnb.Infeasible, bnb.Unbounded:
		return exitNoSolution
	case bnb.TimeLimit, bnb.NodeLimit, bnb.IterationLimit, bnb.MemoryLimit, bnb.Interrupted:
		return exitLimit
	default:
		return exitFailure
	}
}

// guarded turns a panic into exitFailure. Left alone it would exit with 2, which blames the input.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = exitWith(exitFailure, fmt.Errorf("internal failure: %v\n%s", cause, debug.Stack()))
		}
	}()
	return work()
}

func printError(stderr io.Writer, err error) {
	if err != nil && err.Error() != "" {
		fmt.Fprintf(stderr, "miqp: %v\n", err)
	}
}

// usageError reports a mistake on the command line, and says where the help is.
func usageError(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s (see '%s --help')", fmt.Sprintf(format, args...), cmd.CommandPath())
}
