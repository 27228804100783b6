package spec

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// Source is where a plant was read from. It is zero for a plant made in Go.
type Source struct {
	File     string
	Lines    map[string]int // by field
	Warnings []string
	// written is keyed by the identity of a function, so it follows a profile that is moved and forgets one that is replaced.
	written map[reflect.Value]*Written
}

// ErrorAt gives a field that the file leaves out the line of the nearest that encloses it.
func (s Source) ErrorAt(field string, err error) *FieldError {
	known := field
	for known != "" && s.Lines[known] == 0 {
		known = known[:max(0, strings.LastIndexAny(known, ".["))]
	}
	return &FieldError{File: s.File, Line: s.Lines[known], Field: field, Err: err}
}

// Fields says where a file has a constraint and its condition, since one entry there may hold several constraints.
type Fields struct{ Whole, If string }

// FieldError is a mistake in the description of a plant. Package mpc returns it as its own type of that name.
type FieldError struct {
	File  string // empty for a plant made in Go
	Line  int    // zero if unknown
	Field string // as in a file, such as "states.speed.weight" or "constraints[0]"
	Err   error
}

func (e *FieldError) Error() string {
	var parts []string
	if e.File != "" {
		parts = append(parts, e.File)
	}
	if e.Line > 0 {
		parts = append(parts, "line "+strconv.Itoa(e.Line))
	}
	if e.Field != "" {
		parts = append(parts, e.Field)
	}
	return strings.Join(append(parts, fmt.Sprint(e.Err)), ": ")
}

// Unwrap returns [ErrPlant] and the cause.
func (e *FieldError) Unwrap() []error { return []error{ErrPlant, e.Err} }

// ErrPlant matches every mistake in a plant.
var ErrPlant = errors.New("invalid plant")
