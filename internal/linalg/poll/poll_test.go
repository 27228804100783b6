package poll

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestItAsksByWorkAndRemembersAYes(t *testing.T) {
	asked := 0
	p := New(Func(func() bool { asked++; return asked == 2 }))
	assert.False(t, p.StopsAfter(interval-1))
	assert.Zero(t, asked)
	assert.False(t, p.StopsAfter(1))
	assert.True(t, p.StopsAfter(interval))
	assert.True(t, p.StopsAfter(interval))
	assert.Equal(t, 2, asked)
}
