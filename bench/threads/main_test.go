package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachProblemGetsARow(t *testing.T) {
	var table strings.Builder
	require.NoError(t, run([]string{"-threads", "2", "-budget", "0", "-out", t.TempDir(), "small"}, &table, io.Discard))
	assert.Regexp(t, `\| pwa-n4-s1 \| ([\d.]+ \(\d+\) \| ){2}[\d.]+x \|`, table.String())
	assert.ErrorContains(t, run([]string{"-out", t.TempDir(), "small"}, io.Discard, io.Discard), "2 or more")
}
