package format_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
)

func TestTheReadersTakeMoreThanTheSolver(t *testing.T) {
	const variables = 4*bnb.MaxVariables + 1
	m, _, err := format.Read(strings.NewReader(`{"version": 1, "f": [`+strings.Repeat("0,", variables-1)+"0]}"), "")
	require.NoError(t, err)
	assert.Len(t, m.Variables, variables)
}

func TestABlankFileIsRefusedBeforeItIsHeld(t *testing.T) {
	text := strings.Repeat("\n", 80<<20)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _, err := format.Read(strings.NewReader(text), "")
	runtime.ReadMemStats(&after)
	require.ErrorIs(t, err, format.ErrTooLarge)
	require.ErrorContains(t, err, "blank")
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(len(text)/2))
}
