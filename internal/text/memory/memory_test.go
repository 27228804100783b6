package memory

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestBudgetLeavesRoomForTheRuntime(t *testing.T) {
	assert.Equal(t, 256_000_000, budgetWithin(2_048_000_000))
	assert.Equal(t, 1<<30, budgetWithin(3<<30))
	assert.Equal(t, Unlimited, budgetWithin(math.MaxUint64))
}
