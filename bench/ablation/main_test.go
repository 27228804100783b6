package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bench/internal/suite"
)

func TestNoTechniqueChangesAnAnswer(t *testing.T) {
	var table strings.Builder
	require.NoError(t, run([]string{"-assembly=false", "-budget", "0", "-out", t.TempDir(), "small"}, &table, io.Discard))
	assert.Regexp(t, `\| small \| early cut \| ([\d.]+x \| ){5}0 \|`, table.String())
}

func TestRatiosAndDisagreements(t *testing.T) {
	a := ablation{cases: []suite.Case{{Set: "s", Name: "a"}, {Set: "s", Name: "b"}}, variants: []variant{
		{runs: []suite.Run{{Status: "optimal", Seconds: 1, Nodes: 1}, {Status: "optimal", Seconds: 1, Nodes: 2}}},
		{without: "x", runs: []suite.Run{{Status: "optimal", Objective: 1, Seconds: 2, Nodes: 9}, {Status: "time_limit", Seconds: 8, Nodes: 2}}},
	}}
	assert.Equal(t, []string{"s", "x", "4.00x", "2.00x", "8.00x", "3.00x", "1.00x", "1"}, a.summary([]int{0, 1}, a.variants[1]))
	assert.EqualError(t, a.disagreements(), "a: optimal 0, but without x optimal 1")
}
