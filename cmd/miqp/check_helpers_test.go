package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCheckWorksOutTheHelpersOfGeneralConstraints(t *testing.T) {
	path := filepath.Join(t.TempDir(), "general.lp")
	text := "Minimize\n r + __pwl(x)\nPWLObj\n x: (0, 0) (1, 4) (3, 5)\nGeneral Constraints\n top: r = MAX ( x , y , 1 )\nEnd\n"
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	got := runMIQPWithInput(t, "# Objective value = 7.5\nx 2\ny 3\nr 3\n", "check", path, "-")
	assert.Equal(t, exitOK, got.status, got.stdout)
	assert.Empty(t, got.stderr)
	got = runMIQPWithInput(t, "x 2\ny 3\nr 4\n", "check", path, "-")
	assert.Equal(t, exitNoSolution, got.status)
	assert.Contains(t, got.stderr, "breaks a general constraint")
}
