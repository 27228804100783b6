package mpc_test

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

const trolley = `version: 1
sample_time: 0.5
horizon: 3
states:
  x: {min: -5, max: 5, weight: 2, initial: 1}
  v:
    weight: 1
inputs:
  u: {min: -1, max: 1, weight: 3}
  brake: {type: binary}
dynamics:
  - x' = v
  - v' = u - brake/2 + 1
constraints:
  - x + v <= 4
`

func read(t testing.TB, text string) *mpc.Plant {
	t.Helper()
	p, err := mpc.Read(strings.NewReader(text), "plant.yaml")
	require.NoError(t, err)
	return p
}

func control(t testing.TB, p *mpc.Plant, options mpc.Options) *mpc.Controller {
	t.Helper()
	c, err := mpc.New(p, options)
	require.NoError(t, err)
	return c
}

func initial(p *mpc.Plant) mpc.Observation {
	var o mpc.Observation
	for _, s := range p.States {
		o.State = append(o.State, s.Initial)
	}
	return o
}

func firstModel(t *testing.T, p *mpc.Plant) *model.Model {
	t.Helper()
	m, err := control(t, p, mpc.Options{}).Model(initial(p))
	require.NoError(t, err)
	return m
}

func TestEveryWayOfWritingAPlantGivesOneModel(t *testing.T) {
	want := firstModel(t, read(t, trolley))
	const json = "\ufeff{\n\t" + `"version": 1, "sample_time": "1/2", "horizon": 3,
	"states": {"x": {"min": -5, "max": 5, "initial": 1}, "v": null},
	"inputs": {"u": {"min": -1, "max": 1}, "brake": {"type": "binary"}},
	"dynamics": {"time": "continuous", "A": [[0, 1], [0, 0]], "B": [[0, 0], [1, -0.5]], "offset": [0, 1]},
	"constraints": [{"A": [[1, 1]], "max": [4]}], "Q": [2, 1], "R": [[3, 0], [0, 0]]}`
	assert.Equal(t, want, firstModel(t, read(t, json)))
	assert.Equal(t, want, firstModel(t, read(t, strings.ReplaceAll(trolley, "\n", "\r\n"))))
	assert.Equal(t, want, firstModel(t, &mpc.Plant{
		Horizon: 3,
		States:  []mpc.Signal{{Name: "x", Min: new(-5.0), Max: new(5.0), Weight: 1, Initial: 1}, {Name: "v"}},
		Inputs:  []mpc.Signal{{Name: "u", Min: new(-1.0), Max: new(1.0), Weight: 3}, {Name: "brake", Type: mpc.Binary}},
		Dynamics: mpc.Dynamics{Equations: []string{ // sampled exactly, on paper
			"x+ = x + v/2 + (u - brake/2 + 1)/8", "v+ = v + (u - brake/2 + 1)/2",
		}},
		Constraints: []mpc.Constraint{{Require: "4 >= v + x"}},
		Q:           mat.NewDiagDense(2, []float64{1, 1}),
	}))
}

func TestJSONEscapes(t *testing.T) {
	assert.Equal(t, `θ/𝑥\ud835`, read(t, `{"version": 1, "name": "\u03b8\/\ud835\udc65\\ud835"}`).Name)
}

func TestProfiles(t *testing.T) {
	for text, want := range map[string][]float64{
		"2": {2, 2, 2, 2}, "[1, 2*2]": {1, 4, 4, 4}, "time + step": {0, 1.5, 3, 4.5}, `{0: 7, "2": -step}`: {7, 7, -2, -3},
	} {
		f := read(t, strings.Replace(trolley, "weight: 1", "reference: "+text, 1)).States[1].Reference
		assert.Equal(t, want, []float64{f(0), f(1), f(2), f(3)}, text)
	}
}

