package kernel

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// One SSE instruction among AVX ones gives the right answer, and can double the time of a short solve.
func TestEveryVectorInstructionIsAVX(t *testing.T) {
	source, err := os.ReadFile("kernel_amd64.s")
	require.NoError(t, err)
	assert.Empty(t, regexp.MustCompile(`(?m)^\t[A-UW-Z]\w* .*\bX\d.*`).FindAllString(string(source), -1))
}

// The generator picks the registers, and would pick one that only AVX-512 has if a kernel ran short.
func TestAVX2CodeUsesOnlyItsOwnRegisters(t *testing.T) {
	source, err := os.ReadFile("kernel_amd64.s")
	require.NoError(t, err)
	for function := range strings.SplitSeq(string(source), "\nTEXT") {
		narrow, _, _ := strings.Cut(function, "\navx512:")
		assert.Empty(t, regexp.MustCompile(`\b([ZK]\d+|[XY](1[6-9]|[23]\d))\b`).FindAllString(narrow, -1))
	}
}
