package main

// The unit is validated and run by FMPy, in bindings/python/tests.

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWithoutACompilerAUnitHasItsSourcesAndIsRepeatable(t *testing.T) {
	t.Setenv("CC", "no-such-compiler")
	folder, plant := t.TempDir(), "../../instances/mpc/pwa.yaml"
	var written [2][]byte
	for k, name := range []string{"a.fmu", "b.fmu"} {
		got := runMIQP(t, "mpc", "codegen", plant, "--fmu", "-o", filepath.Join(folder, name))
		require.Equal(t, exitOK, got.status, got.stderr)
		assert.Contains(t, got.stderr, "the unit has no binary")
		written[k], _ = os.ReadFile(filepath.Join(folder, name))
	}
	assert.Equal(t, written[0], written[1])
	archive, err := zip.OpenReader(filepath.Join(folder, "a.fmu"))
	require.NoError(t, err)
	var names []string
	for _, file := range archive.File {
		names = append(names, file.Name)
	}
	require.NoError(t, archive.Close())
	assert.Equal(t, []string{"modelDescription.xml", "sources/pwa.c", "sources/pwa.h", "sources/pwa_fmu.c"}, names)

	path := servedFile(t, "{version: 1, horizon: 1, states: {x: {weight: 1}}, inputs: {u: {weight: 1}}, dynamics: [x+ = x + u]}")
	assert.Contains(t, runMIQP(t, "mpc", "codegen", path, "--fmu", "-o", path).stderr, "would overwrite")
	assert.Equal(t, exitRefused, runMIQP(t, "mpc", "codegen", plant, "--fmu", "-o", folder).status)
}
