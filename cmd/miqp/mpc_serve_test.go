package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// servedPlant has one stage, so its best input is (reference - x - d + last input) / 3.
const servedPlant = `version: 1
horizon: 1
states: [{name: x, weight: 1, max: 100}]
inputs: [{name: u, weight: 1, min: -50, rate: {weight: 1}}]
disturbances: [d]
dynamics: {time: discrete, varying: true, A: 1, B: 1, Bd: 1}
`

func servedFile(t *testing.T, plant string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plant.yaml")
	require.NoError(t, os.WriteFile(path, []byte(plant), 0o600))
	return path
}

func servedObjects(t *testing.T, output string) (objects []map[string]any) {
	t.Helper()
	for line := range strings.Lines(output) {
		var object map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &object), line)
		delete(object, "solve_seconds")
		objects = append(objects, object)
	}
	return objects
}

func serveLines(t *testing.T, path string, lines ...string) []map[string]any {
	t.Helper()
	got := runMIQPWithInput(t, strings.Join(lines, "\n"), "mpc", "serve", path)
	require.Equal(t, exitOK, got.status, got.stderr)
	answers := servedObjects(t, got.stdout)
	require.Len(t, answers, len(lines))
	return answers
}

func servedInput(t *testing.T, answer map[string]any) float64 {
	t.Helper()
	require.IsType(t, map[string]any{}, answer["input"], answer)
	return answer["input"].(map[string]any)["u"].(float64)
}

func TestServeAnswersWhatSimulatePrints(t *testing.T) {
	for _, name := range []string{"cartpole", "pwa", "obstacle", "vehicle"} {
		path := "../../instances/mpc/" + name + ".yaml"
		simulated := servedObjects(t, runMIQP(t, "mpc", "simulate", path, "--steps", "5", "--json").stdout)
		require.Len(t, simulated, 5)
		var lines []string
		for _, step := range simulated {
			line, err := json.Marshal(map[string]any{"state": step["state"]})
			require.NoError(t, err)
			lines = append(lines, string(line))
		}
		assert.Equal(t, simulated, serveLines(t, path, lines...), name)
	}
}

func TestServeTakesTheDataOfAStep(t *testing.T) {
	path := servedFile(t, servedPlant)
	for line, want := range map[string]float64{
		`{"state": {"x": 6}}`:                                               -2,
		"\ufeff{\"state\": [6]}\r":                                          -2,
		`{"state": 6, "last_input": null, "references": []}`:                -2,
		`{"state": true, "last_input": {"u": 4}}`:                           1,
		`{"references": {"x": 15}, "state": {"x": 6}}`:                      3,
		`{"state": {"\u0078": 6}, "disturbances": {"d": [3, 1e3]}}`:         -3,
		`{"state": 6, "history": {"u": [9, 0]}}`:                            1,
		`{"state": 6, "dynamics": {"A": 2, "Bz": [], "offset": 3}}`:         -5,
		`{"state": 6, "dynamics": [{"B": [[2]]}, {"A": [100]}]}`:            -2,
		`{"state": 6, "dynamics": [{"Bd": [3]}], "disturbances": {"d": 2}}`: -4,
	} {
		assert.InDelta(t, want, servedInput(t, serveLines(t, path, line)[0]), 1e-9, line)
	}
}

func TestServeRemembersUntilAReset(t *testing.T) {
	answers := serveLines(t, servedFile(t, servedPlant),
		`{"state": 9}`, `{"state": 9}`, `{"state": 1000, "explain": true}`, `{"state": 9, "reset": true, "explain": true}`)
	assert.InDelta(t, -4, servedInput(t, answers[1]), 1e-9)
	assert.Subset(t, answers[2], map[string]any{"step": 2.0, "status": "infeasible", "input": nil})
	assert.Contains(t, fmt.Sprint(answers[2]["clash"]), "x <= 100")
	assert.Equal(t, answers[0], answers[3])
}

func TestServeReadsMatricesByRows(t *testing.T) {
	path := servedFile(t, `{version: 1, horizon: 1, states: [{name: x, weight: 1}, v], inputs: [{name: u, weight: 1}],
  dynamics: {time: discrete, varying: true, A: [[1, 1], [1, 1]], B: [[1], [1]]}}`)
	answer := serveLines(t, path, `{"state": [1, 10], "dynamics": {"A": [[0, 1], [7, 0]], "B": [2, 5]}}`)[0]
	assert.InDelta(t, -4, servedInput(t, answer), 1e-9) // which minimises (10 + 2u)² + u²
}

