package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/bench/internal/recording"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

func TestOnlyLoopsThatDAQPSolvesGiveRatios(t *testing.T) {
	right := func(seconds float64) peer.Outcome {
		return peer.Outcome{Status: "optimal", Seconds: seconds, Right: true}
	}
	against := func(name string, hybrid bool, steps ...peer.Outcome) result {
		h := &heat{ticks{1e3, 3e3}, summarise(peer.Run{Variant: "v", Steps: steps})}
		return result{plant: name, hybrid: hybrid, host: h, board: h}
	}
	text := report([]result{
		against("a", true, right(1e-6), right(3e-6)),
		against("b", true, right(37e-6), right(27e-6)),
		against("c", true, right(1), peer.Outcome{Status: "time_limit", Seconds: 9}),
		against("d", true, right(1), peer.Outcome{Status: "optimal", Seconds: 9}),
		against("e", false, right(1e-6), right(1e-6)),
	}).String()
	assert.Contains(t, text, "| time of the mean step, here | 4.00x | 1.00x | 16.0x | 2 of 4 |")
	assert.Contains(t, text, "| instructions of the worst step, Cortex-M7 | 3.51x | 1.00x | 12.3x | 2 of 4 |")
	assert.Contains(t, text, "| c | 2.00 | time_limit | - | 3.00 | time_limit | - | - |")
	assert.Contains(t, text, "| d | 2.00 | wrong | - | 3.00 | wrong | - | - |")
	assert.Contains(t, text, "| e | 2.00 | 1.00 | 0.500x | 3.00 | 1.00 | 0.333x | v |")
}

func TestGeneratedCIsTimedOnlyIfEveryStepIsRight(t *testing.T) {
	l := &recording.Loop{Samples: []mpc.Sample{{Plan: mpc.Plan{Objective: 1}}, {Plan: mpc.Plan{Objective: 2}}}}
	var steps []cdriver.Step
	for i, spent := range []float64{90, 20, 10, 21, 11, 22} {
		steps = append(steps, cdriver.Step{Ticks: spent, Objective: float64(1 + i%2)})
	}
	got, err := medians(l, steps)
	require.NoError(t, err)
	assert.Equal(t, ticks{11, 21}, got)

	steps[5].Objective *= 1.001
	_, err = medians(l, steps)
	require.ErrorContains(t, err, "step 1 costs")
	steps[2].Status = cdriver.Feasible
	_, err = medians(l, steps)
	assert.ErrorContains(t, err, "step 0 ended as feasible")
}

func TestAPlantWithoutLimitsGetsBigMRowsAndKeepsItsOptima(t *testing.T) {
	plant, err := mpc.ReadFile("../../instances/mpc/lanechange.yaml")
	require.NoError(t, err)
	plant.Horizon = 5
	l, err := recording.Record(t.Context(), plant, mpc.Simulation{Steps: 4})
	require.NoError(t, err)
	plain, err := l.Export(t.Context())
	require.NoError(t, err)
	require.NotEmpty(t, plain.Omitted)
	job, err := jobFor(t.Context(), l) // which checks each optimum
	require.NoError(t, err)
	assert.Empty(t, job.Sequences[0].Omitted)
}
