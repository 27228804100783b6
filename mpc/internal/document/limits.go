package document

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/internal/text/number"
)

const (
	maxFileBytes = 16 << 20
	// maxValues bounds the values that are written, and apart from them those that aliases repeat.
	maxValues = 4 << 20
	// bytesPerValue is what the parser and the walk take for a number, or for an operator in a formula.
	bytesPerValue = 500
	// valuesInText is what a name or an expression counts for, besides its operators, since it becomes a signal or a rule.
	valuesInText = 4
	// maxPathBytes bounds the paths of all values together, each of which repeats the keys above it.
	maxPathBytes = 256 << 20
)

func tooManyValues(line, limit int) *Error {
	cause := fmt.Sprintf("the file has more than %d values", limit)
	if limit != maxValues {
		cause += ", which is all that the limit on memory allows"
	}
	return &Error{Line: line, Err: errors.New(cause)}
}

// checkText counts the marks that can begin a value, because the parser builds its whole tree before it returns.
func checkText(text string) *Error {
	values, line, limit := 0, 1, memory.Fitting(bytesPerValue, maxValues)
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
		if values > limit {
			return tooManyValues(line, limit)
		}
	}
	return nil
}

// extent is the size of a value with its aliases written out.
type extent struct{ values, bytes int }

// expansion measures a tree in one pass, however often its parts are repeated.
type expansion struct {
	total, repeated extent
	affordable      int                   // values
	anchored        map[*yaml.Node]extent // once the anchored value has ended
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
	return (&expansion{affordable: memory.Budget() / bytesPerValue, anchored: map[*yaml.Node]extent{}}).add(top)
}

func (e *expansion) add(n *yaml.Node) *Error {
	before, own := e.total, extent{valuesIn(n), len(n.Value)}
	if n.Kind == yaml.AliasNode {
		var ended bool
		own, ended = e.anchored[n.Alias]
		if !ended {
			return &Error{Line: n.Line, Err: fmt.Errorf("the alias *%s is inside the value that it stands for", n.Value)}
		}
		e.repeated = extent{e.repeated.values + own.values, e.repeated.bytes + own.bytes}
	}
	e.total = extent{before.values + own.values, before.bytes + own.bytes}
	if e.repeated.values > maxValues || e.repeated.bytes > maxFileBytes {
		return &Error{Line: n.Line, Err: fmt.Errorf("the aliases repeat more than %d values or %d MiB of text", maxValues, maxFileBytes>>20)}
	}
	if e.total.values > e.affordable {
		return tooManyValues(n.Line, e.affordable)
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
