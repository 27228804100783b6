package main

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
)

const pwaPlant = "../../instances/mpc/pwa.yaml"

// galePlant has a plan at step 0, falls back on it at step 1, and has nothing left at step 2.
const galePlant = `version: 1
name: <b> & "c"
horizon: 2
states: {x: {max: 1, weight: 1, reference: 1}}
inputs: {u: {min: -2, max: 2}, status: {type: binary, cost: 1}}
disturbances: {wind: {value: [0, 10], preview: 0}}
dynamics: x+ = x + u + wind
`

type mpcStep struct {
	Step         int
	State, Input map[string]float64
	Fallback     map[string]float64 `json:"fallback_input"`
	Estimate     map[string]float64
	Mode         map[string]string
	Status       string
	Objective    *float64
	Nodes        *int
	Seconds      float64 `json:"solve_seconds"`
}

func mpcSteps(t *testing.T, got transcript) []mpcStep {
	t.Helper()
	var steps []mpcStep
	for line := range strings.Lines(got.stdout) {
		var s mpcStep
		require.NoError(t, json.Unmarshal([]byte(line), &s), line)
		steps = append(steps, s)
	}
	return steps
}

func TestMPCSimulatePrintsAnObjectAStep(t *testing.T) {
	got := runMIQP(t, "mpc", "simulate", pwaPlant, "--steps", "3", "--json")
	require.Equal(t, exitOK, got.status, got.stderr)
	assert.Regexp(t, `median .*, 99th percentile .*, worst `, got.stderr)
	steps := mpcSteps(t, got)
	require.Len(t, steps, 3)
	first := steps[0]
	assert.Equal(t, map[string]float64{"x1": 5, "x2": -4}, first.State)
	assert.InDelta(t, -1, first.Input["u"], 1e-9)
	assert.Equal(t, map[string]string{"turn": "anticlockwise"}, first.Mode)
	assert.Equal(t, "optimal", first.Status)
	assert.InDelta(t, 38.992054, *first.Objective, 1e-4)
	assert.NotNil(t, first.Nodes)
	assert.Positive(t, first.Seconds)
	assert.Equal(t, 2, steps[2].Step)

	noisy := mpcSteps(t, runMIQP(t, "mpc", "simulate", pwaPlant, "--steps", "2", "--json", "--cold", "--noise", "0.1", "--seed", "7"))
	assert.Equal(t, first.State, noisy[0].State)
	assert.NotEqual(t, steps[1].State, noisy[1].State)
}

func TestMPCSimulateMarksFallbacksAndSavesARunThatStops(t *testing.T) {
	table, picture := filepath.Join(t.TempDir(), "run.csv"), filepath.Join(t.TempDir(), "run.svg")
	got := runMIQPWithInput(t, galePlant, "mpc", "simulate", "-", "--json", "--csv", table, "--plot", picture, "--deadline", "1m")
	assert.Equal(t, exitNoSolution, got.status)
	assert.Contains(t, got.stderr, "no feasible plan at step 2")
	steps := mpcSteps(t, got)
	require.Len(t, steps, 3)
	assert.Nil(t, steps[0].Fallback)
	assert.Nil(t, steps[1].Input)
	assert.Nil(t, steps[1].Objective)
	assert.Contains(t, steps[1].Fallback, "u")
	assert.Nil(t, steps[2].Fallback)

	text, err := os.ReadFile(table)
	require.NoError(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 4)
	assert.Equal(t, []string{"step", "x", "x.reference", "u", "status", "wind", "solve.status", "solve.fallback"}, rows[0][:8])
	assert.Equal(t, []string{"0", "10", "infeasible", "true", ""}, rows[2][4:9])
	assert.Equal(t, []string{"", "", "10", "infeasible", "false"}, rows[3][3:8])

	texts := textsOf(t, picture)
	assert.Subset(t, texts, []string{"x", "u", "wind", "binary signals", "status", "step time (crosses: not optimal)"})
	assert.Contains(t, texts[0], `<b> & "c"`)
}

func textsOf(t *testing.T, picture string) []string {
	t.Helper()
	text, err := os.ReadFile(picture)
	require.NoError(t, err)
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal(text, &svg))
	return svg.Texts
}

func TestMPCSimulateExplainsAnInfeasibleStep(t *testing.T) {
	assert.Contains(t, runMIQPWithInput(t, galePlant, "mpc", "simulate", "-").stderr, "--explain names")
	got := runMIQPWithInput(t, galePlant, "mpc", "simulate", "-", "--json", "--explain")
	assert.Equal(t, exitNoSolution, got.status)
	assert.Contains(t, got.stderr, "inputs      u, status\n")
	assert.Contains(t, got.stderr, "step 1 has no plan, because these cannot all hold:\n  x <= 1, at stage 1 (states.x.max, line 4)\n")
	var line struct{ Clash json.RawMessage }
	require.NoError(t, json.Unmarshal([]byte(strings.Split(got.stdout, "\n")[1]), &line))
	assert.JSONEq(t, `{"irreducible": true, "limits": [{"field": "states.x.max", "line": 4, "text": "x <= 1", "stages": [1]},
		{"field": "inputs.u.min", "line": 5, "text": "u >= -2", "stages": [0]}]}`, string(line.Clash))
}

