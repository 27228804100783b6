package mpc

import (
	"errors"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
)

var (
	// ErrPlant matches every [*FieldError].
	ErrPlant = spec.ErrPlant
	// ErrObservation is wrapped by the errors that refuse an [Observation], or a profile's value.
	ErrObservation = compiled.ErrObservation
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

func (e *FieldError) Error() string { return (*spec.FieldError)(e).Error() }

// Unwrap returns [ErrPlant] and the cause.
func (e *FieldError) Unwrap() []error { return (*spec.FieldError)(e).Unwrap() }

// public gives a mistake that an internal package has found the type that callers know. Other errors pass unchanged.
func public(err error) error {
	if mistake, ok := errors.AsType[*spec.FieldError](err); ok {
		return (*FieldError)(mistake)
	}
	return err
}
