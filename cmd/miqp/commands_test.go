package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/instances"
)

func TestCheckVerdicts(t *testing.T) {
	const good = "coal_on 1\ngas_on 1\ncoal 104\ngas 36\n"
	got := runMIQPWithInput(t, "# Objective value = 2474.4\n"+good, "check", dispatchFile, "-")
	assert.Equal(t, exitOK, got.status)
	assert.Regexp(t, `verdict +feasible\nobjective +2474.4\n`, got.stdout)
	assert.Contains(t, got.stderr, `2 variables with no value, the first being "diesel_on"`)

	line := runMIQPWithInput(t, "# Objective value = 2400\n"+good, "check", dispatchFile, "-", "--json").object(t, exitNoSolution)
	assert.Subset(t, line, jsonObject{"ok": false, "feasible": true, "claimed_objective": 2400.0, "worst_violation": nil})

	short := strings.Replace(good, "36", "35.999", 1)
	got = runMIQPWithInput(t, short, "check", dispatchFile, "-")
	assert.Equal(t, exitNoSolution, got.status)
	assert.Contains(t, got.stdout, `row "demand" is violated by 0.001`)
	line = runMIQPWithInput(t, short, "check", dispatchFile, "-", "--json", "--tolerance", "0.01").object(t, exitOK)
	assert.Subset(t, line["worst_violation"], jsonObject{"kind": "row", "name": "demand"})
}

func TestCheckTakesTheJSONOfSolve(t *testing.T) {
	solved := runMIQP(t, "solve", dispatchFile, "--json")
	assert.Equal(t, true, runMIQPWithInput(t, solved.stdout, "check", dispatchFile, "-", "--json").object(t, exitOK)["ok"])
}

func TestConvertKeepsTheModel(t *testing.T) {
	want, _, err := format.ReadFile(dispatchFile)
	require.NoError(t, err)
	path := dispatchFile
	for _, name := range []string{"a.mps.gz", "b.json", "c.LP"} {
		next := filepath.Join(t.TempDir(), name)
		require.Equal(t, transcript{}, runMIQP(t, "convert", path, next))
		path = next
	}
	piped := runMIQPWithInput(t, textOf(t, path), "convert", "-", "-", "--format", "json")
	assert.True(t, strings.HasPrefix(piped.stdout, "{"))
	got, _, err := format.Read(strings.NewReader(piped.stdout), "")
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestInfo(t *testing.T) {
	line := runMIQP(t, "info", dispatchFile, "--json").object(t, exitOK)
	assert.Subset(t, line, jsonObject{
		"sense": "minimize", "convex": true, "variables": 6.0, "binary": 3.0, "rows": 7.0, "equalities": 1.0, "nonzeros": 15.0, "warnings": []any{},
	})
	assert.Subset(t, line["ranges"], jsonObject{"matrix": jsonObject{"min": 1.0, "max": 120.0}})

	got := runMIQPWithInput(t, strings.Replace(saddleLP, "x <= 1", "x <= 1e12", 1), "info", "-")
	assert.Equal(t, exitOK, got.status)
	assert.Regexp(t, `convex +no: .*dip`, got.stdout)
	assert.Contains(t, got.stdout, `variable "x": a bound of`)
}

func TestGeneratePassesEveryFlagOn(t *testing.T) {
	for flags, spec := range map[string]instances.Spec{
		"pwa -n 3 --states --singular --initial 5,-4": {Family: "pwa", Size: 3, States: true, Singular: true, Initial: []float64{5, -4}, Seed: 1},
		"subset --size 4 --count 2 --seed 9":          {Family: "subset", Size: 4, Count: 2, Seed: 9},
		"kkt -n 3 --condition 1e6 --format lp":        {Family: "kkt", Size: 3, Condition: 1e6, Seed: 1},
	} {
		want, err := instances.Generate(spec)
		require.NoError(t, err)
		written := runMIQP(t, strings.Fields("generate "+flags)...)
		got, _, err := format.Read(strings.NewReader(written.stdout), "")
		require.NoError(t, err, written.stderr)
		assert.Equal(t, want.Name, got.Name)
		assert.Equal(t, want.Variables, got.Variables)
	}
}

func TestOtherCommandsRefuseWithTheCause(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	for cause, args := range map[string][]string{
		"a model file and a solution file": {"check", dispatchFile},
		"--tolerance must":                 {"check", dispatchFile, out, "--tolerance", "-1"},
		"read only once":                   {"check", "-", "-"},
		"other.sol":                        {"check", dispatchFile, fileHolding(t, "other.sol", "stranger 1\n")},
		"must end in .mps":                 {"convert", dispatchFile, out + ".txt"},
		"--format must be":                 {"convert", dispatchFile, "-", "--format", "xml"},
		"--format is for standard output":  {"convert", dispatchFile, out + ".mps", "--format", "lp"},
		"but also got extra":               {"info", dispatchFile, "extra"},
		"the families are":                 {"generate", "unicycle"},
	} {
		got := runMIQP(t, args...)
		assert.Equal(t, exitRefused, got.status, cause)
		assert.Contains(t, got.stderr, cause)
		assert.Empty(t, got.stdout, cause)
	}
}

func TestCompletion(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		assert.Contains(t, runMIQP(t, "completion", shell).stdout, "__complete", shell)
	}
	assert.Contains(t, runMIQP(t, "__complete", "generate", "").stdout, "satellite\t")
	assert.Contains(t, runMIQP(t, "__complete", "solve", "").stdout, "mps\n")
}

func TestHelpHasExamplesAndTheManualHasEveryFlag(t *testing.T) {
	manual := textOf(t, "../../docs/cli.md")
	for _, name := range []string{"solve", "check", "info", "convert", "generate"} {
		assert.Contains(t, runMIQP(t, name, "--help").stdout, "Examples:\n  miqp "+name)
		cmd, _, err := newRootCommand().Find([]string{name})
		require.NoError(t, err)
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { assert.Contains(t, manual, "`--"+flag.Name) })
	}
}
