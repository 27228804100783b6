package kernel

import (
	"os"
	"regexp"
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
