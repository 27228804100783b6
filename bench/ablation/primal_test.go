package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
)

func TestThePrimalIntegralCountsTheWaitInFullAndThenTheDistance(t *testing.T) {
	h := history{[]bnb.Progress{{Elapsed: 2 * time.Second, Objective: 10}, {Elapsed: 5 * time.Second, Objective: 9}}, 9 * time.Second}
	require.InDelta(t, 2+3*0.1, h.integral(9), 1e-12)
	require.InDelta(t, 2+3*0.2+4.0/9, h.integral(8), 1e-12)
}
