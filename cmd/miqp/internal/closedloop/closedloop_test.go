package closedloop

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/scene"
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
	p := &mpc.Plant{
		Horizon: 1, States: []mpc.Signal{{Name: "x", Initial: 1e20, Max: new(1.0)}}, Inputs: []mpc.Signal{{Name: "u"}},
		Dynamics: mpc.Dynamics{Equations: []string{"x+ = x"}},
	}
	trace, path := Trace{Plant: p, Planes: []scene.Plane{{"x", "u"}}}, filepath.Join(t.TempDir(), "a.png")
	require.ErrorIs(t, trace.SavePlot(path, nil, 0), errNoStep)
	c, err := mpc.New(p, mpc.Options{})
	require.NoError(t, err)
	require.ErrorIs(t, c.Simulate(t.Context(), mpc.Simulation{}, func(s mpc.Sample) error { trace.Add(c, s); return nil }), mpc.ErrNoPlan)
	require.NoError(t, trace.SavePlot(path, nil, 0))
	require.NoError(t, trace.SaveView(path))
	assert.FileExists(t, path)
}

func TestWhatAChoiceForbids(t *testing.T) {
	p, err := mpc.Read(strings.NewReader(`{version: 1, horizon: 1, states: {x: {}, y: {}, other: {initial: 4}}, inputs: [u], dynamics: [x+ = 0, y+ = 0, other+ = 4],
constraints: [x <= other - 1 or x >= other + 1 or y <= 2 or y >= 5, x + y <= 19 or other <= 0, x <= 1 or other >= 4],
switches: {road: {along: 0 <= y <= 1, across: 0 <= x <= 1}}}`), "plant.yaml")
	require.NoError(t, err)
	c, err := mpc.New(p, mpc.Options{})
	require.NoError(t, err)
	trace := Trace{Plant: p, Planes: []scene.Plane{{"x", "y"}}}
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Steps: 1}, func(s mpc.Sample) error { trace.Add(c, s); return nil }))
	var areas []float64
	for _, choice := range trace.scenes[0].Choices[0] {
		area := 0.0
		for _, piece := range forbidden(polygon{{X: 0, Y: 0}, {X: 10, Y: 0}, {X: 10, Y: 10}, {X: 0, Y: 10}}, choice) {
			area += piece.area()
		}
		areas = append(areas, area)
	}
	assert.InDeltaSlice(t, []float64{81, 6, 0.5, 0}, areas, 1e-9)
}
