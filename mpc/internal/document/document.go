// Package document walks a YAML or JSON file strictly, knowing the path and line of every value.
//
// The first error sticks: from then on every node is absent, so a reader needs no checks of its own.
package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/mpc/internal/spelling"
)

// maxValues stops aliases from expanding a small file into a huge one.
const maxValues = 4 << 20

// Error is a mistake at a place in the file.
type Error struct {
	Path string
	Line int
	Err  error
}

// Document is the state of one walk.
type Document struct {
	Lines  map[string]int // the line of each path that was visited
	Err    *Error
	values int
}

// Node is a value in a document, or the absence of one.
type Node struct {
	Key, Path string
	line      int
	yaml      *yaml.Node
	document  *Document
}

// Parse returns the walk and its root.
func Parse(text []byte) (*Document, Node) {
	d := &Document{Lines: map[string]int{}}
	decoder := yaml.NewDecoder(bytes.NewReader(unescapeJSON(text)))
	var first, second yaml.Node
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) {
		d.Err = &Error{Err: errors.New("the file is empty")}
	} else if err != nil {
		d.Err = syntaxError(err)
	} else if err := decoder.Decode(&second); err == nil {
		d.Err = &Error{Line: second.Line, Err: errors.New("a second document begins here; a file holds one plant")}
	} else if !errors.Is(err, io.EOF) {
		d.Err = syntaxError(err)
	}
	root := Node{document: d}
	if d.Err != nil {
		return d, root
	}
	return d, root.child("", "", first.Content[0].Line, first.Content[0])
}

var escapePattern = regexp.MustCompile(`\\(?:u[dD][89abAB]..\\u[dD][c-fC-F]..|.)`)

// unescapeJSON rewrites the escapes of JSON that the YAML parser lacks: surrogate pairs and \/.
func unescapeJSON(text []byte) []byte {
	if !json.Valid(text) {
		return text
	}
	return escapePattern.ReplaceAllFunc(text, func(escape []byte) []byte {
		var character string
		if len(escape) == 2 && escape[1] != '/' || json.Unmarshal(fmt.Appendf(nil, `"%s"`, escape), &character) != nil {
			return escape
		}
		return []byte(character)
	})
}

var linePrefix = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func syntaxError(err error) *Error {
	e, message := &Error{}, err.Error()
	if match := linePrefix.FindStringSubmatch(message); match != nil {
		e.Line, _ = strconv.Atoi(match[1]) // zero when the parser gives no line
		message = message[len(match[0]):]
	}
	e.Err = fmt.Errorf("not valid YAML or JSON: %s", message)
	return e
}

func (n Node) child(key, path string, line int, value *yaml.Node) Node {
	if value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	if n.document.values++; n.document.values > maxValues {
		n.Failf("the file has more than %d values", maxValues)
	}
	// A path on its parent's line is found through the parent, which keeps matrices out of the map.
	if line != n.line && path != "" {
		n.document.Lines[path] = line
	}
	return Node{Key: key, Path: path, line: line, yaml: value, document: n.document}
}

// Fail records err, if it is not nil, as a mistake at n.
func (n Node) Fail(err error) {
	if err != nil && n.document.Err == nil {
		n.document.Err = &Error{Path: n.Path, Line: n.line, Err: err}
	}
}

// Failf is Fail with a formatted message.
func (n Node) Failf(format string, args ...any) { n.Fail(fmt.Errorf(format, args...)) }

// Present reports whether the file has this value.
func (n Node) Present() bool { return n.yaml != nil && n.document.Err == nil }

// IsMap reports whether n has keys and values.
func (n Node) IsMap() bool { return n.Present() && n.yaml.Kind == yaml.MappingNode }

// IsList reports whether n is a list.
func (n Node) IsList() bool { return n.Present() && n.yaml.Kind == yaml.SequenceNode }

// IsEmpty reports whether n is absent, or is a key with nothing after it.
func (n Node) IsEmpty() bool { return !n.Present() || n.yaml.ShortTag() == "!!null" }

// Text returns a single value as it was written, or "" if n is absent.
func (n Node) Text() string {
	switch {
	case !n.Present():
	case n.IsEmpty():
		n.Failf("the value is missing")
	case n.yaml.Kind != yaml.ScalarNode:
		n.Failf("expected a single value, not a list or a map")
	default:
		return n.yaml.Value
	}
	return ""
}

// Items returns the entries of a list. Anything else is a list of one.
func (n Node) Items() []Node {
	if n.IsEmpty() {
		return nil
	}
	if !n.IsList() {
		return []Node{n}
	}
	items := make([]Node, len(n.yaml.Content))
	for i, value := range n.yaml.Content {
		items[i] = n.child("", n.Path+"["+strconv.Itoa(i)+"]", value.Line, value)
	}
	return items
}

// Entries returns the values of a map in the order of the file.
func (n Node) Entries() []Node {
	if n.IsEmpty() {
		return nil
	}
	if !n.IsMap() {
		n.Failf(`expected a map, with entries of the form "key: value"`)
		return nil
	}
	var entries []Node
	seen := map[string]int{}
	for pair := range slices.Chunk(n.yaml.Content, 2) {
		key := pair[0]
		entry := n.child(key.Value, n.pathTo(key.Value), key.Line, pair[1])
		if key.Kind != yaml.ScalarNode {
			entry.Failf("a key must be plain text")
		} else if line, again := seen[key.Value]; again {
			entry.Failf("the key is given twice, first on line %d", line)
		}
		seen[key.Value] = key.Line
		entries = append(entries, entry)
	}
	return entries
}

func (n Node) pathTo(key string) string {
	if n.Path == "" {
		return key
	}
	return n.Path + "." + key
}

// Fields checks that the map n has no keys but those known, and returns a function that finds their values.
func (n Node) Fields(known ...string) func(key string) Node {
	entries := n.Entries()
	for _, entry := range entries {
		if slices.Contains(known, entry.Key) {
			continue
		}
		hint := spelling.Hint(entry.Key, known)
		if hint == "" {
			hint = "; the keys here are " + strings.Join(known, ", ")
		}
		entry.Failf("unknown key%s", hint)
	}
	return func(key string) Node {
		if i := slices.IndexFunc(entries, func(entry Node) bool { return entry.Key == key }); i >= 0 {
			return entries[i]
		}
		return Node{Key: key, Path: n.pathTo(key), line: n.line, document: n.document}
	}
}
