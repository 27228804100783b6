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

func TestASearchThatOnlyOverrunsIsTriedEverLessOften(t *testing.T) {
	b, longAgo := budget{deadline: time.Millisecond}, time.Now().Add(-time.Hour)
	var tried []int
	for step := range 330 {
		if b.allowsSearch(time.Time{}) {
			tried = append(tried, step)
			b.judgeSearch(longAgo, false)
		}
	}
	assert.Equal(t, []int{0, 1, 2, 11, 28, 61, 126, 255}, tried)
	b.rest = 0
	b.judgeSearch(longAgo, true)
	b.judgeSearch(longAgo, false)
	assert.True(t, b.allowsSearch(time.Time{}))
}