func TestMistakesNameTheirFieldAndLine(t *testing.T) {
	for _, c := range []struct {
		old, replacement string // an empty old appends, from line 16
		field            string
		line             int
		cause            string
	}{
		{"version: 1", "version: 2\nnovelty: 1", "version", 1, "reads version 1"},
		{"version: 1", "", "", 2, `"version: 1"`},
		{"horizon: 3", "horizon: 2.5", "horizon", 3, "whole number"},
		{"horizon: 3", "horizon: 1e9", "horizon", 3, "variables"},
		{"horizon: 3", "", "horizon", 0, "at least 1"},
		{"sample_time: 0.5", "sample_time: 0", "sample_time", 2, "positive sample time"},
		{"weight: 1", "wieght: 1", "states.v.wieght", 7, `did you mean "weight"`},
		{"weight: 1", "weight: -1", "states.v.weight", 7, "indefinite"},
		{"weight: 1", "weight:", "states.v.weight", 7, "missing"},
		{"weight: 1", "weight: .nan", "states.v.weight", 7, "expected a number"},
		{"weight: 1", "weight: 0,5", "states.v.weight", 7, "expected an operator"},
		{"weight: 1", "initial: [1]", "states.v.initial", 7, "single value"},
		{"weight: 1", "weight: x", "states.v.weight", 7, "not known beforehand"},
		{"weight: 1", "cost: prise", "states.v.cost", 7, `unknown name "prise"`},
		{"weight: 1", "min_up: 3", "states.v", 6, "only a binary signal"},
		{"weight: 1", "values: [0, [3, 2]]", "states.v.values", 7, "not a range"},
		{"weight: 1", "values: [0, [1, 2, 3]]", "states.v.values[1]", 7, "[least, most]"},
		{"weight: 1", "equals: x >= 1", "states.v.equals", 7, "only an output"},
		{"weight: 3", "values: [2, 3]", "inputs.u.values", 9, "within the limits"},
		{"weight: 3", "control_horizon: [2, 2]", "inputs.u.control_horizon", 9, "no longer than the horizon"},
		{"weight: 3", "discrete_horizon: 2", "inputs.u.discrete_horizon", 9, "can be relaxed"},
		{"x' = v", "x' = v = 3", "dynamics[0]", 12, "not binary"},
		{"x' = v", "x' = prev(v, 0.5)", "dynamics[0]", 12, "whole number of steps"},
		{"", "history: {break: [1]}", "history.break", 16, `did you mean "brake"`},
		{"", "history: {brake: [1, 2]}", "history.brake", 16, "neither 0 nor 1"},
		{"", "terminal: {cost: 3}", "terminal.cost", 16, "involves no state"},
		{"", "terminal: {cost: u}", "terminal.cost", 16, "cannot involve an input"},
		{"", "disturbances: {d: {estimate: 0.5}}", "disturbances.d.estimate", 16, "a term of the dynamics"},
		{"", "disturbances: {d: {estimate: 2}}", "disturbances.d.estimate", 16, "between 0 and 1"},
		{"", "  - x + v", "constraints[1]", 16, "expected a relation"},
		{"", "  - u or brake", "constraints[1]", 16, `"u" is not a binary`},
		{"", "  - brake or not brake\n   - x <= 9", "constraints[1]", 17, "joined to the line above"},
		{"", "  - {if: x >= 0) or (brake, then: u <= 0}", "constraints[1].if", 16, "expected an operator"},
		{"weight: 1", "rate: {max: 1}", "states.v.rate", 7, "unknown key"},
		{"weight: 1", "soft: 1", "states.v.soft", 7, "no min or max"},
		{"weight: 1", "type: integer", "dynamics", 11, "no derivative"},
		{"weight: 1", "reference: {5: 1}", "states.v.reference", 7, "step 0"},
		{"weight: 1", "reference: {0: 1, 0.5: 2}", "states.v.reference.0.5", 7, "not a step number"},
		{"weight: 1", "reference: sin(t)", "states.v.reference", 7, `"time"`},
		{"weight: 1", "weight: 1\n    weight: 2", "states.v.weight", 8, "twice, first on line 7"},
		{"weight: 1", "weight: 1\n\tcost: 2", "", 8, "indented with a tab"},
		{"weight: 1", "weight: [1", "", 6, "not valid YAML"},
		{"min: -5", "min: 6", "states.x.min", 5, "above max"},
		{"min: -5", "min: inf", "states.x.min", 5, "lower limit"},
		{"  u:", "  x:", "inputs.x", 9, "taken by states.x"},
		{"  u:", "  time:", "inputs.time", 9, "reserved"},
		{"  u:", "  wheel-torque:", "inputs.wheel-torque", 9, "not a name"},
		{"binary", "bool", "inputs.brake.type", 10, "not one of"},
		{"binary", "binary, initial: 2", "inputs.brake.initial", 10, "neither 0 nor 1"},
		{"x' = v", "x' = v*u", "dynamics[0]", 12, "not linear"},
		{"x' = v", "v' = v", "dynamics[1]", 13, "already"},
		{"x' = v", "x' = 1e4*x", "dynamics", 11, "too fast"},
		{"  - x' = v\n", "", "dynamics", 11, `"x" has no equation`},
		{"  - x' = v\n  - v' = u - brake/2 + 1", "  A: [[1, 0], [0, 1]]", "dynamics", 11, "time: discrete"},
		{"- x' = v\n  - v' = u - brake/2 + 1", "time: discrete\n  B: [1, 2]", "dynamics.B", 13, "2 by 1, but must be 2 by 2"},
		{"", "control_horizon: 4", "control_horizon", 16, "between 1 and"},
		{"", "Q: [1, 2, 3]", "Q", 16, "3 by 3, but must be 2 by 2"},
		{"", "Q: [[1, 2], [2, 1]]", "Q", 16, "indefinite"},
		{"", "R:\n  - [1, 0]\n  - [0]", "R[1]", 18, "the first has 2"},
		{"", "R: [[1, 0.5], [0, 1]]", "R", 16, "not symmetric"},
		{"", "terminal:\n  weight: -1", "terminal.weight", 17, "indefinite"},
		{"", "terminal:\n  constraints: [u <= 0]", "terminal.constraints[0]", 17, "cannot involve an input"},
		{"", "outputs: {y: {equals: x, weight: 1, reference: 2}}\nterminal: {weight: riccati}", "terminal.weight", 17, "references too"},
		{"", "outputs:\n  y: w\n  w: x", "outputs.y.equals", 17, `unknown name "w"`},
		{"", "  - speed <= 1", "constraints[1]", 16, "unknown name"},
		{"", "  - 2 <= x <= 1", "constraints[1]", 16, "above the upper limit"},
		{"", "  - {A: [[1, 0]], max: [1, 2]}", "constraints[1].A", 16, "1 by 2, but must be 2 by 2"},
		{"", "  - {require: x <= 1, soft: 0}", "constraints[1].soft", 16, "positive weight"},
		{"", "  - then: x <= 1\n    if: u", "constraints[1].if", 17, "not a binary"},
		{"", "  - {else: x <= 1}", "constraints[1]", 16, `both "if" and "then"`},
		{"", "  - &a {if: brake, then: [*a]}", "", 16, "inside the value"},
		{"", "switches:\n  s: {only: x <= 1}", "switches.s", 17, "two modes"},
		{"", "switches:\n  s:\n    a: x <= 1\n    b: y <= 1", "switches.s.b", 19, "unknown name"},
		{"", "switches:\n  s: {a: {dynamics: v' = 0}, b: }\n  r: {a: {dynamics: v' = 1}, b: }", "switches.r.a.dynamics", 18, `"s" has dynamics for "v" too`},
		{"", "---\nversion: 1", "", 16, "second document"},
	} {
		text := trolley + c.replacement
		if c.old != "" {
			require.Contains(t, trolley, c.old)
			text = strings.Replace(trolley, c.old, c.replacement, 1)
		}
		p, err := mpc.Read(strings.NewReader(text), "plant.yaml")
		if err == nil {
			_, err = mpc.New(p, mpc.Options{})
		}
		var mistake *mpc.FieldError
		require.ErrorAs(t, err, &mistake, c.replacement)
		require.ErrorIs(t, err, mpc.ErrPlant)
		assert.Equal(t, []any{"plant.yaml", c.field, c.line}, []any{mistake.File, mistake.Field, mistake.Line}, err.Error())
		assert.Contains(t, err.Error(), c.cause)
	}
}

