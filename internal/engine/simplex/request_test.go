package simplex_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/testkit/relaxed"
)

// eachDay visits a solved storage problem, linear and then curved, with the variables that are between their bounds.
func eachDay(t *testing.T, visit func(q relaxed.QP, e engine.Engine, optimum engine.Result, between []int)) {
	for _, curvature := range []float64{0, 1} {
		q := relaxed.Of(storage(40, curvature, 1))
		e := load(t, q)
		optimum, care, err := certified(e, q)
		require.NoError(t, err)
		require.Equal(t, engine.Quick, care)
		optimum.Values, optimum.Multipliers = slices.Clone(optimum.Values), slices.Clone(optimum.Multipliers)
		var between []int
		for j, x := range optimum.Values[:q.Problem.N] {
			if x > q.Data.Lower[j]+0.01 && x < q.Data.Upper[j]-0.01 {
				between = append(between, j)
			}
		}
		require.NotEmpty(t, between)
		visit(q, e, optimum, between)
	}
}

func requireEstimateConfirmed(t *testing.T, q relaxed.QP, result *engine.Result) {
	t.Helper()
	require.InDelta(t, result.Estimate, q.Checker().Bound(result, 0, result.Estimate).Bound, 1e-7)
}

func TestEndsEarlyWithARisingBound(t *testing.T) {
	eachDay(t, func(q relaxed.QP, e engine.Engine, optimum engine.Result, _ []int) {
		e.Restore(&engine.Start{})
		var cutoff engine.Cutoff
		cutoff.Set(optimum.Objective / 2)
		result := e.Solve(&engine.Request{Cutoff: &cutoff})
		require.Equal(t, engine.CutOff, result.Status)
		require.Greater(t, result.Estimate, cutoff.Get())
		for result.Status != engine.Optimal {
			requireEstimateConfirmed(t, q, &result)
			before := result.Estimate
			result = e.Solve(&engine.Request{Iterations: 3})
			require.Contains(t, []engine.Status{engine.IterationLimit, engine.Optimal}, result.Status)
			require.GreaterOrEqual(t, result.Estimate, before-1e-9)
		}
		require.InDelta(t, optimum.Objective, result.Objective, 1e-8)
	})
}

type countdown int

func (c *countdown) Stopped() bool {
	*c--
	return *c < 0
}

func TestResumesAfterAnInterruption(t *testing.T) {
	eachDay(t, func(q relaxed.QP, e engine.Engine, optimum engine.Result, _ []int) {
		for questions := range 8 {
			e.Restore(&engine.Start{})
			stop := countdown(questions)
			require.Equal(t, engine.Interrupted, e.Solve(&engine.Request{Stop: &stop}).Status)
			result := e.Solve(&engine.Request{})
			require.NoError(t, confirm(q, &result))
			require.InDelta(t, optimum.Objective, result.Objective, 1e-8)
		}
	})
}

func TestRestoredStartNeedsNoIterationAndNoMemory(t *testing.T) {
	eachDay(t, func(q relaxed.QP, e engine.Engine, optimum engine.Result, between []int) {
		var start engine.Start
		var request engine.Request
		for _, withFactor := range []bool{false, true} {
			probeAll := func() {
				e.Save(&start, withFactor)
				for _, j := range between {
					e.SetBounds(j, 0, 0)
					e.Solve(&request)
					e.SetBounds(j, q.Data.Lower[j], q.Data.Upper[j])
					hadFactor, before := e.Restore(&start), e.Counts().Iterations
					result := e.Solve(&request)
					if hadFactor != withFactor || e.Counts().Iterations != before || math.Abs(result.Objective-optimum.Objective) > 1e-8 {
						t.Errorf("after a probe of %d: %d iterations to %g", j, e.Counts().Iterations-before, result.Objective)
					}
				}
			}
			require.Zero(t, testing.AllocsPerRun(5, probeAll))
		}
	})
}

func TestLookAheadIsConfirmed(t *testing.T) {
	eachDay(t, func(q relaxed.QP, e engine.Engine, optimum engine.Result, between []int) {
		var gains float64
		for _, j := range between {
			look, push, upper := e.Look(j), optimum.Values[j], q.Data.Upper[j]
			multiplier := min(look.Room[0], push/look.Pivot)
			step := e.Step(j, 0, multiplier)
			q.Data.Upper[j] = 0
			if math.IsInf(multiplier, 1) {
				require.NoError(t, confirm(q, &step))
			} else {
				gain := multiplier*push - multiplier*multiplier*look.Pivot/2
				require.InDelta(t, optimum.Objective+gain, step.Estimate, 1e-8)
				requireEstimateConfirmed(t, q, &step)
				gains += gain
			}
			q.Data.Upper[j] = upper
		}
		require.Greater(t, gains, 1.0)
	})
}

func TestEvaluateRecoversTheBoundOfAnotherSolve(t *testing.T) {
	eachDay(t, func(q relaxed.QP, e engine.Engine, optimum engine.Result, _ []int) {
		fork := e.Fork()
		fork.Load(q.Data)
		proposal := fork.Evaluate(optimum.Multipliers)
		proposal.Estimate = optimum.Objective
		requireEstimateConfirmed(t, q, &proposal)
	})
}

func TestCombinationIsTheRowOfTheTableau(t *testing.T) {
	q := relaxed.Of(storage(40, 0, 1))
	e := load(t, q)
	values, rows := e.Solve(&engine.Request{}).Values, 0
	for j := range q.Problem.N {
		combination, sum := e.Combination(j), make([]float64, q.Problem.N)
		if combination == nil {
			continue
		}
		for _, m := range combination {
			require.Contains(t, []float64{q.Data.Lower[m.Index], q.Data.Upper[m.Index]}, values[m.Index])
			if m.Index < q.Problem.N {
				sum[m.Index] += m.Value
			} else {
				q.Problem.A.AddScaled(sum, m.Index-q.Problem.N, m.Value)
			}
		}
		sum[j]--
		require.InDeltaSlice(t, make([]float64, len(sum)), sum, 1e-10)
		rows++
	}
	require.Greater(t, rows, 40)
}
