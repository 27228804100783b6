package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	dispatchFile = "../../instances/dispatch.lp"
	clashFile    = "../../instances/clash.lp"
	// By hand: coal and gas run, at equal marginal cost 10 + 0.08 * 104 = 14 + 0.12 * 36.
	dispatchCost = 2474.4

	unboundedLP = "Minimize\n obj: - x + [ 2 y ^2 ] / 2\nSubject To\n c: x - y >= 0\nEnd\n"
	saddleLP    = "Minimize\n obj: [ 2 x ^2 - 2 dip ^2 ] / 2\nBounds\n x <= 1\n dip <= 1\nEnd\n"
)

type jsonObject = map[string]any

func fileHolding(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

// endlessFile holds a problem that no test would live to see solved.
func endlessFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "endless.mps")
	require.Equal(t, exitOK, runMIQP(t, "generate", "qubo", "--size", "120", "-o", path).status)
	return path
}

func (got transcript) objects(t *testing.T) []jsonObject {
	t.Helper()
	var all []jsonObject
	for line := range strings.Lines(got.stdout) {
		var object jsonObject
		require.NoError(t, json.Unmarshal([]byte(line), &object), line)
		all = append(all, object)
	}
	return all
}

func (got transcript) object(t *testing.T, want exitStatus) jsonObject {
	t.Helper()
	require.Equal(t, want, got.status, got.stderr)
	all := got.objects(t)
	require.Len(t, all, 1)
	return all[0]
}

func TestSolveKeepsTheJSONContract(t *testing.T) {
	got := runMIQP(t, "solve", dispatchFile, "--json", "--threads", "1", "--time-limit", "20.0s")
	line := got.object(t, exitOK)
	assert.Empty(t, got.stderr)
	assert.Equal(t, "optimal", line["status"])
	assert.Equal(t, dispatchFile, line["file"])
	assert.InEpsilon(t, dispatchCost, line["objective"], 1e-9)
	assert.InEpsilon(t, dispatchCost, line["bound"], 1e-6)
	assert.InDelta(t, 0, line["gap"], 1e-6)
	assert.InDeltaMapValues(t, jsonObject{"coal_on": 1, "gas_on": 1, "diesel_on": 0, "coal": 104, "gas": 36, "diesel": 0}, line["x"], 1e-6)
	assert.Contains(t, got.stdout, `"x":{"coal_on":1,"gas_on":1,"diesel_on":0,`)
	for _, key := range []string{"nodes", "iterations", "solve_seconds"} {
		assert.Positive(t, line[key], key)
	}
	assert.Contains(t, line["stats"], "early_cuts")
	assert.NotContains(t, line, "row_duals")
}

func TestSolvePrintsAReadableReport(t *testing.T) {
	got := runMIQP(t, "solve", "../../instances/cartpole.mps")
	assert.Equal(t, exitOK, got.status)
	assert.Regexp(t, `status +optimal\nobjective +26\.7027`, got.stdout)
	assert.Regexp(t, `\nforce_0 +-1\n`, got.stdout)
	assert.Contains(t, got.stdout, "--all lists everything")
	assert.NotContains(t, got.stdout, "spin_20")
	assert.Contains(t, runMIQP(t, "solve", "../../instances/cartpole.mps", "--all").stdout, "spin_20")
}

func TestObjectiveIsInTheFilesOwnSense(t *testing.T) {
	const lp = "Maximize\n obj: 5 x + 7 + [ -2 x ^2 ] / 2\nBounds\n x <= 1.5\nGenerals\n x\nEnd\n"
	line := runMIQPWithInput(t, lp, "solve", "-", "--json", "--gap", "0", "--abs-gap", "0").object(t, exitOK)
	assert.InDelta(t, 11, line["objective"], 1e-9)
	assert.InDelta(t, 11, line["bound"], 1e-9)
}

