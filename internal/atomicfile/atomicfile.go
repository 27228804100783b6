// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks is the longest chain of symbolic links that is followed, as in Linux.
const maxLinks = 40

var errDirectory = errors.New("is a directory")

// Write gives write a buffered writer, and puts what it wrote at path only if all went well.
// An existing file keeps its permissions and a symbolic link is written through.
// A device or pipe, such as /dev/stdout, cannot be replaced and is written directly.
func Write(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil {
		if stream := standardStream(info); stream != nil {
			return describe(path, buffered(stream, write))
		}
		if !info.Mode().IsRegular() {
			return describe(path, writeInPlace(path, write))
		}
	}
	return describe(path, replace(followLinks(path), write))
}

// Check reports whether Write could create path now, so that a long job can fail before it starts.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		if info.IsDir() {
			return describe(path, errDirectory)
		}
		return nil
	}
	file, err := createBeside(followLinks(path))
	if err != nil {
		return describe(path, err)
	}
	return describe(path, discard(file))
}

func replace(path string, write func(io.Writer) error) error {
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	defer func() { _ = discard(file) }() // also when write panics
	if old, err := os.Stat(path); err == nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := buffered(file, write); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return moveTo(path, file)
}

// standardStream returns standard output or error if it is that file. Where the shell has
// sent it to a log, replacing /dev/stdout would wipe the log.
func standardStream(file fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(file, info) {
			return stream
		}
	}
	return nil
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, write), file.Close())
}

func buffered(file io.Writer, write func(io.Writer) error) error {
	w := bufio.NewWriterSize(file, 64<<10)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}

// followLinks returns the file that path stands for, which need not exist yet.
func followLinks(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target // not cleaned: ".." after a linked folder is not lexical
		}
		path = target
	}
	return path
}

// describe names the user's path in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	switch e := err.(type) { //nolint:errorlint // a path error that the caller wrapped keeps its context
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
