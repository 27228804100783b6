package main

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/miqp/miqp/bnb"
)

// transcript is what one run of the program left behind.
type transcript struct {
	status         exitStatus
	stdout, stderr string
}

func runMIQP(t *testing.T, args ...string) transcript {
	t.Helper()
	return runMIQPWithInput(t, "", args...)
}

func runMIQPWithInput(t *testing.T, stdin string, args ...string) transcript {
	t.Helper()
	var stdout, stderr strings.Builder
	status := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return transcript{status, stdout.String(), stderr.String()}
}

func TestVersionCommandAndFlagAgree(t *testing.T) {
	got := runMIQP(t, "version")
	assert.Equal(t, exitOK, got.status)
	assert.Contains(t, got.stdout, runtime.Version())
	assert.Equal(t, got, runMIQP(t, "--version"))
}

func TestUsageMistakesAreRefused(t *testing.T) {
	for _, args := range [][]string{{"frobnicate"}, {"--frobnicate"}, {"version", "frobnicate"}} {
		got := runMIQP(t, args...)
		assert.Equal(t, exitRefused, got.status, args)
		assert.Contains(t, got.stderr, "frobnicate")
		assert.Empty(t, got.stdout)
	}
}

func TestExitStatuses(t *testing.T) {
	for status, want := range map[bnb.Status]exitStatus{
		bnb.Optimal: 0, bnb.NumericalError: 1, bnb.Infeasible: 3, bnb.Unbounded: 3, bnb.TimeLimit: 4,
		bnb.NodeLimit: 4, bnb.IterationLimit: 4, bnb.MemoryLimit: 4, bnb.Interrupted: 4,
	} {
		assert.Equal(t, want, exitStatusOf(exitWith(exitStatusFor(status), nil)), status)
	}
	assert.Equal(t, exitRefused, exitStatusOf(errors.New("plain")))
	assert.Equal(t, exitLimit, exitStatusOf(fmt.Errorf("wrapped: %w", exitWith(exitLimit, nil))))
}

func TestAPanicIsAnInternalFailure(t *testing.T) {
	err := guarded(func() error { panic("broken") })
	assert.Equal(t, exitFailure, exitStatusOf(err))
	assert.ErrorContains(t, err, "internal failure: broken")
}
