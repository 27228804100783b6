package format_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/build"
)

func TestTheReadersTakeWhatTheSolverDoes(t *testing.T) {
	assert.GreaterOrEqual(t, build.MaxVariables, bnb.MaxVariables)
	assert.GreaterOrEqual(t, build.MaxRows, bnb.MaxRows)
}

func TestLimitsComeBeforeAllocation(t *testing.T) {
	for cause, text := range map[string]string{
		`"f" has more than the limit`: `{"version": 1, "f": [` + strings.Repeat("0,", 4*build.MaxVariables) + "0]}",
		"blank":                       strings.Repeat("\n", 40<<20),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := format.Read(strings.NewReader(text), "")
		runtime.ReadMemStats(&after)
		require.ErrorIs(t, err, format.ErrTooLarge)
		require.ErrorContains(t, err, cause)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(100*build.MaxVariables))
	}
}
