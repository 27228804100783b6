package format

import (
	"io"

	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/format/internal/target"
	"github.com/miqp/miqp/format/lp"
	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/format/mps"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

var writers = map[kind]func(io.Writer, *model.Model) error{mpsKind: mps.Write, lpKind: lp.Write, jsonKind: matrices.Write}

// WriteFile writes m, whole or not at all, in the format that path's extension names: .mps, .qps, .lp or .json,
// each with or without .gz. [ReadFile] then returns the same model, with its terms sorted and merged
// and its unnamed variables and rows named. What would not come back the same is refused with [ErrUnwritable].
func WriteFile(path string, m *model.Model) error {
	k, compression := kindByName(path)
	if writers[k] == nil || compression == ".bz2" {
		return public.InFile(path, nil, diag.Unwritable("the name must end in .mps, .qps, .lp or .json, with or without .gz"))
	}
	return target.Write(path, func(w io.Writer) error { return writers[k](w, m) })
}
