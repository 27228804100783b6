package atomicfile

import (
	"crypto/rand"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// pending holds the temporary files that exist, for Abandon.
var pending = struct {
	sync.Mutex
	files map[*os.File]bool
}{files: map[*os.File]bool{}}

// Abandon removes the temporary files of the writes that are under way, for a program that is about to end.
// Those writes, and any later ones, never return.
func Abandon() {
	pending.Lock()
	for file := range pending.files {
		_ = os.Remove(file.Name())
	}
}

// createBeside makes a new file in the folder of path, since a rename cannot cross file systems.
// os.CreateTemp would ignore the user's umask. The caller ends with discard or moveTo.
func createBeside(path string) (*os.File, error) {
	if path == "" {
		return nil, fs.ErrNotExist
	}
	pending.Lock()
	defer pending.Unlock()
	folder, _ := filepath.Split(path)
	file, err := os.OpenFile(folder+".miqp-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		pending.files[file] = true
	}
	return file, err
}

// discard removes a temporary file, unless it has been moved.
func discard(file *os.File) error {
	pending.Lock()
	defer pending.Unlock()
	if !pending.files[file] {
		return nil
	}
	delete(pending.files, file)
	_ = file.Close() // it may be closed already
	return os.Remove(file.Name())
}

func moveTo(path string, file *os.File) error {
	pending.Lock()
	defer pending.Unlock()
	err := os.Rename(file.Name(), path)
	if err == nil {
		delete(pending.files, file)
	}
	return err
}
