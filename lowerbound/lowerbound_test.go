package lowerbound_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/miqp/miqp/lowerbound"
)

var inf = math.Inf(1)

func TestCutoffTakesTheWidestTolerance(t *testing.T) {
	tolerance := lowerbound.Tolerance{Relative: 0.01, Absolute: 0.5}
	assert.InDelta(t, 9.5, tolerance.Cutoff(10), 1e-12)
	assert.InDelta(t, -1010, tolerance.Cutoff(-1000), 1e-12)
	assert.Equal(t, inf, tolerance.Cutoff(inf))
}

func TestAStepNeverCutsOffTheNextBetterValue(t *testing.T) {
	tolerance := lowerbound.Tolerance{Step: 2}
	assert.Greater(t, tolerance.Cutoff(10), 8.0)
	assert.Less(t, tolerance.Cutoff(10), 8.01)
	for least, want := range map[float64]float64{11: 10, tolerance.Cutoff(10): 10, 8: 8, 8 + 1e-9: 8 + 1e-9, 6.5: 8, -inf: -inf} {
		assert.Equal(t, want, tolerance.Global(10, least), "least bound %v", least)
	}
	assert.Equal(t, 6.5, tolerance.Global(inf, 6.5))
}

func TestGap(t *testing.T) {
	assert.Equal(t, 0.25, lowerbound.Gap(-4, -5))
	assert.Zero(t, lowerbound.Gap(0, 0))
	assert.Equal(t, inf, lowerbound.Gap(0, -1))
	assert.Equal(t, inf, lowerbound.Gap(inf, inf))
}

func TestLookaheadMaximisesTheGainWithinItsRoom(t *testing.T) {
	for _, c := range [][3]float64{{2, 4, inf}, {2, 4, 0.1}, {2, 0, 3}, {2, 4, 0}} {
		violation, pivot, room := c[0], c[1], c[2]
		best := 0.0
		for step := 0.0; step <= min(room, 10); step += 1.0 / 1024 {
			best = max(best, step*violation-step*step*pivot/2)
		}
		multiplier, gain := lowerbound.Lookahead(violation, pivot, room)
		assert.InDelta(t, best, gain, 1e-3)
		assert.LessOrEqual(t, multiplier, room)
	}
	_, gain := lowerbound.Lookahead(2, 0, inf)
	assert.Equal(t, inf, gain)
}

// A variable at its bound with multiplier 4 costs at least 4 for each unit that it moves.
func ExampleReach() {
	const bound, incumbent = 10.0, 13.0
	fmt.Println(lowerbound.Reach(-4, incumbent-bound))
	// Output: 0.75
}
