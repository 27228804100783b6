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
		b.learn(b.searchEnd()+120*time.Microsecond, bnb.TimeLimit, true)
		assert.Equal(t, 880*time.Microsecond, b.searchEnd())
	}
	b.learn(time.Second, bnb.TimeLimit, true)
	assert.Equal(t, 750*time.Microsecond, b.searchEnd())
	for range 30 {
		b.learn(time.Microsecond, bnb.TimeLimit, true)
	}
	assert.Equal(t, 950*time.Microsecond, b.searchEnd())
}

func TestASearchThatOnlyOverrunsIsTriedEverLessOften(t *testing.T) {
	b, longAgo := budget{deadline: time.Millisecond}, limit{end: time.Now().Add(-time.Hour)}
	given := candidate{x: []float64{0}, cost: 2}
	vain, better := &bnb.Result{Status: bnb.TimeLimit, Objective: 2}, &bnb.Result{Status: bnb.TimeLimit, Objective: 1}
	var tried []int
	for step := range 330 {
		if b.allowsSearch(limit{}) {
			tried = append(tried, step)
			b.judgeSearch(longAgo, vain, given)
		}
	}
	assert.Equal(t, []int{0, 1, 2, 11, 28, 61, 126, 255}, tried)
	b.rest = 0
	b.judgeSearch(longAgo, better, given)
	b.judgeSearch(longAgo, vain, given)
	assert.True(t, b.allowsSearch(limit{}))
}
