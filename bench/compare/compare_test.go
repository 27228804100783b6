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

// compareWith runs the command on a problem whose optimum is x = 1, with a shell script in the place of Python.
func compareWith(t *testing.T, script string) string {
	t.Helper()
	folder := t.TempDir()
	python, problem := filepath.Join(folder, "python"), filepath.Join(folder, "one.lp")
	require.NoError(t, os.WriteFile(problem, []byte("Minimize\n x\nBounds\n 1 <= x <= 9\nEnd\n"), 0o600))
	if script != "" {
		require.NoError(t, os.WriteFile(python, []byte("#!/bin/sh\n"+script), 0o700))
	}
	var stdout strings.Builder
	require.NoError(t, run([]string{"-python", python, "-peers", "scip", "-budget", "0", "-out", folder, problem}, &stdout, io.Discard))
	assert.FileExists(t, filepath.Join(folder, "compare.md"))
	assert.FileExists(t, filepath.Join(folder, "profile.svg"))
	return stdout.String()
}

func TestWhatBecomesOfAPeer(t *testing.T) {
	answering := func(step string) string { return `echo banner; echo '{"runs": [{"steps": [` + step + `]}]}' >"$3"` }
	for script, want := range map[string]string{
		"": "| scip | skipped | there is no ",
		answering(`{"status": "optimal", "x": [1], "seconds": 50, "nodes": 7}`): "| 50000 (7) |",
		answering(`{"status": "optimal", "x": [2]}`):                            "| scip | wrong | 2 against miqp's 1 |",
		answering(`{"status": "optimal"}`):                                      "| scip | failed | its point lacks some variables |",
		answering(`{"status": "time_limit", "seconds": 10}`):                    "| scip | - | - | - | - | 0 | 0 | 1 | 0 | 0 |",
		`echo Segmentation fault >&2; exit 139`:                                 "| scip | failed | Segmentation fault |",
	} {
		assert.Contains(t, compareWith(t, script), want)
	}
}

func TestTheHybridSetIsSplitByPlant(t *testing.T) {
	took := func(seconds float64) suite.Run { return suite.Run{Status: "optimal", Seconds: seconds} }
	c := comparison{
		peers: []string{"scip"}, ours: []suite.Run{took(1), took(1), took(1)},
		theirs: map[string][]suite.Run{"scip": {took(2), took(50), took(8)}},
	}
	for _, family := range []string{"pwa", "obstacle", "pwa"} {
		c.cases = append(c.cases, suite.Case{Set: "hybrid", Family: family, Model: model.New()})
	}
	c.Out = t.TempDir()
	var stdout strings.Builder
	require.NoError(t, c.Publish(c.report(), "compare.md", &stdout))
	assert.Contains(t, stdout.String(), "| pwa | scip | 4.00x | 2.00x | 4.00x | 8.00x | 2 |")
	assert.Contains(t, stdout.String(), "| obstacle | scip | 50.0x |")
}

func TestADisputeFailsTheRun(t *testing.T) {
	c := comparison{peers: []string{"scip"}, cases: []suite.Case{{Name: "a"}, {Name: "b"}}, theirs: map[string][]suite.Run{
		"scip": {{Status: refuted, Note: "3 against miqp's 2"}, {Status: disputed, Note: "1 against miqp's 2"}},
	}}
	assert.EqualError(t, c.disputes(), "b: scip gives 1 against miqp's 2")
}

func TestOnlyPointsDecideWhoIsWrong(t *testing.T) {
	m := model.New()
	m.AddCost(1, m.Continuous("x", 1, 9))
	optimal := func(x float64) suite.Run { return suite.Run{Status: "optimal", Objective: x, X: []float64{x}} }
	infeasible := suite.Run{Status: "infeasible"}
	for _, c := range []struct {
		maximize     bool
		ours, theirs suite.Run
		want         string
	}{
		{false, optimal(1), optimal(1.00001), "optimal"},
		{false, optimal(1), optimal(2), refuted},
		{false, optimal(1), optimal(0), refuted},
		{false, optimal(1), infeasible, refuted},
		{false, optimal(2), optimal(1), disputed},
		{false, infeasible, optimal(1), disputed},
		{true, optimal(9), optimal(8), refuted},
		{true, optimal(8), optimal(9), disputed},
	} {
		m.Maximize = c.maximize
		assert.Equal(t, c.want, new(comparison).judge(m, c.ours, c.theirs).Status, "%+v", c)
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
