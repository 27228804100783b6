package spec

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// ErrPlant matches every [*FieldError].
var ErrPlant = errors.New("invalid plant")

// FieldError is a mistake in the description of a plant.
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

// Warnings returns the places in the plant's file that may not say what was meant, each with its line.
func (p *Plant) Warnings() []string { return slices.Clone(p.source.Warnings) }

// What only a file can say is kept in unexported fields, which the functions below reach without adding to the public API.

// SourceOf returns where a plant was read from.
func SourceOf(p *Plant) *Source { return &p.source }

// ConstraintFields says where a file has a constraint and its condition, since one entry there may hold several constraints.
type ConstraintFields struct{ Whole, If string }

// FieldsOf returns the fields of a constraint, which are empty if it was made in Go.
func FieldsOf(k *Constraint) *ConstraintFields { return &k.fields }

// OffsetFormulas returns the entries of a file's offset that are not constant, by position.
func OffsetFormulas(d *Dynamics) *map[int]string { return &d.offsetFormulas }
