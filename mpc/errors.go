package mpc

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

var (
	// ErrPlant matches every [*FieldError].
	ErrPlant = errors.New("invalid plant")
	// ErrObservation is wrapped by the errors that refuse an [Observation], or a profile's value.
	ErrObservation = errors.New("invalid observation")
	// ErrNoPlan is wrapped by the error of a simulation that had no input left to apply.
	ErrNoPlan = errors.New("no feasible plan")
)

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

// source is where a plant was read from. It is zero for a plant made in Go.
type source struct {
	file     string
	lines    map[string]int
	warnings []string
}

// errorAt gives a field that the file leaves out the line of the nearest that encloses it.
func (s source) errorAt(field string, err error) *FieldError {
	known := field
	for known != "" && s.lines[known] == 0 {
		known = known[:max(0, strings.LastIndexAny(known, ".["))]
	}
	return &FieldError{File: s.file, Line: s.lines[known], Field: field, Err: err}
}
