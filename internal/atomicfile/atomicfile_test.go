package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func assertHolds(t *testing.T, path, want string, filesInFolder int) {
	t.Helper()
	got, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, want, string(got))
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, entries, filesInFolder)
}

func TestReplacingKeepsPermissions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	require.NoError(t, os.WriteFile(path, []byte("a longer old text"), 0o600))
	require.NoError(t, Check(path))
	require.NoError(t, Write(path, text("new")))
	assertHolds(t, path, "new", 1)
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o600), info.Mode().Perm())
}

func TestAFailureLeavesTheOldFileAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	require.NoError(t, Write(path, text("old")))
	cause := errors.New("gave up")
	err := Write(path, func(w io.Writer) error {
		return errors.Join(text(strings.Repeat("x", 1<<20))(w), cause)
	})
	require.ErrorIs(t, err, cause)
	assert.Panics(t, func() { _ = Write(path, func(io.Writer) error { panic("broken") }) })
	assertHolds(t, path, "old", 1)
}

func TestLinksAreWrittenThrough(t *testing.T) {
	folder := t.TempDir()
	link := filepath.Join(folder, "link")
	require.NoError(t, os.Symlink("target", link))
	require.NoError(t, Write(link, text("new")))
	assertHolds(t, filepath.Join(folder, "target"), "new", 2)
}

func TestErrorsNameTheUsersPath(t *testing.T) {
	folder := t.TempDir()
	for _, path := range []string{filepath.Join(folder, "missing", "out"), folder} {
		for _, err := range []error{Check(path), Write(path, text("new"))} {
			require.ErrorContains(t, err, "cannot write "+path+": ")
			assert.NotContains(t, err.Error(), ".tmp")
		}
	}
}

func TestARedirectedStandardOutputIsNotReplaced(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = log
	require.NoError(t, text("earlier, ")(log))
	require.NoError(t, Write(log.Name(), text("later")))
	require.NoError(t, log.Close())
	assertHolds(t, log.Name(), "earlier, later", 1)
}