func TestMPCSimulateDrivesAnotherPlant(t *testing.T) {
	const plant = `{version: 1, horizon: 1, parameters: {drift: 0}, states: {x: {weight: 1}}, inputs: [u],
disturbances: {bias: {estimate: 1}}, dynamics: x+ = u + drift + bias}`
	other := filepath.Join(t.TempDir(), "other.yaml")
	require.NoError(t, os.WriteFile(other, []byte(strings.Replace(plant, "drift + bias", "drift + bias + 1", 1)), 0o600))
	for want, flags := range map[float64][]string{2: {"--set", "drift=2"}, 1: {"--plant", other}, 3: {"--plant", other, "--set", "drift=2"}} {
		got := runMIQPWithInput(t, plant, append([]string{"mpc", "simulate", "-", "--json", "--steps", "3"}, flags...)...)
		steps := mpcSteps(t, got)
		require.Len(t, steps, 3, got.stderr)
		assert.InDeltaSlice(t, []float64{want, want, 0}, []float64{steps[1].State["x"], steps[1].Estimate["bias"], steps[2].State["x"]}, 1e-8)
	}
}

func TestMPCSimulateDrawsWhatIsChosen(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "run.svg")
	draw := func(plant string, flags ...string) []string {
		got := runMIQP(t, append([]string{"mpc", "simulate", "../../instances/mpc/" + plant + ".yaml", "--steps", "3", "--plot", picture}, flags...)...)
		require.Equal(t, exitOK, got.status, got.stderr)
		return textsOf(t, picture)
	}
	texts := draw("platoon", "--signals", "v?,gear2")
	assert.Subset(t, texts, []string{"v1 (m/s)", "v3 (m/s)", "gear2", "band7"})
	assert.NotContains(t, texts, "gear1")
	assert.NotContains(t, texts, "step time")
	assert.Subset(t, draw("platoon"), []string{"v1", "v3", "(m/s)", "gear1", "band7", "step time"})
	assert.Subset(t, draw("lanechange", "--xy", "x:y"), []string{"x (m)", "time 0", "time 2"})
	assert.NotContains(t, draw("obstacle", "--xy", "x:y"), "time 0", "regions that stand still need one panel")
}

func TestMPCExportWritesTheStepThatWasSimulated(t *testing.T) {
	steps := mpcSteps(t, runMIQP(t, "mpc", "simulate", pwaPlant, "--steps", "9", "--json"))
	solve := func(text string) float64 {
		m, _, err := format.Read(strings.NewReader(text), "exported")
		require.NoError(t, err)
		for _, row := range m.Rows {
			require.Nil(t, row.If)
		}
		result, err := bnb.Solve(t.Context(), m, bnb.Options{})
		require.NoError(t, err)
		return result.Objective
	}
	assert.InEpsilon(t, *steps[0].Objective, solve(runMIQP(t, "mpc", "export", pwaPlant).stdout), 1e-5)
	assert.InDelta(t, 0, solve(runMIQP(t, "mpc", "export", pwaPlant, "--state", "0,0").stdout), 1e-8)
	for _, name := range []string{"a.lp", "a.json"} {
		path := filepath.Join(t.TempDir(), name)
		require.Equal(t, transcript{}, runMIQP(t, "mpc", "export", pwaPlant, "--step", "8", "-o", path))
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.InEpsilon(t, *steps[8].Objective, solve(string(text)), 1e-5)
	}
}

func TestMPCRefusesBadInputBeforeItRuns(t *testing.T) {
	for want, args := range map[string][]string{
		"codegen or export":     {},
		"frobnicate":            {"frobnicate"},
		"one plant file":        {"simulate"},
		"absent.yaml":           {"export", "absent.yaml"},
		"line 2: horizn":        {"simulate", "-"},
		"--steps":               {"simulate", pwaPlant, "--steps", "0"},
		"--noise":               {"simulate", pwaPlant, "--noise", "NaN"},
		"--deadline":            {"simulate", pwaPlant, "--deadline", "-1s"},
		"--threads":             {"simulate", pwaPlant, "--threads", "-1"},
		".svg or .png":          {"simulate", pwaPlant, "--plot", "a.jpg"},
		"cannot write":          {"simulate", pwaPlant, "--csv", filepath.Join(t.TempDir(), "absent", "a.csv")},
		"they need it":          {"simulate", pwaPlant, "--xy", "x1:x2"},
		`is called "y*"`:        {"simulate", pwaPlant, "--plot", filepath.Join(t.TempDir(), "a.png"), "--signals", "y*"},
		"as x:y":                {"simulate", pwaPlant, "--plot", filepath.Join(t.TempDir(), "a.png"), "--xy", "x1,x2"},
		"as in mass=900":        {"simulate", pwaPlant, "--set", "c"},
		`no parameter "d"`:      {"simulate", pwaPlant, "--set", "d=1"},
		"sample_time":           {"simulate", pwaPlant, "--plant", "../../instances/mpc/vehicle.yaml"},
		"1 values for 2 states": {"export", pwaPlant, "--state", "1"},
	} {
		got := runMIQPWithInput(t, "version: 1\nhorizn: 3", append([]string{"mpc"}, args...)...)
		assert.Equal(t, exitRefused, got.status, args)
		assert.Contains(t, got.stderr, want)
		assert.Empty(t, got.stdout)
	}
}