func TestMistakesInGo(t *testing.T) {
	for want, spoil := range map[string]func(*mpc.Plant){
		"states.x.cost: NaN":       func(p *mpc.Plant) { p.States[0].Cost = math.NaN() },
		"states.x.rate: only":      func(p *mpc.Plant) { p.States[0].Rate = &mpc.Rate{} },
		"Q: the matrix is 0 by 0":  func(p *mpc.Plant) { p.Q = (*mat.Dense)(nil) },
		"constraints[0]: a constr": func(p *mpc.Plant) { p.Constraints = []mpc.Constraint{{}} },
		"dynamics: give equations": func(p *mpc.Plant) { p.Dynamics.Offset = []float64{1} },
		"parameters.g: +Inf":       func(p *mpc.Plant) { p.Parameters = map[string]float64{"g": math.Inf(1)} },
	} {
		p := &mpc.Plant{
			Horizon: 1, States: []mpc.Signal{{Name: "x"}}, Inputs: []mpc.Signal{{Name: "u"}},
			Dynamics: mpc.Dynamics{Equations: []string{"x+ = u"}},
		}
		spoil(p)
		_, err := mpc.New(p, mpc.Options{})
		require.ErrorIs(t, err, mpc.ErrPlant)
		assert.True(t, strings.HasPrefix(err.Error(), want), err)
	}
	_, err := mpc.New(nil, mpc.Options{})
	require.ErrorIs(t, err, mpc.ErrPlant)
	_, err = mpc.ReadFile(filepath.Join(t.TempDir(), "absent.yaml"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestThePlantsInTheManualRun(t *testing.T) {
	for _, topic := range []string{"tutorial", "language", "data", "logic", "estimation", "operating"} {
		page := "../docs/mpc-" + topic + ".md"
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		plants := regexp.MustCompile("(?s)```yaml\n(version: .*?)```").FindAllSubmatch(text, -1)
		require.NotEmpty(t, plants, page)
		for _, match := range plants {
			c := control(t, read(t, string(match[1])), mpc.Options{})
			assert.Empty(t, c.Warnings(), page)
			assert.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 3}, nil), page)
		}
	}
}

// FuzzRead checks that any text gives a controller or an error that names the file.
func FuzzRead(f *testing.F) {
	for _, text := range []string{"", "[", "3", "version: 1", "? [a]\n: b", "version: 1\nQ: &q [*q]", trolley, units, room} {
		f.Add(text)
	}
	for _, name := range shipped {
		text, err := os.ReadFile(shippedPath(name))
		require.NoError(f, err)
		f.Add(string(text))
	}
	for _, m := range meanings {
		f.Add("version: 1" + m.file)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := mpc.Read(strings.NewReader(text), "plant.yaml")
		if err == nil {
			p.Horizon = min(p.Horizon, 3)
			var c *mpc.Controller
			c, err = mpc.New(p, mpc.Options{Solver: bnb.Options{NodeLimit: 1, TimeLimit: time.Second}})
			if err == nil {
				_ = c.Simulate(t.Context(), mpc.Simulation{Steps: 2}, nil) // it may fail, but not panic
			}
		}
		if err != nil {
			assert.ErrorContains(t, err, "plant.yaml")
		}
	})
}
