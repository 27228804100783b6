package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/cdriver"
)

func needCompiler(t *testing.T) {
	t.Helper()
	if _, found := cdriver.Host(); !found {
		t.Skip("there is no C compiler")
	}
}

const smallHybrid = `{version: 1, horizon: 3, steps: 5, states: {x: {initial: 2, min: -3, max: 3, weight: 1}},
inputs: {u: {min: -1, max: 1, weight: 1}}, dynamics: [x+ = x + u], constraints: [x <= 0.5 or x >= 1.2]}`

func TestCodegenWritesItsFilesWithoutACompiler(t *testing.T) {
	t.Setenv("CC", "no-such-compiler")
	folder := filepath.Join(t.TempDir(), "new", "folder")
	got := runMIQP(t, "mpc", "codegen", servedFile(t, smallHybrid), "-o", folder, "--name", "gap")
	require.Equal(t, exitOK, got.status, got.stderr)
	assert.Regexp(t, `(?s)flash +about .* kB.*RAM +about .* kB.*replay +none`, got.stdout)
	for _, name := range []string{"gap.h", "gap.c", "main.c", "CMakeLists.txt"} {
		assert.FileExists(t, filepath.Join(folder, name))
	}

	plant := filepath.Join(folder, "main.c")
	require.NoError(t, os.WriteFile(plant, []byte(smallHybrid), 0o600))
	assert.Contains(t, runMIQP(t, "mpc", "codegen", plant, "-o", folder).stderr, "would overwrite")
	assert.Contains(t, runMIQP(t, "mpc", "codegen", plant).stderr, "-o DIR")
}

func TestCodegenTakesParameters(t *testing.T) {
	folder := t.TempDir()
	plant := servedFile(t, `{version: 1, parameters: {N: 2}, horizon: N, states: {x: {weight: 1}}, inputs: {u: {weight: 1}}, dynamics: [x+ = x + u]}`)
	assert.Contains(t, runMIQP(t, "mpc", "codegen", plant, "-o", folder, "--no-replay", "--param", "N=7").stdout, "a QP of 7 variables")
	assert.Equal(t, exitRefused, runMIQP(t, "mpc", "codegen", plant, "-o", folder, "--param", "M=7").status)
}

func TestCodegenWarnsWherePrecisionIsTooLow(t *testing.T) {
	needCompiler(t)
	far := servedFile(t, `{version: 1, horizon: 3, steps: 5, states: {x: {initial: 50000001, weight: 1, reference: 50000000}},
inputs: {u: {weight: 1}}, dynamics: [x+ = x + u]}`)
	got := runMIQP(t, "mpc", "codegen", far, "-o", t.TempDir())
	assert.Contains(t, got.stdout, "replay  5 steps")
	assert.Empty(t, got.stderr)
	got = runMIQP(t, "mpc", "codegen", far, "-o", t.TempDir(), "--float")
	assert.Equal(t, exitOK, got.status)
	assert.Contains(t, got.stderr, "single precision is too low")
}

func TestGeneratedCTakesTheCertifiedIterations(t *testing.T) {
	needCompiler(t)
	result := certifyAsJSON(t, exitOK, pendulumPlant, "--horizon", "3")
	assert.Equal(t, map[string]any{"regions": result["regions"], "mismatches": 0.0, "worst_iterations": result["worst_iterations"]}, result["generated_c"])
}

func TestAHybridPlantGetsASearchForItsWorstState(t *testing.T) {
	needCompiler(t)
	plant := servedFile(t, smallHybrid)
	result := certifyAsJSON(t, exitLimit, plant, "--samples", "1200")
	assert.Equal(t, []any{"searched", false, 1200.0}, []any{result["status"], result["exact"], result["samples"]})
	easy := certifyAsJSON(t, exitLimit, plant, "--samples", "50", "--range", "x=-0.1:0.1")
	assert.Greater(t, result["worst_work"], easy["worst_work"])
	assert.InDelta(t, 0, easy["witness"].([]any)[0], 0.1)
}
