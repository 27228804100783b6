// Package diag holds the errors and warnings that every format shares. Package format exports them.
package diag

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The kinds of failure.
var (
	ErrSyntax      = errors.New("malformed or ambiguous file")
	ErrUnsupported = errors.New("unsupported feature")
	ErrTooLarge    = errors.New("file exceeds a limit")
	ErrUnwritable  = errors.New("the format cannot hold this model")
)

// Error says where and why a file was refused.
type Error struct {
	File  string // empty if the input has no name
	Line  int    // counted from 1; 0 if no single line is at fault
	Cause string
	Err   error // the kind of failure
}

func (e *Error) Error() string { return place(e.File, e.Line) + e.Cause }

// Unwrap returns the kind of failure.
func (e *Error) Unwrap() error { return e.Err }

// Syntax returns an error of kind ErrSyntax.
func Syntax(line int, format string, args ...any) error {
	return newError(ErrSyntax, line, format, args)
}

// Unsupported returns an error of kind ErrUnsupported.
func Unsupported(line int, format string, args ...any) error {
	return newError(ErrUnsupported, line, format, args)
}

// TooLarge returns an error of kind ErrTooLarge.
func TooLarge(line int, format string, args ...any) error {
	return newError(ErrTooLarge, line, format, args)
}

// Unwritable returns an error of kind ErrUnwritable.
func Unwritable(format string, args ...any) error { return newError(ErrUnwritable, 0, format, args) }

func newError(kind error, line int, format string, args []any) error {
	return &Error{Line: line, Cause: sprintf(format, args), Err: kind}
}

// Warning marks a place that another solver might read differently, or that looks like a slip.
type Warning struct {
	File    string // empty if the input has no name
	Line    int    // counted from 1; 0 if no single line is meant
	Message string
}

func (w Warning) String() string { return place(w.File, w.Line) + w.Message }

// Warnings keeps the first warning of each sort and counts the rest,
// so that a habit of the file's writer is reported once.
type Warnings struct {
	first   []Warning
	formats []string
	repeats []int
}

// Add records a warning. Its format string is its sort.
func (ws *Warnings) Add(line int, format string, args ...any) {
	if k := slices.Index(ws.formats, format); k >= 0 {
		ws.repeats[k]++
		return
	}
	ws.first = append(ws.first, Warning{Line: line, Message: sprintf(format, args)})
	ws.formats = append(ws.formats, format)
	ws.repeats = append(ws.repeats, 0)
}

// List returns earlier followed by the recorded warnings, in order of line.
func (ws *Warnings) List(earlier []Warning) []Warning {
	list := slices.Clone(earlier)
	for k, w := range ws.first {
		if ws.repeats[k] > 0 {
			w.Message += fmt.Sprintf(" (and %d more like it)", ws.repeats[k])
		}
		list = append(list, w)
	}
	slices.SortStableFunc(list, func(a, b Warning) int { return a.Line - b.Line })
	return list
}

func place(file string, line int) string {
	switch {
	case line > 0 && file != "":
		return file + ": line " + strconv.Itoa(line) + ": "
	case line > 0:
		return "line " + strconv.Itoa(line) + ": "
	case file != "":
		return file + ": "
	}
	return ""
}

// sprintf shortens long strings, which may be whole lines of a file that is not a model at all.
func sprintf(format string, args []any) string {
	const longest = 120
	shown := slices.Clone(args)
	for k, arg := range shown {
		if s, ok := arg.(string); ok && len(s) > longest {
			shown[k] = strings.ToValidUTF8(s[:longest], "") + "..."
		}
	}
	return fmt.Sprintf(format, shown...)
}