func FuzzServeAnswersEveryLine(f *testing.F) {
	f.Add(`{"state": {"x": 1}, "last_input": [2], "references": {"x": [1, 2]}, "history": {"u": 1}, "explain": true}`)
	f.Add(`{"state": 1e3, "dynamics": [{"A": [[1]], "B": 2, "offset": [0]}], "disturbances": {"d": 1}, "reset": true}`)
	f.Fuzz(func(t *testing.T, input string) {
		answers := serveLines(t, servedFile(t, servedPlant), append(strings.Split(input, "\n"), `{"state": 6, "reset": true}`)...)
		assert.InDelta(t, -2, servedInput(t, answers[len(answers)-1]), 1e-9)
	})
}

func TestServeGoesOnAfterABadLine(t *testing.T) {
	path := servedFile(t, servedPlant)
	for line, want := range map[string]string{
		``:                            "the line is empty",
		`{"state": `:                  "not one JSON object",
		`{"state": 1} {"state": 2}`:   "not one JSON object",
		`{"state": NaN}`:              "not one JSON object",
		"{\x00}\x00":                  "UTF-16",
		`[1]`:                         "expected an object",
		`{}`:                          `"state" is needed`,
		`{"State": 1}`:                `unknown key "State"`,
		`{"state": 1, "<\"\n": 2}`:    `unknown key "<\"\n"`,
		`{"state": {}}`:               `state: "x" is missing`,
		`{"state": {"x": 1, "y": 1}}`: `state: "y" is not one of x`,
		`{"state": {"x": 1, "x": 2}}`: `state: the key "x" is repeated`,
		`{"state": {"x": null}}`:      "state.x: expected a finite number, not null",
		`{"state": {"x": "1"}}`:       "state.x: expected a finite number",
		`{"state": [1e999]}`:          "state[0]: expected a finite number",
		`{"state": [1, 2]}`:           "state: 2 values for x",
		`{"state": 1, "reset": 1}`:    "reset: expected true or false",
		`{"state": 1, "references": {"x": [1, null]}}`:   "references.x[1]",
		`{"state": 1, "references": {"x": []}}`:          "no values",
		`{"state": 1, "disturbances": {"e": 1}}`:         `"e"`,
		`{"state": 1, "history": {"y": 1}}`:              `history of "y"`,
		`{"state": 1, "dynamics": [{}, {"C": 1}]}`:       `dynamics[1]: unknown key "C"`,
		`{"state": 1, "dynamics": {"A": [[1], [1, 2]]}}`: "dynamics.A[1]: the row has 2 entries",
		`{"state": 1, "dynamics": {"A": [[]]}}`:          "dynamics.A[0]: the row is empty",
		`{"state": 1, "dynamics": {"A": [1, 2]}}`:        "A of stage 0",
		strings.Repeat("[", 1<<20):                       "not one JSON object",
		strings.Repeat(" ", maxRequestBytes) + "{}":      "longer than",
	} {
		answers := serveLines(t, path, `{"state": 9}`, line, `{"state": 9}`)
		require.Len(t, answers[1], 1, want)
		assert.Contains(t, answers[1]["error"], "line 2: ")
		assert.Contains(t, answers[1]["error"], want)
		assert.InDelta(t, 1, answers[2]["step"], 0, want)
		assert.InDelta(t, -4, servedInput(t, answers[2]), 1e-9, want)
	}
}

func TestServeAnswersBeforeTheNextLineComes(t *testing.T) {
	path := servedFile(t, servedPlant)
	stdin, requests := io.Pipe()
	answers, stdout := io.Pipe()
	ended := make(chan exitStatus)
	go func() { ended <- run(t.Context(), []string{"mpc", "serve", path}, stdin, stdout, io.Discard) }()
	for reader, step := bufio.NewReader(answers), 0; step < 3; step++ {
		_, err := io.WriteString(requests, "{\"state\": 1}\n")
		require.NoError(t, err)
		line, err := reader.ReadString('\n')
		require.NoError(t, err)
		assert.InDelta(t, step, servedObjects(t, line)[0]["step"], 0)
	}
	require.NoError(t, requests.Close())
	assert.Equal(t, exitOK, <-ended)
}

