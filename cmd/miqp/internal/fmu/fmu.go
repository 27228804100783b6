// Package fmu packs a generated controller as a co-simulation unit of FMI 2.0, which simulators and PLC tools import.
package fmu

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"slices"
	"text/template"
	"time"

	"github.com/miqp/miqp/mpc"
)

//go:embed c/unit.c
var wrapperText string

var wrapper = template.Must(template.New("unit.c").Parse(wrapperText))

// Unit is the files of an FMU, by their paths in it.
type Unit struct {
	name  string
	files map[string][]byte
}

// New returns the unit of a plant's code, with its sources and no binary. The same code gives the same bytes.
func New(plant *mpc.Plant, code *mpc.Code) (*Unit, error) {
	name := code.Name
	l := layOut(plant, code)
	header, source := code.Files[name+".h"], code.Files[name+".c"]
	sum := sha256.Sum256(fmt.Append(nil, header, source, wrapperText, l))
	l.GUID = fmt.Sprintf("{%x-%x-%x-%x-%x}", sum[:4], sum[4:6], sum[6:8], sum[8:10], sum[10:16])
	var wrapped bytes.Buffer
	if err := wrapper.Execute(&wrapped, l); err != nil {
		return nil, err
	}
	description, err := describe(plant, l)
	if err != nil {
		return nil, err
	}
	u := &Unit{name, map[string][]byte{"modelDescription.xml": description, "sources/" + name + ".h": []byte(header)}}
	for k, text := range [][]byte{[]byte(source), wrapped.Bytes()} {
		u.files["sources/"+sourceFiles(name)[k]] = text
	}
	return u, nil
}

// sourceFiles returns the files to compile: the controller and its wrapper.
func sourceFiles(name string) []string { return []string{name + ".c", name + "_fmu.c"} }

// Write writes the unit as a zip archive.
func (u *Unit) Write(w io.Writer) error {
	archive := zip.NewWriter(w)
	for _, path := range slices.Sorted(maps.Keys(u.files)) {
		header := &zip.FileHeader{Name: path, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		file, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := file.Write(u.files[path]); err != nil {
			return err
		}
	}
	return archive.Close()
}
