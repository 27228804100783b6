package format

import (
	"path/filepath"
	"strings"

	"github.com/miqp/miqp/format/internal/nlhead"
	"github.com/miqp/miqp/internal/text/source"
)

type kind int

const (
	unknownKind kind = iota
	mpsKind
	lpKind
	jsonKind
	nlKind
)

var kindsByExtension = map[string]kind{
	".mps": mpsKind, ".qps": mpsKind, ".rew": mpsKind,
	".lp": lpKind, ".rlp": lpKind,
	".json": jsonKind,
	".nl":   nlKind,
}

// kindsByFirstWord leaves out NAME, which could start a title: an MPS file soon shows ROWS too.
var kindsByFirstWord = map[string]kind{
	"rows": mpsKind, "objsense": mpsKind, "objsen": mpsKind, "objname": mpsKind,
	"minimize": lpKind, "minimise": lpKind, "minimum": lpKind, "min": lpKind,
	"maximize": lpKind, "maximise": lpKind, "maximum": lpKind, "max": lpKind,
}

// kindByName also returns the extension of the compression, in lower case, if there is one.
func kindByName(name string) (k kind, compression string) {
	name = strings.ToLower(name)
	if ext := filepath.Ext(name); ext == ".gz" || ext == ".bz2" {
		name, compression = strings.TrimSuffix(name, ext), ext
	}
	return kindsByExtension[filepath.Ext(name)], compression
}

// kindByContent goes by the first line that starts with a telling word. Comments do not.
func kindByContent(content string) kind {
	const telling = 200 // bytes at the start of a line
	if nlhead.Is(content) {
		return nlKind
	}
	first := true
	for line := range strings.Lines(content) {
		if line[0] == '\n' || !first && (line[0] == '\\' || line[0] == '*') {
			continue
		}
		line = strings.TrimSpace(line)
		line = strings.TrimSpace(strings.Map(source.PlainRune, line[:min(len(line), telling)]))
		if line == "" {
			continue
		}
		if first && line[0] == '{' {
			return jsonKind
		}
		first = false
		if end := strings.IndexAny(line, " \t:\\+-["); end >= 0 {
			line = line[:end]
		}
		if k := kindsByFirstWord[strings.ToLower(line)]; k != unknownKind {
			return k
		}
	}
	return unknownKind
}
