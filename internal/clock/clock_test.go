package clock_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/miqp/miqp/internal/clock"
)

func TestASimulatedClockMovesOnlyWhenReadOrAdvanced(t *testing.T) {
	c := clock.Of(clock.With(t.Context(), clock.Simulated(time.Second)))
	start := c.Now()
	assert.Equal(t, time.Second, c.Since(start))
	c.Advance(time.Hour)
	assert.Equal(t, time.Hour+2*time.Second, c.Elapsed())
	assert.Equal(t, time.Hour+2*time.Second, c.Since(start))
}

func TestAPlainContextHasTheMachinesClock(t *testing.T) {
	before := time.Now()
	assert.WithinRange(t, clock.Of(t.Context()).Now(), before, time.Now().Add(time.Minute))
}
