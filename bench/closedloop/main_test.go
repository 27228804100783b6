package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/bench/internal/recording"
	"github.com/miqp/miqp/mpc"
)

func TestOnlyLoopsThatAPeerSolvesGiveRatios(t *testing.T) {
	ours := &performance{seconds: []float64{1e-3, 3e-3}}
	right := func(seconds float64) peer.Outcome {
		return peer.Outcome{Status: "optimal", Seconds: seconds, Right: true}
	}
	against := func(name string, hybrid bool, steps ...peer.Outcome) result {
		return result{plant: name, hybrid: hybrid, warm: ours, cold: ours, peers: map[string]peer.Reply{"daqp": {Runs: []peer.Run{{Steps: steps}}}}}
	}
	text := report([]result{
		against("a", true, right(1e-3), right(3e-3)),
		against("b", true, right(16e-3), right(48e-3)),
		against("c", true, right(1), peer.Outcome{Status: "time_limit", Seconds: 9}),
		against("d", true, right(1), peer.Outcome{Status: "optimal", Seconds: 9}),
		against("e", false, right(1e-3), right(1e-3)),
	}).String()
	assert.Contains(t, text, "| closed loop, hybrid | daqp | 4.00x | 1.00x | 4.00x | 16.0x | 2 | 0 | 1 | 1 | 0 |")
	assert.Contains(t, text, "| closed loop, QP | daqp | 0.500x | 0.500x | 0.500x | 0.500x | 1 | 0 | 0 | 0 | 0 |")
	assert.Contains(t, text, "| daqp | b | 32 ms | 48 ms | 0 |")
	assert.Contains(t, text, "| daqp | c | - | stopped at step 1 | 0 |")
	assert.NotContains(t, text, "gurobi")
}

func TestAReplayThatDisagreesIsNotTimed(t *testing.T) {
	plant, err := mpc.ReadFile("../../instances/mpc/converter.yaml")
	require.NoError(t, err)
	plant.Horizon = 2
	recorded, err := recording.Record(t.Context(), plant, mpc.Simulation{Steps: 10, Noise: 0.01})
	require.NoError(t, err)
	l := &loop{recorded}
	_, _, err = l.time(t.Context())
	require.NoError(t, err)
	l.Samples[4].Plan.Objective *= 1.001
	_, _, err = l.time(t.Context())
	assert.ErrorContains(t, err, "step 4")
}
