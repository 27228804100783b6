package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bench/internal/suite"
)

func TestGrowthIsBetweenSolvedSizes(t *testing.T) {
	solved := func(seconds, held float64) measurement {
		return measurement{Run: suite.Run{Status: "optimal", Seconds: seconds}, held: held}
	}
	stopped, refused := measurement{Run: suite.Run{Status: "time_limit", Seconds: 9}}, measurement{Run: suite.Run{Status: suite.Refused}}
	assert.Equal(t, []string{"12.0x", "9.00x"}, solved(24, 90).cells(solved(2, 10))[7:])
	assert.Equal(t, []string{"-", "-"}, stopped.cells(solved(2, 10))[7:])
	assert.Equal(t, []string{"-", "-"}, refused.cells(solved(2, 10))[7:])
}

func TestEachFamilyGetsARowForEachSize(t *testing.T) {
	var table strings.Builder
	require.NoError(t, run([]string{"-variables", "12,24", "-budget", "0", "-out", t.TempDir()}, &table, io.Discard))
	assert.Equal(t, 8, strings.Count(table.String(), "| optimal |"))
	assert.Contains(t, table.String(), "| satellite-n8-s1 | 24 | 0 |")
	assert.ErrorContains(t, run([]string{"-variables", "many", "-out", t.TempDir()}, io.Discard, io.Discard), `not "many"`)
}