func TestMultipliersOfAContinuousProblem(t *testing.T) {
	// At (3, 1) the gradient (6, 2) is 6 times the row, less 4 on y.
	const lp = "Minimize\n obj: [ 2 x ^2 + 2 y ^2 ] / 2\nSubject To\n need: x + y >= 4\nBounds\n y <= 1\nEnd\n"
	line := runMIQPWithInput(t, lp, "solve", "-", "--json").object(t, exitOK)
	assert.InDeltaMapValues(t, jsonObject{"need": 6}, line["row_duals"], 1e-9)
	assert.InDeltaMapValues(t, jsonObject{"x": 0, "y": -4}, line["reduced_costs"], 1e-9)
	assert.Regexp(t, `multiplier\nneed +6\n\nvariable +reduced cost\ny +-4\n`, runMIQPWithInput(t, lp, "solve", "-").stdout)
}

func TestModelsWithNoOptimum(t *testing.T) {
	line := runMIQP(t, "solve", clashFile, "--json").object(t, exitNoSolution)
	assert.Subset(t, line, jsonObject{"status": "infeasible", "objective": nil, "bound": nil, "gap": nil, "x": nil})
	line = runMIQPWithInput(t, unboundedLP, "solve", "-", "--json").object(t, exitNoSolution)
	assert.Subset(t, line, jsonObject{"status": "unbounded", "bound": nil})
}