func TestMPCSimulateSumsUpTheLoop(t *testing.T) {
	// x is 1, 2, 1, 2 after the steps, whatever the controller does.
	const plant = `{version: 1, horizon: 2, steps: 4, parameters: {w: 1}, states: {x: {weight: w, max: 1.5, soft: {cost: 10}}},
inputs: {on: {type: binary, start_cost: 100, rate: {cost: 1000}}}, dynamics: x+ = 1 + on, terminal: {cost: 7*x},
constraints: ['on = mod(step, 2)', {require: x >= 1.25 or x <= 0, soft: {cost: 1, shared: true}}, {require: x >= 0, soft: 1}],
switches: {band: {low: x <= 1.5, high: x >= 1.5}}}`
	got := runMIQPWithInput(t, plant, "mpc", "simulate", "-", "--param", "w=2")
	require.Equal(t, exitOK, got.status, got.stderr)
	assert.Contains(t, got.stdout, `loop cost   3230.25, or 807.6 a step
soft limit  x <= 1.5 (states.x.max): broken at 2 of 4 steps, by up to 0.5
soft limit  x >= 1.25 or x <= 0 (constraints[1]): broken at 2 of 4 steps, by up to 0.25
soft limit  x >= 0 (constraints[2]): kept
switchings  on 3, band 3
`)
	assert.Contains(t, runMIQPWithInput(t, plant, "mpc", "export", "-", "--param", "v=2").stderr, `no parameter "v"`)
	assert.Contains(t, runMIQPWithInput(t, plant, "mpc", "simulate", "-", "--param", "w").stderr, "--param takes a name and a finite number")
}

func TestMPCSimulateShowsTheEstimateBesideTheTruth(t *testing.T) {
	dir := t.TempDir()
	table, picture := filepath.Join(dir, "run.csv"), filepath.Join(dir, "run.svg")
	got := runMIQPWithInput(t, sensedPlant, "mpc", "simulate", "-", "--json", "--csv", table, "--plot", picture, "--param", "goal=3")
	steps := mpcSteps(t, got)
	last := steps[len(steps)-1]
	assert.InDelta(t, 3, last.State["x"], 0.2)
	assert.InDelta(t, last.State["x"], last.Estimate["x"], 0.2)
	assert.NotEqual(t, last.State["x"], last.Estimate["x"])
	text, err := os.ReadFile(table)
	require.NoError(t, err)
	assert.True(t, strings.HasPrefix(string(text), "step,x,x.reference,x.estimate,u,load,load.estimate,a.reading,b.reading,solve."))
	assert.Contains(t, strings.Join(textsOf(t, picture), "\n"), "thin: estimates; grey: readings")
}

func TestMPCSimulateBeginsFromAPlanInAFile(t *testing.T) {
	const plant = "{version: 1, horizon: 3, steps: 2, states: {x: {weight: 1}}, inputs: {u: {type: integer, min: 0, max: 9}}, dynamics: x+ = x + u}"
	start := filepath.Join(t.TempDir(), "start.csv")
	run := func(text string) transcript {
		require.NoError(t, os.WriteFile(start, []byte(text), 0o600))
		return runMIQPWithInput(t, plant, "mpc", "simulate", "-", "--json", "--start", start, "--setup", "1ns", "--deadline", "1ns")
	}
	steps := mpcSteps(t, run("\ufeffstep, u\r\n0,4\r\n1,7\r\n"))
	assert.Equal(t, []float64{4, 7}, []float64{steps[0].Input["u"], steps[1].Input["u"]})
	for text, want := range map[string]string{"step,v\n0,4\n": "a header that names some of u", "step;u\n \n0;4,5\n": `"4,5" is not`, "u\n1\nx\n": `row 3: u: "x" is not`, "u\n0,5\n": "line 2", "": "a header"} {
		got := run(text)
		assert.Equal(t, exitRefused, got.status)
		assert.Contains(t, got.stderr, want)
	}
}
