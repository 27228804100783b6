// Package target writes a file whole or not at all, compressed if its name asks for that.
package target

import (
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"

	"github.com/miqp/miqp/internal/atomicfile"
)

// Write puts what write produces at path, through gzip if path ends in .gz.
func Write(path string, write func(io.Writer) error) error {
	if !strings.EqualFold(filepath.Ext(path), ".gz") {
		return atomicfile.Write(path, write)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		z := gzip.NewWriter(w)
		if err := write(z); err != nil {
			return err
		}
		return z.Close()
	})
}
