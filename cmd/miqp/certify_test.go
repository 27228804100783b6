package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

const (
	smallParametric = "../../instances/certify/small.json"
	pendulumPlant   = "../../instances/certify/pendulum.yaml"
)

func certifyAsJSON(t *testing.T, status exitStatus, args ...string) map[string]any {
	t.Helper()
	got := runMIQP(t, append([]string{"certify", "--json"}, args...)...)
	require.Equal(t, status, got.status, got.stderr)
	var result map[string]any
	require.NoError(t, json.Unmarshal([]byte(got.stdout), &result))
	return result
}

func TestCertifyExamplesAgreeWithTheSolver(t *testing.T) {
	for _, args := range [][]string{
		{smallParametric},
		{pendulumPlant, "--horizon", "3"},
		{
			"../../instances/mpc/afti16.yaml", "--horizon", "3", "--range", "velocity=0",
			"--range", "pitch_rate=-10:10", "--range", "pitch=-10:10", "--range", "ref(pitch)=-10:10",
		},
	} {
		result := certifyAsJSON(t, exitOK, append(args, "--verify", "2000")...)
		assert.Equal(t, "complete", result["status"])
		assert.Equal(t, true, result["exact"])
		assert.Equal(t, 0.0, result["mismatches"])
		assert.Equal(t, 2000.0, result["samples"])
		assert.Equal(t, result["worst_iterations"], result["witness_iterations"])
		assert.LessOrEqual(t, result["sampled_worst_iterations"], result["worst_iterations"])
		assert.Greater(t, result["regions"], 20.0)
		assert.Len(t, result["witness"], len(result["parameters"].([]any)))
	}
}

func TestCertifySaysWhenItHasOnlyALowerBound(t *testing.T) {
	got := runMIQP(t, "certify", smallParametric, "--region-limit", "3", "--verify", "100")
	assert.Equal(t, exitLimit, got.status)
	assert.Contains(t, got.stdout, "at least")
	assert.Contains(t, got.stdout, "unexplored")
	assert.Contains(t, got.stderr, "only a lower bound")
	assert.Contains(t, runMIQP(t, "certify", smallParametric).stdout, "exactly")

	result := certifyAsJSON(t, exitLimit, pendulumPlant, "--horizon", "20", "--time-limit", "1ns")
	assert.Equal(t, "time_limit", result["status"])
	assert.Equal(t, false, result["exact"])
	assert.Equal(t, 0.0, result["samples"])
}

// A radius this coarse drops regions that random parameters then fall into.
func TestCertifyFailsWhenTheSolverDisagrees(t *testing.T) {
	result := certifyAsJSON(t, exitFailure, smallParametric, "--radius", "0.01", "--verify", "5000")
	assert.Positive(t, result["mismatches"])
	assert.Equal(t, false, result["exact"])
	assert.Len(t, result["first_mismatch"], 2)
}

// At cond(H) = 2e13 the solver's rounding is wider than many regions, and no --verify is needed to learn that.
func TestCertifyDoesNotVouchForRegionsLostInRounding(t *testing.T) {
	result := certifyAsJSON(t, exitFailure, "../../instances/mpc/afti16.yaml", "--horizon", "30", "--range", "velocity=0",
		"--range", "pitch_rate=-10:10", "--range", "pitch=0", "--range", "ref(pitch)=-10:10",
		"--range", "prev(elevator)=0", "--range", "prev(flaperon)=0", "--region-limit", "1000", "--threads", "1")
	assert.Positive(t, result["mismatches"])
	assert.Equal(t, false, result["exact"])
}

func TestCertifyWritesItsFiles(t *testing.T) {
	folder := t.TempDir()
	direct := certifyAsJSON(t, exitOK, pendulumPlant, "--horizon", "2", "--export", filepath.Join(folder, "qp.json"),
		"--regions", filepath.Join(folder, "regions.jsonl"), "--plot", filepath.Join(folder, "slice.svg"), "--axes", "angle,spin", "--at", "position=0.25")
	exported := certifyAsJSON(t, exitOK, filepath.Join(folder, "qp.json"))
	for _, key := range []string{"parameters", "regions", "worst_iterations", "worst_flops", "infeasible_regions"} {
		assert.Equal(t, direct[key], exported[key], key)
	}

	text, err := os.ReadFile(filepath.Join(folder, "regions.jsonl"))
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	assert.Contains(t, lines[0], `"version":1`)
	assert.Len(t, lines[1:], int(direct["regions"].(float64)))
	for _, line := range lines[1:] {
		var r regionJSON
		require.NoError(t, json.Unmarshal([]byte(line), &r))
		assert.Len(t, r.Pivots, r.Iterations)
		for i, row := range r.A {
			assert.Less(t, floats.Dot(row, r.Point), r.B[i])
		}
	}
	picture, err := os.ReadFile(filepath.Join(folder, "slice.svg"))
	require.NoError(t, err)
	assert.Contains(t, string(picture), "position = 0.25")
}

func TestCertifyRefusals(t *testing.T) {
	small, err := os.ReadFile(smallParametric)
	require.NoError(t, err)
	for _, c := range [][3]string{
		{`[[2, 0.8`, `[[-2, 0.8`, "convex"},
		{`"lower": [-2, -2]`, `"lower": [3, -2]`, "empty"},
		{`"lower": [-2, -2]`, `"lower": [-2, -1e30]`, "unbounded"},
		{`"name": "small"`, `"index_base": 0, "integers": [0]`, "without integers"},
		{string(small), "", "neither a parametric QP"},
	} {
		got := runMIQPWithInput(t, strings.Replace(string(small), c[0], c[1], 1), "certify", "-")
		assert.Equal(t, exitRefused, got.status, c[2])
		assert.Contains(t, got.stderr, c[2])
	}
	picture := filepath.Join(t.TempDir(), "slice.svg")
	for words, args := range map[string][]string{
		"without integers":      {"../../instances/mpc/pwa.yaml", "--export", filepath.Join(t.TempDir(), "qp.json")},
		"without parameters":    {"../../instances/clash.lp"},
		"give a range for":      {"../../instances/mpc/afti16.yaml"},
		"apply to a plant":      {smallParametric, "--horizon", "2"},
		"is empty":              {pendulumPlant, "--range", "angle=1:0"},
		"finite number":         {pendulumPlant, "--range", "angle"},
		"two axes":              {smallParametric, "--plot", picture, "--axes", "load,load"},
		"one value from":        {pendulumPlant, "--plot", picture, "--at", "spin=7"},
		"need --plot":           {smallParametric, "--axes", "load,price"},
		"a file of its own":     {smallParametric, "--export", picture, "--regions", picture},
		"must lie between":      {smallParametric, "--radius", "1"},
		"cannot be negative":    {smallParametric, "--verify", "-1"},
		"must end in .svg or .": {smallParametric, "--plot", picture + ".pdf"},
	} {
		got := runMIQP(t, append([]string{"certify"}, args...)...)
		assert.Equal(t, exitRefused, got.status, words)
		assert.Contains(t, got.stderr, words)
		assert.Empty(t, got.stdout)
	}
}

func TestCertifyTheExampleInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/certify.md")
	require.NoError(t, err)
	_, rest, _ := strings.Cut(string(manual), "```json")
	example, _, _ := strings.Cut(rest, "```")
	got := runMIQPWithInput(t, example, "certify", "-", "--verify", "500")
	assert.Equal(t, exitOK, got.status, got.stderr)
	assert.Contains(t, got.stdout, "load = ")
}
