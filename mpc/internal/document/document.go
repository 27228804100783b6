// Package document walks a YAML or JSON file strictly, knowing the path and line of every value.
//
// The first error sticks: from then on every node is absent, so a reader needs no checks of its own.
package document

import (
	"fmt"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
)

// Error is a mistake at a place in the file.
type Error struct {
	Path string
	Line int
	Err  error
}

// Document is the state of one walk.
type Document struct {
	Lines map[string]int // the line of each path that was visited
	Err   *Error

	decoding      []diag.Warning
	warnings      diag.Warnings
	wrapped       map[*yaml.Node][]piece
	doubted       map[doubt]bool // a value may be read more than once
	pathBytesLeft int
}

// Warnings returns what the walk found doubtful, in order of line.
func (d *Document) Warnings() []diag.Warning { return d.warnings.List(d.decoding) }

// Node is a value in a document, or the absence of one.
type Node struct {
	Key, Path string
	line      int
	yaml      *yaml.Node
	document  *Document
	unset     bool // a field that is written, as null or [], and stands for one left out
	named     bool // an item of a list, whose "name" has become its Key
	// Alone says that it is the only item of a list.
	Alone bool
}

func resolve(value *yaml.Node) *yaml.Node {
	if value.Kind == yaml.AliasNode {
		return value.Alias
	}
	return value
}

func (n Node) child(key, path string, line int, value *yaml.Node) Node {
	n.document.pathBytesLeft -= len(path)
	if n.document.pathBytesLeft < 0 && n.document.Err == nil {
		n.Failf("the file has too many values for names so long")
	}
	// Long lists stay out of the map: a number's mistakes are found as it is read, and a path on its parent's line through the parent.
	if line != n.line && path != "" && (key != "" || !number.Is(value.Value)) {
		n.document.Lines[path] = line
	}
	return Node{Key: key, Path: path, line: line, yaml: resolve(value), document: n.document}
}

// Fail records err, if it is not nil, as a mistake at n.
func (n Node) Fail(err error) {
	if err != nil && n.document.Err == nil {
		n.document.Err = &Error{Path: n.Path, Line: n.line, Err: err}
	}
}

// Failf is Fail with a formatted message.
func (n Node) Failf(format string, args ...any) { n.Fail(fmt.Errorf(format, args...)) }

// Warn records a doubt about n. The same message about other nodes is only counted.
func (n Node) Warn(message string) {
	if d := (doubt{n.yaml, message}); !n.document.doubted[d] {
		n.document.doubted[d] = true
		n.document.warnings.Add(n.line, "%s: "+message, n.Path)
	}
}

type doubt struct {
	about   *yaml.Node
	message string
}

// Present reports whether the file has this value.
func (n Node) Present() bool { return n.yaml != nil && !n.unset && n.document.Err == nil }

// IsMap reports whether n has keys and values.
func (n Node) IsMap() bool { return n.Present() && n.yaml.Kind == yaml.MappingNode }

// IsList reports whether n is a list.
func (n Node) IsList() bool { return n.Present() && n.yaml.Kind == yaml.SequenceNode }

// IsNull reports whether the file has null here, or a key with nothing after it.
func (n Node) IsNull() bool {
	return n.yaml != nil && n.yaml.Kind == yaml.ScalarNode && n.yaml.ShortTag() == "!!null"
}

// IsEmpty reports whether n is absent, null or a list of nothing, which is MATLAB's way to say null.
func (n Node) IsEmpty() bool {
	return !n.Present() || n.IsNull() || n.IsList() && len(n.yaml.Content) == 0
}

// Text returns a single value as it was written, or "" if n is absent.
func (n Node) Text() string {
	switch {
	case !n.Present():
	case n.IsNull():
		n.Failf("the value is missing")
	case n.yaml.Kind != yaml.ScalarNode:
		n.Failf("expected a single value, not a list or a map")
	default:
		return n.yaml.Value
	}
	return ""
}

// Tag returns the "!" or "!word" that YAML has taken off the front of a single value, or "".
func (n Node) Tag() string {
	if !n.Present() || n.yaml.Kind != yaml.ScalarNode || !isLocalTag(n.yaml.Tag) {
		return ""
	}
	return n.yaml.Tag
}

// IsQuoted reports whether n is a single value in quotes.
func (n Node) IsQuoted() bool {
	return n.Present() && n.yaml.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0
}

func isLocalTag(tag string) bool { return strings.HasPrefix(tag, "!") && !strings.HasPrefix(tag, "!!") }

// Items visits the entries of a list, until there is an error. Anything else is a list of one.
func (n Node) Items(yield func(Node) bool) {
	if n.IsEmpty() {
		return
	}
	if !n.IsList() {
		yield(n)
		return
	}
	n.checkCommas()
	for i, value := range n.yaml.Content {
		item := n.child("", n.Path+"["+strconv.Itoa(i)+"]", value.Line, value)
		item.Alone = len(n.yaml.Content) == 1
		if !n.Present() || !yield(item) {
			return
		}
	}
}
