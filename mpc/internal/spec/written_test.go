package spec

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyTheFilesOwnProfilesHaveAWrittenForm(t *testing.T) {
	var source Source
	first, second := &Written{Values: Series{1, 2}}, &Written{Values: Series{1, 2}}
	profiles := []Profile{source.Profile(first), source.Profile(second)}
	assert.Same(t, first, source.Written(profiles[0]))
	assert.Same(t, second, source.Written(profiles[1]))
	assert.Equal(t, 2.0, profiles[0](7))
	assert.Nil(t, source.Written(func(step int) float64 { return profiles[0](step) }))
	assert.Nil(t, source.Written(nil))
}
