package main

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/model"
)

// compareWith runs the command on one small problem, with a shell script in the place of Python.
func compareWith(t *testing.T, script string) (string, error) {
	t.Helper()
	folder := t.TempDir()
	python := filepath.Join(folder, "python")
	if script != "" {
		require.NoError(t, os.WriteFile(python, []byte("#!/bin/sh\n"+script), 0o700))
	}
	var stdout strings.Builder
	err := run([]string{"-python", python, "-peers", "scip", "-budget", "0", "-out", folder, "../../instances/dispatch.lp"}, &stdout, io.Discard)
	assert.FileExists(t, filepath.Join(folder, "compare.md"))
	assert.FileExists(t, filepath.Join(folder, "profile.svg"))
	return stdout.String(), err
}

func TestWhatBecomesOfAPeer(t *testing.T) {
	for script, want := range map[string]string{
		"": "| scip | skipped | there is no ",
		`echo banner; echo '{"status": "optimal", "objective": 2474.4, "seconds": 50, "nodes": 7}'`: "| 50000 (7) |",
		`echo '{"status": "optimal", "objective": 2500}'`:                                           "| scip | wrong | 2500 against miqp's 2474.4 |",
		`echo Segmentation fault >&2; exit 139`:                                                     "| scip | failed | Segmentation fault |",
	} {
		table, err := compareWith(t, script)
		require.NoError(t, err)
		assert.Contains(t, table, want)
	}
}

func TestADisputeFailsTheRun(t *testing.T) {
	_, err := compareWith(t, `echo '{"status": "optimal", "objective": 2000}'`)
	assert.ErrorContains(t, err, "dispatch.lp: scip gives 2000 against miqp's 2474.4")
}

func TestOnlyPointsDecideWhoIsWrong(t *testing.T) {
	m := model.New()
	m.AddCost(1, m.Continuous("x", 1, 9))
	optimal := func(x float64) peerReply {
		return peerReply{Run: suite.Run{Status: "optimal", Objective: x}, X: map[string]float64{"x": x}}
	}
	infeasible := peerReply{Run: suite.Run{Status: "infeasible"}}
	for _, c := range []struct {
		maximize     bool
		ours, theirs peerReply
		want         string
	}{
		{false, optimal(1), optimal(1.00001), "optimal"},
		{false, optimal(1), optimal(2), refuted},
		{false, optimal(1), optimal(0), refuted},
		{false, optimal(1), peerReply{Run: optimal(0.5).Run, X: optimal(2).X}, refuted},
		{false, optimal(1), infeasible, refuted},
		{false, optimal(2), optimal(1), disputed},
		{false, infeasible, optimal(1), disputed},
		{true, optimal(9), optimal(8), refuted},
		{true, optimal(8), optimal(9), disputed},
	} {
		m.Maximize = c.maximize
		assert.Equal(t, c.want, new(comparison).judge(m, c.ours.Run, c.theirs).Status, "%+v", c)
	}
}

func TestProfileLeavesOutWhatAPeerSkips(t *testing.T) {
	took := func(seconds float64) suite.Run { return suite.Run{Status: "optimal", Seconds: seconds} }
	ours, theirs := timeRatios(
		[]suite.Run{took(1), took(6), took(1), took(1), took(2)},
		[]suite.Run{took(4), took(2), {Status: suite.Skipped}, {Status: "time_limit"}, took(2)})
	assert.Equal(t, []float64{1, 3, 1, 1}, ours)
	assert.Equal(t, []float64{4, 1, math.Inf(1), 1}, theirs)
	x, y := profileCurve(theirs, 10)
	assert.Equal(t, []float64{1, 4, 10}, x)
	assert.Equal(t, []float64{50, 75, 75}, y)
}
