package mpc

import (
	"io"
	"os"
	"slices"

	"github.com/miqp/miqp/mpc/internal/reader"
)

// ReadFile reads a plant from a YAML or JSON file.
func ReadFile(path string) (*Plant, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return Read(file, path)
}

// Read reads a plant in YAML or JSON. The name is for messages. It checks the form of the file;
// [New] checks what it says. The errors of both are [*FieldError], and give the line.
func Read(r io.Reader, name string) (*Plant, error) { return ReadWith(r, name, nil) }

// ReadWith is [Read] with other values for some of the file's parameters. All that depends on them follows.
func ReadWith(r io.Reader, name string, parameters map[string]float64) (*Plant, error) {
	read, err := reader.Read(r, name, parameters)
	if err != nil {
		return nil, public(err)
	}
	return new(mirrored[Plant](*read)), nil
}

// Warnings returns the places in the plant's file that may not say what was meant, each with its line.
func (p *Plant) Warnings() []string { return slices.Clone(p.source.Warnings) }
