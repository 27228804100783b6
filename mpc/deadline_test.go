package mpc

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/miqp/miqp/bnb"
)

func TestTheBudgetReservesWhatStoppingTakes(t *testing.T) {
	b := budget{deadline: time.Millisecond}
	assert.Equal(t, 950*time.Microsecond, b.searchEnd())
	for range 3 {
		b.learn(b.searchEnd()+120*time.Microsecond, bnb.TimeLimit)
		assert.Equal(t, 880*time.Microsecond, b.searchEnd())
	}
	b.learn(time.Second, bnb.TimeLimit)
	assert.Equal(t, 750*time.Microsecond, b.searchEnd())
	for range 30 {
		b.learn(time.Microsecond, bnb.TimeLimit)
	}
	assert.Equal(t, 950*time.Microsecond, b.searchEnd())
}
