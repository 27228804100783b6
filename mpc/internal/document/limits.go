package document

import (
	"fmt"

	"go.yaml.in/yaml/v3"
)

// These keep any file within a few seconds and a few hundred megabytes.
const (
	maxFileBytes = 16 << 20
	// maxValues counts keys too. The parser takes about 200 bytes for each.
	maxValues = 3 << 19
	// maxRepeatedBytes bounds the text that aliases stand for, all of which must be evaluated.
	maxRepeatedBytes = 4 << 20
	// maxPathBytes bounds the paths of all values together, each of which repeats the keys above it.
	maxPathBytes = 128 << 20
)

var errTooManyValues = fmt.Errorf("the file has more than %d values", maxValues)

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
	total         extent
	repeatedBytes int
	anchored      map[*yaml.Node]extent // once the anchored value has ended
}

func checkAliases(top *yaml.Node) *Error {
	return (&expansion{anchored: map[*yaml.Node]extent{}}).add(top)
}

func (e *expansion) add(n *yaml.Node) *Error {
	before, own := e.total, extent{1, len(n.Value)}
	if n.Kind == yaml.AliasNode {
		var ended bool
		if own, ended = e.anchored[n.Alias]; !ended {
			return &Error{Line: n.Line, Err: fmt.Errorf("the alias *%s is inside the value that it stands for", n.Value)}
		}
		e.repeatedBytes += own.bytes
	}
	e.total = extent{before.values + own.values, before.bytes + own.bytes}
	if e.repeatedBytes > maxRepeatedBytes {
		return &Error{Line: n.Line, Err: fmt.Errorf("the aliases repeat more than %d MiB of text", maxRepeatedBytes>>20)}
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
