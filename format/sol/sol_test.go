package sol_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/format/sol"
	"github.com/miqp/miqp/model"
)

func named(names ...string) *model.Model {
	m := model.New()
	for _, name := range names {
		m.AddCost(2, m.Continuous(name, 0, 10))
	}
	return m
}

// dialects maps a file to its Solution as printed, since NaN equals nothing.
var dialects = map[string]string{
	"# Solution for model m\n# Objective value = 7\nx 1.5\ny 0\nz 2\n": "{[1.5 0 2] 7}",
	"z\t2e0\r\n\r\n  x   1.5\r\n":                                      "{[1.5 NaN 2] NaN}",
	"# nothing yet\n":                                                  "{[NaN NaN NaN] NaN}",
	"solution status: optimal\nobjective value:   7\nx   1.5 \t(obj:2)\nz   2 \t(obj:2)\n": "{[1.5 0 2] 7}",
	"objective value: 7\nx unknown\nz 2\n":                                                 "{[NaN 0 2] 7}",
	"=obj= 7\nx 1.5\nz 2\n":                                                                "{[1.5 0 2] 7}",
	"Optimal - objective value 7.00000000\n      0 x   1.5   2\n**    2 z   2   0\n":       "{[1.5 0 2] 7}",
	`{"status": "optimal", "objective": 7, "x": {"x": 1.5, "y": null, "z": 2}}`:            "{[1.5 NaN 2] 7}",

	"Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7\n# Columns 3\nx 1.5\ny 0\nz 2\n# Rows 1\nx 9\n" +
		"\n# Dual solution values\nFeasible\n# Columns 3\nx 4\n": "{[1.5 0 2] 7}",
	"Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7\n# Columns -2\nx 1.5 0\nz 2 2\n": "{[1.5 0 2] 7}",
	`<?xml version="1.0" encoding="ISO-8859-1"?><CPLEXSolution><header objectiveValue="7"/><linearConstraints><constraint name="y" slack="1"/>` +
		`</linearConstraints><variables><variable name="x" index="0" value="1.5"/><variable name="z" value="2"/></variables></CPLEXSolution>`: "{[1.5 NaN 2] 7}",
}

func TestDialects(t *testing.T) {
	for text, want := range dialects {
		s, warnings, err := sol.Read(strings.NewReader(text), named("x", "y", "z"))
		require.NoError(t, err, text)
		assert.Empty(t, warnings, text)
		assert.Equal(t, want, fmt.Sprint(s), text)
	}
}

func TestUnknownNameIsWarnedOf(t *testing.T) {
	s, warnings, err := sol.Read(strings.NewReader("a b 1\nw 2\n"), named("a b", "y"))
	require.NoError(t, err)
	assert.Equal(t, "[1 NaN]", fmt.Sprint(s.X))
	assert.Equal(t, []format.Warning{{Line: 2, Message: `the model has no variable "w"; its value is ignored`}}, warnings)
}

func TestNamesThatCPLEXEncodesTwice(t *testing.T) {
	s, _, err := sol.Read(strings.NewReader(`<CPLEXSolution><variable name="dÃ©bit" value="3"/></CPLEXSolution>`), named("débit"))
	require.NoError(t, err)
	assert.Equal(t, []float64{3}, s.X)
}

var refusals = map[string]string{
	"x 1\ny\n":                 "line 2: expected a name and a value",
	"x 1 000\n":                "line 1: expected a name and a value",
	"x 1,5\n":                  "decimal point",
	"\n":                       "the file is empty",
	"x nan\n":                  "not a number",
	"x inf\n":                  "infinite",
	"x 1\nx 2\n":               `line 2: "x" gets two values`,
	"C0 1\n":                   "none of the file's names",
	"no solution available\n":  "no solution",
	"Model status\nInfeasible": "no values",
	`{"x": null}`:              "no point",
	`{"x": {"x": 1}`:           "line 1: expected one JSON object",
	"<CPLEXSolution>\n<var":    "line 2",
}

func TestRefusals(t *testing.T) {
	for text, cause := range refusals {
		_, _, err := sol.Read(strings.NewReader(text), named("x", "y"))
		require.ErrorIs(t, err, format.ErrSyntax, text)
		require.ErrorContains(t, err, cause)
	}
	_, _, err := sol.Read(strings.NewReader("<CPLEXSolution>"+strings.Repeat("<a>", 100)), named("x"))
	assert.ErrorIs(t, err, format.ErrTooLarge)
}

func TestWrite(t *testing.T) {
	var whole, partial strings.Builder
	require.NoError(t, sol.Write(&whole, named("x", "", "a b"), []float64{0.25, math.Copysign(0, -1), 3}))
	assert.Equal(t, "# Objective value = 6.5\nx 0.25\nx2 0\n\"a b\" 3\n", whole.String())
	require.NoError(t, sol.Write(&partial, named("x", "y"), []float64{math.NaN(), 1}))
	assert.Equal(t, "# The objective is not known\ny 1\n", partial.String())
}

func TestRefusedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "best.sol.gz")
	require.NoError(t, sol.WriteFile(path, named("x"), []float64{4}))
	require.ErrorIs(t, sol.WriteFile(path, named("x"), []float64{1, 2}), model.ErrInvalid)
	require.ErrorIs(t, sol.WriteFile(path, named("x"), []float64{math.Inf(1)}), model.ErrInvalid)
	require.ErrorIs(t, sol.WriteFile(path, nil, nil), model.ErrInvalid)
	require.ErrorIs(t, sol.WriteFile(path, named("x", "x"), []float64{1, 2}), format.ErrUnwritable)
	s, _, err := sol.ReadFile(path, named("x"))
	require.NoError(t, err)
	assert.Equal(t, sol.Solution{X: []float64{4}, Objective: 8}, s)
}

func roundTrip(t *testing.T, m *model.Model, x []float64) {
	var text bytes.Buffer
	require.NoError(t, sol.Write(&text, m, x))
	back, warnings, err := sol.Read(bytes.NewReader(text.Bytes()), m)
	require.NoError(t, err, text.String())
	require.Empty(t, warnings)
	for j := range x {
		require.True(t, x[j] == back.X[j] || math.IsNaN(x[j]) && math.IsNaN(back.X[j]), "entry %d of\n%s", j, text.String())
	}
}

func TestRoundTripWithAwkwardNames(t *testing.T) {
	for seed := range uint64(500) {
		m := formattest.Random(seed)
		x := make([]float64, len(m.Variables))
		for j := range x {
			x[j] = m.Variables[j].Lower
			if math.IsInf(x[j], 0) {
				x[j] = math.NaN()
			}
		}
		roundTrip(t, m, x)
	}
}

func FuzzRead(f *testing.F) {
	sample, err := os.ReadFile("../testdata/plant.sol")
	require.NoError(f, err)
	f.Add(string(sample), "flow")
	for _, table := range []map[string]string{dialects, refusals} {
		for text := range table {
			f.Add(text, "z")
		}
	}
	f.Fuzz(func(t *testing.T, text, name string) {
		m := named(name, "x", "y")
		s, _, err := sol.Read(strings.NewReader(text), m)
		if err != nil {
			require.ErrorAs(t, err, new(*format.Error))
			return
		}
		roundTrip(t, m, s.X)
	})
}