func TestServeRefusesABadStart(t *testing.T) {
	path := servedFile(t, servedPlant)
	for _, args := range [][]string{{}, {"-"}, {"absent.yaml"}, {path, "--deadline", "-1s"}, {path, "--threads", "-1"}} {
		got := runMIQPWithInput(t, servedPlant, append([]string{"mpc", "serve"}, args...)...)
		assert.Equal(t, exitRefused, got.status, args)
		assert.Empty(t, got.stdout)
	}
}

const sensedPlant = `{version: 1, horizon: 3, parameters: {goal: 1}, states: {x: {weight: 1, reference: goal, max: 5}},
inputs: {u: {min: -1, max: 1, safe: -1}}, disturbances: {load: {estimate: 0.5}},
measurements: {a: {equals: x, noise: 0.1}, b: {equals: 2*x, noise: 0.1}}, dynamics: x+ = x + u + load}`

func TestServeTakesMeasurements(t *testing.T) {
	answers := serveLines(t, servedFile(t, sensedPlant),
		`{"measurement": {"a": 0.5}}`, `{"measurement": [null, null]}`, `{"measurement": {}}`, `{"measurement": [90, 180]}`,
		`{"measurement": {"c": 1}}`, `{"measurement": [1]}`, `{"measurement": [1, 2], "state": [1]}`, `{"reset": true}`)
	assert.Equal(t, map[string]any{"a": 0.5, "b": nil}, answers[0]["measurement"])
	assert.InDelta(t, 0.5, servedInput(t, answers[0]), 0.01)
	assert.InDelta(t, 1, answers[1]["estimate"].(map[string]any)["x"], 1e-6, "with no reading, the model predicts")
	assert.Equal(t, answers[2]["state"].(map[string]any)["x"], answers[2]["estimate"].(map[string]any)["x"])
	assert.Nil(t, answers[2]["safe"])
	assert.Equal(t, []any{true, "infeasible", -1.0}, []any{answers[3]["safe"], answers[3]["status"], servedInput(t, answers[3])})
	for i, want := range []string{`"c" is not one of a, b`, "1 values for a, b", "not both", `"measurement" or "state" is needed`} {
		assert.Contains(t, answers[4+i]["error"], want)
	}
	assert.Contains(t, serveLines(t, servedFile(t, servedPlant), `{"measurement": [1]}`)[0]["error"], "the plant has no measurements")
}

func TestServeTakesUpFromItsMemory(t *testing.T) {
	plant, memory := servedFile(t, sensedPlant), filepath.Join(t.TempDir(), "memory.json")
	lines := []string{`{"measurement": [0.5, 1]}`, `{"measurement": [1.2, 2.5]}`, `{"measurement": [1.1, 2]}`}
	for i, want := range serveLines(t, plant, lines...) {
		got := runMIQPWithInput(t, lines[i], "mpc", "serve", plant, "--memory", memory)
		require.Equal(t, exitOK, got.status, got.stderr)
		answer := servedObjects(t, got.stdout)[0]
		assert.Equal(t, want["step"], answer["step"])
		assert.InDeltaMapValues(t, want["estimate"], answer["estimate"], 1e-9)
	}
	for want, args := range map[string][]string{"another plant": {servedFile(t, servedPlant), "--memory", memory}, "plant.yaml": {plant, "--memory", plant}} {
		got := runMIQPWithInput(t, lines[0], append([]string{"mpc", "serve"}, args...)...)
		assert.Equal(t, exitRefused, got.status)
		assert.Contains(t, got.stderr, want)
	}
}

func TestServeChangesItsDeadline(t *testing.T) {
	const state = `{"state": [0, 0, 1, 0]`
	answers := serveLines(t, "../../instances/mpc/cartpole.yaml", state+`, "deadline_seconds": 1e-9}`, state+"}",
		`{"state": [0], "deadline_seconds": 0}`, state+`, "deadline_seconds": -1}`, state+"}", state+`, "deadline_seconds": 0}`)
	var statuses []any
	for _, answer := range answers {
		statuses = append(statuses, answer["status"])
	}
	assert.Equal(t, []any{"time_limit", "time_limit", nil, nil, "time_limit", "optimal"}, statuses)
	assert.Contains(t, answers[3]["error"], "expected a number of seconds")
}