func TestLimitsStopTheSearch(t *testing.T) {
	file := endlessFile(t)
	for status, flags := range map[string][]string{
		"node_limit":   {"--node-limit", "10", "--deterministic"},
		"time_limit":   {"--time-limit", "30ms"},
		"memory_limit": {"--memory-limit", "1KB", "--time-limit", "60"},
	} {
		line := runMIQP(t, append([]string{"solve", file, "--json"}, flags...)...).object(t, exitLimit)
		assert.Equal(t, status, line["status"])
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	missing, own := filepath.Join(t.TempDir(), "missing"), fileHolding(t, "own.lp", unboundedLP)
	for cause, args := range map[string][]string{
		"at least one model file":   {},
		"missing: no such file":     {missing},
		"bad.lp: line 4":            {fileHolding(t, "bad.lp", "Minimize\n obj: x\nSubject To\n c: x >= >= 1\nEnd\n")},
		"dip":                       {fileHolding(t, "saddle.lp", saddleLP)},
		"--threads must":            {own, "--threads", "-1"},
		"--gap must":                {own, "--gap", "NaN"},
		"--repeat must":             {own, "--repeat", "0"},
		"want a time":               {own, "--time-limit", "soon"},
		"read only once":            {"-", "-"},
		"--solution needs the name": {own, "--solution", "-"},
		"cannot write":              {own, "--solution", filepath.Join(missing, "x.sol")},
		".svg or .png":              {own, "--plot", missing + ".gif"},
		"overwrite the model":       {own, "--solution", own},
		"overwrite the solution":    {own, dispatchFile, "--solution", missing},
		"start.sol: no such file":   {own, "--start", missing + "start.sol"},
	} {
		got := runMIQP(t, append([]string{"solve"}, args...)...)
		assert.Equal(t, exitRefused, got.status, cause)
		assert.Contains(t, got.stderr, cause)
		assert.Empty(t, got.stdout, cause)
	}
	assert.Equal(t, unboundedLP, textOf(t, own))
}

func TestRepeatReportsTheMedian(t *testing.T) {
	line := runMIQP(t, "solve", dispatchFile, "--json", "--repeat", "5").object(t, exitOK)
	assert.Subset(t, line["stats"], jsonObject{"repeats": 5.0})
	assert.Equal(t, time.Duration(4), (&solveOutcome{times: []time.Duration{90, 1, 4}}).medianTime())
	assert.Equal(t, time.Duration(5), (&solveOutcome{times: []time.Duration{90, 1, 4, 6}}).medianTime())
}

func TestASolutionFileChecksAndRestarts(t *testing.T) {
	solution := filepath.Join(t.TempDir(), "best.sol")
	require.Equal(t, exitOK, runMIQP(t, "solve", dispatchFile, "--solution", solution).status)
	assert.Contains(t, textOf(t, solution), "\ncoal_on 1\n")
	assert.InEpsilon(t, dispatchCost, runMIQP(t, "check", dispatchFile, solution, "--json").object(t, exitOK)["objective"], 1e-9)
	assert.Equal(t, exitOK, runMIQP(t, "solve", dispatchFile, "--start", solution, "--solution", solution).status)
}

func TestAPartialStartIsCompleted(t *testing.T) {
	// With all three on, diesel idles at 5 and the others share 135 as 101 and 34.
	start := fileHolding(t, "start.sol", "coal_on 1\ngas_on 1\ndiesel_on 1\n")
	line := runMIQP(t, "solve", dispatchFile, "--json", "--start", start, "--gap", "1e9").object(t, exitOK)
	assert.InEpsilon(t, 2535.9, line["objective"], 1e-9)
}

func TestWithNoPointAnOldSolutionIsKept(t *testing.T) {
	solution := fileHolding(t, "old.sol", "x 1\n")
	got := runMIQP(t, "solve", clashFile, "--solution", solution)
	assert.Equal(t, exitNoSolution, got.status)
	assert.Contains(t, got.stderr, "no point to write")
	assert.Equal(t, "x 1\n", textOf(t, solution))
}

func TestExplainNamesTheClash(t *testing.T) {
	// Gas is cleanest but stops at 80, and the other 60 emit at least 42, which makes 74.
	got := runMIQP(t, "solve", clashFile, "--explain")
	assert.Equal(t, exitNoSolution, got.status)
	assert.Contains(t, got.stdout, "row      emissions: 0.9 coal + 0.4 gas + 0.7 diesel <= 70\n")
	assert.NotContains(t, got.stdout, "reserve")

	const lp = "Minimize\n obj: x\nSubject To\n idle: x + y <= 9\n need: 2 x - y >= 5\nBounds\n x <= 2\nEnd\n"
	line := runMIQPWithInput(t, lp, "solve", "-", "--explain", "--json").object(t, exitNoSolution)
	assert.Equal(t, jsonObject{"irreducible": true, "members": []any{
		jsonObject{"kind": "row", "name": "need"},
		jsonObject{"kind": "upper_bound", "name": "x"},
		jsonObject{"kind": "lower_bound", "name": "y"},
	}}, line["conflict"])
	assert.NotContains(t, runMIQP(t, "solve", dispatchFile, "--explain", "--json").object(t, exitOK), "conflict")
}

func TestABadFileDoesNotStopTheOthers(t *testing.T) {
	bad, folder := fileHolding(t, "bad.mps", "not a model"), t.TempDir()
	for _, jobs := range []string{"1", "3"} {
		got := runMIQP(t, "solve", bad, clashFile, dispatchFile, "--json", "--jobs", jobs, "--solution", filepath.Join(folder, jobs+"{name}.sol"))
		assert.Equal(t, exitRefused, got.status)
		assert.Contains(t, got.stderr, bad)
		statuses := jsonObject{}
		for _, line := range got.objects(t) {
			statuses[line["file"].(string)] = line["status"]
			assert.Equal(t, line["file"] == bad, line["error"] != nil)
		}
		assert.Equal(t, jsonObject{bad: nil, clashFile: "infeasible", dispatchFile: "optimal"}, statuses)
		assert.FileExists(t, filepath.Join(folder, jobs+"dispatch.sol"))
	}
	assert.Equal(t, exitNoSolution, runMIQP(t, "solve", clashFile, dispatchFile).status)
	assert.Equal(t, exitLimit, runMIQP(t, "solve", endlessFile(t), clashFile, "--node-limit", "5").status)
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestAResultThatCannotBePrintedIsAFailure(t *testing.T) {
	full := writerFunc(func([]byte) (int, error) { return 0, errors.New("disk full") })
	for _, command := range []string{"solve", "info"} {
		var stderr strings.Builder
		assert.Equal(t, exitFailure, run(t.Context(), []string{command, dispatchFile}, nil, full, &stderr))
		assert.Contains(t, stderr.String(), "disk full")
	}
}
