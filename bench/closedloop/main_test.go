package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

func TestSpeedUpsAreAveragedOverTheHybridPlantsOnly(t *testing.T) {
	ours := &performance{Seconds: []float64{1e-3, 3e-3}}
	against := func(name string, hybrid bool, seconds ...float64) result {
		return result{plant: name, hybrid: hybrid, warm: ours, cold: ours, peers: map[string]*performance{"DAQP": {Seconds: seconds}}}
	}
	var out strings.Builder
	printTables(&out, []result{against("a", true, 1e-3, 3e-3), against("b", true, 16e-3, 48e-3), against("c", false, 9, 9)})
	assert.Contains(t, out.String(), "| b | 32 ms | 48 ms | 16x | 16x |")
	assert.Contains(t, out.String(), "| geometric mean, 2 hybrid plants |  |  | **4.00x** | **4.00x** |")
	assert.NotContains(t, out.String(), "Gurobi")
}

func TestAReplayThatDisagreesIsNotTimed(t *testing.T) {
	plant, err := mpc.ReadFile("../../instances/mpc/converter.yaml")
	require.NoError(t, err)
	plant.Horizon = 2
	l, err := record(t.Context(), plant, mpc.Simulation{Steps: 10, Noise: 0.01})
	require.NoError(t, err)
	_, _, err = l.time(t.Context())
	require.NoError(t, err)
	l.Samples[4].Plan.Objective *= 1.001
	_, _, err = l.time(t.Context())
	assert.ErrorContains(t, err, "step 4")
}
