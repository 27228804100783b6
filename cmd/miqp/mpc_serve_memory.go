package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/miqp/miqp/internal/atomicfile"
)

// recall restores the controller from its memory file, unless there is none yet.
func (s *server) recall() error {
	if s.memory == "" {
		return nil
	}
	if err := atomicfile.Check(s.memory); err != nil {
		return err
	}
	file, err := os.Open(s.memory)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // nothing was written
	if err := s.controller.Restore(file); err != nil {
		return fmt.Errorf("%s: %w; remove the file to start afresh", s.memory, err)
	}
	return nil
}

// remember saves the controller's memory. A full disk must not stop the control, so a failure is only a warning, once for each run of them.
func (s *server) remember() {
	if s.memory == "" {
		return
	}
	err := atomicfile.Write(s.memory, s.controller.Save)
	if err != nil && !s.forgetful {
		printWarnings(s.log, "the memory is not being saved: "+err.Error())
	}
	s.forgetful = err != nil
}
