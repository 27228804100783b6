package document

import (
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/internal/text/number"
)

// These keep any file within a few seconds and a few hundred megabytes.
const (
	maxFileBytes = 16 << 20
	// maxValues counts numbers, keys and operators, with aliases written out. The parser takes about 200 bytes for a value.
	maxValues = 1_000_000
	// valuesInText is what a name or an expression counts for, besides its operators, since it becomes a signal or a rule.
	valuesInText = 4
	// maxPathBytes bounds the paths of all values together, each of which repeats the keys above it.
	maxPathBytes = 64 << 20
)

var errTooManyValues = fmt.Errorf("the file has more than %d values, counting each operator and all that aliases repeat", maxValues)

// checkText counts the marks that can begin a value, because the parser builds its whole tree before it returns.
func checkText(text string) *Error {
	values, line := 0, 1
	for k := range len(text) {
		switch text[k] {
		case '\n':
			line++
		case ',', '[':
			values++
		case ':', '?', '{':
			values += 2
		case '-':
			if k+1 == len(text) || text[k+1] <= ' ' {
				values++
			}
		}
		if values > maxValues {
			return &Error{Line: line, Err: errTooManyValues}
		}
	}
	return nil
}

// extent is the size of a value with its aliases written out.
type extent struct{ values, bytes int }

// expansion measures a tree in one pass, however often its parts are repeated.
type expansion struct {
	total    extent
	anchored map[*yaml.Node]extent // once the anchored value has ended
}

func valuesIn(n *yaml.Node) int {
	if n.Kind != yaml.ScalarNode || number.Is(n.Value) {
		return 1
	}
	values := valuesInText
	for _, r := range n.Value {
		if strings.ContainsRune("+-\u2212*/^(,=", r) {
			values++
		}
	}
	return values
}

func checkExpansion(top *yaml.Node) *Error {
	return (&expansion{anchored: map[*yaml.Node]extent{}}).add(top)
}

func (e *expansion) add(n *yaml.Node) *Error {
	before, own := e.total, extent{valuesIn(n), len(n.Value)}
	if n.Kind == yaml.AliasNode {
		var ended bool
		if own, ended = e.anchored[n.Alias]; !ended {
			return &Error{Line: n.Line, Err: fmt.Errorf("the alias *%s is inside the value that it stands for", n.Value)}
		}
	}
	e.total = extent{before.values + own.values, before.bytes + own.bytes}
	if e.total.bytes > maxFileBytes {
		return &Error{Line: n.Line, Err: fmt.Errorf("with its aliases written out, the text is longer than %d MiB", maxFileBytes>>20)}
	}
	if e.total.values > maxValues {
		return &Error{Line: n.Line, Err: errTooManyValues}
	}
	for _, child := range n.Content {
		if mistake := e.add(child); mistake != nil {
			return mistake
		}
	}
	if n.Anchor != "" {
		e.anchored[n] = extent{e.total.values - before.values, e.total.bytes - before.bytes}
	}
	return nil
}
