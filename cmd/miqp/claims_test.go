package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNoCommandWritesOverItsInput(t *testing.T) {
	const modelText, plantText = "Minimize\n x\nEnd\n", `{"version": 1, "horizon": 1, "states": [{"name": "x", "weight": 1, "min": -1, "max": 1}],
		"inputs": [{"name": "u", "weight": 1}], "dynamics": {"time": "discrete", "A": 1, "B": 1}}`
	otherModel, otherPlant := fileHolding(t, "other.lp", modelText), fileHolding(t, "other.json", plantText)
	for _, c := range []struct{ name, text, command string }{
		{"in.lp", modelText, "convert IN OUT"},
		{"in.lp", modelText, "solve IN --solution OUT"},
		{"in.svg", "x 1\n", "solve " + otherModel + " --start IN --plot OUT"},
		{"in.json", plantText, "mpc export IN -o OUT"},
		{"in.json", plantText, "mpc simulate IN --csv OUT"},
		{"in.svg", plantText, "mpc simulate IN --plot OUT"},
		{"in.json", plantText, "mpc simulate " + otherPlant + " --plant IN --csv OUT"},
		{"in.json", plantText, "certify IN --export OUT"},
	} {
		in := fileHolding(t, c.name, c.text)
		folder := filepath.Dir(in)
		link, twin := filepath.Join(folder, "link-"+c.name), filepath.Join(folder, "twin-"+c.name)
		require.NoError(t, os.Symlink(c.name, link))
		require.NoError(t, os.Link(in, twin))
		for _, out := range []string{in, folder + "/./" + c.name, link, twin} {
			got := runMIQP(t, strings.Fields(strings.NewReplacer("IN", in, "OUT", out).Replace(c.command))...)
			assert.Equal(t, exitRefused, got.status, c.command)
			assert.Contains(t, got.stderr, "would overwrite", c.command)
			assert.Equal(t, c.text, textOf(t, in), c.command)
		}
	}
}

func TestStandardInputFromAFileIsAnInput(t *testing.T) {
	path := fileHolding(t, "in.lp", "Minimize\n x\nEnd\n")
	file, err := os.Open(path)
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	var stderr strings.Builder
	assert.Equal(t, exitRefused, run(t.Context(), []string{"convert", "-", path}, file, &stderr, &stderr))
	assert.Contains(t, stderr.String(), "would overwrite the input standard input")
}

func TestASolutionMayReplaceItsOwnStart(t *testing.T) {
	best := fileHolding(t, "best.sol", "x 5\n")
	got := runMIQP(t, "solve", fileHolding(t, "in.lp", "Minimize\n x\nEnd\n"), "--start", best, "--solution", best)
	require.Equal(t, exitOK, got.status, got.stderr)
	assert.Contains(t, textOf(t, best), "x 0")
}
