// Package format reads and writes models as MPS, QPS, LP and JSON files, and reads AMPL's .nl files.
//
// [Read] and [ReadFile] tell the format from the content. They take gzip and bzip2, UTF-8, UTF-16, UTF-32
// and Windows-1252, and any line ending. What is malformed, ambiguous or unsupported gets an [*Error] with
// its line and cause; where solvers disagree on a meaning, there is a [Warning].
//
// Each format has a sub-package, for callers that know what they have. Package sol is for solutions.
package format

import (
	"io"
	"os"
	"strings"

	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/format/internal/nlhead"
	"github.com/miqp/miqp/format/lp"
	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/format/mps"
	"github.com/miqp/miqp/format/nl"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// ReadFile reads the model in the file at path.
func ReadFile(path string) (*model.Model, []Warning, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	m, warnings, err := read(file, path, path)
	return m, warnings, public.InFile(path, warnings, err)
}

// Read reads a model from r. The name, which may be empty, goes into errors and warnings,
// and its extension picks the format if the content does not.
//
// The model is valid, and its variables have distinct names. Terms and products are sorted, with no repeats and no zeros.
func Read(r io.Reader, name string) (*model.Model, []Warning, error) {
	m, warnings, err := read(r, name, "")
	return m, warnings, public.InFile(name, warnings, err)
}

func read(r io.Reader, name, path string) (*model.Model, []Warning, error) {
	text, err := source.LoadUnless(r, nlhead.IsBinary)
	if err != nil {
		return nil, nil, err
	}
	text.Path = path
	k := kindByContent(text.Content)
	if k == unknownKind {
		k, _ = kindByName(name)
	}
	switch {
	case strings.TrimSpace(text.Content) == "":
		return nil, nil, diag.Syntax(0, "the file is empty")
	case k == mpsKind:
		return mps.Read(text)
	case k == lpKind:
		return lp.Read(text)
	case k == jsonKind:
		return matrices.Read(text)
	case k == nlKind:
		problem, warnings, err := nl.Read(text)
		if err != nil {
			return nil, nil, err
		}
		return problem.Model, warnings, nil
	}
	return nil, nil, diag.Syntax(0, "this is not an MPS, LP or JSON model: no line starts with ROWS, Minimize or Maximize, nor the file with { or the header of an .nl file")
}
