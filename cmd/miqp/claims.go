package main

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
)

// spareInputs refuses an output that is one of a command's inputs, or another of its outputs.
// Every command that writes files calls it, or fills a fileClaims, before it does any work. An empty path is none.
func spareInputs(cmd *cobra.Command, inputs []string, outputs ...string) error {
	claims := newFileClaims(cmd.InOrStdin())
	for _, path := range inputs {
		claims.read(path, "the input "+displayName(path))
	}
	for _, path := range outputs {
		if owner := claims.write(path, "another output"); owner != "" {
			return usageError(cmd, "writing %s would overwrite %s; each output needs a file of its own", printable(path), owner)
		}
	}
	return nil
}

// fileClaims knows what a command uses each file for, however the path is spelt.
type fileClaims struct {
	stdin    io.Reader
	existing map[fileLook][]claimedFile
	toCreate map[string]string // by canonicalPath
}

// fileLook narrows the search for a file, since the system can only compare two at a time.
type fileLook struct{ size, modified int64 }

type claimedFile struct {
	info    fs.FileInfo
	purpose string
}

func newFileClaims(stdin io.Reader) *fileClaims {
	return &fileClaims{stdin: stdin, existing: map[fileLook][]claimedFile{}, toCreate: map[string]string{}}
}

// read claims an input. Standard input counts if the shell has taken it from a file.
func (c *fileClaims) read(path, purpose string) {
	info, err := os.Stat(path)
	if path == stdinPath {
		file, isFile := c.stdin.(*os.File)
		if !isFile {
			return
		}
		info, err = file.Stat()
	}
	if err == nil && info.Mode().IsRegular() { // writing to a terminal or a pipe loses nothing that was read from it
		c.claimExisting(info, purpose)
	}
}

// write claims an output. It returns the purpose that the file already has, or "" if it has none.
func (c *fileClaims) write(path, purpose string) (owner string) {
	if path == "" || path == stdinPath {
		return ""
	}
	if info, err := os.Stat(path); err == nil {
		return c.claimExisting(info, purpose)
	}
	key := canonicalPath(path)
	if owner = c.toCreate[key]; owner == "" {
		c.toCreate[key] = purpose
	}
	return owner
}

func (c *fileClaims) claimExisting(info fs.FileInfo, purpose string) (owner string) {
	look := fileLook{info.Size(), info.ModTime().UnixNano()}
	for _, other := range c.existing[look] {
		if os.SameFile(info, other.info) {
			return other.purpose
		}
	}
	c.existing[look] = append(c.existing[look], claimedFile{info, purpose})
	return ""
}

// canonicalPath gives the usual spellings of one file, which need not exist, the same text.
func canonicalPath(path string) string {
	folder, name := filepath.Split(path)
	if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
		folder = resolved
	}
	if absolute, err := filepath.Abs(folder); err == nil {
		folder = absolute
	}
	return filepath.Join(folder, name)
}
