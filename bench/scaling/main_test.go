package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachFamilyGetsARowForEachSize(t *testing.T) {
	var table strings.Builder
	require.NoError(t, run([]string{"-variables", "12,24", "-budget", "0", "-out", t.TempDir()}, &table, io.Discard))
	assert.Equal(t, 8, strings.Count(table.String(), "| optimal |"))
	assert.Contains(t, table.String(), "| satellite-n8-s1 | 24 | 0 |")
	assert.ErrorContains(t, run([]string{"-variables", "many", "-out", t.TempDir()}, io.Discard, io.Discard), `not "many"`)
}
