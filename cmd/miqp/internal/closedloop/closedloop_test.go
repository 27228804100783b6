package closedloop

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

func TestSummary(t *testing.T) {
	s := Summary{Deadline: 90 * time.Microsecond}
	for k := 100; k > 0; k-- {
		plan := mpc.Plan{Status: bnb.Optimal, Input: []float64{0}, Objective: float64(k), Stats: bnb.Stats{Nodes: 2, Elapsed: time.Duration(k) * time.Microsecond}}
		switch k {
		case 7:
			plan.Status, plan.Gap = bnb.TimeLimit, 0.25
		case 8:
			plan.Status, plan.Input = bnb.Infeasible, nil
		}
		s.Add(mpc.Sample{Plan: plan})
	}
	assert.Equal(t, bnb.Infeasible, s.FirstFailure)
	assert.Equal(t, `steps       98 optimal, 1 infeasible, 1 time_limit
no plan     at 1 of 100 steps
first cost  100
worst gap   25%
nodes       200, or 2.0 a step
step time   median 50 µs, 99th percentile 99 µs, worst 100 µs
deadline    90 µs, overrun by 10.0% at the 99th percentile
`, s.String())
}

func TestJSONHasNullForWhatIsUnknownAndAllocatesNothing(t *testing.T) {
	p := &mpc.Plant{States: []mpc.Signal{{Name: "x"}, {Name: "θ"}}, Inputs: []mpc.Signal{{Name: "u"}}}
	s := mpc.Sample{Step: 4, State: []float64{1e-7, -2}, Input: []float64{3}, Plan: mpc.Plan{Status: bnb.TimeLimit, Objective: math.Inf(1), Gap: math.Inf(1)}}
	line := AppendJSON(nil, p, s)
	assert.JSONEq(t, `{"step": 4, "state": {"x": 1e-7, "θ": -2}, "input": null, "fallback_input": {"u": 3}, "status": "time_limit",
		"objective": null, "bound": 0, "gap": null, "nodes": 0, "iterations": 0, "solve_seconds": 0}`, string(line))
	assert.Zero(t, testing.AllocsPerRun(10, func() { line = AppendJSON(line[:0], p, s) }))
}

func TestTicksAreRoundAndIncludeZero(t *testing.T) {
	var labels []string
	for _, tick := range roundTicks(4).Ticks(-0.35, 0.45) {
		labels = append(labels, tick.Label)
	}
	assert.Equal(t, []string{"-0.2", "0", "0.2", "0.4"}, labels)
}

func TestARunOfOneFailedStepCanBeDrawn(t *testing.T) {
	trace := Trace{Plant: &mpc.Plant{States: []mpc.Signal{{Name: "x", Max: new(math.Inf(1))}}, Inputs: []mpc.Signal{{Name: "u"}}}}
	path := filepath.Join(t.TempDir(), "a.png")
	require.ErrorContains(t, trace.SavePlot(path, 0), "no step")
	trace.Add(mpc.Sample{State: []float64{1e20}, Plan: mpc.Plan{Status: bnb.Infeasible}})
	require.NoError(t, trace.SavePlot(path, 0))
	assert.FileExists(t, path)
}
