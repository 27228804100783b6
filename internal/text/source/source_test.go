package source

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/text/diag"
)

var small = limits{size: 4 << 20, line: 1 << 20}

// endless repeats a pattern for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(e), len(p)/len(e)+1)), nil
}

func gzipped(t *testing.T, r io.Reader) io.Reader {
	var out bytes.Buffer
	z, err := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	require.NoError(t, err)
	_, err = io.Copy(z, r)
	require.NoError(t, errors.Join(err, z.Close()))
	return &out
}

func TestLimits(t *testing.T) {
	layered := io.Reader(strings.NewReader("text"))
	for range maxLayers + 1 {
		layered = gzipped(t, layered)
	}
	for cause, r := range map[string]io.Reader{
		"the text is longer than the limit of 4 MiB":         endless("a line\n"),
		"the text is longer":                                 gzipped(t, io.LimitReader(endless("ab\n"), 5<<20)),
		"text is longer":                                     io.MultiReader(strings.NewReader(" {"), endless("1,")),
		"line 3: the line is longer than the limit of 1 MiB": io.MultiReader(strings.NewReader("a\nb\n"), endless("c")),
		"compressed more than 3 times":                       layered,
	} {
		_, err := load(r, small)
		require.ErrorIs(t, err, diag.ErrTooLarge)
		assert.ErrorContains(t, err, cause)
	}
}

func TestALineAtTheLimitPasses(t *testing.T) {
	line := strings.Repeat("c", small.line)
	text, err := load(strings.NewReader(line+"\r"+line+"\n"), small)
	require.NoError(t, err)
	assert.Len(t, text.Content, 2*small.line+2)
	_, err = load(strings.NewReader(line+"c\n"), small)
	assert.ErrorIs(t, err, diag.ErrTooLarge)
}

func TestEndlessZerosAreRefusedAtOnce(t *testing.T) {
	_, err := Load(endless("\x00"))
	assert.ErrorContains(t, err, "not a text file")
}

func TestNamesInAnyCodePageStayDistinct(t *testing.T) {
	seen := map[string]bool{}
	for b := 0x80; b <= 0xff; b++ {
		text, err := Load(bytes.NewReader([]byte{'a', 'b', byte(b), 'c'}))
		require.NoError(t, err)
		require.Len(t, text.Warnings, 1)
		seen[text.Plain()] = true
	}
	assert.Len(t, seen, 0x80)
}
