package suite

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func updated(t *testing.T, page string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.md")
	require.NoError(t, os.WriteFile(path, []byte(page), 0o600))
	var r Report
	r.Figures("times", 2, "set", "peer", "unwanted", "time")
	r.Row("a", "x", "-", "new")
	r.Row("a", "y|z", "-", "added")
	r.Table("not", "kept")
	r.Row("a", "x")
	updateErr := r.Update(path)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text), updateErr
}

func TestAPageKeepsWhatWasNotMeasured(t *testing.T) {
	const head = "\n| set | peer | time | note |\n|---|---|--:|---|\n"
	const rest = "| b | x | old |  |\n\nText.\n"
	const old = head + "| a | x | old | kept |\n" + rest
	page, err := updated(t, "<!-- times -->"+old)
	require.NoError(t, err)
	assert.Equal(t, "<!-- times -->"+head+"| a | x | new | kept |\n| a | y&#124;z | added |  |\n"+rest, page)
	again, err := updated(t, page)
	require.NoError(t, err)
	assert.Equal(t, page, again)

	page, err = updated(t, "<!-- times, these rows -->"+old)
	require.NoError(t, err)
	assert.Equal(t, "<!-- times, these rows -->"+head+"| a | x | new | kept |\n"+rest, page)
}

func TestAPageWithoutTheTableIsLeftAlone(t *testing.T) {
	for _, page := range []string{"", "<!-- times -->", "<!-- times -->\n|\n|\n", "<!-- times -->\n| set | solver |\n|---|---|\n"} {
		after, err := updated(t, page)
		require.ErrorContains(t, err, `no line "<!-- times -->"`)
		assert.Equal(t, page, after)
	}
}
